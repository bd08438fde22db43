"""The static constraints (JVMS 4.9.1): what each instruction must be, wherever control goes."""

from typing import Final

from classfile.checks.verifier import rules
from classfile.checks.verifier.context import Fault, MethodContext
from classfile.checks.verifier.types import VOID
from classfile.format import constants
from classfile.format.constants import (
    CLASS,
    CONSTANT_KINDS,
    DYNAMIC,
    FIELDREF,
    INTERFACE_METHODREF,
    INVOKE_DYNAMIC,
    METHODREF,
)
from classfile.format.descriptors import MAX_DIMENSIONS, is_field_descriptor, java_class
from classfile.format.instructions import Instruction, switch_operands
from classfile.format.opcodes import (
    ARRAY_TYPE,
    ARRAY_TYPES,
    BRANCH,
    DIMENSIONS,
    DYNAMIC_CALL,
    INCREMENT,
    INTERFACE_CALL,
    LOCAL,
    LOOKUP_SWITCH,
    OPCODES,
    TABLE_SWITCH,
)

LOCAL_WIDTHS: Final = bytes(
    (2 if op.name[0] in "ld" else 1) if op.slot >= 0 or op.form in (LOCAL, INCREMENT) else 0
    for op in OPCODES
)
_IS_SUBROUTINE: Final = bytes(op.name in ("jsr", "jsr_w", "ret") for op in OPCODES)
_TWO_SLOTS: Final = (constants.LONG, constants.DOUBLE)


def undecodable(method: MethodContext) -> Fault | None:
    for instruction in method.instructions:
        if instruction.fault is not None:
            offset = method.code_offset + instruction.pc
            message = f"at {instruction.pc}, {instruction.fault}"
            return method.fault(rules.BAD_INSTRUCTION, offset, message)
    return None


def first_broken_constraint(method: MethodContext) -> Fault | None:
    for instruction in method.instructions:
        fault = broken_constraint(method, instruction)
        if fault is not None:
            return fault
    return None


def broken_constraint(method: MethodContext, instruction: Instruction) -> Fault | None:
    """An instruction that passes can be run on a `Machine`."""
    op = instruction.op
    code = op.code
    if _IS_SUBROUTINE[code] and not method.owner.inferring:
        message = "is allowed only in classes of version 50 and below"
        return method.fault_at(instruction, rules.SUBROUTINE_NOT_ALLOWED, message)
    width = LOCAL_WIDTHS[code]
    if width:
        slot = instruction.operand
        if slot + width > method.max_locals:
            used = f"local {slot}" if width == 1 else f"locals {slot} and {slot + 1}"
            message = f"uses {used}, but max_locals is {method.max_locals}"
            fault = method.fault_at(instruction, rules.LOCAL_OUT_OF_RANGE, message)
            return fault.see(method.code.offset + 2, "max_locals")
    elif op.uses_pool:
        return _pool_operand(method, instruction)
    elif BRANCH <= op.form <= LOOKUP_SWITCH:
        return _jumps(method, instruction)
    elif op.form == ARRAY_TYPE and instruction.operand not in ARRAY_TYPES:
        message = f"has element type {instruction.operand}; expected 4 (boolean) to 11 (long)"
        return method.fault_at(instruction, rules.BAD_CREATION, message)
    return None


def _jumps(method: MethodContext, instruction: Instruction) -> Fault | None:
    for target in instruction.targets():
        if not method.starts_instruction(target):
            message = f"jumps to {method.describe_pc(target)}"
            return method.fault_at(instruction, rules.BAD_BRANCH_TARGET, message)
    if instruction.op.form < TABLE_SWITCH:
        return None
    pc = instruction.pc
    if method.owner.major < 51 and any(method.code.code[pc + 1 : switch_operands(pc)]):
        message = "has padding that is not zero, which only version 51 and later may have"
        return method.fault_at(instruction, rules.BAD_SWITCH, message)
    cases = instruction.cases or []
    for number in range(1, len(cases)):
        before, key = cases[number - 1][0], cases[number][0]
        if key <= before:
            message = f"has key {key} after key {before}; expected each key once, in rising order"
            return method.fault_at(instruction, rules.BAD_SWITCH, message)
    return None


def _pool_operand(method: MethodContext, instruction: Instruction) -> Fault | None:
    owner = method.owner
    index = instruction.operand
    op = instruction.op
    if index >= owner.pool.size or owner.usable[index] != op.code:
        fault = _constant(method, instruction)
        if fault is not None:
            return fault
        owner.usable[index] = op.code
    if op.form == INTERFACE_CALL:
        return _interface_call(method, instruction)
    if op.form == DYNAMIC_CALL and instruction.extra:
        message = f"ends in the bytes {instruction.extra:04X}; expected two zero bytes"
        return method.fault_at(instruction, rules.BAD_CALL, message)
    if op.form == DIMENSIONS:
        name = owner.pool.class_name(index) or ""
        if not 1 <= instruction.extra <= _dimensions(name):
            message = (
                f"creates {instruction.extra} of the {_dimensions(name)} dimensions of "
                f"{java_class(name)}; expected at least one, and no more than it has"
            )
            return method.fault_at(instruction, rules.BAD_CREATION, message)
    return None


def _allowed_tags(name: str, major: int) -> list[int]:
    if name.startswith("ldc"):
        return [
            tag
            for tag, kind in CONSTANT_KINDS.items()
            if kind.loadable_since is not None
            and kind.loadable_since <= max(major, 45)
            and (tag == DYNAMIC or (tag in _TWO_SLOTS) == (name == "ldc2_w"))
        ]
    if name.startswith(("get", "put")):
        return [FIELDREF]
    if not name.startswith("invoke"):
        return [CLASS]
    if name == "invokedynamic":
        return [INVOKE_DYNAMIC]
    if name == "invokeinterface":
        return [INTERFACE_METHODREF]
    if name == "invokevirtual" or major < 52:
        return [METHODREF]
    return [METHODREF, INTERFACE_METHODREF]


_ALLOWED: Final[dict[int, list[int]]] = {}


def _constant(method: MethodContext, instruction: Instruction) -> Fault | None:
    owner = method.owner
    pool = owner.pool
    index = instruction.operand
    name = instruction.op.name
    if index in owner.broken_constants:
        return _reported_elsewhere(method, instruction)
    tag = pool.tag(index)
    key = min(owner.major, 255) << 8 | instruction.op.code
    allowed = _ALLOWED.get(key)
    if allowed is None:
        allowed = _ALLOWED[key] = _allowed_tags(name, owner.major)
    if tag not in allowed:
        expected = " or ".join([CONSTANT_KINDS[tag].name for tag in allowed])
        if tag in _allowed_tags(name, 255):
            expected += f" in a class of version {owner.major}"
        return _bad_constant(method, instruction, f"which is {pool.describe(index)}", expected)
    if tag == CLASS:
        return _class_operand(method, instruction)
    if FIELDREF <= tag <= INTERFACE_METHODREF:
        return _member_operand(method, instruction)
    if DYNAMIC <= tag <= INVOKE_DYNAMIC:
        return _dynamic_operand(method, instruction)
    return None


def _class_operand(method: MethodContext, instruction: Instruction) -> Fault | None:
    name = method.owner.pool.class_name(instruction.operand)
    if name is None:
        return _reported_elsewhere(method, instruction)
    if not name.startswith("["):
        return None
    if instruction.op.name == "new":
        message = f"names the array type {java_class(name)}; expected a class"
        return method.fault_at(instruction, rules.BAD_CREATION, message)
    if instruction.op.name == "anewarray" and _dimensions(name) >= MAX_DIMENSIONS:
        message = f"creates an array of more than {MAX_DIMENSIONS} dimensions"
        return method.fault_at(instruction, rules.BAD_CREATION, message)
    return None


def _member_operand(method: MethodContext, instruction: Instruction) -> Fault | None:
    owner = method.owner
    member = owner.pool.member(instruction.operand)
    if member is None:
        return _reported_elsewhere(method, instruction)
    if member.tag != FIELDREF:
        return _callee(method, instruction, member.name, member.descriptor)
    if not is_field_descriptor(member.descriptor):
        return _reported_elsewhere(method, instruction)
    if member.owner.startswith("[") and "field" in instruction.op.name and not owner.inferring:
        found = f"a field of the array type {java_class(member.owner)}"
        return _bad_constant(method, instruction, found, "a field of a class")
    return None


def _dynamic_operand(method: MethodContext, instruction: Instruction) -> Fault | None:
    site = method.owner.pool.dynamic(instruction.operand)
    if site is None:
        return _reported_elsewhere(method, instruction)
    _, name, descriptor = site
    if instruction.op.form == DYNAMIC_CALL:
        return _callee(method, instruction, name, descriptor)
    if not is_field_descriptor(descriptor):
        return _reported_elsewhere(method, instruction)
    wide = instruction.op.name == "ldc2_w"
    if wide != (descriptor in ("J", "D")):
        expected = "a long or double" if wide else "no long or double, which needs ldc2_w"
        return _bad_constant(method, instruction, f"a Dynamic of type {descriptor}", expected)
    return None


def _callee(
    method: MethodContext, instruction: Instruction, name: str, descriptor: str
) -> Fault | None:
    signature = method.owner.types.of_method(descriptor)
    if signature is None:
        return _reported_elsewhere(method, instruction)
    if name.startswith("<"):
        if name != "<init>":
            return method.fault_at(instruction, rules.BAD_CALL, f"calls {name}, which none may")
        if instruction.op.name != "invokespecial":
            message = "calls a constructor, which only invokespecial may"
            return method.fault_at(instruction, rules.BAD_CALL, message)
        if signature.result != VOID:
            message = f"calls a constructor with the descriptor {descriptor}; expected a void one"
            return method.fault_at(instruction, rules.BAD_CALL, message)
    values = len(signature.parameters) + (instruction.op.name != "invokestatic")
    if method.owner.inferring and values > 255:
        message = f"passes {values} values; the limit is 255"
        return method.fault_at(instruction, rules.BAD_CALL, message)
    return None


def _interface_call(method: MethodContext, instruction: Instruction) -> Fault | None:
    member = method.owner.pool.member(instruction.operand)
    assert member is not None
    signature = method.owner.types.of_method(member.descriptor)
    assert signature is not None
    slots = len(signature.slots) + 1
    last_byte = method.code.code[instruction.pc + 4]
    if instruction.extra != slots:
        message = f"has count {instruction.extra}, but the receiver and arguments take {slots}"
        return method.fault_at(instruction, rules.BAD_CALL, message)
    if last_byte:
        message = f"ends in the byte {last_byte:02X}; expected a zero byte"
        return method.fault_at(instruction, rules.BAD_CALL, message)
    return None


def _bad_constant(
    method: MethodContext, instruction: Instruction, found: str, expected: str
) -> Fault:
    index = instruction.operand
    message = f"uses #{index}, {found}; expected {expected}"
    fault = method.fault_at(instruction, rules.BAD_CONSTANT, message)
    pool = method.owner.pool
    return fault.see(pool.offsets[index], f"#{index}") if 0 < index < pool.size else fault


def _reported_elsewhere(method: MethodContext, instruction: Instruction) -> Fault:
    return method.fault_at(instruction, None, "uses a malformed constant")


def _dimensions(name: str) -> int:
    return len(name) - len(name.lstrip("["))
