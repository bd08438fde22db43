"""Where other classes declare their members, without the cost of those listings."""

import functools
from typing import Final

from lsprotocol import types

from classfile.classpath import storage
from classfile.classpath.location import Location
from classfile.listing.columns import to_units
from classfile.listing.places import declaration_places
from classfile_lsp.protocol.uris import class_uri
from classfile_lsp.workspace.open_files import Documents

_CLASSES_KEPT: Final = 256
_CLASS: Final = ("", "")

_Table = dict[tuple[str, str], tuple[int, int, int]]


def declared_at(
    documents: Documents, location: Location, name: str = "", descriptor: str = ""
) -> types.Location:
    """A member's name in the listing of a class; with none, or none such, the class's name."""
    if location in documents.opened:  # The client's text may be a moment behind the disk.
        table = _table(documents, location)
    else:
        table = _kept_table(documents, location, storage.stamp(location))
    line, start, end = table.get((name, descriptor), table[_CLASS])
    place = types.Range(types.Position(line, start), types.Position(line, end))
    return types.Location(class_uri(location), place)


@functools.lru_cache(_CLASSES_KEPT)
def _kept_table(documents: Documents, location: Location, stamp: object) -> _Table:
    return _table(documents, location)


def _table(documents: Documents, location: Location) -> _Table:
    reading, _ = documents.reading(class_uri(location))
    encoding = documents.encoding
    return {
        key: (line, to_units(text, start, encoding), to_units(text, end, encoding))
        for key, ((line, start, end), text) in declaration_places(reading.cf).items()
    }
