"""Zip files written field by field (APPNOTE 4.3), and the ways in which tools get them wrong."""

import random
import struct
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace

_STORED, _DEFLATED = 0, 8
_ENCRYPTED, _SIZES_FOLLOW = 1, 8
_NEW_YEAR_2020 = 40 << 9 | 1 << 5 | 1
_LOOK_IN_ZIP64 = 0xFFFFFFFF


@dataclass
class Entry:
    name: bytes
    data: bytes
    method: int = _DEFLATED
    flags: int = 0
    extra: bytes = b""
    comment: bytes = b""
    crc_error: int = 0
    size_error: int = 0
    local_signature: bytes = b"PK\3\4"
    local_name: bytes | None = None
    zip64: bool = False
    cut: int = 0
    """How many of its packed bytes are lost."""


@dataclass
class Zip:
    entries: list[Entry] = field(default_factory=list)
    prefix: bytes = b""
    offsets_count_prefix: bool = False
    comment: bytes = b""
    suffix: bytes = b""
    count_error: int = 0
    zip64: bool = False
    keep: float = 1
    """The share of the file that is there."""

    def __bytes__(self) -> bytes:
        start = len(self.prefix) if self.offsets_count_prefix else 0
        body = directory = b""
        for entry in self.entries:
            local, central = _records(entry, start + len(body))
            body, directory = body + local, directory + central
        count, offset = max(len(self.entries) + self.count_error, 0), start + len(body)
        end = b""
        if self.zip64:
            sizes = (count, count, len(directory), offset)
            end = struct.pack("<4sQHHIIQQQQ", b"PK\6\6", 44, 45, 45, 0, 0, *sizes)
            end += struct.pack("<4sIQI", b"PK\6\7", 0, offset + len(directory), 1)
            count, offset = 0xFFFF, _LOOK_IN_ZIP64
        totals = (count, count, len(directory), offset, len(self.comment))
        end += struct.pack("<4sHHHHIIH", b"PK\5\6", 0, 0, *totals)
        whole = self.prefix + body + directory + end + self.comment + self.suffix
        return whole[: int(len(whole) * self.keep)]


def _records(entry: Entry, offset: int) -> tuple[bytes, bytes]:
    packed = zlib.compress(entry.data, wbits=-15) if entry.method == _DEFLATED else entry.data
    packed = packed[: len(packed) - entry.cut]
    size = max(len(entry.data) + entry.size_error, 0)
    sums = struct.pack("<III", zlib.crc32(entry.data) ^ entry.crc_error, len(packed), size)
    head = struct.pack("<HHHHH", 20, entry.flags, entry.method, 0, _NEW_YEAR_2020)
    name = entry.local_name or entry.name
    follows = entry.flags & _SIZES_FOLLOW
    local = entry.local_signature + head + (bytes(12) if follows else sums)
    local += struct.pack("<HH", len(name), 0) + name + packed
    local += b"PK\7\x08" + sums if follows else b""
    extra = entry.extra
    if entry.zip64:
        extra += struct.pack("<HHQQ", 1, 16, size, len(packed))
        sums = sums[:4] + struct.pack("<II", _LOOK_IN_ZIP64, _LOOK_IN_ZIP64)
    lengths = (len(entry.name), len(extra), len(entry.comment))
    rest = struct.pack("<HHHHHII", *lengths, 0, 0, 0, offset)
    return local, b"PK\1\2\x14\0" + head + sums + rest + entry.name + extra + entry.comment


_OF_AN_ENTRY: dict[str, Callable[[Entry], Entry]] = {
    "stored": lambda e: replace(e, method=_STORED),
    "sizes after the data": lambda e: replace(e, flags=_SIZES_FOLLOW),
    "wrong checksum": lambda e: replace(e, crc_error=1),
    "size too small": lambda e: replace(e, size_error=-3),
    "size too large": lambda e: replace(e, size_error=3),
    "data cut short": lambda e: replace(e, cut=20),
    "marked as encrypted": lambda e: replace(e, flags=_ENCRYPTED),
    "unknown compression": lambda e: replace(e, method=12),
    "unknown extra field": lambda e: replace(e, extra=b"\xfe\xca\2\0ab"),
    "extra field too long": lambda e: replace(e, extra=b"\xfe\xca\x20\0ab"),
    "padding for an extra field": lambda e: replace(e, extra=b"\0\0\0"),
    "odd zip64 field": lambda e: replace(e, extra=b"\1\0\5\0abcde"),
    "empty zip64 field": lambda e: replace(e, extra=b"\1\0\0\0"),
    "sizes in a zip64 field": lambda e: replace(e, zip64=True),
    "comment in Latin-1": lambda e: replace(e, comment=b"caf\xe9"),
    "bad local header": lambda e: replace(e, local_signature=b"PK\0\0"),
    "another local name": lambda e: replace(e, local_name=b"other"),
    "backslashes": lambda e: replace(e, name=e.name.replace(b"/", b"\\")),
    "leading slash": lambda e: replace(e, name=b"/" + e.name),
    "leading dot": lambda e: replace(e, name=b"./" + e.name),
    "trailing slash": lambda e: replace(e, name=e.name + b"/"),
    "name in lower case": lambda e: replace(e, name=e.name.lower()),
    "under a folder": lambda e: replace(e, name=b"classes/" + e.name),
    "under BOOT-INF": lambda e: replace(e, name=b"BOOT-INF/classes/" + e.name),
    "empty class": lambda e: replace(e, data=b""),
}
_SCRIPT = b'#!/bin/sh\nexec java -jar "$0"\n'
_OF_THE_FILE: dict[str, Callable[[Zip], Zip]] = {
    "launch script": lambda z: replace(z, prefix=_SCRIPT),
    "launch script, offsets adjusted": lambda z: replace(
        z, prefix=_SCRIPT, offsets_count_prefix=True
    ),
    "zip comment": lambda z: replace(z, comment=b"built today"),
    "bytes after the end": lambda z: replace(z, suffix=b"\0" * 40),
    "count too low": lambda z: replace(z, count_error=-1),
    "count too high": lambda z: replace(z, count_error=2),
    "zip64 end": lambda z: replace(z, zip64=True),
    "zip64 end after a script": lambda z: replace(z, zip64=True, prefix=_SCRIPT),
    "file cut short": lambda z: replace(z, keep=0.8),
    "empty file": lambda z: replace(z, keep=0),
    "name in Latin-1": lambda z: replace(z, entries=[*z.entries, Entry(b"caf\xe9.txt", b"")]),
    "entries reversed": lambda z: replace(z, entries=z.entries[::-1]),
    "name that climbs": lambda z: replace(z, entries=[*z.entries, Entry(b"../a.txt", b"")]),
}


def oddity(rng: random.Random) -> tuple[str, Callable[[Zip], Zip]]:
    """Its name, and the change."""
    name = rng.choice([*_OF_AN_ENTRY, *_OF_THE_FILE, "two classes swapped"])
    share = rng.random()

    def of_an_entry(archive: Zip) -> Zip:
        entries = archive.entries
        classes = [at for at, entry in enumerate(entries) if entry.name.endswith(b".class")]
        for at in classes[int(share * len(classes)) :][:1]:
            if name in _OF_AN_ENTRY:
                entries[at] = _OF_AN_ENTRY[name](entries[at])
            else:
                one, other = entries[at], entries[classes[0]]
                one.data, other.data = other.data, one.data
        return archive

    return name, _OF_THE_FILE.get(name, of_an_entry)
