"""What the names of a jar's entries tell."""

from typing import Final

from classfile.checks.jars import rules
from classfile.checks.jars.report import JarFinding, about, some
from classfile.classpath.archive import VERSIONS, Archive, split_version
from classfile.classpath.errors import SourceError
from classfile.classpath.walk import is_resource_fork
from classfile.format.descriptors import java_class
from classfile.format.reader import read_class

_SUFFIX: Final = ".class"
_FOLDERS_TRIED: Final = 64


def check_contents(archive: Archive) -> list[JarFinding]:
    found = _misplaced(archive)
    location = archive.location
    repeated = list(dict.fromkeys(archive.repeated))
    if repeated:
        message = f"there are different entries named {some(repeated)}; java takes the last"
        found.append(about(location, rules.DUPLICATE_ENTRY, message))
    first: dict[str, str] = {}
    clashes: list[str] = []
    for name in archive.names():
        earlier = first.setdefault(name.lower(), name)
        if earlier != name:
            clashes.append(f"{earlier} and {name}")
    if clashes:
        more = f" (as do {len(clashes) - 1:,} more)" if len(clashes) > 1 else ""
        message = (
            f"{clashes[0]} differ only in case{more}; unpacking loses one on Windows and macOS"
        )
        found.append(about(location, rules.CASE_CLASH, message))
    return found


def check_versions(archive: Archive) -> list[JarFinding]:
    """Build tools put a module-info there to hide it from old scanners, and mean no more by it."""
    if archive.manifest().multi_release:
        return []
    versioned = [
        name
        for name in archive.names()
        if name.startswith(VERSIONS) and name.endswith(_SUFFIX) and split_version(name)[0]
        if not name.endswith("/module-info.class")
    ]
    if not versioned:
        return []
    value = archive.attribute("Multi-Release")
    says = "does not say Multi-Release: true"
    if value is not None:
        says = f"has Multi-Release as '{value}', which must be just 'true', on one line"
    message = f"the manifest {says}, so java never loads {some(versioned)}"
    return [about(archive.location, rules.LOST_MULTI_RELEASE, message)]


def is_misplaced(entry: str, name: str) -> bool:
    """Whether the entry is that of the class `name`, but not where a class loader looks."""
    return entry != name + _SUFFIX and f"/{entry}".replace("\\", "/").endswith(f"/{name}{_SUFFIX}")


def _misplaced(archive: Archive) -> list[JarFinding]:
    """The first class of each folder at the top speaks for that folder."""
    samples: dict[str, str] = {}
    for entry in archive.names():
        known = entry.startswith((VERSIONS, *archive.class_folders)) or is_resource_fork(entry)
        if entry.endswith(_SUFFIX) and not known and not entry.endswith("module-info.class"):
            top, slash, _ = entry.partition("/")
            samples.setdefault("\\" if "\\" in entry else top + slash if slash else "", entry)
    strays: list[tuple[str, str]] = []
    for entry in list(samples.values())[:_FOLDERS_TRIED]:
        try:
            name = read_class(archive.read(entry)).name
        except SourceError:
            continue  # It is told when its turn comes.
        if name is not None and is_misplaced(entry, name):
            strays.append((entry, name))
    if not strays:
        return []
    entry, name = strays[0]
    message = f"java looks for {java_class(name)} at {name}{_SUFFIX}, but it is at {entry}"
    is_broken = "\\" in entry or (len(strays) == len(samples) and not archive.class_folders)
    # Other zips are ways to ship files, which no one puts on a classpath.
    is_jar = archive.location.name.lower().endswith(".jar")
    if not is_jar and not is_broken:
        return []
    location = archive.location
    if is_broken and is_jar:
        return [about(location, rules.MISPLACED_CLASSES, message)]
    return [about(location, rules.MISPLACED_CLASSES, message, "", "info")]
