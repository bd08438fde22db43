"""The folders and archives around a class, in which it finds its neighbours."""

import os
from typing import NamedTuple

from classfile.classpath.archive import VERSIONS, Archive, split_version
from classfile.classpath.location import Location
from classfile.classpath.roots import package_root
from classfile.classpath.search_order import LAUNCHER_FOLDERS


class Homes(NamedTuple):
    root: Location | None
    """The folder or archive in which a loader would find the class by its name, if any."""
    nearest: tuple[Location, ...]
    """That, and whatever encloses it, from the inside out."""
    launched: tuple[Location, ...]
    """The same, without the parts of an application whose order its launcher decides."""


def homes_of(location: Location, name: str, archive: Archive | None) -> Homes:
    """`archive` is the one that holds the class, unless that is a file of its own."""
    root = package_root(location, name)
    homes = [] if root is None else [root]
    if archive is None:
        if root is not None and f"/{VERSIONS}" in root.path.replace(os.sep, "/"):
            homes.append(Location(root.path[: root.path.rindex("META-INF") - 1]))
        return Homes(root, tuple(homes), tuple(homes))
    entry = location.entries[-1]
    if archive.versions() and split_version(entry)[1] == f"{name}.class":
        root, homes = archive.location, []
    depths = range(len(location.entries) - 1, -1, -1)
    homes += [Location(location.path, location.entries[:depth]) for depth in depths]
    nearest = tuple(dict.fromkeys(homes))
    return Homes(root, nearest, tuple(home for home in nearest if not _is_launched(home)))


def _is_launched(home: Location) -> bool:
    if not home.entries or not home.entries[-1].startswith(LAUNCHER_FOLDERS):
        return False
    return not home.entries[-1].endswith("/") or home.entries[-1].endswith("-INF/classes/")
