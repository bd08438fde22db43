"""Collects the lines of a view.

A view is written once, against `Writer`, whose marks cost nothing and change nothing. Written
against `SpanWriter` it gives the same lines, and a span for each mark. A long view falls into
parts, and a `SpanWriter` may want only one.
"""

import re
from typing import Final, NamedTuple

from classfile.format.escape import escape
from classfile.format.model import Member
from classfile.listing.kinds import COMMENT, DAMAGE, LOCAL_SLOT, NUMBER, PC, POOL_INDEX, TERM
from classfile.listing.phrases import decimal
from classfile.listing.quoting import java_length
from classfile.listing.spans import Range, Region, Span

_COMMENT_COLUMN: Final = 40  # counted from the margin
_SPACES: Final = [" " * count for count in range(_COMMENT_COLUMN + 1)]
PART_LINES: Final = 5000


class Part(NamedTuple):
    """Where a run of pieces starts, and the allowance for long texts that is left there."""

    piece: int
    line: int
    allowance: int


class Writer:
    def __init__(self, anchored: bool = False, part_lines: int = PART_LINES) -> None:
        self.lines: list[str] = []
        self.margin = ""
        self.marking = False
        self.anchored = anchored
        # A sketch is wanted only for its declarations, so other lines may be left empty.
        self.sketching = False
        self.declared: list[int] = []
        # Pairs of a byte offset and the line that shows the bytes from there on.
        self.anchors: list[int] = []
        # The line that declares the class.
        self.heading = 0
        # What the lines being written are about.
        self.member: Member | None = None
        self.pc = -1
        # Why parts of the class could not be shown.
        self.faults: list[str] = []
        self.parts: list[Part] = [Part(0, 0, 0)]
        self._piece = 0
        self._part_lines = part_lines
        self._part_end = part_lines

    def text(self) -> str:
        self.lines.append("")
        text = "\n".join(self.lines)
        self.lines.pop()
        return text

    def piece(self, allowance: int) -> int | None:
        """Begin a piece that rests on nothing before it but the allowance for long texts.

        Gives the allowance to go on with, or None if the piece need not be written.
        """
        self._piece += 1
        if self.anchored and len(self.lines) >= self._part_end:
            self.parts.append(Part(self._piece, len(self.lines), allowance))
            self._part_end = len(self.lines) + self._part_lines
        return allowance

    def indent(self, columns: int = 2) -> None:
        self.margin += _SPACES[columns]

    def dedent(self, columns: int = 2) -> None:
        self.margin = self.margin[columns:]

    def line(self, text: str, offset: int = -1) -> None:
        """Add a line, which shows the bytes from `offset` on."""
        if self.anchored:
            self.anchor(offset)
        self.lines.append((self.margin + text).rstrip(" "))

    def whole_line(self, text: str, offset: int) -> None:
        """The quick way, for text with no marks, with the margin before it and no space after."""
        if self.anchored:
            self.anchor(offset)
        self.lines.append(text)

    def skip(self, count: int) -> None:
        """In a sketch, stand in for so many lines."""
        self.lines.extend([""] * count)

    def blank(self) -> None:
        self.line("")

    def row(self, kind: str, text: str, offset: int, size: int, value: int, item: object) -> None:
        """Add a line that is one span, apart from the spaces before it."""
        self.line(text, offset)

    def anchor(self, offset: int) -> None:
        """Say that the next line shows the bytes from `offset` on."""
        if self.anchored and offset >= 0:
            self.anchors.append(offset)
            self.anchors.append(len(self.lines))

    def commented(self, text: str, comment: str, index: int = -1, column: int = 0) -> str:
        """`text`, which starts at `column`, and then a comment on the pool entry `index`."""
        gap = _COMMENT_COLUMN - column - self.width(text)
        spaces = _SPACES[gap] if gap > 0 else " "
        if self.marking:
            return text + spaces + self.mark(COMMENT, "// " + comment, -1, 0, index)
        return f"{text}{spaces}// {comment}"

    def right(self, text: str, columns: int) -> str:
        """`text` at the right of so many columns."""
        gap = columns - self.width(text)
        return _SPACES[gap] + text if gap > 0 else text

    def width(self, text: str) -> int:
        return len(text) if text.isascii() else java_length(text)

    def mark(
        self,
        kind: str,
        shown: str,
        offset: int = -1,
        size: int = 0,
        value: int = -1,
        text: str = "",
        item: object = None,
    ) -> str:
        """`shown`, to be put into a line; the other arguments are those of its `Span`."""
        return shown

    def term(self, shown: str, which: str = "") -> str:
        """A label or a column's heading. `which` tells apart those that read the same."""
        return shown

    def index(self, index: int, offset: int, size: int = 2) -> str:
        """A pool index that is stored at `offset`."""
        return "#" + decimal(index)

    def pc_at(self, pc: int, offset: int, size: int = 2) -> str:
        return decimal(pc)

    def slot(self, slot: int, offset: int, size: int) -> str:
        return decimal(slot)

    def number(self, number: int, offset: int, size: int = 2) -> str:
        return decimal(number)

    def damage(self, message: str, offset: int = -1) -> None:
        """Add a line in place of what could not be read."""
        self.faults.append(message)
        self.line(self.mark(DAMAGE, f"<{escape(message)}>"), offset)

    def named(self, owner: str, descriptor: str) -> None:
        """The latest mark is the name of a field or method."""

    def defining(self) -> None:
        """The latest mark labels the thing that it names."""

    def local(self, slot: int) -> None:
        """The latest mark names a local variable."""

    def open(self, kind: str, name: str = "", detail: str = "") -> None:
        """Begin a region at the next line."""

    def close(self) -> None:
        """End the innermost region at the latest line."""


# A mark travels inside its line as \1 number \2 text \3. No text from a class can be taken for
# one, because every control character in such text is escaped.
_BRACKETS: Final = re.compile("\x01[0-9]+\x02|\x03")


class SpanWriter(Writer):
    """Keeps all lines; or, given `start`, those from there up to `end`, and no regions."""

    def __init__(self, start: Part | None = None, end: Part | None = None) -> None:
        super().__init__()
        self.marking = True
        self.first_line = 0 if start is None else start.line
        self._start = start
        self._end = end
        self._wanted = self.first_line == 0
        self.spans: list[Span] = []
        # Where each line's spans start in `spans`, and where the last line's end.
        self.line_starts: list[int] = [0]
        self.regions: list[Region] = []
        self._marks: list[Span] = []
        self._open: list[Region] = []

    def piece(self, allowance: int) -> int | None:
        self._piece += 1
        if self._start is not None and self._piece == self._start.piece:
            self._wanted = True
            return self._start.allowance
        if self._end is not None and self._piece == self._end.piece:
            self._wanted = False
        return allowance if self._wanted else None

    def line(self, text: str, offset: int = -1) -> None:
        if not self._wanted:
            return
        number = self.first_line + len(self.lines)
        first = len(self.spans)
        pieces = text.split("\x01")
        shown = [self.margin, pieces[0]]
        column = len(self.margin) + len(pieces[0])
        inside: Span | None = None
        for at in range(1, len(pieces)):
            label, _, rest = pieces[at].partition("\x02")
            span = self._marks[int(label)]
            if span.line >= 0:
                span = span.copy()
            span.line = number
            span.start = column
            span.parent = inside
            span.member = self.member
            span.pc = self.pc
            self.spans.append(span)
            inside = span
            parts = rest.split("\x03")
            column += len(parts[0])
            for closed in range(1, len(parts)):
                if inside is not None:
                    inside.end = column
                    inside = inside.parent
                column += len(parts[closed])
            shown.extend(parts)
        line = "".join(shown).rstrip(" ")
        if len(line) < column:
            self._trim(first, len(line))
        self.lines.append(line)
        self.line_starts.append(len(self.spans))

    def finish(self) -> None:
        """Let go of what only writing needed."""
        self._marks = []

    def _trim(self, first: int, length: int) -> None:
        """Keep the spans from `first` on inside their line, and drop those that show nothing."""
        for span in self.spans[first:]:
            span.end = min(span.end, length)
        self.spans[first:] = [span for span in self.spans[first:] if span.start < span.end]

    def row(self, kind: str, text: str, offset: int, size: int, value: int, item: object) -> None:
        shown = text.lstrip(" ")
        spaces = text[: len(text) - len(shown)]
        self.line(spaces + self.mark(kind, shown, offset, size, value, "", item))

    def width(self, text: str) -> int:
        return super().width(_BRACKETS.sub("", text))

    def mark(
        self,
        kind: str,
        shown: str,
        offset: int = -1,
        size: int = 0,
        value: int = -1,
        text: str = "",
        item: object = None,
    ) -> str:
        number = len(self._marks)
        self._marks.append(Span(kind, offset, size, value, text, item))
        # Nothing stays nothing, so that a view's test for it goes as it does without marks.
        return f"\x01{number}\x02{shown}\x03" if shown else ""

    def term(self, shown: str, which: str = "") -> str:
        return self.mark(TERM, shown, -1, 0, -1, which or shown)

    def index(self, index: int, offset: int, size: int = 2) -> str:
        return self.mark(POOL_INDEX, f"#{index}", offset, size, index)

    def pc_at(self, pc: int, offset: int, size: int = 2) -> str:
        return self.mark(PC, str(pc), offset, size, pc)

    def slot(self, slot: int, offset: int, size: int) -> str:
        shown = self.mark(LOCAL_SLOT, str(slot), offset, size, slot)
        self.local(slot)
        return shown

    def number(self, number: int, offset: int, size: int = 2) -> str:
        return self.mark(NUMBER, str(number), offset, size, number)

    def named(self, owner: str, descriptor: str) -> None:
        span = self._marks[-1]
        span.owner = owner
        span.descriptor = descriptor

    def defining(self) -> None:
        self._marks[-1].defines = True

    def local(self, slot: int) -> None:
        self._marks[-1].slot = slot

    def open(self, kind: str, name: str = "", detail: str = "") -> None:
        if self._start is not None:
            return
        name, detail = _BRACKETS.sub("", name), _BRACKETS.sub("", detail)
        shown = name if name.strip() else f'"{name}"'
        self._open.append(Region(kind, shown, detail, len(self.lines), self.member))

    def close(self) -> None:
        if self._start is not None:
            return
        region = self._open.pop()
        region.last = len(self.lines) - 1
        while region.last >= region.first and not self.lines[region.last]:
            region.last -= 1
        if region.last < region.first:
            return
        region.selection = self._heading(region.first)
        (self._open[-1].children if self._open else self.regions).append(region)

    def _heading(self, line: int) -> Range:
        for span in self.spans[self.line_starts[line] : self.line_starts[line + 1]]:
            if span.defines:
                return span.range
        text = self.lines[line]
        return Range(line, len(text) - len(text.lstrip(" ")), len(text))
