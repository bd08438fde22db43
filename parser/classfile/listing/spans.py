"""Places in a listing, and what stands at them. Lines start at 0; columns count code points."""

from typing import NamedTuple

from classfile.format.model import Member


class Range(NamedTuple):
    """Part of one line."""

    line: int
    start: int
    end: int


class Span:
    """Part of one line, with the model's values behind it; `kinds` says which fields apply.

    Spans nest, and never overlap otherwise.
    """

    __slots__ = (
        "defines",
        "descriptor",
        "end",
        "item",
        "kind",
        "line",
        "member",
        "offset",
        "owner",
        "parent",
        "pc",
        "size",
        "slot",
        "start",
        "text",
        "value",
    )

    def __init__(
        self, kind: str, offset: int, size: int, value: int, text: str, item: object
    ) -> None:
        self.kind = kind
        # The bytes that it shows; -1 and 0 where it only spells out what is stored elsewhere.
        self.offset = offset
        self.size = size
        self.value = value
        self.text = text
        self.item = item
        self.owner = ""
        self.descriptor = ""
        self.defines = False
        # The local that it names: on LOCAL_SLOT, LOCAL_NAME and the OPCODE of `aload_0`.
        self.slot = -1
        self.line = -1
        self.start = 0
        self.end = 0
        self.parent: Span | None = None
        # The field or method, and the instruction, that its line is about.
        self.member: Member | None = None
        self.pc = -1

    @property
    def range(self) -> Range:
        return Range(self.line, self.start, self.end)

    def within(self, kind: str) -> "Span | None":
        """This span or the nearest one around it that is of `kind`."""
        span: Span | None = self
        while span is not None and span.kind != kind:
            span = span.parent
        return span

    def copy(self) -> "Span":
        """The same meaning, yet to be given a place."""
        twin = Span(self.kind, self.offset, self.size, self.value, self.text, self.item)
        twin.owner = self.owner
        twin.descriptor = self.descriptor
        twin.defines = self.defines
        twin.slot = self.slot
        return twin

    def __repr__(self) -> str:
        return f"<{self.kind} {self.line}:{self.start}-{self.end} {self.text or self.value!r}>"


class Token(NamedTuple):
    """A stretch of one line whose innermost span is `span`."""

    line: int
    start: int
    end: int
    span: Span


class Region:
    """Whole lines that belong together, for an outline and for folding."""

    __slots__ = ("children", "detail", "first", "kind", "last", "member", "name", "selection")

    def __init__(
        self, kind: str, name: str, detail: str, first: int, member: Member | None
    ) -> None:
        self.kind = kind
        # Both are safe to show, and the name is never blank: `charAt(int)` and `char`.
        self.name = name
        self.detail = detail
        self.first = first
        self.last = first
        self.member = member
        # Its name in the text, or else its first line.
        self.selection = Range(first, 0, 0)
        self.children: list[Region] = []

    def __repr__(self) -> str:
        return f"<{self.kind} {self.name} {self.first}-{self.last}>"
