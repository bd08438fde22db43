"""The classpath cut into chunks, each indexed as a whole and named by what it was made from.

A chunk's id is a hash of its files' stamps and of the code that indexes them. So an entry of the
cache is either right or never asked for, and editors that share the cache need not agree on more.
"""

import functools
import hashlib
import os
import zlib
from collections.abc import Iterable
from typing import Final, NamedTuple

from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.container import Container
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location, is_class_name
from classfile.classpath.regions import Stamp, stamp_of
from classfile.classpath.roots import ArchiveRoot, ImageRoot, Root
from classfile.classpath.walk import is_resource_fork, packages_in
from classfile.version import VERSION

_CHUNK_SIZE: Final = 256
_CONTAINERS_KEPT: Final = 5_000


class Chunk(NamedTuple):
    id: int
    slot: int
    """Shared with the earlier states of the same files, which this one replaces."""
    home: Location
    """The archive or the package root; for a class that has neither, its folder."""
    files: tuple[str, ...]
    """Entries of the archive, or paths. A class is known by its position here."""
    stamps: tuple[Stamp, ...]
    """The archive's, or one for each path."""
    packed: bool
    rooted: bool = False
    """Whether only classes whose package root is `home` count: the others have their own."""

    def location(self, position: int) -> Location:
        file = self.files[position]
        return self.home.entry(file) if self.packed else Location(file)

    def is_current(self, position: int) -> bool:
        stamp = self.stamps[0 if self.packed else position]
        return storage.stamp(self.location(position)) == stamp


def chunks_outside_jdk(*classpaths: ClassPath) -> list[Chunk]:
    """As they are now, in the order searched."""
    roots = {
        root.location: root
        for classpath in classpaths
        for root in classpath.roots()
        if not classpath.in_jdk(root.location)
    }
    return _chunks_of(roots.values())


def jdk_chunks(classpath: ClassPath) -> list[Chunk]:
    return _chunks_of(root for root in classpath.roots() if classpath.in_jdk(root.location))


def first_jdk_chunk(classpath: ClassPath) -> int:
    """Its id, which tells whether the JDK was ever indexed without listing all its classes."""
    image = Location(classpath.jdk.image if classpath.jdk else "")
    return _hash(tuple(image), 0, storage.stamp(image))


def chunk_of_file(path: str) -> list[Chunk]:
    """For a class that lies in no package root."""
    stamp = storage.stamp(Location(path))
    if stamp is None:
        return []
    home = Location(os.path.dirname(path))
    return [Chunk(_hash(path, stamp), _hash(path), home, (path,), (stamp,), packed=False)]


def _chunks_of(roots: Iterable[Root]) -> list[Chunk]:
    chunks: dict[int, Chunk] = {}
    for root in roots:
        if isinstance(root, ArchiveRoot | ImageRoot):
            container = root.archive if isinstance(root, ArchiveRoot) else root.image
            found = _of_container(container)
        else:
            found = _of_folder(root.location)
        for chunk in found:
            chunks.setdefault(chunk.id, chunk)
    return list(chunks.values())


def _of_container(container: Container) -> list[Chunk]:
    home, stamp = container.location, container.stamp
    known = _containers.get(home)
    if known is not None and known[0] == stamp:
        return known[1]
    try:
        names = [n for n in container.names() if is_class_name(n) and not is_resource_fork(n)]
    except SourceError:
        return []
    chunks = []
    for start in range(0, len(names), _CHUNK_SIZE):
        files = tuple(names[start : start + _CHUNK_SIZE])
        ids = _hash(tuple(home), start, stamp), _hash(tuple(home), start)
        chunks.append(Chunk(*ids, home, files, (stamp,), packed=True))
    if len(_containers) > _CONTAINERS_KEPT:
        _containers.clear()
    _containers[home] = stamp, chunks
    return chunks


def _of_folder(root: Location) -> list[Chunk]:
    """A chunk for each package, so that a rebuilt class costs only its neighbours."""
    chunks = []
    for folder, classes in packages_in(root.path):
        count = 1 << (len(classes) // _CHUNK_SIZE).bit_length()
        buckets: dict[int, list[tuple[str, Stamp]]] = {}
        for child in classes:
            try:
                stamp = stamp_of(os.stat(child))
            except OSError:
                continue
            number = zlib.crc32(os.fsencode(child)) % count if count > 1 else 0
            buckets.setdefault(number, []).append((child, stamp))
        for number, bucket in sorted(buckets.items()):
            files, stamps = zip(*bucket, strict=True)
            ids = _hash(root.path, bucket), _hash(root.path, folder, number)
            chunks.append(Chunk(*ids, root, files, stamps, packed=False, rooted=True))
    return chunks


def _hash(*parts: object) -> int:
    digest = hashlib.blake2b(ascii(parts).encode(), digest_size=8, key=_code_digest()).digest()
    return int.from_bytes(digest, "big", signed=True)


@functools.cache
def _code_digest() -> bytes:
    """The index holds lines of listings, which any change to this code may move."""
    library = os.path.dirname(os.path.dirname(__file__))
    digest = hashlib.blake2b(VERSION.encode(), digest_size=16)
    tops = [os.path.join(library, package) for package in ("format", "listing")]
    for top in (*tops, os.path.dirname(__file__)):
        for folder, _, names in sorted(os.walk(top)):
            for name in sorted(name for name in names if name.endswith(".py")):
                with open(os.path.join(folder, name), "rb") as source:
                    digest.update(source.read())
    return digest.digest()


_containers: Final[dict[Location, tuple[Stamp, list[Chunk]]]] = {}
