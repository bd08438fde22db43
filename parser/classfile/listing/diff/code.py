"""Instructions by meaning: one spelling for each, and labels for offsets."""

from typing import Final

from classfile.format import constants as c
from classfile.format import opcodes as o
from classfile.format.descriptors import PRIMITIVES
from classfile.format.instructions import Instruction
from classfile.format.structures import LineNumber
from classfile.listing.diff.labels import FENCE, LabelNames, fenced, renamed, without_labels
from classfile.listing.diff.rows import Rows

_NARROW: Final = {"ldc_w": "ldc", "goto_w": "goto", "jsr_w": "jsr"}
_SMALL_CONSTANTS: Final = {
    "ldc2_w long 0l": "lconst_0",
    "ldc2_w long 1l": "lconst_1",
    "ldc float 0.0f": "fconst_0",
    "ldc float 1.0f": "fconst_1",
    "ldc float 2.0f": "fconst_2",
    "ldc2_w double 0.0d": "dconst_0",
    "ldc2_w double 1.0d": "dconst_1",
}


def code_lines(
    rows: Rows, code: bytes, instructions: list[Instruction], line_numbers: list[LineNumber],
    handlers: list[str], tables: list[str],
) -> list[str]:  # fmt: skip
    """The instructions, then `handlers` and `tables`, with every label defined and named."""
    spelled = [_spell(rows, code, instruction) for instruction in instructions]
    labels = _name_labels(instructions, spelled, handlers, tables)
    source_lines: dict[int, list[str]] = {}
    for row in line_numbers:
        source_lines.setdefault(row.start_pc, []).append(f"  line {row.line_number}")
    lines: list[str] = []
    for instruction, text in zip(instructions, spelled, strict=True):
        if str(instruction.pc) in labels:
            lines.append(fenced(instruction.pc) + ":")
        lines += source_lines.pop(instruction.pc, [])
        lines += ["  " + line for line in text]
    if str(len(code)) in labels:
        lines.append(fenced(len(code)) + ":")
    for pc, stray in sorted(source_lines.items()):
        lines += [f"{line} at <offset {pc}>" for line in stray]
    return renamed(lines + handlers + tables, labels)


def _name_labels(
    instructions: list[Instruction],
    spelled: list[list[str]],
    handlers: list[str],
    tables: list[str],
) -> dict[str, str]:
    """No statement can come between a condition and its branch, so the condition names the label.

    A goto has no condition, but the instruction after it is some other branch's target.
    """
    labels = LabelNames()
    gotos: list[int] = []
    for at, text in enumerate(spelled):
        if text[0].startswith("goto "):
            gotos.append(at)
        elif instructions[at].targets():
            reach = 2 if "cmp" in text[0] else 1
            condition = "\n".join([without_labels(t[0]) for t in spelled[max(at - reach, 0) : at]])
            for line in text:
                labels.claim(line, condition)
    for line in handlers:
        labels.claim(line, "")
    for at in gotos:
        following = str(instructions[at].pc + instructions[at].length)
        labels.claim(spelled[at][0], labels.names.get(following, ""))
    for line in tables:
        if FENCE in line:
            labels.claim(line, "")
    return labels.names


def _spell(rows: Rows, code: bytes, instruction: Instruction) -> list[str]:
    op, operand = instruction.op, instruction.operand
    form = op.form
    name = _NARROW.get(op.name, op.name)
    if instruction.fault is not None:
        return [f"<undecodable {code[instruction.pc : instruction.pc + instruction.length].hex()}>"]
    if form == o.NO_OPERAND:
        return [name]
    if op.uses_pool:
        return _with_constant(rows, code, instruction, name)
    if form == o.LOCAL:
        return [f"{name}_{operand}" if operand < 4 and name != "ret" else f"{name} {operand}"]
    if form == o.INCREMENT:
        return [f"{name} {operand}, {instruction.extra}"]
    if o.BYTE_VALUE <= form <= o.SHORT_VALUE:
        return [_push(operand)]
    if form == o.ARRAY_TYPE:
        element = o.ARRAY_TYPES.get(operand)
        return [f"{name} {f'<invalid type {operand}>' if element is None else PRIMITIVES[element]}"]
    if instruction.cases is None:
        return [f"{name} {rows.pc(operand)}"]
    # Compilers pick the kind of switch by the density of its keys, and pad a table with defaults.
    cases = [f"  case {key}: {rows.pc(pc)}" for key, pc in instruction.cases if pc != operand]
    return ["switch", *cases, f"  default: {rows.pc(operand)}"]


def _with_constant(rows: Rows, code: bytes, instruction: Instruction, name: str) -> list[str]:
    pool, index = rows.names.pool, instruction.operand
    if name == "ldc" and pool.tag(index) == c.INTEGER:
        return [_push(int(pool.number(index) or 0))]
    lines = rows.names.operand(index)
    text = f"{name} {lines[0]}"
    form = instruction.op.form
    if form in (o.DIMENSIONS, o.INTERFACE_CALL) or instruction.extra:
        text += f", {instruction.extra}"
    if form == o.INTERFACE_CALL and code[instruction.pc + 4]:
        text += f", {code[instruction.pc + 4]}"
    return [_SMALL_CONSTANTS.get(text, text), *lines[1:]]


def _push(value: int) -> str:
    if -1 <= value <= 5:
        return "iconst_m1" if value < 0 else f"iconst_{value}"
    if -0x80 <= value < 0x80:
        return f"bipush {value}"
    return f"sipush {value}" if -0x8000 <= value < 0x8000 else f"ldc int {value}"
