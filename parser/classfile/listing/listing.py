"""A view of a class: its text at once, and what stands where as soon as that is asked."""

import threading
from bisect import bisect_right
from collections.abc import Callable
from typing import Final

from classfile.format.model import ClassFile
from classfile.listing import kinds
from classfile.listing.outline import OutlineWriter
from classfile.listing.spans import Range, Region, Span, Token
from classfile.listing.writer import PART_LINES, SpanWriter, Writer

_Identity = tuple[str, int, int, str, str, str]
_WHOLE: Final = -1
_MOST_PARTS: Final = 4


class Listing:
    """The text that `write` gives, which runs again for each part whose spans are needed.

    With `cf`, the class that is shown, a definition is looked for only in the part that has it.
    """

    def __init__(
        self, write: Callable[[Writer], None], cf: ClassFile | None = None,
        part_lines: int = PART_LINES,
    ) -> None:  # fmt: skip
        plain = Writer(True, part_lines)
        write(plain)
        self.lines: list[str] = plain.lines
        self.text: str = plain.text()
        self.heading: int = plain.heading
        """The line that declares the class."""
        self._write = write
        self._anchors = plain.anchors
        self._by_offset: tuple[list[int], list[int]] | None = None
        self._cf = cf
        self._parts = plain.parts
        self._part_lines = [part.line for part in plain.parts]
        # By the number of the part, or _WHOLE.
        self._marked: dict[int, SpanWriter] = {}
        self._occurrences: dict[int, dict[_Identity, list[Span]]] = {}
        self._marking_whole = threading.Lock()
        self._regions: list[Region] | None = None
        self._outlining = threading.Lock()

    @property
    def spans(self) -> list[Span]:
        """Every span in the order of the text, each before those that it holds."""
        return self._marks(_WHOLE).spans

    @property
    def regions(self) -> list[Region]:
        """The outermost regions."""
        if len(self._parts) == 1:
            return self._marks(_WHOLE).regions
        with self._outlining:
            if self._regions is None:
                self._regions = self._written(OutlineWriter()).regions
            return self._regions

    def part_ranges(self, first: int, last: int) -> list[tuple[int, int]]:
        """The lines from `first` to `last`, cut so that each run costs the spans of one part."""
        starts = [first, *[line for line in self._part_lines if first < line <= last]]
        return list(zip(starts, [line - 1 for line in starts[1:]] + [last], strict=True))

    def spans_in(self, first: int, last: int, keep: bool = True) -> list[Span]:
        """The spans of the lines from `first` to `last`, both included.

        Spans take far more room than text, and Python seldom gives room back to the system. So
        whoever goes once through all of a long view should do so by parts, and not `keep` them.
        """
        first, last = max(first, 0), min(last, len(self.lines) - 1)
        if first > last:
            return []
        low, high = self._part_at(first), self._part_at(last)
        spans: list[Span] = []
        for part in range(low, high + 1) if high - low < _MOST_PARTS else range(_WHOLE, 0):
            marked = self._marks(part, keep)
            start = max(first - marked.first_line, 0)
            end = min(last + 1 - marked.first_line, len(marked.lines))
            spans += marked.spans[marked.line_starts[start] : marked.line_starts[end]]
        return spans

    def span_at(self, line: int, column: int) -> Span | None:
        """The innermost span under the cursor, or the word that the cursor just follows."""
        under: Span | None = None
        before: Span | None = None
        for span in self.spans_in(line, line):
            if span.start <= column < span.end:
                under = span
            elif span.end == column:
                before = span
        if before is not None and (under is None or self.lines[line][column] in " ,"):
            return before
        return under

    def tokens(self, first: int = 0, last: int | None = None, keep: bool = True) -> list[Token]:
        """The spans of some lines, cut so that none overlaps another."""
        tokens: list[Token] = []
        current: Span | None = None
        column = 0
        for span in self.spans_in(first, len(self.lines) if last is None else last, keep):
            column = _close(tokens, current, span.parent, column)
            if span.parent is not None and column < span.start:
                tokens.append(Token(span.line, column, span.start, span.parent))
            current, column = span, span.start
        _close(tokens, current, None, column)
        return tokens

    def occurrences(self, span: Span) -> list[Span]:
        """All spans that name the same entry, row, instruction, slot, class or member."""
        identity = _identity(span)
        return [] if identity is None else self._identities(_WHOLE).get(identity, [])

    def definition(self, span: Span) -> Span | None:
        """Where this listing defines what `span` names."""
        identity = _identity(span)
        return None if identity is None else self._defining(identity)

    def pool_entry(self, index: int) -> Span | None:
        """The index that labels a pool entry."""
        return self._defining((kinds.POOL_INDEX, -1, index, "", "", ""))

    def declaration(self, owner: str, name: str = "", descriptor: str = "") -> Span | None:
        """The name in the declaration of the class `owner`, or of one of its members."""
        if not name:
            identity = (kinds.CLASS_NAME, -1, -1, "", owner, "")
        else:
            kind = kinds.METHOD_NAME if descriptor.startswith("(") else kinds.FIELD_NAME
            identity = (kind, -1, -1, owner, name, descriptor)
        return self._defining(identity)

    def line_at(self, offset: int) -> int:
        """The line that shows a byte of the class file, or the nearest to do so. Needs no spans."""
        offsets, lines = self._sorted_anchors()
        place = bisect_right(offsets, offset) - 1
        return lines[place] if place >= 0 else 0

    def line_range(self, line: int) -> Range:
        """A line without its indentation."""
        text = self.lines[line]
        return Range(line, len(text) - len(text.lstrip(" ")), len(text))

    def range_at(self, offset: int) -> Range:
        """What shows a byte: the largest span that starts with it, else the smallest to hold it."""
        line = self.line_at(offset)
        best: Span | None = None
        for span in self.spans_in(line, line):
            if span.offset == offset:
                return span.range
            if span.offset <= offset < span.offset + span.size:
                best = span
        return self.line_range(line) if best is None else best.range

    def offset_at(self, line: int, column: int) -> int:
        """The byte of the class file behind a place in the text."""
        span = self.span_at(line, column)
        while span is not None:
            if span.offset >= 0:
                return span.offset
            span = span.parent
        anchors = self._anchors
        nearest, offset = -1, 0
        for at in range(0, len(anchors), 2):
            if nearest < anchors[at + 1] <= line:
                offset, nearest = anchors[at], anchors[at + 1]
        return offset

    def _part_at(self, line: int) -> int:
        if len(self._parts) == 1 or _WHOLE in self._marked:
            return _WHOLE
        return bisect_right(self._part_lines, line) - 1

    def _marks(self, part: int, keep: bool = True) -> SpanWriter:
        marked = self._marked.get(part)
        if marked is not None:
            return marked
        if part != _WHOLE:
            end = self._parts[part + 1] if part + 1 < len(self._parts) else None
            marked = self._written(SpanWriter(self._parts[part], end))
            return self._marked.setdefault(part, marked) if keep else marked
        # Requests on several threads wait for one run, while those about a part go on beside it.
        with self._marking_whole:
            marked = self._marked.get(_WHOLE) or self._written(SpanWriter())
            self._marked = {_WHOLE: marked}
            return marked

    def _written(self, marked: SpanWriter) -> SpanWriter:
        self._write(marked)
        marked.finish()
        return marked

    def _defining(self, identity: _Identity) -> Span | None:
        part = _WHOLE
        if self._cf is not None and len(self._parts) > 1 and _WHOLE not in self._occurrences:
            offset = _defined_at(self._cf, identity)
            if offset < 0:
                return None
            line = self.heading if identity[0] == kinds.CLASS_NAME else self.line_at(offset)
            part = bisect_right(self._part_lines, line) - 1
        for span in self._identities(part).get(identity, []):
            if span.defines:
                return span
        return None

    def _sorted_anchors(self) -> tuple[list[int], list[int]]:
        if self._by_offset is None:
            anchors = self._anchors
            # The last line to claim an offset has it, so a note of damage beats what it cut off.
            lines = dict(zip(anchors[::2], anchors[1::2], strict=True))
            offsets = sorted(lines)
            self._by_offset = (offsets, [lines[offset] for offset in offsets])
        return self._by_offset

    def _identities(self, part: int) -> dict[_Identity, list[Span]]:
        found = self._occurrences.get(part)
        if found is None:
            found = {}
            for span in self._marks(part).spans:
                identity = _identity(span)
                if identity is not None:
                    found.setdefault(identity, []).append(span)
            self._occurrences[part] = found
        return found


def _close(tokens: list[Token], span: Span | None, outer: Span | None, column: int) -> int:
    """Add what remains of `span` and of those around it, up to `outer`; give the column reached."""
    while span is not None and span is not outer:
        if column < span.end:
            tokens.append(Token(span.line, column, span.end, span))
        column = span.end
        span = span.parent
    return column


def _defined_at(cf: ClassFile, identity: _Identity) -> int:
    """A byte of the entry, row or member that defines it, or -1."""
    kind, member_offset, value, owner, name, descriptor = identity
    if kind == kinds.POOL_INDEX:
        return cf.pool.offsets[value] if 0 < value < cf.pool.size else -1
    if kind == kinds.BOOTSTRAP_INDEX:
        rows = cf.bootstrap_methods
        return rows[value].offset if value < len(rows) else -1
    if kind == kinds.CLASS_NAME:
        return cf.access_flags_offset if name == cf.name else -1
    if member_offset < 0 and owner == (cf.name or ""):
        for member in cf.fields + cf.methods:
            if member.name == name and (member.descriptor or "") == descriptor:
                return member.offset
    return member_offset


def _identity(span: Span) -> _Identity | None:
    kind = span.kind
    if kind in (kinds.POOL_INDEX, kinds.CONSTANT):
        return (kinds.POOL_INDEX, -1, span.value, "", "", "")
    if kind == kinds.BOOTSTRAP_INDEX:
        return (kind, -1, span.value, "", "", "")
    if kind in (kinds.CLASS_NAME, kinds.FIELD_NAME, kinds.METHOD_NAME):
        return (kind, -1, -1, span.owner, span.text, span.descriptor)
    if span.member is None:
        return None
    if kind == kinds.PC:
        return (kind, span.member.offset, span.value, "", "", "")
    if span.slot >= 0:
        return (kinds.LOCAL_SLOT, span.member.offset, span.slot, "", "", "")
    return None
