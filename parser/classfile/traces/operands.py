"""Which instruction made each value on the stack, and that value as Java would write it."""

from typing import Final

from classfile.explain import java
from classfile.explain.debug import Locals
from classfile.format import opcodes
from classfile.format.descriptors import java_class, java_type, slot_count, split_method
from classfile.format.instructions import Instruction
from classfile.format.model import ClassFile, Member

_UNKNOWN: Final = -1
_DEEPEST_STACK: Final = 256
_DEEPEST_EXPRESSION: Final = 5
_SHUFFLES: Final = ("pop", "dup", "swap", "checkcast")


class Operands:
    """Needs no other class, and gives up quietly on code that would not verify."""

    def __init__(self, cf: ClassFile, method: Member) -> None:
        self._cf = cf
        self._locals = Locals(cf, method)
        self._at = {instruction.pc: instruction for instruction in method.instructions}
        self._stacks: dict[int, tuple[int, ...]] = {}
        """Before each instruction, the pc that made each slot."""
        pending: list[int] = []
        self._reach(0, (), pending)
        for handler in method.code.exception_table if method.code else ():
            self._reach(handler.handler_pc, (_UNKNOWN,), pending)
        while pending:
            instruction = self._at[pending.pop()]
            after = self._after(instruction)
            if after is not None:
                following = [instruction.pc + instruction.length] * instruction.op.falls_through
                for pc in following + instruction.targets():
                    self._reach(pc, after, pending)

    def maker(self, user: Instruction, slot: int = 0) -> Instruction | None:
        """Of one slot of what `user` takes, counted from the deepest. None where paths differ."""
        stack = self._stacks.get(user.pc, ())
        position = len(stack) - self._slots(user)[0] + slot
        return self._at.get(stack[position]) if 0 <= position < len(stack) else None

    def constant(self, user: Instruction, slot: int = 0) -> float | None:
        maker = self.maker(user, slot)
        if maker is None:
            return None
        if maker.op.form in (opcodes.BYTE_VALUE, opcodes.SHORT_VALUE):
            return maker.operand
        if maker.op.name.startswith(("iconst_", "lconst_")):
            return int(maker.op.name[7:].replace("m", "-"))
        return self._cf.pool.number(maker.operand) if maker.op.name.startswith("ldc") else None

    def text(self, user: Instruction, slot: int = 0, depth: int = 0) -> str:
        """In the form of HotSpot's messages: `this.names[i]`, `<local3>`, `a.B.m(int)` or `...`."""
        maker, pool = self.maker(user, slot), self._cf.pool
        if maker is None or depth > _DEEPEST_EXPRESSION:
            return "..."
        name = maker.op.name
        if (number := self.constant(user, slot)) is not None:
            return str(number)
        if name == "aconst_null":
            return "null"
        if maker.local() >= 0:
            local = self._locals.used_by(maker)
            return local.name if local else f"<local{maker.local()}>"
        if name[1:] == "aload":
            return f"{self.text(maker, 0, depth + 1)}[{self.text(maker, 1, depth + 1)}]"
        ref = pool.member(maker.operand) if maker.op.uses_pool else None
        if ref is None:
            return "..."
        if name == "getfield":
            return f"{self.text(maker, 0, depth + 1)}.{ref.name}"
        member = f"{java.imported(java_class(ref.owner))}.{ref.name}"
        parts = split_method(ref.descriptor)
        if parts is None:
            return member
        return f"{member}({', '.join(java.imported(java_type(each)) for each in parts[0])})"

    def _reach(self, pc: int, stack: tuple[int, ...], pending: list[int]) -> None:
        known = self._stacks.get(pc)
        if known is not None:
            if len(known) != len(stack):
                return
            stack = tuple(a if a == b else _UNKNOWN for a, b in zip(known, stack, strict=True))
        if stack != known and pc in self._at:
            self._stacks[pc] = stack
            pending.append(pc)

    def _after(self, instruction: Instruction) -> tuple[int, ...] | None:
        stack, op = self._stacks[instruction.pc], instruction.op
        taken, given = self._slots(instruction)
        kept = len(stack) - taken
        if instruction.fault is not None or not 0 <= kept <= _DEEPEST_STACK:
            return None
        if op.name.startswith(_SHUFFLES):
            values = dict(zip(op.pops, stack[kept:], strict=True))
            return stack[:kept] + tuple(values[value] for value in op.pushes)
        return stack[:kept] + (instruction.pc,) * given

    def _slots(self, instruction: Instruction) -> tuple[int, int]:
        """How many it pops, and how many it pushes."""
        op, pool = instruction.op, self._cf.pool
        ref = pool.member(instruction.operand) if op.uses_pool else None
        site = pool.dynamic(instruction.operand) if op.name == "invokedynamic" else None
        descriptor = ref.descriptor if ref else site[2] if site else "I"
        parameters, result = split_method(descriptor) or ([], descriptor)
        open_sizes = {
            "arguments": slot_count(parameters),
            "result": 0 if result == "V" else slot_count([result]),
            "value": 2 if op.name == "ldc2_w" else slot_count([descriptor]),
            "lengths": instruction.extra,
        }

        def size(values: list[tuple[str, str]]) -> int:
            return sum(
                open_sizes.get(name, 1) if kind == "?" else slot_count([kind])
                for name, kind in values
            )

        return size(op.pops), size(op.pushes)
