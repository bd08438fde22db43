"""Where other classes declare their members, without the cost of those listings' spans."""

import functools
from typing import Final

from lsprotocol import types

from classfile.classpath import storage
from classfile.classpath.location import Location
from classfile.format.escape import escape
from classfile.listing.listing import Listing
from classfile.listing.spans import Range
from classfile_lsp.protocol.uris import class_uri
from classfile_lsp.workspace.document import Document
from classfile_lsp.workspace.open_files import Documents

_CLASSES_KEPT: Final = 256
_CLASS: Final = ("", "")

_Table = dict[tuple[str, str], tuple[int, int, int]]


def declared_at(
    documents: Documents, location: Location, name: str = "", descriptor: str = ""
) -> types.Location:
    """A member's name in the listing of a class; with none, or none such, the class's name."""
    if location in documents.opened:  # The client's text may be a moment behind the disk.
        table = _table(documents.document(class_uri(location)))
    else:
        table = _kept_table(documents, location, storage.stamp(location))
    line, start, end = table.get((name, descriptor), table[_CLASS])
    place = types.Range(types.Position(line, start), types.Position(line, end))
    return types.Location(class_uri(location), place)


@functools.lru_cache(_CLASSES_KEPT)
def _kept_table(documents: Documents, location: Location, stamp: object) -> _Table:
    return _table(documents.document(class_uri(location)))


def _table(document: Document) -> _Table:
    cf, listing = document.cf, document.listing
    own = escape(cf.name or "").replace("/", ".")
    places = {_CLASS: _name_in(listing, listing.heading, own, "")}
    for members, after in ((cf.fields, ";"), (cf.methods, "(")):
        for member in members:
            name = member.name or ""
            shown = own if name == "<init>" else escape(name)
            place = _name_in(listing, listing.line_at(member.offset + 2), shown, after)
            places.setdefault((name, member.descriptor or ""), place)
    character = document.positions.character
    return {
        key: (line, character(line, start), character(line, end))
        for key, (line, start, end) in places.items()
    }


def _name_in(listing: Listing, line: int, name: str, after: str) -> Range:
    start = listing.lines[line].find(f" {name}{after}") + 1
    return Range(line, start, start + len(name)) if start else listing.line_range(line)
