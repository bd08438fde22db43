"""What the names of a jar's entries tell."""

from typing import Final

from classfile.checks.jars import rules
from classfile.checks.jars.placement import check_placement
from classfile.checks.jars.report import JarFinding, about, some
from classfile.classpath.archive import VERSIONS, Archive, split_version

_SUFFIX: Final = ".class"


def check_contents(archive: Archive) -> list[JarFinding]:
    found = check_placement(archive)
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
