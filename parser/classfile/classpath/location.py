"""Where a file is: on disk, or inside archives."""

import os
from typing import Final, NamedTuple

from classfile.classpath import disk

ARCHIVE_SUFFIXES: Final = (".jar", ".war", ".ear", ".aar", ".zip", ".jmod")


class Location(NamedTuple):
    """A path on disk, then one entry name for each archive entered.

    A last entry that ends in "/" is a folder inside its archive.
    """

    path: str
    entries: tuple[str, ...] = ()

    def __str__(self) -> str:
        return "!/".join((self.path, *self.entries))

    @property
    def name(self) -> str:
        """The last part of the path, such as `B.class`."""
        if self.entries:
            return self.entries[-1].rstrip("/").rpartition("/")[2]
        return os.path.basename(self.path)

    @property
    def container(self) -> "Location":
        """The archive that holds this entry."""
        return Location(self.path, self.entries[:-1])

    def entry(self, name: str) -> "Location":
        """The entry `name` of the archive that is here."""
        return Location(self.path, (*self.entries, name))


def is_archive_name(name: str) -> bool:
    return name[-5:].lower().endswith(ARCHIVE_SUFFIXES)


def is_class_name(name: str) -> bool:
    return name[-6:].lower() == ".class"


def parse_location(text: str, base: str = "") -> Location:
    """Read `app.jar!/lib/a.jar!/a/B.class`, relative to `base` or the working folder.

    A folder's name may end in "!", so the disk decides where the path stops.
    """
    text = os.path.join(base, text)
    parts = (text.replace("!\\", "!/") if os.name == "nt" else text).split("!/")
    ends = range(1, len(parts))
    end = next((n for n in ends if disk.is_file("!/".join(parts[:n]))), 0)
    if not end and not disk.exists(text):
        end = next((n for n in ends if is_archive_name(parts[n - 1])), 0)
    if not end:
        return Location(absolute(text))
    inside = [part.replace("\\", "/") for part in parts[end:]] if os.name == "nt" else parts[end:]
    return Location(absolute("!/".join(parts[:end])), _entries(inside))


def absolute(path: str) -> str:
    """The absolute path in the disk's case. Links stay, unless ".." climbs out of one."""
    tidy = os.path.abspath(path)
    if ".." in path and os.path.exists(path) and os.path.realpath(path) != os.path.realpath(tidy):
        return os.path.realpath(path)
    return disk.true_spelling(tidy)


def _entries(parts: list[str]) -> tuple[str, ...]:
    entries: list[str] = []
    for part in parts:
        if not entries or is_archive_name(entries[-1]):
            entries.append(part)
        elif entries[-1].endswith("-INF/classes"):  # As Spring Boot prints its class folder.
            entries[-1] += "/" + part
        else:
            entries[-1] += "!/" + part
    return tuple(entries if entries[-1] else entries[:-1])
