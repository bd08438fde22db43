"""The classes of a folder or archive by name, for a user to browse."""

import os
from typing import Final

from classfile.classpath import disk, storage
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.walk import classes_in

_CLASS_FOLDERS: Final = ("BOOT-INF/classes/", "WEB-INF/classes/")


def named_classes(top: Location) -> tuple[list[tuple[str, Location]], list[SourceError]]:
    """Each class after its binary name, and what could not be listed."""
    if not top.entries and not disk.is_folder(top.path):
        storage.modified(top)  # Raises if it is not there.
    ranks: dict[Location | None, int] = {}
    rows, problems = [], []
    for found in classes_in(top):
        if isinstance(found, SourceError):
            problems.append(found)
        else:
            rank = ranks.setdefault(found.container if found.entries else None, len(ranks))
            rows.append((rank, _name(top, found), found))
    # By name within each archive, so that a class precedes those nested in it.
    return [(name, at) for _, name, at in sorted(rows)], problems


def _name(top: Location, found: Location) -> str:
    """The binary name that the class's path gives it."""
    if not found.entries:
        path = found.name if found == top else os.path.relpath(found.path, top.path)
    else:
        path = found.entries[-1]
        holder = found.container.name.lower()
        if holder == "modules" or (holder.endswith(".jmod") and path.startswith("classes/")):
            path = path.partition("/")[2]
        for folder in _CLASS_FOLDERS:
            path = path.removeprefix(folder)
    return path.removesuffix("/")[: -len(".class")].replace(os.sep, "/").replace("/", ".")
