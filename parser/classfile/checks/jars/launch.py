"""The classes that a manifest names to start a program or an agent."""

from typing import Final

from classfile.checks.jars import rules
from classfile.checks.jars.opening import absent_from_class_path
from classfile.checks.jars.report import JarFinding, about
from classfile.classpath import storage
from classfile.classpath.archive import Archive
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.classpath.manifest import MANIFEST
from classfile.classpath.search_order import LAUNCHER_FOLDERS
from classfile.classpath.summary import ClassInfo
from classfile.classpath.zip_refusal import stray_bytes
from classfile.format.flags import ACC_PRIVATE, ACC_PUBLIC, ACC_STATIC

_MAIN_CLASS: Final = "Main-Class"
_START_CLASS: Final = "Start-Class"
_ATTRIBUTES: Final = (
    _MAIN_CLASS, _START_CLASS, "Launcher-Agent-Class", "Premain-Class", "Agent-Class",
)  # fmt: skip
_WITH_ARGUMENTS: Final = ("main", "([Ljava/lang/String;)V")
_WITHOUT_ARGUMENTS: Final = ("main", "()V")
_JAVAFX: Final = "javafx/application/Application"
_FIRST_WITH_INSTANCE_MAIN: Final = 25


def check_launch(classpath: ClassPath, archive: Archive) -> list[JarFinding]:
    found: list[JarFinding] = []
    for attribute in _ATTRIBUTES:
        value = archive.attribute(attribute)
        if value is not None:
            started = classpath.starting_at((archive.location,))
            found += _check_class(started, archive, attribute, value.strip())
    fault = "" if archive.attribute(_MAIN_CLASS) is None else _launcher_fault(archive)
    if fault:
        message = f"java -jar calls this an invalid or corrupt jar file, though -cp works: {fault}"
        found.append(about(archive.location, rules.UNLAUNCHABLE, message))
    return found


def _launcher_fault(archive: Archive) -> str:
    """The launcher has a zip reader of its own, which is stricter than that of class loaders."""
    if MANIFEST not in archive.manifest_names:
        return f"its manifest is {archive.manifest_names[-1]}, not {MANIFEST}"
    layout = archive.layout()
    if stray_bytes(layout.region, layout.start + len(layout.directory)):
        return "stray bytes follow its end record"
    return ""


def _check_class(
    classpath: ClassPath, archive: Archive, attribute: str, value: str
) -> list[JarFinding]:
    name = value.replace(".", "/")
    location = archive.location
    found = classpath.find(name)
    if found is not None and attribute != _START_CLASS and _is_packaged(archive, found):
        where = "!/".join(found.entries)
        message = f"the manifest's {attribute} is {value}, but java does not look at {where}"
        return [about(location, rules.MAIN_CLASS, message, attribute)]
    if found is None:
        message = f"the manifest's {attribute} is '{value}', and there is no such class"
        if name.endswith("/class") and classpath.find(name.removesuffix("/class")) is not None:
            message += "; leave out '.class'"
        elif not classpath.given and _may_be_elsewhere(archive, name):
            message += ", unless in a jar that is not here"
            return [about(location, rules.MAIN_CLASS, message, attribute, "info")]
        return [about(location, rules.MAIN_CLASS, message, attribute)]
    if attribute != _MAIN_CLASS:
        return []
    hierarchy = Hierarchy(classpath).as_run()
    info = hierarchy.lookup(name)
    if info is None and not _is_readable(found):
        message = f"the manifest's {attribute} is {value}, whose entry cannot be read"
        return [about(location, rules.MAIN_CLASS, message, attribute)]
    if info is None or _can_start(hierarchy, info):
        return []
    message = f"the manifest's {attribute} is {value}, which has no main method that java can call"
    fault = about(location, rules.MAIN_CLASS, message, attribute).finding
    return [JarFinding(location, fault._replace(jvm_error=None))]


def _is_readable(location: Location) -> bool:
    try:
        storage.read(location)
    except SourceError:
        return False
    return True


def _is_packaged(archive: Archive, found: Location) -> bool:
    """Whether only a launcher of the jar's own, which the manifest must start first, finds it."""
    if found.path != archive.location.path:
        return False
    return len(found.entries) > 1 or found.entries[0].startswith(LAUNCHER_FOLDERS)


def _may_be_elsewhere(archive: Archive, name: str) -> bool:
    """The parts of a library often share the manifest of the part that can be started."""
    package = name[: name.rfind("/") + 1]
    entries = archive.names()
    if any(entry.endswith(f"/{name.rpartition('/')[2]}.class") for entry in entries):
        return False  # It lies in another package.
    return not any(package in entry for entry in entries) or bool(absent_from_class_path(archive))


def _can_start(hierarchy: Hierarchy, info: ClassInfo) -> bool:
    """Also if a supertype is missing, which may have the method (JLS 12.1.4)."""
    ancestry = hierarchy.ancestry(info)
    if ancestry.missing is not None or _JAVAFX in [parent.name for parent in ancestry.classes]:
        return True
    classpath = hierarchy.classpath
    is_chosen = classpath.setting.target_release > 0 or classpath.setting.jdk_named
    is_classic = is_chosen and classpath.release() < _FIRST_WITH_INSTANCE_MAIN
    for owner in ancestry.classes + ancestry.interfaces:
        if is_classic:
            flags = owner.methods.get(_WITH_ARGUMENTS, 0)
            if flags & ACC_PUBLIC and flags & ACC_STATIC:
                return True
        else:
            for key in (_WITH_ARGUMENTS, _WITHOUT_ARGUMENTS):
                if not owner.methods.get(key, ACC_PRIVATE) & ACC_PRIVATE:
                    return True
    return False
