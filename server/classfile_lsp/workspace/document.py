"""One state of one class, and the conversion of its places to and from LSP's."""

import threading
import time
from functools import cached_property

from lsprotocol import types

from classfile.classpath.location import Location
from classfile.explain.subject import Memo
from classfile.format.model import ClassFile
from classfile.format.reader import read_class
from classfile.listing.javap import Origin, javap_listing
from classfile.listing.listing import Listing
from classfile.listing.spans import Range, Span
from classfile.sources import text
from classfile_lsp.protocol.positions import Positions
from classfile_lsp.protocol.uris import View
from classfile_lsp.workspace.disk import Look


def is_source(location: Location) -> bool:
    return str(location).lower().endswith(text.SUFFIXES)


class Reading:
    """The bytes that a location held at one time, and what is made of them on demand."""

    def __init__(self, location: Location, look: Look) -> None:
        self.location = location
        self.data = look.data or b""
        self.modified = look.modified
        self.memo = Memo()
        self.prepared: set[View] = set()
        self._listings: dict[View, Listing] = {}
        self._lock = threading.Lock()

    @cached_property
    def cf(self) -> ClassFile:
        return read_class(self.data)

    def listing(self, view: View) -> Listing:
        listing = self._listings.get(view)
        if listing is None:
            if view == "bytes":
                from classfile.listing.byteview import byte_listing

                listing = byte_listing(self.cf)
            else:
                listing = javap_listing(self.cf, Origin(str(self.location), self.modified))
            listing = self._listings.setdefault(view, listing)
        return listing

    def prepare(self, view: View) -> None:
        """Write the text and map its first part, once: on opening, several requests need them."""
        with self._lock:
            self.listing(view).spans_in(0, 0)
            self.prepared.add(view)

    def text(self, view: View) -> str:
        if is_source(self.location):
            return text.decode(self.data)
        if view == "normalized":
            from classfile.listing.normalized import normalized_text

            return normalized_text(self.cf)
        return self.listing(view).text

    def matches(self, look: Look) -> bool:
        """Whether the text would be the same: the listing shows the day, not the time."""
        return look.data == self.data and _day(look.modified) == _day(self.modified)


class Document:
    """One view of a class, under the URI by which answers about it name it."""

    __slots__ = ("cf", "listing", "location", "positions", "reading", "uri", "view")

    def __init__(self, uri: str, view: View, reading: Reading, encoding: str) -> None:
        self.uri = uri
        self.view = view
        self.reading = reading
        self.location = reading.location
        self.cf = reading.cf
        self.listing = reading.listing(view)
        self.positions = Positions(self.listing.lines, encoding)

    def span_at(self, position: types.Position) -> Span | None:
        place = self.positions.decode(position)
        return None if place is None else self.listing.span_at(*place)

    def offset_at(self, position: types.Position) -> int:
        """The byte behind a position; below the text, the one behind the last line."""
        place = self.positions.decode(position) or (len(self.listing.lines) - 1, 0)
        return self.listing.offset_at(*place)

    def range_of(self, place: Span | Range) -> types.Range:
        return self.positions.range(place.line, place.start, place.end)

    def range_at(self, offset: int) -> types.Range:
        return self.range_of(self.listing.range_at(offset))

    def location_of(self, place: Span | Range) -> types.Location:
        return types.Location(self.uri, self.range_of(place))

    def location_at(self, offset: int) -> types.Location:
        return types.Location(self.uri, self.range_at(offset))


def _day(modified: float | None) -> tuple[int, ...] | None:
    try:
        return None if modified is None else time.localtime(modified)[:3]
    except (OverflowError, OSError, ValueError):
        return None
