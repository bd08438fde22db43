"""The classes that were compiled from a source file."""

import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.jdk import jdk_at
from classfile.classpath.location import Location, is_class_name
from classfile.classpath.roots import FolderRoot, Root
from classfile.explain.debug import source_file
from classfile.format.model import ClassFile
from classfile.format.reader import read_class
from classfile.format.smap import source_map
from classfile.sources.roots import SOURCES_JAR, is_test, shared_parts, siblings
from classfile.sources.text import SourceText


class Compiled(NamedTuple):
    location: Location
    cf: ClassFile


def classes_of(source: Location, text: SourceText, classpath: ClassPath) -> list[Compiled]:
    """All from one build: that of the nearest class folder, and among those the latest."""
    packages = text.packages()
    if source.entries:
        groups = [_built_with(source).roots(), classpath.roots()]
    else:
        folders: list[Root] = [root for root in classpath.roots() if isinstance(root, FolderRoot)]
        groups = [folders, [root for root in classpath.roots() if root not in folders]]
    for roots in groups:
        builds = [_from(source, text, _in_packages(root, packages)) for root in roots]
        if roots is groups[0] and not source.entries:  # javac with no -d writes beside the source.
            builds.append(_from(source, text, _in_folder(os.path.dirname(source.path))))
        builds = [build for build in builds if build]
        if builds:
            return max(builds, key=lambda build: _rank(source, build))
    return []


def _built_with(source: Location) -> ClassPath:
    """The jar that a -sources.jar belongs to, or the JDK that a src.zip does."""
    archive = source.container
    if archive.name.endswith(SOURCES_JAR):
        return ClassPath(None, siblings(archive, archive.name.removesuffix(SOURCES_JAR) + ".jar"))
    folder = os.path.dirname(archive.path)
    is_jdk_source = archive.name == "src.zip"
    jdk = (jdk_at(folder) or jdk_at(os.path.dirname(folder))) if is_jdk_source else None
    return ClassPath(jdk, [archive])


def _rank(source: Location, build: list[Compiled]) -> tuple[object, ...]:
    location = build[0].location
    return (
        any(_is_own(source.name, each.cf) for each in build),
        shared_parts(source.path, location.path),
        is_test(source, location) == is_test(location, source),
        storage.stamp(location) or (),  # It starts with the time of the last change.
    )


def _in_packages(root: Root, packages: list[str]) -> Iterator[Location]:
    if isinstance(root, FolderRoot):
        for package in packages:
            yield from _in_folder(os.path.join(root.location.path, *package.split("/")))
        return
    try:
        yield from (found for name, found in root.classes() if name.rpartition("/")[0] in packages)
    except SourceError:
        return


def _in_folder(folder: str) -> Iterator[Location]:
    try:
        names = sorted(os.listdir(folder))
    except OSError:
        return
    yield from (Location(os.path.join(folder, name)) for name in names if is_class_name(name))


def _from(source: Location, text: SourceText, candidates: Iterator[Location]) -> list[Compiled]:
    # The part of the name that modified UTF-8 surely spells alike.
    marker = max(re.findall(r"[ -~]*", source.name), key=len).encode()
    stem = source.name.rpartition(".")[0]
    declared = {*text.types_declared(), stem, f"{stem[:1].upper()}{stem[1:]}Kt"}
    packages = text.packages()
    build = []
    for location in candidates:
        try:
            data = storage.read(location)
        except SourceError:
            continue
        by_name = location.name[: -len(".class")].partition("$")[0] in declared
        if not by_name and marker not in data:
            continue
        cf = read_class(data)
        if cf.name is None or cf.name.rpartition("/")[0] not in packages:
            continue
        unnamed = "." not in (source_file(cf) or "")
        if _is_own(source.name, cf) or (by_name and unnamed) or _maps_to(source.name, cf):
            build.append(Compiled(location, cf))
    own = [each for each in build if _is_own(source.name, each.cf)]
    return own or build


def _is_own(name: str, cf: ClassFile) -> bool:
    return (source_file(cf) or "").replace("\\", "/").rpartition("/")[2] == name


def _maps_to(name: str, cf: ClassFile) -> bool:
    mapping = source_map(cf)
    return mapping is not None and any(r.source.name == name for r in mapping.default.ranges)
