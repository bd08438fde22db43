"""The statements that make up a method's Code attribute."""

from typing import Final

from classfile.assembly import roles
from classfile.assembly.frames.stated import StatedFrames, stack_key
from classfile.assembly.keywords import ANY, FRAME_TYPES
from classfile.assembly.parsing.attributes import LabelUse, Piece
from classfile.assembly.parsing.constants import ConstantParser
from classfile.assembly.parsing.instructions import Jump, jump, opcode, plain_instruction
from classfile.assembly.parsing.jumps import lay_out
from classfile.assembly.parsing.words import Words, did_you_mean, shown
from classfile.assembly.pool_writer import MAX_U2, counted, u2, u4
from classfile.assembly.problems import LABEL, LIMIT
from classfile.assembly.spelling import word_value
from classfile.checks.verifier.types import UNINITIALIZED
from classfile.format import opcodes as o

_LIMITS: Final = {"stack": 0, "locals": 1}
_SIDES: Final = {"local": 0, "stack": 1}
_NOP: Final = b"\0"


class ParsedCode:
    __slots__ = ("attributes", "code", "frames", "handlers", "limits", "lines", "pcs")

    def __init__(self) -> None:
        self.code = b""
        self.limits = [0, 0]
        """The least max_stack and max_locals."""
        self.handlers = Piece("", 0, 0)
        self.attributes: list[Piece] = []
        self.frames: StatedFrames = {}
        self.lines: list[int] = []
        """That of each instruction in the text, as `pcs` has its pc."""
        self.pcs: list[int] = []

    def content(self) -> bytes:
        """That of a Code attribute whose limits and frames are yet to be computed."""
        limits = u2(self.limits[0]) + u2(self.limits[1])
        tables = self.exception_table() + counted([piece.written() for piece in self.attributes])
        return limits + u4(len(self.code)) + self.code + tables

    def exception_table(self) -> bytes:
        return u2(len(self.handlers.rows)) + b"".join(self.handlers.chunks)


class CodeParser:
    __slots__ = (
        "_constants", "_frames", "_jumps", "_labels", "_source_lines", "_words", "instructions",
        "parsed",
    )  # fmt: skip

    def __init__(self, constants: ConstantParser) -> None:
        self._constants = constants
        self._words: Words = constants.words
        self.parsed = ParsedCode()
        self.instructions: list[bytes] = []
        """A jump is empty until it is laid out."""
        self._jumps: list[Jump] = []
        # Each of these holds an instruction by its number.
        self._labels: dict[str, int] = {}
        self._source_lines: list[tuple[int, int, int]] = []
        self._frames: list[tuple[int, int, int | str | LabelUse]] = []

    def add(self, instruction: bytes, line: int) -> None:
        self.instructions.append(instruction)
        self.parsed.lines.append(line)

    def label(self) -> None:
        words = self._words
        name = words.take("", "a label")[:-1]
        words.mark(roles.LABEL_DEFINITION, 0, len(name))
        if not name or '"' in name or "+" in name:
            raise words.error("a label is a word without quotes or +, and then a colon")
        if name in self._labels:
            words.note(words.error(f"the label {shown(name)} is defined twice", LABEL).problem)
        self._labels[name] = len(self.instructions)

    def instruction(self) -> None:
        words = self._words
        line, is_whole_line, problems = words.line, words.at == 0, len(words.problems)
        number = len(self.instructions)
        self.add(_NOP, line)
        mnemonic = words.take(roles.OPCODE, "an instruction")
        op = opcode(words, mnemonic)
        if o.BRANCH <= op.form <= o.LOOKUP_SWITCH:
            parsed = jump(words, op)
            parsed.number = number
            self._jumps.append(parsed)
            self.instructions[number] = b""
            return
        encoded = self.instructions[number] = plain_instruction(self._constants, op, mnemonic)
        words.end_statement()
        if is_whole_line and words.line == line and len(words.problems) == problems:
            self._constants.scope.instructions[words.lines[line]] = encoded

    def directive(self, word: str) -> bool:
        """Whether `word`, which has been taken, is one of the code's own."""
        words = self._words
        if word == ".line":
            number = words.number(roles.NUMBER, "a line number", 0, MAX_U2)
            self._source_lines.append((len(self.instructions), number, words.line))
        elif word == ".catch":
            self._catch()
        elif word == ".limit":
            which = words.choice(roles.KEYWORD, "a limit", _LIMITS)
            self.parsed.limits[which] = words.number(roles.NUMBER, "a number of slots", 0, MAX_U2)
        elif word == ".frame":
            self._frame()
        else:
            return False
        return True

    def _catch(self) -> None:
        words, table = self._words, self.parsed.handlers
        caught = 0 if words.accept(ANY) else self._constants.class_name()
        if len(table.rows) == MAX_U2:
            raise words.error("a method has at most 65,535 handlers", LIMIT)
        table.rows.append((table.size, words.line))
        for keyword in ("from", "to", "using"):
            words.expect(keyword)
            table.add_label(LabelUse(words))
        table.add(u2(caught))

    def _frame(self) -> None:
        words, number = self._words, len(self.instructions)
        self._frames.append((number, 0, ""))
        while words.peek():
            on_stack = words.choice(roles.KEYWORD, "a place", _SIDES)
            slot = words.number(roles.NUMBER if on_stack else roles.SLOT, "a slot", 0, MAX_U2 - 1)
            kind: int | str | LabelUse
            if words.peek() not in FRAME_TYPES:
                kind = word_value(words.peek())
                self._constants.class_word()
            elif words.accept("uninitialized"):
                kind = LabelUse(words)
            else:
                kind = words.choice(roles.KEYWORD, "a type", FRAME_TYPES)
            self._frames.append((number, stack_key(slot) if on_stack else slot, kind))
            words.accept(",", "")

    def finish(self) -> ParsedCode | None:
        """None for a method that says nothing of code."""
        words, parsed = self._words, self.parsed
        if not self.instructions:
            if self._labels or self._source_lines or parsed.handlers.rows or parsed.attributes:
                words.note(words.error_at(0, 0, "this method has no instructions").problem)
            return None
        if not self._labels_are_defined():
            return parsed
        pcs = parsed.pcs = lay_out(self.instructions, self._jumps, self._labels)
        if pcs[-1] > MAX_U2:
            message = f"this method has {pcs[-1]:,} bytes of code; the limit is 65,535"
            words.note(words.error_at(0, 0, message, LIMIT).problem)
            return parsed
        parsed.code = b"".join(self.instructions)
        for piece in [parsed.handlers, *parsed.attributes]:
            for use in piece.labels:
                piece.chunks[use.position] = u2(self._distance(use))
        if self._source_lines:
            parsed.attributes.insert(0, self._line_table())
        for number, key, kind in self._frames:
            frame = parsed.frames.setdefault(pcs[number], {})
            if isinstance(kind, LabelUse):
                frame[key] = UNINITIALIZED + self._distance(kind)
            elif kind != "":
                frame[key] = kind
        return parsed

    def _labels_are_defined(self) -> bool:
        uses = [kind for _, _, kind in self._frames if isinstance(kind, LabelUse)]
        for parsed in self._jumps:
            uses.append(parsed.target)
            uses += parsed.cases.values()
        for piece in [self.parsed.handlers, *self.parsed.attributes]:
            uses += piece.labels
        undefined = [use for use in uses if use.name not in self._labels]
        for use in undefined:
            hint = did_you_mean(use.name, list(self._labels)) if len(undefined) < 10 else ""
            self._complain(use, f"this method has no label {shown(use.name)}{hint}")
        return not undefined

    def _distance(self, use: LabelUse) -> int:
        pc = self.parsed.pcs[self._labels[use.name]] + use.beyond
        start = use.start
        if start is not None:
            pc -= self.parsed.pcs[self._labels[start.name]] + start.beyond
            if pc < 0:
                self._complain(use, f"this range ends before its start, {shown(start.name)}")
        if pc > MAX_U2:
            self._complain(use, "this is past the largest offset, 65,535")
        return pc & MAX_U2

    def _complain(self, use: LabelUse, message: str) -> None:
        self._words.note(self._words.error_at(use.line, use.word, message, LABEL).problem)

    def _line_table(self) -> Piece:
        # A line whose instructions were all deleted would start past the end, which a JVM refuses.
        rows = [row for row in self._source_lines if row[0] < len(self.instructions)]
        name = self._constants.pool.utf8(b"LineNumberTable")
        piece = Piece("LineNumberTable", name, self._source_lines[0][2])
        piece.add(counted([u2(self.parsed.pcs[number]) + u2(line) for number, line, _ in rows]))
        return piece
