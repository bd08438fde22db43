"""Which Java releases load an entry of a multi-release jar (JarFile.getVersionedEntry)."""

from typing import Final

from classfile.classpath.archive import VERSIONS, Archive, split_version

FIRST_VERSION: Final = 8
"""The lowest version folder that is searched, though only by Java 9 and later."""


def release_that_loads(archive: Archive, entry: str, preferred: int) -> int:
    """The release nearest to `preferred` in which a JVM would take this class.

    A nested class goes with the class around it, unless the later version of that still names it.
    """
    first, name = split_version(entry)
    folder = entry[: len(entry) - len(name)]
    outers = [f"{name[:at]}.class" for at, letter in enumerate(name) if letter == "$"]
    outers = [outer for outer in outers if archive.has(folder + outer)]
    release = max(preferred, first)
    for version in archive.versions():
        if first < version <= release and release > FIRST_VERSION and version >= FIRST_VERSION:
            later = f"{VERSIONS}{version}/"
            newer = [later + outer for outer in outers if archive.has(later + outer)]
            is_dropped = newer and not has_text_constant(
                archive.read(newer[-1]), name.removesuffix(".class")
            )
            if is_dropped or archive.has(later + name):
                release = max(version - 1, FIRST_VERSION)
    return release


def has_text_constant(data: bytes, text: str) -> bool:
    """By a look at a class's bytes, without reading it."""
    encoded = text.encode(errors="replace")[:0xFFFF]
    return b"\1" + len(encoded).to_bytes(2, "big") + encoded in data
