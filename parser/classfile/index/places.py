"""Where each site of a class stands in its listing, so that an answer needs no listing."""

import json
import struct
import zlib
from typing import Final

from classfile.explain.referents import Target
from classfile.format.model import ClassFile
from classfile.index.sites import DECLARES, HEADING, LAMBDA, sites_of
from classfile.listing.columns import to_units
from classfile.listing.javap import Origin, javap_listing

_HEADER: Final = struct.Struct("<II")  # The checksum of all that follows it, and the count.
_PLACE: Final = struct.Struct("<IHH")
_LAST_COLUMN: Final = 0xFFFF


class Places:
    """A line and two columns for each site, and the text of those lines that are not ASCII."""

    __slots__ = ("_data", "_wide")

    def __init__(self, packed: bytes) -> None:
        checksum, count = _HEADER.unpack_from(packed)
        if checksum != zlib.crc32(packed[_HEADER.size :]):
            raise zlib.error("the places of a class do not match their checksum")
        self._data = packed
        end = _HEADER.size + _PLACE.size * count
        self._wide: dict[str, str] = json.loads(packed[end:]) if end < len(packed) else {}

    def line(self, site: int) -> int:
        line: int = _PLACE.unpack_from(self._data, _HEADER.size + _PLACE.size * site)[0]
        return line

    def range(self, site: int, encoding: str) -> tuple[int, int, int]:
        """The line, start and end, in the units that the client counts."""
        line, start, end = _PLACE.unpack_from(self._data, _HEADER.size + _PLACE.size * site)
        if self._wide and str(line) in self._wide:
            text = self._wide[str(line)]
            return line, to_units(text, start, encoding), to_units(text, end, encoding)
        return line, start, end


def pack_places(cf: ClassFile) -> bytes:
    """What `Places` reads. Only the listing's text is made: its spans cost several times more."""
    listing = javap_listing(cf, Origin("", 0.0))
    lines = listing.lines
    sites = sites_of(cf)
    parts = []
    wide: dict[int, str] = {}
    for target, role, _, offset in sites:
        line = listing.heading if offset == HEADING else listing.line_at(offset)
        text = lines[line]
        start, end = _columns(text, target, role == DECLARES)
        parts.append(_PLACE.pack(line, min(start, _LAST_COLUMN), min(end, _LAST_COLUMN)))
        if not text.isascii():
            wide[line] = text
    if wide:
        parts.append(json.dumps(wide).encode())
    # Not compressed: a long answer reads thousands of these for one site each.
    body = b"".join(parts)
    return _HEADER.pack(zlib.crc32(body), len(sites)) + body


def _columns(text: str, target: Target, declared: bool) -> tuple[int, int]:
    """The model has given the line. Narrow it to the name, where that is spelled out plainly."""
    owner, name, descriptor = target
    if declared:
        if not name or name == "<init>":
            name = owner.replace("/", ".")
        if not descriptor:
            at = max(text.find(f"{word} {name}") for word in ("class", "interface"))
            at = text.find(" ", at) if at >= 0 else -1
        else:
            at = text.find(f" {name}(" if descriptor.startswith("(") else f" {name};")
        at += at >= 0
    elif name:
        name = descriptor if name == LAMBDA else name
        at = max(text.rfind(name + ":"), text.rfind(name + '":'))
    else:
        name = owner
        at = _whole_name(text, name, text.find("//") + 1)
        if at < 0:
            at = _whole_name(text, name.replace("/", "."), 0)
    if at < 0:
        return len(text) - len(text.lstrip(" ")), len(text)
    return at, at + len(name)


def _whole_name(text: str, name: str, start: int) -> int:
    for _ in range(8):
        at = text.find(name, start)
        start = at + len(name)
        before, after = text[at - 1 : at], text[start : start + 1]
        if at < 0 or not (after.isalnum() or after == "$" or (before.isalnum() and before != "L")):
            return at
    return -1
