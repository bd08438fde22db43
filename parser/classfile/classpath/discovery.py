"""Finding a workspace's classes and jars with no settings, and without running a build tool.

Maven, Gradle, sbt, IntelliJ and Eclipse each put classes in a folder of their own choosing. All
are found the same way: a class whose path ends in its own name reveals its package root.
"""

import time
from collections import deque
from collections.abc import Sequence
from typing import Final, NamedTuple

from classfile.classpath import disk, storage
from classfile.classpath.errors import SourceError
from classfile.classpath.jdk import jdk_at
from classfile.classpath.location import Location, is_archive_name, is_class_name
from classfile.classpath.roots import package_root
from classfile.classpath.walk import folder_identity, is_folder
from classfile.format.reader import read_class

_MAX_FOLDERS: Final = 50_000
_CLASSES_TRIED: Final = 8
_CLOCK_TICK_NS: Final = 2_000_000_000  # The coarsest that file systems have.
_SKIPPED_FOLDERS: Final = frozenset({"node_modules", "__pycache__", "site-packages"})
_SKIPPED_ARCHIVES: Final = (".zip", "-sources.jar", "-javadoc.jar", "-wrapper.jar")
_SECONDARY_OUTPUT: Final = ("meta-inf", "test", "tmp", "intermediates", "instrumented", "-inf")


class Discovered(NamedTuple):
    class_folders: tuple[Location, ...] = ()
    """Main output before that of tests, and before a build's working copies."""
    archives: tuple[Location, ...] = ()


class _Folder(NamedTuple):
    modified: int
    identity: object
    folders: list[str]
    archives: list[str]
    root: Location | None


def package_root_of(location: Location) -> Location | None:
    """The package root of the class at `location`, if it can be read and its path matches."""
    try:
        name = read_class(storage.read(location)).name
    except SourceError:
        return None
    return package_root(location, name) if name else None


class Discovery:
    """Scans workspace folders. A later scan lists only the folders that have changed."""

    def __init__(self) -> None:
        self._known: dict[str, _Folder] = {}

    def scan(self, workspace: Sequence[str]) -> Discovered:
        known: dict[str, _Folder] = {}
        seen: set[object] = set()
        roots: dict[Location, None] = {}
        archives: list[Location] = []
        # Breadth first: in a tree too large to finish, the shallow folders matter most.
        pending = deque(workspace)
        while pending and len(known) < _MAX_FOLDERS:
            path = pending.popleft()
            try:
                folder = self._look_at(path)
            except (OSError, ValueError):
                continue
            known[path] = folder
            if folder.identity in seen:
                continue
            seen.add(folder.identity)
            pending += folder.folders
            archives += map(Location, folder.archives)
            if folder.root is not None:
                roots[folder.root] = None
        self._known = known
        ordered = sorted(roots, key=lambda root: _rank(root.path, workspace))
        return Discovered(tuple(ordered), tuple(archives))

    def _look_at(self, path: str) -> _Folder:
        modified = disk.stat(path).st_mtime_ns
        before = self._known.get(path)
        if before is not None and before.modified == modified:
            return before
        children = [each for each in disk.children(path) if each[1].name[0] != "."]
        folders: list[str] = []
        archives: list[str] = []
        classes: list[str] = []
        for child_path, child in children:
            name = child.name
            if is_folder(child):
                if name not in _SKIPPED_FOLDERS:
                    folders.append(child_path)
            elif is_class_name(name):
                classes.append(child_path)
            elif is_archive_name(name) and not name.lower().endswith(_SKIPPED_ARCHIVES):
                archives.append(child_path)
        if any(child.name == "release" for _, child in children) and jdk_at(path) is not None:
            folders, archives = [], []
        tried = (package_root_of(Location(file)) for file in classes[:_CLASSES_TRIED])
        root = next(filter(None, tried), None)
        # A change within the same tick, or to a half-written class, leaves the time as it is.
        settled = time.time_ns() - modified > _CLOCK_TICK_NS
        return _Folder(modified if settled else -1, folder_identity(path), folders, archives, root)


def _rank(path: str, workspace: Sequence[str]) -> tuple[bool, str]:
    inside = next((path[len(top) :] for top in workspace if path.startswith(top)), "").lower()
    return any(word in inside for word in _SECONDARY_OUTPUT), path
