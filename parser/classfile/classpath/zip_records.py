"""The structures of a zip file that lie around its directory's records (PKWARE's APPNOTE)."""

import struct
from typing import Final

from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.regions import Region

_END: Final = b"PK\5\6"
_END64: Final = b"PK\6\6"
_LOCATOR64: Final = b"PK\6\7"
_END_SIZE: Final = 22
_END64_SIZE: Final = 56
_LOCATOR64_SIZE: Final = 20
_MAX_COMMENT: Final = 0xFFFF
ZIP64_TAG: Final = 0x0001
LOCAL: Final = b"PK\3\4"
CENTRAL: Final = b"PK\1\2"
IN_ZIP64_FIELD: Final = 0xFFFFFFFF
TWO_SHORTS: Final = struct.Struct("<HH")


def find_directory(location: Location, region: Region) -> tuple[int, int, int]:
    """Its start and size, and the length of whatever precedes the zip, such as a script."""
    for span in (256, _MAX_COMMENT + _END_SIZE):
        tail_start = max(region.size - span, 0)
        tail = region.read(tail_start, span)
        at = tail.rfind(_END, 0, max(len(tail) - _END_SIZE + len(_END), 0))
        while at >= 0:
            end = tail_start + at
            size, offset, comment = struct.unpack_from("<IIH", tail, at + 12)
            end64 = _find_end64(region, end)
            if end64 >= 0:
                end = end64
                size, offset = struct.unpack("<QQ", region.read(end + 40, 16))
            start = end - size
            # A comment or a stored archive may hold the same signature.
            at_end = at + _END_SIZE + comment == len(tail)
            if size == 0 and at_end:
                return start, 0, 0
            found = size and start >= offset and region.read(start, 4) == CENTRAL
            if found and (at_end or start == offset or region.read(0, 4) != LOCAL):
                return start, size, start - offset
            at = tail.rfind(_END, 0, at)
    raise SourceError(f"{location}: {_why_no_directory(region.read(0, 64))}")


def _find_end64(region: Region, end: int) -> int:
    locator = region.read(end - _LOCATOR64_SIZE, _LOCATOR64_SIZE)
    if locator.startswith(_LOCATOR64):
        # The offset that the locator states does not count a launch script.
        adjacent = end - _LOCATOR64_SIZE - _END64_SIZE
        for at in (adjacent, int.from_bytes(locator[8:16], "little")):
            if at <= adjacent and region.read(at, 4) == _END64:
                return at
    return -1


def extra_field(extra: bytes, wanted: int) -> bytes:
    at = 0
    while at + 4 <= len(extra):
        tag, size = TWO_SHORTS.unpack_from(extra, at)
        if tag == wanted:
            return extra[at + 4 : at + 4 + size]
        at += 4 + size
    return b""


def widened(values: list[int], extra: bytes) -> list[int]:
    """The zip64 field holds, in order, just those values that did not fit in 32 bits."""
    field = extra_field(extra, ZIP64_TAG)
    for position, value in enumerate(values):
        if value == IN_ZIP64_FIELD and len(field) >= 8:
            values[position] = int.from_bytes(field[:8], "little")
            field = field[8:]
    return values


def _why_no_directory(head: bytes) -> str:
    if not head:
        return "is empty, not an archive"
    if head.startswith(b"version https://git-lfs"):
        return "is a Git LFS pointer, not the archive itself; run `git lfs pull`"
    if head.lstrip().startswith(b"<"):
        return "is an HTML or XML page, not an archive; its download may have failed"
    if head.startswith((LOCAL, b"JM", b"#!")):
        return "damaged: the archive has no directory at its end; it may have been cut short"
    return "is not a zip archive"
