"""A Code attribute as labels, instructions and directives."""

from typing import Final

from classfile.assembly.frames.stated import StatedFrame, StatedFrames, stack_key
from classfile.assembly.keywords import ANY, ELEMENT_TYPES, FRAME_TYPES, USUAL_TAGS, WIDE_SUFFIX
from classfile.assembly.parsing.instructions import interface_count
from classfile.assembly.printing.attributes import AttributePrinter, Labels
from classfile.assembly.printing.constants import ConstantPrinter
from classfile.assembly.problems import DamagedClassError
from classfile.assembly.spelling import name_text
from classfile.checks.verifier.types import UNINITIALIZED
from classfile.format import constants as c
from classfile.format import opcodes as o
from classfile.format.attribute import Attribute
from classfile.format.instructions import Instruction
from classfile.format.structures import Code, LineNumberTable

INDENT: Final = "    "
_PLAIN: Final = [INDENT + op.name for op in o.OPCODES]
_ELEMENT_WORDS: Final = {code: word for word, code in ELEMENT_TYPES.items()}
_TYPE_WORDS: Final = {kind: word for word, kind in FRAME_TYPES.items()}
_LAST_SLOT: Final = 0xFFFE


class CodePrinter:
    __slots__ = ("_code", "_constants", "_instructions", "_labels", "lines", "positions")

    def __init__(
        self, constants: ConstantPrinter, code: Code, instructions: list[Instruction]
    ) -> None:
        self._constants = constants
        self._code = code
        self._instructions = instructions
        self._labels = Labels({len(code.code), *[instruction.pc for instruction in instructions]})
        self.lines: list[str] = []
        self.positions: list[int] = []
        """For each instruction, its place in `lines`."""

    def write(self, frames: StatedFrames) -> None:
        """Raises DamagedClassError for code that only its bytes can describe."""
        code, labels, lines = self._code, self._labels, self.lines
        if not 0 < len(code.code) <= 0xFFFF:
            raise DamagedClassError(f"it has {len(code.code):,} bytes of code")
        texts = [self._instruction(instruction) for instruction in self._instructions]
        notes: dict[int, list[str]] = {pc: [self._frame(frames[pc])] for pc in frames}
        after = [
            f"{INDENT}.catch {self._caught(handler.catch_type)} from {labels.at(handler.start_pc)} "
            f"to {labels.at(handler.end_pc)} using {labels.at(handler.handler_pc)}"
            for handler in code.exception_table
        ]
        printer = AttributePrinter(self._constants, labels)
        may_be_lines = True
        for attribute in code.attributes:
            if attribute.name == "LineNumberTable" and may_be_lines:
                may_be_lines = False
                if self._as_lines(attribute, notes):
                    continue
            if attribute.name != "StackMapTable":
                after += (INDENT + printer.text(attribute, INDENT)).split("\n")
        for number in range(len(texts)):
            instruction = self._instructions[number]
            pc = instruction.pc
            if pc in labels.used:
                lines.append(f"  L{pc}:")
            if pc in notes:
                lines += notes[pc]
            self.positions.append(len(lines))
            if instruction.cases is None:
                lines.append(texts[number])
            else:
                lines += texts[number].split("\n")
        if len(code.code) in labels.used:
            lines.append(f"  L{len(code.code)}:")
        lines += after

    def _caught(self, index: int) -> str:
        return self._constants.of_tag(index, c.CLASS) if index else ANY

    def _as_lines(self, attribute: Attribute, notes: dict[int, list[str]]) -> bool:
        """Whether `.line` can say all that the table does, the order of its rows too."""
        body = attribute.body
        if not isinstance(body, LineNumberTable) or attribute.problem is not None:
            return False
        rows = body.line_number_table
        pcs = [row.start_pc for row in rows]
        if not pcs or pcs != sorted(pcs) or pcs[-1] >= len(self._code.code):
            return False
        if not self._labels.places.issuperset(pcs):
            return False
        for row in rows:
            notes.setdefault(row.start_pc, []).append(f"{INDENT}.line {row.line_number}")
        return True

    def _frame(self, frame: StatedFrame) -> str:
        words: list[str] = []
        for key, kind in frame.items():
            if isinstance(kind, str):
                shown = name_text(kind)
            elif kind >= UNINITIALIZED:
                shown = f"uninitialized {self._labels.at(kind - UNINITIALIZED)}"
            else:
                shown = _TYPE_WORDS[kind]
            words.append(f"local {key} {shown}" if key >= 0 else f"stack {stack_key(key)} {shown}")
        return f"{INDENT}.frame {', '.join(words)}".rstrip()

    def _instruction(self, instruction: Instruction) -> str:
        op, operand = instruction.op, instruction.operand
        form, name = op.form, _PLAIN[op.code]
        if instruction.fault is not None:
            raise DamagedClassError(instruction.fault)
        if form == o.NO_OPERAND:
            return name
        if op.uses_pool:
            return f"{name} {self._constant(instruction)}"
        if form == o.BRANCH or form == o.WIDE_BRANCH:
            return f"{name} {self._labels.at(operand)}"
        if instruction.cases is not None:
            if len(dict(instruction.cases)) < len(instruction.cases):
                raise DamagedClassError("a switch has a key twice")
            rows = [f"{INDENT}  {key}: {self._labels.at(pc)}\n" for key, pc in instruction.cases]
            rows.append(f"{INDENT}  default: {self._labels.at(operand)}\n")
            return f"{name} {{\n{''.join(rows)}{INDENT}}}"
        if form == o.ARRAY_TYPE:
            if operand not in _ELEMENT_WORDS:
                raise DamagedClassError(f"newarray has the element type {operand}")
            return f"{name} {_ELEMENT_WORDS[operand]}"
        if instruction.wide:
            if operand + (op.name[0] in "ld") > _LAST_SLOT:
                raise DamagedClassError(f"no method has a local {operand} of that size")
            name += WIDE_SUFFIX
        return (
            f"{name} {operand}, {instruction.extra}" if form == o.INCREMENT else f"{name} {operand}"
        )

    def _constant(self, instruction: Instruction) -> str:
        op, index, pool = instruction.op, instruction.operand, self._constants.pool
        tag = USUAL_TAGS[op.code]
        text = self._constants.of_tag(index, tag)
        if not tag:
            site = pool.dynamic(index)
            is_wide = (
                c.LONG <= pool.tag(index) <= c.DOUBLE if site is None else site[2] in ("J", "D")
            )
            if is_wide != (op.name == "ldc2_w"):
                raise DamagedClassError(f"{op.name} cannot load {text}")
        elif op.form == o.DIMENSIONS:
            return f"{text}, {instruction.extra}"
        elif op.form != o.POOL:
            member = pool.member(index)
            if self._code.code[instruction.pc + 4] or (member is None and instruction.extra):
                raise DamagedClassError(f"{op.name} does not end in zero")
            if member is not None and instruction.extra != interface_count(member.descriptor):
                return f"{text}, {instruction.extra}"
        return text
