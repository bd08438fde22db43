"""The instructions of a Code attribute."""

from typing import Final

from classfile.format import opcodes as o
from classfile.format.descriptors import PRIMITIVES
from classfile.format.escape import escape
from classfile.format.instructions import Instruction, switch_operands
from classfile.listing import kinds
from classfile.listing.phrases import decimal
from classfile.listing.pooltext import PoolText
from classfile.listing.writer import Writer

_MNEMONIC_COLUMN: Final = 13
_PC_PADDING: Final = ["   ", "  ", " ", ""]
_CASE_MARGIN: Final = 6
_CASE_COLUMN: Final = 12
_GAPS: Final = [" " * max(_MNEMONIC_COLUMN - len(op.name), 0) + " " for op in o.OPCODES]
_COLUMNS: Final = [op.name + _GAPS[op.code] for op in o.OPCODES]
_INDEX_GAPS: Final = [" " * (20 - length) + "// " for length in range(7)]


def write_instructions(
    names: PoolText, instructions: list[Instruction], start: int, notes: dict[int, list[str]]
) -> None:
    """`start` is the byte offset of the first. `notes` are lines to add, by such an offset."""
    out = names.out
    if out.sketching:
        out.skip(len(instructions))
        for instruction in instructions:
            if instruction.cases is not None:
                out.skip(len(instruction.cases) + 2)
        return
    margin = out.margin
    for instruction in instructions:
        pc = instruction.pc
        op = instruction.op
        at = start + pc
        out.pc = pc
        padding = _PC_PADDING[0 if pc < 10 else 1 if pc < 100 else 2 if pc < 1000 else 3]
        # Five in six instructions are of these two forms, which plain text has quicker ways to.
        if op.form == o.NO_OPERAND and not out.marking:
            out.whole_line(f"{margin}{padding}{decimal(pc)}: {op.name}", at)
        elif op.form == o.POOL and not out.marking and pc < 10_000 and instruction.fault is None:
            index = instruction.operand
            operand = decimal(index)
            gap, comment = _INDEX_GAPS[len(operand) + 1], names.tagged(index)
            row = f"{margin}{padding}{decimal(pc)}: {_COLUMNS[op.code]}#{operand}{gap}{comment}"
            out.whole_line(row.rstrip(" "), at)
        else:
            _write_instruction(names, instruction, at, padding)
        if notes and at in notes:
            for note in notes[at]:
                out.line(f"        {out.mark(kinds.COMMENT, '// ' + escape(note))}")
    out.pc = -1


def mnemonic(out: Writer, instruction: Instruction) -> str:
    op = instruction.op
    shown = out.mark(kinds.OPCODE, op.name + "_w" if instruction.wide else op.name, -1, 0, op.code)
    out.local(op.slot)
    return shown


def _write_instruction(names: PoolText, instruction: Instruction, at: int, padding: str) -> None:
    out = names.out
    op = instruction.op
    cases = instruction.cases
    if cases is not None:
        out.open(kinds.BLOCK, op.name)
    label = out.pc_at(instruction.pc, -1, 0)
    out.defining()
    if instruction.fault is not None:
        out.faults.append(f"{instruction.fault}, at byte {at}")
        row = f"{label}: {out.mark(kinds.DAMAGE, f'<{instruction.fault}>')}"
    elif op.form == o.NO_OPERAND:
        row = f"{label}: {mnemonic(out, instruction)}"
    else:
        gap = _GAPS[op.code][2:] if instruction.wide else _GAPS[op.code]
        row = f"{label}: {mnemonic(out, instruction)}{gap}{operands(out, instruction, at)}"
        if op.uses_pool:
            index = instruction.operand
            row = out.commented(row, names.tagged(index), index, len(padding))
    row = out.mark(kinds.INSTRUCTION, row, at, instruction.length, op.code, "", instruction)
    if cases is None:
        out.line(padding + row, at)
    else:
        out.line(padding + row, at)
        _write_cases(out, instruction, cases, at)
        out.close()


def operands(out: Writer, instruction: Instruction, at: int) -> str:
    form = instruction.op.form
    operand = instruction.operand
    if form == o.POOL or form == o.POOL_BYTE:
        return out.index(operand, at + 1, instruction.length - 1)
    if form == o.LOCAL or form == o.INCREMENT:
        size = 2 if instruction.wide else 1
        shown = out.slot(operand, at + size, size)
        if form == o.LOCAL:
            return shown
        return f"{shown}, {out.number(instruction.extra, at + 2 * size, size)}"
    if o.BRANCH <= form <= o.WIDE_BRANCH:
        return out.pc_at(operand, at + 1, instruction.length - 1)
    if o.BYTE_VALUE <= form <= o.SHORT_VALUE:
        return out.number(operand, at + 1, instruction.length - 1)
    if form == o.ARRAY_TYPE:
        return " " + array_type(out, operand, at + 1)
    cases = instruction.cases
    if cases is None:
        return f"{out.index(operand, at + 1)},  {out.number(instruction.extra, at + 3, 1)}"
    summary = f"{cases[0][0]} to {cases[-1][0]}" if form == o.TABLE_SWITCH else str(len(cases))
    return "{ " + out.mark(kinds.COMMENT, f"// {summary}")


def array_type(out: Writer, atype: int, offset: int) -> str:
    element = o.ARRAY_TYPES.get(atype)
    if element is None:
        out.faults.append(f"newarray has the unknown type {atype}, at byte {offset}")
        return out.mark(kinds.DAMAGE, f"<invalid type {atype}>", offset, 1)
    return out.mark(kinds.PRIMITIVE, PRIMITIVES[element], offset, 1)


def _write_cases(
    out: Writer, instruction: Instruction, cases: list[tuple[int, int]], at: int
) -> None:
    default = at - instruction.pc + switch_operands(instruction.pc)
    size = 4 if instruction.op.form == o.TABLE_SWITCH else 8
    row = at + instruction.length - size * len(cases)
    out.indent(_CASE_MARGIN)
    for key, target in cases:
        shown = out.right(out.number(key, row if size == 8 else -1, size - 4), _CASE_COLUMN)
        out.line(f"{shown}: {out.pc_at(target, row + size - 4, 4)}", row)
        row += size
    shown = out.right(out.term(out.mark(kinds.KEYWORD, "default"), "default"), _CASE_COLUMN)
    out.line(f"{shown}: {out.pc_at(instruction.operand, default, 4)}", default)
    out.line("}")
    out.dedent(_CASE_MARGIN)
