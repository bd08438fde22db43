"""Where a class's source may be. Names from a class only ever select among what lies there."""

import glob
import os
import re
from collections.abc import Iterator, Sequence
from typing import Final, NamedTuple

from classfile.classpath import storage
from classfile.classpath.classpath import own_jdk
from classfile.classpath.errors import SourceError
from classfile.classpath.jdk import jdk_at
from classfile.classpath.location import Location, is_archive_name, parse_location
from classfile.classpath.roots import package_root
from classfile.sources.text import SourceText

SOURCES_JAR: Final = "-sources.jar"
_SKIPPED_FOLDERS: Final = frozenset({"node_modules", "__pycache__", "site-packages"})
_MAX_FOLDERS: Final = 50_000


class Found(NamedTuple):
    location: Location
    text: SourceText


def configured_roots(source_path: Sequence[str], folders: Sequence[str]) -> list[Location]:
    base = folders[0] if folders else ""
    return [parse_location(os.path.expanduser(entry), base) for entry in source_path]


def roots_beside(location: Location, class_name: str) -> list[Location]:
    """The sources that come with a class's archive or JDK, or that lie among loose classes."""
    if not location.entries:
        root = package_root(location, class_name)
        return [root or Location(os.path.dirname(location.path))]
    jdk = own_jdk(location)
    if jdk is None and location.path.lower().endswith(".jmod"):
        jdk = jdk_at(os.path.dirname(os.path.dirname(location.path)))
    if jdk is not None:
        zips = (os.path.join(jdk.home, *parts) for parts in (("lib", "src.zip"), ("src.zip",)))
        return [Location(path) for path in zips if os.path.isfile(path)]
    archive = location.container
    wanted = archive.name.rpartition(".")[0] + SOURCES_JAR
    found = siblings(archive, wanted)
    if not found and not archive.entries:
        from classfile.builds.sources_jars import sources_jars

        found = list(map(Location, sources_jars(archive.path)))
    return [*found, archive]


def siblings(archive: Location, name: str) -> list[Location]:
    """The files of that name beside an archive. Gradle and Ivy keep each in its own folder."""
    if archive.entries:
        folder = archive.entries[-1].removesuffix(archive.name)
        beside = archive.container.entry(folder + name)
        return [beside] if storage.exists(beside) else []
    folder = os.path.dirname(archive.path)
    if os.path.isfile(os.path.join(folder, name)):
        return [Location(os.path.join(folder, name))]
    pattern = os.path.join(glob.escape(os.path.dirname(folder)), "*", glob.escape(name))
    return [Location(path) for path in sorted(glob.glob(pattern))]


def find_source(
    roots: Sequence[Location], names: Sequence[str], package: str, near: Location
) -> Found | None:
    """The file of one of these names that declares `package`, in the first root that has one.

    Only Java ties a package to a folder, so the declaration decides and the path only ranks.
    """
    for root in roots:
        ranked = sorted(_named(root, set(names)), key=lambda file: _rank(file, package, near))
        for file in ranked:
            try:
                text = SourceText(file.name, storage.read(file))
            except SourceError:
                continue
            declared = text.packages()
            # Clojure and JSP declare none in a way that we read.
            if package in declared or (declared == [""] and _in_package_folder(file, package)):
                return Found(file, text)
    return None


def shared_parts(one: str, other: str) -> int:
    """How far two paths go together: the sources of a module lie nearest to its classes."""
    pairs = list(zip(_parts(one), _parts(other), strict=False))
    return next((count for count, (a, b) in enumerate(pairs) if a != b), len(pairs))


def _parts(path: str) -> list[str]:
    return re.split(r"[/\\]", path)


def _in_package_folder(file: Location, package: str) -> bool:
    return str(file).replace("\\", "/").endswith(f"/{package}/{file.name}")


def _rank(file: Location, package: str, near: Location) -> tuple[object, ...]:
    # The entries tell apart the modules of src.zip and the releases of a multi-release jar.
    inside = (
        shared_parts(file.entries[-1], near.entries[-1]) if file.entries and near.entries else 0
    )
    return (
        -shared_parts(file.path, near.path),
        -inside,
        is_test(file, near) != is_test(near, file),
        not _in_package_folder(file, package),
        "src" not in _parts(file.path),
        len(str(file)),
        file,
    )


def is_test(location: Location, other: Location) -> bool:
    """Whether the part of a path that it does not share with another speaks of tests."""
    own = _parts(location.path)[shared_parts(location.path, other.path) : -1]
    return any(part.lower().startswith("test") for part in own)


def _named(root: Location, names: set[str]) -> Iterator[Location]:
    if root.entries or not os.path.isdir(root.path):
        is_folder = root.entries and not is_archive_name(root.entries[-1])
        archive, folder = (root.container, root.entries[-1]) if is_folder else (root, "")
        try:
            entries = storage.open_container(archive).names()
        except SourceError:
            return
        for entry in entries:
            if entry.rpartition("/")[2] in names and entry.startswith(folder):
                yield archive.entry(entry)
        return
    real_root = os.path.join(os.path.realpath(root.path), "")
    for count, (folder, children, files) in enumerate(os.walk(root.path)):
        if count > _MAX_FOLDERS:
            return
        children[:] = [c for c in children if c[0] != "." and c not in _SKIPPED_FOLDERS]
        for name in names.intersection(files):
            path = os.path.join(folder, name)
            if os.path.realpath(path).startswith(real_root):
                yield Location(path)
