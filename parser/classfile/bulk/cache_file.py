"""One value in the user's cache folder. Whatever goes wrong with it, the value is merely absent."""

import contextlib
import marshal
import os
import zlib
from typing import Any, Final

from classfile.classpath import storage
from classfile.classpath.cachedir import cache_dir
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location

MAX_FILES: Final = 256
MAX_BYTES: Final = 128 << 20


class CacheFile:
    """`identity` chooses the file, and a new `edition` of it replaces the old."""

    def __init__(self, kind: str, identity: str, edition: str) -> None:
        name = identity.encode("utf-8", "backslashreplace")
        self._folder = os.path.join(cache_dir(), kind)
        self._path = os.path.join(self._folder, f"{zlib.crc32(name):08x}")
        self._header = b"%s\0%s\0" % (name, edition.encode("utf-8", "backslashreplace"))

    def read(self) -> Any:
        try:
            data = storage.read(Location(self._path))
        except SourceError:
            return None
        body = memoryview(data)[len(self._header) : -4]
        # marshal trusts its input, so damage must not reach it.
        if not data.startswith(self._header) or data[-4:] != _checksum(body) or not body:
            return None
        with contextlib.suppress(OSError):
            os.utime(self._path)  # What is in use is the last to be dropped.
        return marshal.loads(body)

    def write(self, value: Any) -> None:
        """Readers see the old file or the new, and of two writers the later stands."""
        body = marshal.dumps(value)
        draft = f"{self._path}.{os.urandom(6).hex()}"
        try:
            os.makedirs(self._folder, exist_ok=True)
            with open(draft, "xb") as file:
                file.writelines((self._header, body, _checksum(body)))
            os.replace(draft, self._path)
            self._drop_oldest()
        except OSError:
            with contextlib.suppress(OSError):
                os.remove(draft)

    def _drop_oldest(self) -> None:
        files = []
        for name in os.listdir(self._folder):
            path = os.path.join(self._folder, name)
            with contextlib.suppress(OSError):  # Another run is doing the same.
                status = os.stat(path)
                files.append((status.st_mtime_ns, status.st_size, path))
        total = 0
        for count, (_, size, path) in enumerate(sorted(files, reverse=True)):
            total += size
            if count >= MAX_FILES or total > MAX_BYTES:
                with contextlib.suppress(OSError):
                    os.remove(path)


def _checksum(data: bytes | memoryview) -> bytes:
    return zlib.crc32(data).to_bytes(4)
