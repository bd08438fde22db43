"""Why java.util.zip.ZipFile would not open an archive that we can read.

The verdict is that of Java 25. A class loader passes over such a jar without a word.
"""

import struct
from typing import Final

from classfile.classpath.regions import Region
from classfile.classpath.zip_records import IN_ZIP64_FIELD, LOCAL, TWO_SHORTS, ZIP64_TAG

_END: Final = struct.Struct("<4s6xHIIH")
_LOCATOR64: Final = struct.Struct("<4s4xQ4x")
_END64: Final = struct.Struct("<4s28xQQQ")
_RECORD: Final = struct.Struct("<8xHH8xIIHHHH6xI")

_MAX_SHORT: Final = 0xFFFF
_ZIP64_SIZES_OF_17: Final = (8, 16, 24, 28)
_METHODS: Final = (0, 8)
_ONLY_NOW: Final = " (Java 17 still accepts that)"


def zip_refusal(region: Region, start: int, directory: bytes) -> str:
    """The first fault of an archive whose `directory` lies at `start`; "" if it has none."""
    return _end_fault(region, start, len(directory)) or _directory_fault(directory)


def stray_bytes(region: Region, directory_end: int) -> int:
    """How many follow the end record and its comment; negative if those are cut short."""
    tail, at = _tail(region, directory_end)
    comment = int.from_bytes(tail[at + _END.size - 2 : at + _END.size], "little")
    return region.size - (directory_end + at + _END.size + comment)


def _tail(region: Region, directory_end: int) -> tuple[bytes, int]:
    """What follows the directory, and where in that the plain end record is."""
    tail = region.read(directory_end, _END64.size + _LOCATOR64.size + _END.size + _MAX_SHORT)
    has_zip64 = tail.startswith(b"PK\6\6")
    return tail, tail.find(b"PK\6\7", _END64.size) + _LOCATOR64.size if has_zip64 else 0


def _end_fault(region: Region, start: int, size: int) -> str:
    end = start + size
    tail, at = _tail(region, end)
    has_zip64 = at > 0
    if len(tail) < at + _END.size:
        return "its end record is cut short"
    _, count, stated_size, offset, _ = _END.unpack_from(tail, at)
    beyond = stray_bytes(region, end)
    if beyond < 0:
        return "its closing comment is cut short"
    # With bytes after the end, the JVM wants an entry just where the offsets start counting.
    if beyond and (has_zip64 or region.read(start - offset, 4) != LOCAL):
        return "stray bytes follow its end record"
    if has_zip64:
        if _LOCATOR64.unpack_from(tail, at - _LOCATOR64.size)[1] != end:
            return "it is a zip64 archive whose offsets do not count the bytes in front of it"
        _, count64, size64, offset64 = _END64.unpack_from(tail)
        if (
            count not in (count64, _MAX_SHORT)
            or stated_size not in (size64, IN_ZIP64_FIELD)
            or offset not in (offset64, IN_ZIP64_FIELD)
        ):
            return "its two end records disagree"
        count = count64
    if count > size // _RECORD.size:
        return f"its end record counts {count:,} entries, more than its directory can hold"
    return ""


def _directory_fault(directory: bytes) -> str:
    at = 0
    while at < len(directory):
        flags, method, packed, size, name_size, extra_size, comment_size, disk, header = (
            _RECORD.unpack_from(directory, at)
        )
        name_end = at + _RECORD.size + name_size
        extra_end = name_end + extra_size
        end = extra_end + comment_size
        name = directory[at + _RECORD.size : name_end]
        fault = ""
        if flags & 1:
            fault = "is encrypted"
        elif method not in _METHODS:
            fault = f"is compressed by method {method}, not stored or deflated"
        elif end - at > _MAX_SHORT:
            fault = f"has a directory record of more than 65,535 bytes{_ONLY_NOW}"
        elif not name.isascii() and not _is_utf8(name):
            fault = "has a name that is not UTF-8"
        elif comment_size and not _is_utf8(directory[extra_end:end]):
            fault = "has a comment that is not UTF-8"
        elif extra_size:
            fault = _extra_fault(directory[name_end:extra_end], (size, packed, header), disk)
        if fault:
            return f"the entry {name.decode(errors='replace')[:200]} {fault}"
        at = end
    return ""


def _extra_fault(extra: bytes, values: tuple[int, int, int], disk: int) -> str:
    at = 0
    while at + TWO_SHORTS.size <= len(extra):
        tag, size = TWO_SHORTS.unpack_from(extra, at)
        at += TWO_SHORTS.size
        if at + size > len(extra):
            return f"has an extra field (tag 0x{tag:04x}) that is longer than the room for it"
        if tag == ZIP64_TAG:
            wide = 8 * values.count(IN_ZIP64_FIELD)
            wanted = wide + (4 if disk == _MAX_SHORT else 0)
            if size != wanted:
                newly = _ONLY_NOW if size in _ZIP64_SIZES_OF_17 else ""
                return f"has a zip64 extra field of {size} bytes where {wanted} belong{newly}"
            if any(byte & 0x80 for byte in extra[at + 7 : at + wide : 8]):
                return "has a negative size or offset in its zip64 extra field"
        at += size
    return ""


def _is_utf8(text: bytes) -> bool:
    try:
        text.decode()
    except UnicodeDecodeError:
        return False
    return True
