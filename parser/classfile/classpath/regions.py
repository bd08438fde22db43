"""Runs of bytes that can be read at any offset: a file, a part of one, or a deflated entry.

None holds a file open between reads, so a build can always replace it, also on Windows.
"""

import os
import stat
import threading
import zlib
from typing import Final

from classfile.classpath import disk
from classfile.classpath.errors import MIB, SourceError, from_os_error

Stamp = tuple[int, int, int, int]
"""Modification time, size, inode and change time: it differs whenever the bytes may."""

_HAS_CHANGE_TIME: Final = os.name != "nt"
_BLOCK: Final = MIB
_BLOCKS_KEPT: Final = 48
_INPUT_CHUNK: Final = 1 << 16


class ChangedError(SourceError):
    """The file is no longer the one whose directory was read."""


def stamp_of(status: os.stat_result) -> Stamp:
    changed = status.st_ctime_ns if _HAS_CHANGE_TIME else 0
    return (status.st_mtime_ns, status.st_size, status.st_ino, changed)


def file_stamp(path: str) -> Stamp:
    """The stamp of a regular file."""
    try:
        status = disk.stat(path)
    except (OSError, ValueError) as error:
        raise from_os_error(path, error) from None
    if not stat.S_ISREG(status.st_mode):
        kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or pipe"
        raise SourceError(f"{path}: is {kind}, not a file")
    return stamp_of(status)


class Region:
    def __init__(self, size: int) -> None:
        self.size = size

    def read(self, offset: int, count: int) -> bytes:
        """The bytes from `offset`; fewer than `count` where the region ends first."""
        count = min(count, self.size - offset)
        return self._read(offset, count) if offset >= 0 and count > 0 else b""

    def _read(self, offset: int, count: int) -> bytes:
        raise NotImplementedError


class FileRegion(Region):
    """A file as it was at `stamp`. Reading it after a change raises ChangedError."""

    def __init__(self, path: str, stamp: Stamp) -> None:
        super().__init__(stamp[1])
        self._path = path
        self._stamp = stamp

    def _read(self, offset: int, count: int) -> bytes:
        try:
            descriptor = disk.open_shared(self._path)
            try:
                if offset:
                    os.lseek(descriptor, offset, os.SEEK_SET)
                data = os.read(descriptor, count)
                while len(data) < count and (more := os.read(descriptor, count - len(data))):
                    data += more
                if stamp_of(os.fstat(descriptor))[:2] != self._stamp[:2]:
                    raise ChangedError(f"{self._path}: changed while it was being read")
                return data
            finally:
                os.close(descriptor)
        except OSError as error:
            raise from_os_error(self._path, error) from None


class BytesRegion(Region):
    def __init__(self, data: bytes) -> None:
        super().__init__(len(data))
        self._data = data

    def _read(self, offset: int, count: int) -> bytes:
        return self._data[offset : offset + count]


class PartRegion(Region):
    def __init__(self, whole: Region, start: int, size: int) -> None:
        super().__init__(size)
        self._whole = whole
        self._start = start

    def _read(self, offset: int, count: int) -> bytes:
        return self._whole.read(self._start + offset, count)


class InflatedRegion(Region):
    """A deflated entry, unpacked a block at a time, so that its size does not decide memory.

    The state of the inflater at the start of each block is kept, to unpack that block again.
    """

    def __init__(self, name: str, packed: Region, size: int) -> None:
        super().__init__(size)
        self._name = name
        self._packed = packed
        self._starts = [(0, zlib.decompressobj(-zlib.MAX_WBITS))]

    def _read(self, offset: int, count: int) -> bytes:
        parts: list[bytes] = []
        with _lock:
            for number in range(offset // _BLOCK, (offset + count - 1) // _BLOCK + 1):
                start = offset - number * _BLOCK
                parts.append(self._block(number)[max(start, 0) : start + count])
        return b"".join(parts)

    def _block(self, number: int) -> bytes:
        block = _blocks.pop((self, number), None)
        if block is None:
            while len(self._starts) <= number:
                self._inflate(len(self._starts) - 1)
            block = self._inflate(number)
            if len(_blocks) >= _BLOCKS_KEPT:
                del _blocks[next(iter(_blocks))]
        _blocks[self, number] = block
        return block

    def _inflate(self, number: int) -> bytes:
        position, saved = self._starts[number]
        inflater = saved.copy()
        left = self.size - number * _BLOCK
        last = left <= _BLOCK
        # One byte more than the last block should have shows a size that lies.
        wanted = left + 1 if last else _BLOCK
        parts: list[bytes] = []
        while wanted and not inflater.eof:
            chunk = self._packed.read(position, _INPUT_CHUNK)
            try:
                part = inflater.decompress(chunk, wanted)
            except zlib.error:
                raise SourceError(f"{self._name}: its compressed data is damaged") from None
            if not chunk and not part:
                break
            position += len(chunk) - len(inflater.unconsumed_tail)
            wanted -= len(part)
            parts.append(part)
        if wanted != (1 if last else 0):
            amount = "fewer" if wanted else "more"
            raise SourceError(
                f"{self._name}: damaged: it unpacks to {amount} than the {self.size:,} bytes "
                "that it declares"
            )
        if not last and number + 1 == len(self._starts):
            self._starts.append((position, inflater))
        return b"".join(parts)


# Shared by all inflated regions, least recently used first.
_blocks: Final[dict[tuple[InflatedRegion, int], bytes]] = {}
_lock: Final = threading.RLock()
