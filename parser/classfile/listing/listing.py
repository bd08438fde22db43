"""A view of a class: its text at once, and what stands where as soon as that is asked."""

from bisect import bisect_right
from collections.abc import Callable

from classfile.listing import kinds
from classfile.listing.spans import Range, Region, Span, Token
from classfile.listing.writer import SpanWriter, Writer

_Identity = tuple[str, int, int, str, str, str]


class Listing:
    """The text that `write` gives, which runs a second time when spans are first needed."""

    def __init__(self, write: Callable[[Writer], None]) -> None:
        plain = Writer(anchored=True)
        write(plain)
        self.lines: list[str] = plain.lines
        self.text: str = plain.text()
        self.heading: int = plain.heading
        """The line that declares the class."""
        self._write = write
        self._anchors = plain.anchors
        self._by_offset: tuple[list[int], list[int]] | None = None
        self._marked: SpanWriter | None = None
        self._occurrences: dict[_Identity, list[Span]] | None = None

    @property
    def spans(self) -> list[Span]:
        """Every span in the order of the text, each before those that it holds."""
        return self._marks().spans

    @property
    def regions(self) -> list[Region]:
        """The outermost regions."""
        return self._marks().regions

    def spans_in(self, first: int, last: int) -> list[Span]:
        """The spans of the lines from `first` to `last`, both included."""
        marked = self._marks()
        first, last = max(first, 0), min(last, len(self.lines) - 1)
        if first > last:
            return []
        return marked.spans[marked.line_starts[first] : marked.line_starts[last + 1]]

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

    def tokens(self, first: int = 0, last: int | None = None) -> list[Token]:
        """The spans of some lines, cut so that none overlaps another."""
        tokens: list[Token] = []
        current: Span | None = None
        column = 0
        for span in self.spans_in(first, len(self.lines) if last is None else last):
            column = _close(tokens, current, span.parent, column)
            if span.parent is not None and column < span.start:
                tokens.append(Token(span.line, column, span.start, span.parent))
            current, column = span, span.start
        _close(tokens, current, None, column)
        return tokens

    def occurrences(self, span: Span) -> list[Span]:
        """All spans that name the same entry, row, instruction, slot, class or member."""
        identity = _identity(span)
        return [] if identity is None else self._identities().get(identity, [])

    def definition(self, span: Span) -> Span | None:
        """Where this listing defines what `span` names."""
        return _defining(self.occurrences(span))

    def pool_entry(self, index: int) -> Span | None:
        """The index that labels a pool entry."""
        return _defining(self._identities().get((kinds.POOL_INDEX, -1, index, "", "", ""), []))

    def declaration(self, owner: str, name: str = "", descriptor: str = "") -> Span | None:
        """The name in the declaration of the class `owner`, or of one of its members."""
        if not name:
            identity = (kinds.CLASS_NAME, -1, -1, "", owner, "")
        else:
            kind = kinds.METHOD_NAME if descriptor.startswith("(") else kinds.FIELD_NAME
            identity = (kind, -1, -1, owner, name, descriptor)
        return _defining(self._identities().get(identity, []))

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

    def _marks(self) -> SpanWriter:
        marked = self._marked
        if marked is None:
            marked = SpanWriter()
            self._write(marked)
            marked.finish()
            self._marked = marked
        return marked

    def _sorted_anchors(self) -> tuple[list[int], list[int]]:
        if self._by_offset is None:
            anchors = self._anchors
            # The last line to claim an offset has it, so a note of damage beats what it cut off.
            lines = dict(zip(anchors[::2], anchors[1::2], strict=True))
            offsets = sorted(lines)
            self._by_offset = (offsets, [lines[offset] for offset in offsets])
        return self._by_offset

    def _identities(self) -> dict[_Identity, list[Span]]:
        if self._occurrences is None:
            found: dict[_Identity, list[Span]] = {}
            for span in self.spans:
                identity = _identity(span)
                if identity is not None:
                    found.setdefault(identity, []).append(span)
            self._occurrences = found
        return self._occurrences


def _close(tokens: list[Token], span: Span | None, outer: Span | None, column: int) -> int:
    """Add what remains of `span` and of those around it, up to `outer`; give the column reached."""
    while span is not None and span is not outer:
        if column < span.end:
            tokens.append(Token(span.line, column, span.end, span))
        column = span.end
        span = span.parent
    return column


def _defining(spans: list[Span]) -> Span | None:
    for span in spans:
        if span.defines:
            return span
    return None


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
