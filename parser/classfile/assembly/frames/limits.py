"""The max_stack and max_locals that code needs. Sizes suffice for that, so it works on any code."""

from typing import Final

from classfile.assembly.pool_writer import MAX_U2
from classfile.checks.verifier.constraints import LOCAL_WIDTHS
from classfile.checks.verifier.context import MethodContext
from classfile.checks.verifier.types import VOID, is_wide
from classfile.format import opcodes as o
from classfile.format.attribute import HEADER_SIZE
from classfile.format.instructions import Instruction
from classfile.format.opcodes import OPCODES, Opcode

_LOCAL_ROW: Final = 10


def _slots(values: list[tuple[str, str]]) -> int:
    return sum([2 if kind == "J" or kind == "D" else 1 for _, kind in values])


def _fixed_change(op: Opcode) -> int:
    """For a field, a call or multianewarray, leaving out what the operand decides."""
    if op.name.startswith(("get", "put", "invoke", "multi")):
        known = [value for value in op.pops if value[1] != "?"]
        return (op.form == o.DIMENSIONS) - len(known)
    return 2 if op.name == "ldc2_w" else _slots(op.pushes) - _slots(op.pops)


_CHANGES: Final = [_fixed_change(op) for op in OPCODES]
_VALUE_SIGNS: Final = [op.name.startswith("get") - op.name.startswith("put") for op in OPCODES]
_CALLS: Final = bytes([op.name.startswith("invoke") for op in OPCODES])
_CALLS_SUBROUTINE: Final = bytes([op.name.startswith("jsr") for op in OPCODES])


def needed_locals(method: MethodContext) -> int:
    needed = len(method.initial_locals)
    for instruction in method.instructions:
        width = LOCAL_WIDTHS[instruction.op.code]
        if width and instruction.operand + width > needed:
            needed = instruction.operand + width
    pool = method.owner.pool
    data = pool.data
    for attribute in method.code.attributes:
        if attribute.name == "LocalVariableTable" or attribute.name == "LocalVariableTypeTable":
            for at in range(attribute.offset + HEADER_SIZE + 2, attribute.end - 9, _LOCAL_ROW):
                slot = data[at + 8] << 8 | data[at + 9]
                if slot + 2 > needed:
                    descriptor = pool.utf8(data[at + 6] << 8 | data[at + 7])
                    needed = max(needed, slot + (2 if descriptor in ("J", "D") else 1))
    return min(needed, MAX_U2)


def needed_stack(method: MethodContext) -> int:
    """That of the code which the method's start or a handler leads to."""
    pending = [(handler.handler_pc, 1) for handler in method.handlers]
    pending.append((0, 0))
    seen = bytearray(method.length)
    needed = 0
    while pending:
        pc, depth = pending.pop()
        needed = max(needed, depth)
        while 0 <= pc < method.length and not seen[pc]:
            seen[pc] = 1
            instruction = method.at[pc]
            if instruction is None or instruction.fault is not None:
                break
            op = instruction.op
            depth += _CHANGES[op.code]
            if op.uses_pool:
                depth += _operand_change(method, instruction)
            if depth > needed:
                needed = depth
            elif depth < 0:
                depth = 0
            if o.BRANCH <= op.form <= o.LOOKUP_SWITCH:
                pending += [(target, depth) for target in instruction.targets()]
                depth -= _CALLS_SUBROUTINE[op.code]
            if not op.falls_through:
                break
            pc += instruction.length
    return min(needed, MAX_U2)


def _operand_change(method: MethodContext, instruction: Instruction) -> int:
    op, pool = instruction.op, method.owner.pool
    sign = _VALUE_SIGNS[op.code]
    if not sign and not _CALLS[op.code]:
        return -instruction.extra
    member = pool.member(instruction.operand)
    if member is not None:
        descriptor = member.descriptor
    else:
        site = pool.dynamic(instruction.operand)
        descriptor = "" if site is None else site[2]
    if sign:
        return 2 * sign if descriptor == "J" or descriptor == "D" else sign
    signature = method.owner.types.of_method(descriptor)
    if signature is None:
        return 0
    result = signature.result
    return (0 if result == VOID else 2 if is_wide(result) else 1) - len(signature.slots)
