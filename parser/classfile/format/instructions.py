"""The code array as instructions (JVMS 4.7.3, 6.5)."""

import struct

from classfile.format.opcodes import (
    ARRAY_TYPE,
    BRANCH,
    BYTE_VALUE,
    DYNAMIC_CALL,
    INCREMENT,
    LOCAL,
    LOOKUP_SWITCH,
    NO_OPERAND,
    OPCODES,
    POOL,
    POOL_BYTE,
    SHORT_VALUE,
    TABLE_SWITCH,
    UNDEFINED,
    WIDE_BRANCH,
    WIDE_PREFIX,
    Opcode,
)


class Instruction:
    """`operand` is, by `op.form`, the pool index, local, value, array type or absolute target
    (a switch's default). `extra` is iinc's increment, invokeinterface's count, multianewarray's
    dimensions or invokedynamic's two zero bytes. A local that the name gives is in `operand` too.
    """

    __slots__ = ("cases", "extra", "fault", "length", "op", "operand", "pc", "wide")

    def __init__(self, pc: int, op: Opcode) -> None:
        self.pc = pc
        self.op = op
        """For a `wide` instruction, the opcode that it widens."""
        self.length: int = op.length
        self.operand: int = op.slot
        self.extra = 0
        self.wide = False
        self.cases: list[tuple[int, int]] | None = None
        """A switch's keys, each with its absolute target."""
        self.fault: str | None = None
        """Why it could not be decoded. Only `pc`, `op` and `length` have a meaning then."""

    def targets(self) -> list[int]:
        """Where it can jump to."""
        if self.fault is None and BRANCH <= self.op.form <= LOOKUP_SWITCH:
            return [self.operand, *[target for _, target in self.cases or []]]
        return []

    def local(self) -> int:
        """The local that it uses, or -1."""
        if self.fault is None and LOCAL <= self.op.form <= INCREMENT:
            return self.operand
        return self.op.slot


def switch_operands(pc: int) -> int:
    """Where a switch's default stands: at the next multiple of four."""
    return (pc + 4) & ~3


def decode(code: bytes) -> list[Instruction]:
    """Instructions that cover `code` exactly. One that cannot be decoded has a `fault`."""
    instructions: list[Instruction] = []
    end = len(code)
    pc = 0
    while pc < end:
        op = OPCODES[code[pc]]
        instruction = Instruction(pc, op)
        instructions.append(instruction)
        form = op.form
        if form == NO_OPERAND:
            pc += 1
            continue
        if pc + op.length > end:
            _cut(instruction, end)
        elif form == POOL:
            instruction.operand = code[pc + 1] << 8 | code[pc + 2]
        elif form == LOCAL or form == POOL_BYTE or form == ARRAY_TYPE:
            instruction.operand = code[pc + 1]
        elif form == BRANCH:
            instruction.operand = pc + _s2(code, pc + 1)
        else:
            _decode_rarer(instruction, code)
        pc += instruction.length
    return instructions


def _decode_rarer(instruction: Instruction, code: bytes) -> None:
    pc = instruction.pc
    form = instruction.op.form
    if form == BYTE_VALUE:
        instruction.operand = (code[pc + 1] ^ 0x80) - 0x80
    elif form == SHORT_VALUE:
        instruction.operand = _s2(code, pc + 1)
    elif form == INCREMENT:
        instruction.operand = code[pc + 1]
        instruction.extra = (code[pc + 2] ^ 0x80) - 0x80
    elif form == WIDE_BRANCH:
        instruction.operand = pc + _s4(code, pc + 1)
    elif form == TABLE_SWITCH:
        _decode_tableswitch(instruction, code)
    elif form == LOOKUP_SWITCH:
        _decode_lookupswitch(instruction, code)
    elif form == WIDE_PREFIX:
        _decode_wide(instruction, code)
    elif form == UNDEFINED:
        instruction.fault = f"{code[pc]} (0x{code[pc]:02X}) is not the opcode of any instruction"
    else:
        instruction.operand = code[pc + 1] << 8 | code[pc + 2]
        instruction.extra = code[pc + 3]
        if form == DYNAMIC_CALL:
            instruction.extra = code[pc + 3] << 8 | code[pc + 4]


def _decode_wide(instruction: Instruction, code: bytes) -> None:
    pc = instruction.pc
    if pc + 2 > len(code):
        _cut(instruction, len(code))
        return
    op = OPCODES[code[pc + 1]]
    if op.form != LOCAL and op.form != INCREMENT:
        instruction.length = 1
        instruction.fault = f"wide is followed by {op.name}, not by a load, a store, iinc or ret"
    elif pc + 2 * op.length > len(code):
        _cut(instruction, len(code))
    else:
        instruction.op = op
        instruction.wide = True
        instruction.length = 2 * op.length
        instruction.operand = code[pc + 2] << 8 | code[pc + 3]
        if op.form == INCREMENT:
            instruction.extra = _s2(code, pc + 4)


def _decode_tableswitch(instruction: Instruction, code: bytes) -> None:
    pc = instruction.pc
    table = switch_operands(pc) + 12
    if table > len(code):
        _cut(instruction, len(code))
        return
    low, high = _s4(code, table - 8), _s4(code, table - 4)
    if low > high:
        instruction.length = table - pc
        instruction.fault = f"tableswitch has low {low}, which is above high {high}"
        return
    jumps = _jump_table(instruction, code, table, high - low + 1)
    if instruction.fault is None:
        instruction.cases = [(low + n, pc + jumps[n]) for n in range(len(jumps))]


def _decode_lookupswitch(instruction: Instruction, code: bytes) -> None:
    pc = instruction.pc
    table = switch_operands(pc) + 8
    if table > len(code):
        _cut(instruction, len(code))
        return
    count = _s4(code, table - 4)
    if count < 0:
        instruction.length = table - pc
        instruction.fault = f"lookupswitch has a negative number of cases, {count}"
        return
    pairs = _jump_table(instruction, code, table, 2 * count)
    if instruction.fault is None:
        instruction.cases = [(pairs[2 * n], pc + pairs[2 * n + 1]) for n in range(count)]


def _jump_table(instruction: Instruction, code: bytes, table: int, words: int) -> list[int]:
    if table + 4 * words > len(code):
        _cut(instruction, len(code))
        return []
    instruction.operand = instruction.pc + _s4(code, switch_operands(instruction.pc))
    instruction.length = table + 4 * words - instruction.pc
    return list(struct.unpack_from(f">{words}i", code, table))


def _cut(instruction: Instruction, end: int) -> None:
    instruction.length = end - instruction.pc
    instruction.fault = f"the operands of {instruction.op.name} run past the end of the code"


def _s2(code: bytes, at: int) -> int:
    return ((code[at] << 8 | code[at + 1]) ^ 0x8000) - 0x8000


def _s4(code: bytes, at: int) -> int:
    return _s2(code, at) * 0x10000 + (code[at + 2] << 8 | code[at + 3])
