"""The class and the method under verification, and the fault that ends a method's."""

from classfile.checks.rules import Related, Rule
from classfile.checks.verifier.subtyping import Subtyping
from classfile.checks.verifier.types import (
    OBJECT,
    UNINITIALIZED_THIS,
    MethodType,
    TypeTable,
    shared_table,
)
from classfile.classpath.hierarchy import Hierarchy
from classfile.format.flags import ACC_ABSTRACT, ACC_NATIVE, ACC_STATIC
from classfile.format.instructions import Instruction
from classfile.format.model import ClassFile, Member
from classfile.format.pool import ConstantPool
from classfile.format.structures import CODE_START, Code, Handler


class Fault:
    """With no rule, the method cannot be verified for a reason that a format rule reports."""

    __slots__ = ("message", "offset", "pc", "related", "rule", "stack_slot")

    def __init__(self, rule: Rule | None, offset: int, message: str, pc: int = -1) -> None:
        self.rule = rule
        self.offset = offset
        self.message = message
        self.pc = pc
        self.related: list[Related] = []
        self.stack_slot = -1
        """Where on the stack the wrong value lies."""

    def see(self, offset: int, message: str) -> "Fault":
        self.related.append(Related(offset, message))
        return self


class FaultError(Exception):
    def __init__(self, fault: Fault) -> None:
        super().__init__()
        self.fault = fault


class ClassContext:
    __slots__ = (
        "broken_constants", "cf", "inferring", "major", "name", "pool", "subtyping", "this_type",
        "types", "undecided", "usable",
    )  # fmt: skip

    def __init__(
        self, cf: ClassFile, hierarchy: Hierarchy, inferring: bool, broken_constants: set[int]
    ) -> None:
        self.cf = cf
        self.pool: ConstantPool = cf.pool
        self.major: int = cf.major_version
        self.name: str = cf.name or ""
        self.inferring = inferring
        self.broken_constants = broken_constants
        self.types: TypeTable = shared_table()
        self.this_type: int = self.types.named(self.name)
        self.subtyping = Subtyping(self.types, hierarchy, self.name, inferring)
        self.usable: bytearray = bytearray(cf.pool.size)
        """By pool index, the opcode that was last found able to use the constant."""
        self.undecided: dict[str, tuple[int, str]] = {}
        """By missing class, the first place that needed it and the question there."""

    def class_type(self, index: int) -> int:
        return self.types.named(self.pool.class_name(index) or "")

    def note_undecided(self, offset: int) -> None:
        for name, question in self.subtyping.undecided:
            self.undecided.setdefault(name, (offset, question))
        self.subtyping.undecided.clear()


class MethodContext:
    __slots__ = (
        "at", "code", "code_offset", "handlers", "initial_locals", "instructions", "length",
        "max_locals", "max_stack", "member", "owner", "result",
    )  # fmt: skip

    def __init__(
        self, owner: ClassContext, member: Member, code: Code, signature: MethodType
    ) -> None:
        self.owner = owner
        self.member = member
        self.code = code
        self.code_offset: int = code.offset + CODE_START
        self.length: int = len(code.code)
        self.max_stack: int = code.max_stack
        self.max_locals: int = code.max_locals
        self.handlers: list[Handler] = code.exception_table
        self.instructions: list[Instruction] = member.instructions
        self.at: list[Instruction | None] = [None] * self.length
        """By pc, the instruction that starts there."""
        for instruction in self.instructions:
            self.at[instruction.pc] = instruction
        self.result: int = signature.result
        receiver = owner.this_type
        if member.name == "<init>" and receiver != OBJECT:
            receiver = UNINITIALIZED_THIS
        is_static = member.access_flags & ACC_STATIC != 0 or member.name == "<clinit>"
        self.initial_locals: str = signature.slots if is_static else chr(receiver) + signature.slots

    def starts_instruction(self, pc: int) -> bool:
        return 0 <= pc < self.length and self.at[pc] is not None

    def describe_pc(self, pc: int) -> str:
        """Why `pc` is no instruction's start."""
        if not 0 <= pc < self.length:
            return f"{pc}, outside the code (0 to {self.length - 1})"
        start = pc
        while self.at[start] is None:
            start -= 1
        instruction = self.at[start]
        assert instruction is not None
        return f"{pc}, inside the {instruction.op.name} at {start}"

    def fault(self, rule: Rule, offset: int, message: str) -> Fault:
        return Fault(rule, offset, f"{message} (in {self.title()})")

    def fault_at(self, instruction: Instruction, rule: Rule | None, message: str) -> Fault:
        """`message` follows the instruction's name and position."""
        text = f"{instruction.op.name} at {instruction.pc} {message} (in {self.title()})"
        return Fault(rule, self.code_offset + instruction.pc, text, instruction.pc)

    def title(self) -> str:
        """A long descriptor would bury the message."""
        descriptor = self.member.descriptor or ""
        return f"{self.member.name}{descriptor if len(descriptor) <= 16 else '(…)'}"


def method_context(owner: ClassContext, member: Member) -> MethodContext | None:
    """None for a method with nothing that could be verified."""
    if member.access_flags & (ACC_ABSTRACT | ACC_NATIVE) and member.name != "<clinit>":
        return None
    code = member.code
    signature = owner.types.of_method(member.descriptor or "")
    if code is None or signature is None or not 0 < len(code.code) <= 0xFFFF:
        return None
    return MethodContext(owner, member, code, signature)
