"""Every class at or under a location, in a fixed order."""

import os
from collections import deque
from collections.abc import Iterator
from typing import Final

from classfile.classpath import disk, storage
from classfile.classpath.errors import (
    MAX_NESTED_ARCHIVES,
    SourceError,
    from_os_error,
)
from classfile.classpath.jdk import jdk_at
from classfile.classpath.location import Location, is_archive_name, is_class_name

_MAX_PACKAGES: Final = 20_000


def classes_in(location: Location) -> Iterator[Location | SourceError]:
    """The classes of a folder, an archive or a folder in one, nested archives included.

    What cannot be read takes its place in the order as an error. A plain file stands for itself.
    """
    if location.entries:
        yield from _classes_in_entry(location)
    elif disk.is_folder(location.path):
        yield from _classes_in_folder(location.path)
    elif storage.is_container(location):
        yield from _classes_in_container(location, "")
    else:
        yield location


def files_in(folder: str) -> Iterator[str | SourceError]:
    """The paths of the classes and archives under a folder, sorted. Links are followed once."""
    seen: set[object] = set()
    pending = [folder]
    links: list[str] = []
    while pending or links:
        if not pending:
            # Links come last, so that a folder is met under its own name if it has one.
            pending, links = links[::-1], []
        current = pending.pop()
        try:
            children = _children_once(current, seen)
        except OSError as error:
            yield from_os_error(current, error)
            continue
        folders: list[str] = []
        for path, child in children:
            name = child.name
            if is_folder(child):
                (links if child.is_symlink() else folders).append(path)
            elif (is_class_name(name) or is_archive_name(name)) and not name.startswith("._"):
                yield path
        pending += reversed(folders)


def packages_in(root: str) -> Iterator[tuple[str, list[str]]]:
    """Each folder under a package root that can be a package, with the paths of its classes.

    One stray class makes a root of any folder, even the user's home, so the walk is bounded.
    """
    seen: set[object] = set()
    pending = deque([root])
    while pending and len(seen) < _MAX_PACKAGES:
        folder = pending.popleft()
        try:
            children = _children_once(folder, seen)
        except OSError:
            continue
        classes: list[str] = []
        for path, child in children:
            name = child.name
            if "." in name:  # No package's name holds a dot (JVMS 4.2.2).
                if name.endswith(".class") and name[0] != "." and not is_folder(child):
                    classes.append(path)
            elif name != "node_modules" and is_folder(child):
                pending.append(path)
        if classes:
            yield folder, classes


def folder_identity(path: str) -> tuple[int, int] | str:
    status = disk.stat(path)
    # Some network and virtual file systems number no inodes.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path)


def is_folder(child: "os.DirEntry[str]") -> bool:
    try:
        return child.is_dir()
    except OSError:  # A link that leads back to itself.
        return False


def is_resource_fork(entry: str) -> bool:
    """macOS archives a file's metadata under the same suffix as the file."""
    return entry.startswith("._") or "/._" in entry


def _children_once(folder: str, seen: set[object]) -> list[tuple[str, "os.DirEntry[str]"]]:
    """By path; none if the folder was met before, under whatever path."""
    identity = folder_identity(folder)
    if identity in seen:
        return []
    seen.add(identity)
    return disk.children(folder)


def _classes_in_folder(folder: str) -> Iterator[Location | SourceError]:
    jdk = jdk_at(folder)
    if jdk is not None:  # Its jmods would give each class a second time.
        for library in jdk.libraries():
            yield from _classes_in_container(library, "")
        return
    for path in files_in(folder):
        if isinstance(path, SourceError):
            yield path
        elif is_class_name(path):
            yield Location(path)
        else:
            yield from _classes_in_container(Location(path), "")


def _classes_in_entry(location: Location) -> Iterator[Location | SourceError]:
    name = location.entries[-1]
    try:
        container = storage.open_container(location.container)
        folder = name.rstrip("/") + "/"
        if container.has(name.removesuffix("/")):
            if is_archive_name(name):
                yield from _classes_in_container(location, "")
            else:
                yield location
        elif any(entry.startswith(folder) for entry in container.names()):
            yield from _classes_in_container(location.container, folder)
        else:
            yield container.missing(name)
    except SourceError as error:
        yield error


def _classes_in_container(outermost: Location, folder: str) -> Iterator[Location | SourceError]:
    pending = [outermost]
    opened = 0
    while pending:
        location = pending.pop()
        opened += 1
        if opened > MAX_NESTED_ARCHIVES:
            yield SourceError(
                f"{outermost}: holds more than the limit of {MAX_NESTED_ARCHIVES:,} archives"
            )
            return
        try:
            names = storage.open_container(location).names()
        except SourceError as error:
            yield error
            continue
        if folder and location is outermost:
            names = [name for name in names if name.startswith(folder)]
        nested: list[Location] = []
        for name in names:
            if is_resource_fork(name):
                continue
            if is_class_name(name):
                yield location.entry(name)
            elif is_archive_name(name):
                nested.append(location.entry(name))
        pending += reversed(nested)
