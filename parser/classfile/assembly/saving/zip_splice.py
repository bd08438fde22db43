"""A zip archive with some entries changed, and every other byte carried over (PKWARE's APPNOTE).

The standard zipfile module would write each entry anew, and lose what precedes or lies between.
"""

import bisect
import itertools
import struct
import time
import zlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Final, NamedTuple

from classfile.classpath.archive import Archive
from classfile.classpath.errors import MIB, SourceError
from classfile.classpath.regions import BytesRegion, PartRegion, Region

Pieces = list[Region]
"""Bytes that are not read until they are written."""

_LOCAL: Final = struct.Struct("<4sHHHIIIIHH")
_CENTRAL: Final = struct.Struct("<4sHHHHIIIIHHHHHII")
_END64: Final = struct.Struct("<4sQHHIIQQQQ")
_LOCATOR64: Final = struct.Struct("<4sIQI")
_FIELD: Final = struct.Struct("<HH")

_WIDE: Final = 0xFFFFFFFF
_MANY: Final = 0xFFFF
_ZIP64_TAG: Final = 1
_ZIP64_VERSION: Final = 45
_DEFLATE_VERSION: Final = 20
_HAS_DESCRIPTOR: Final = 1 << 3
_UTF8_NAME: Final = 1 << 11
_DEFLATED: Final = 8


class _Record(NamedTuple):
    """An entry of the directory (4.3.12)."""

    signature: bytes
    made_by: int
    needs: int
    flags: int
    method: int
    dos_time: int
    crc: int
    packed_size: int
    size: int
    name_size: int
    extra_size: int
    comment_size: int
    disk: int
    internal: int
    external: int
    header: int
    rest: bytes
    """The name, the extra fields and the comment."""

    def placed(self) -> list[int]:
        """Its size, packed size and offset, wherever they are stated (4.5.3)."""
        values = [self.size, self.packed_size, self.header]
        if _WIDE in values:
            field = _split_zip64(self._extra())[0]
            for at, value in enumerate(values):
                if value == _WIDE and len(field) >= 8:
                    values[at], field = int.from_bytes(field[:8], "little"), field[8:]
        return values

    def encoded(self, values: list[int]) -> bytes:
        """With other `placed` values. Those that were in the zip64 field stay there."""
        stated = (self.size, self.packed_size, self.header)
        wide = [max(pair) >= _WIDE for pair in zip(stated, values, strict=True)]
        size, packed, header = (_WIDE if w else v for w, v in zip(wide, values, strict=True))
        record = self._replace(size=size, packed_size=packed, header=header)
        if any(wide):
            old, before, after = _split_zip64(self._extra())
            field = b"".join(v.to_bytes(8, "little") for v in itertools.compress(values, wide))
            field += old[8 * stated.count(_WIDE) :]
            extra = before + _FIELD.pack(_ZIP64_TAG, len(field)) + field + after
            comment = self.rest[self.name_size + self.extra_size :]
            record = record._replace(
                needs=self.needs if old else max(self.needs, _ZIP64_VERSION),
                extra_size=len(extra),
                rest=self.rest[: self.name_size] + extra + comment,
            )
        return _CENTRAL.pack(*record[:-1]) + record.rest

    def _extra(self) -> bytes:
        return self.rest[self.name_size : self.name_size + self.extra_size]


def chunks(pieces: Iterable[Region]) -> Iterator[bytes]:
    for piece in pieces:
        for offset in range(0, piece.size, MIB):
            yield piece.read(offset, MIB)


def spliced(archive: Archive, changes: Mapping[str, Pieces | None]) -> Pieces:
    """None removes an entry, and a name that it lacks is added at the end.

    A changed entry keeps its place, its time and its method, so a stored jar stays stored.
    """
    region, start, directory, base, by_name = archive.layout()
    records = dict(_records(directory))
    placed = {at: record.placed() for at, record in records.items()}
    headers = sorted([*(base + header for _, _, header in placed.values()), start])
    pieces: Pieces = []
    copied = 0
    ends, shifts = [0], [0]  # What lies from each end on has moved by its shift.
    present = [name for name in changes if name in by_name]
    for name in sorted(present, key=lambda name: placed[by_name[name]][2]):
        at, content = by_name[name], changes[name]
        header = base + placed[at][2]
        following = headers[min(bisect.bisect_left(headers, header) + 1, len(headers) - 1)]
        local, end = _local_part(region, header, following, records[at], placed[at])
        if end > following or header < copied:
            raise SourceError(f"{archive.location.entry(name)}: damaged: it overlaps another entry")
        new: Pieces = []
        if content is None:
            del records[at]
        else:
            records[at], placed[at][:2], new = _entry(records[at], local, content)
        pieces += [PartRegion(region, copied, header - copied), *new]
        copied = end
        ends.append(end)
        shifts.append(shifts[-1] + _size(new) - (end - header))
    pieces.append(PartRegion(region, copied, start - copied))

    rows = []
    for at, record in records.items():
        size, packed, header = placed[at]
        shift = shifts[bisect.bisect_right(ends, base + header) - 1]
        rows.append(record.encoded([size, packed, header + shift]))
    for name, content in changes.items():
        if name not in by_name and content is not None:
            record, sizes, new = _entry(*_blank(name), content)
            rows.append(record.encoded([*sizes, _size(pieces) - base]))
            pieces += new
    new_directory = b"".join(rows)
    old_end = start + len(directory)
    tail = region.read(old_end, region.size)
    moved = _size(pieces) + len(new_directory) - old_end
    tail = _end_records(tail, len(rows), len(new_directory), _size(pieces) - base, moved)
    return [*pieces, BytesRegion(new_directory + tail)]


def _size(pieces: Pieces) -> int:
    return sum(piece.size for piece in pieces)


def _records(directory: bytes) -> Iterator[tuple[int, _Record]]:
    at = 0
    while at < len(directory):
        fields = _CENTRAL.unpack_from(directory, at)
        end = at + _CENTRAL.size + sum(fields[9:12])
        yield at, _Record._make((*fields, directory[at + _CENTRAL.size : end]))
        at = end


def _split_zip64(extra: bytes) -> tuple[bytes, bytes, bytes]:
    """The content of the zip64 field, and the other fields before and after it."""
    at = 0
    while at + _FIELD.size <= len(extra):
        tag, size = _FIELD.unpack_from(extra, at)
        end = at + _FIELD.size + size
        if tag == _ZIP64_TAG:
            return extra[at + _FIELD.size : end], extra[:at], extra[end:]
        at = end
    return b"", b"", extra


def _local_part(
    region: Region, header: int, following: int, record: _Record, placed: list[int]
) -> tuple[bytes, int]:
    """An entry's local header (4.3.7), and where the entry ends."""
    fields = _LOCAL.unpack(region.read(header, _LOCAL.size).ljust(_LOCAL.size, b"\0"))
    local = region.read(header, _LOCAL.size + sum(fields[-2:]))
    size, packed, _ = placed
    end = header + len(local) + packed
    if fields[2] & _HAS_DESCRIPTOR:
        # Nothing says whether a descriptor has its signature, or how wide its sizes are (4.3.9).
        found = region.read(end, min(24, following - end))
        for form, signature in itertools.product(("<IQQ", "<III"), (b"PK\7\x08", b"")):
            descriptor = signature + struct.pack(form, record.crc, packed & _WIDE, size & _WIDE)
            if found.startswith(descriptor):
                return local, end + len(descriptor)
    return local, end


def _blank(name: str) -> tuple[_Record, bytes]:
    """The record and the local header of an entry that is still to be filled."""
    year, month, day, hour, minute, second = time.localtime()[:6]
    date = max(year - 1980, 0) << 9 | month << 5 | day
    raw = name.encode()
    dos_time = date << 16 | hour << 11 | minute << 5 | second // 2
    shared = (_DEFLATE_VERSION, _UTF8_NAME, _DEFLATED, dos_time, 0, 0, 0, len(raw), 0)
    record = _Record._make((b"PK\1\2", _DEFLATE_VERSION, *shared, 0, 0, 0, 0, 0, raw))
    return record, _LOCAL.pack(b"PK\3\4", *shared) + raw


def _entry(record: _Record, local: bytes, content: Pieces) -> tuple[_Record, list[int], Pieces]:
    """The record, the size and packed size, and the bytes of an entry with new content."""
    crc, size = 0, _size(content)
    deflater = zlib.compressobj(wbits=-zlib.MAX_WBITS) if record.method == _DEFLATED else None
    deflated: Pieces = []
    for chunk in chunks(content):
        crc = zlib.crc32(chunk, crc)
        if deflater:
            deflated.append(BytesRegion(deflater.compress(chunk)))
    if deflater:
        content = [*deflated, BytesRegion(deflater.flush())]
    packed = _size(content)
    signature, needs, flags, method, dos_time, *_, name_size, _ = _LOCAL.unpack_from(local)
    name_end = _LOCAL.size + name_size
    extra = b"".join(_split_zip64(local[name_end:])[1:])
    known = (crc, packed, size, name_size, len(extra))  # So no descriptor need follow.
    header = _LOCAL.pack(signature, needs, flags & ~_HAS_DESCRIPTOR, method, dos_time, *known)
    header += local[_LOCAL.size : name_end] + extra
    record = record._replace(flags=record.flags & ~_HAS_DESCRIPTOR, crc=crc)
    return record, [size, packed], [BytesRegion(header), *content]


def _end_records(tail: bytes, count: int, size: int, offset: int, moved: int) -> bytes:
    """The records after a directory (4.3.14 to 4.3.16), with the comment and whatever follows."""
    zip64 = b""
    if tail.startswith(b"PK\6\6"):
        locator = tail.index(b"PK\6\7", _END64.size)
        signature, disk, stated, disks = _LOCATOR64.unpack_from(tail, locator)
        zip64 = _END64.pack(*_END64.unpack_from(tail)[:-4], count, count, size, offset)
        zip64 += tail[_END64.size : locator]
        zip64 += _LOCATOR64.pack(signature, disk, stated + moved, disks)
        tail = tail[locator + _LOCATOR64.size :]
    elif count > _MANY or offset >= _WIDE:
        head = (b"PK\6\6", _END64.size - 12, _ZIP64_VERSION, _ZIP64_VERSION, 0, 0)
        zip64 = _END64.pack(*head, count, count, size, offset)
        zip64 += _LOCATOR64.pack(b"PK\6\7", 0, offset + size, 1)
    old = struct.unpack_from("<HHII", tail, 8)
    new = [
        most if zip64 and before == most else min(value, most)
        for before, value, most in zip(
            old, (count, count, size, offset), (_MANY, _MANY, _WIDE, _WIDE), strict=True
        )
    ]
    return zip64 + tail[:8] + struct.pack("<HHII", *new) + tail[20:]
