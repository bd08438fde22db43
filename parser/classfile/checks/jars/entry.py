"""What is wrong with the entry or file that one class was read from."""

import os
import zlib
from typing import Final

from classfile.checks.jars import rules
from classfile.checks.jars.placement import is_misplaced, is_told_for_the_jar
from classfile.checks.rules import Finding, finding
from classfile.classpath import storage
from classfile.classpath.archive import Archive, split_version
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.classpath.roots import package_root
from classfile.format.descriptors import java_class
from classfile.format.model import ClassFile

_SUFFIX: Final = ".class"


def check_entry(cf: ClassFile, hierarchy: Hierarchy) -> list[Finding]:
    """`hierarchy` is the view made for `cf`."""
    own = hierarchy.own
    location = None if own is None else own.location
    if own is None or location is None or own.in_jdk:
        return []
    if not location.entries:
        is_right = package_root(location, own.name) is not None
        return [] if is_right else _wrong_name(cf, _path_on(hierarchy.classpath, location))
    try:
        archive = storage.open_container(location.container)
        if not isinstance(archive, Archive):
            return []
        entry = location.entries[-1].removesuffix("/")
        found = _damage(cf, archive, entry)
    except SourceError:
        return []
    if is_misplaced(entry, own.name) and is_told_for_the_jar(archive, entry):
        return found
    for folder in archive.class_folders:
        entry = entry.removeprefix(folder)
    return found + _wrong_name(cf, split_version(entry)[1])


def _damage(cf: ClassFile, archive: Archive, entry: str) -> list[Finding]:
    size, checksum = archive.stated(entry)
    if size == len(cf.data) and checksum == zlib.crc32(cf.data):
        return []
    if archive.read(entry) != cf.data:
        return []  # The class in hand is being edited, or the jar was rebuilt.
    if size == len(cf.data):
        message = "its bytes do not match the archive's checksum, but java loads them"
        return [finding(rules.CHECKSUM, 0, message)]
    message = f"it has {len(cf.data):,} bytes, but java reads the {size:,} that the archive states"
    found = finding(rules.ENTRY_SIZE, 0, message)
    return [found._replace(jvm_error="ClassFormatError") if size < len(cf.data) else found]


def _path_on(classpath: ClassPath, file: Location) -> str:
    """Below a folder of the user's classpath. Anywhere else, a file may be called anything."""
    for entry in classpath.setting.entries or ():
        prefix = os.path.join(entry.path, "")
        if not entry.entries and file.path.startswith(prefix):
            return file.path[len(prefix) :].replace(os.sep, "/")
    return ""


def _wrong_name(cf: ClassFile, path: str) -> list[Finding]:
    name = cf.name or ""
    if not path.endswith(_SUFFIX) or path == name + _SUFFIX or name == "module-info":
        return []
    wanted = path[: -len(_SUFFIX)]
    if "." in wanted or "-" in wanted.rpartition("/")[0]:
        return []  # No class is looked for there.
    message = (
        f"this is where java looks for {java_class(wanted)}, but it holds {java_class(name)}, "
        "so neither can be loaded from here"
    )
    return [finding(rules.WRONG_NAME, cf.access_flags_offset + 2, message)]
