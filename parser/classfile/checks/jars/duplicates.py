"""Classes that two places have with different bytes, told once for the pair."""

import zlib

from classfile.checks.jars import rules
from classfile.checks.jars.packages import meeting_severity
from classfile.checks.jars.report import JarFinding, about, some, title
from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.roots import ArchiveRoot, Root
from classfile.format.descriptors import java_class


def check_duplicates(classpath: ClassPath, roots: list[Root]) -> list[JarFinding]:
    roots = [root for root in roots if not root.refused]
    if len(roots) < 2:
        return []
    first: dict[str, tuple[Root, Location]] = {}
    differing: dict[tuple[Root, Root], list[str]] = {}
    for root in roots:
        for name, location in root.classes():
            earlier, copy = first.setdefault(name, (root, location))
            if earlier is root or _is_no_class(name):
                continue
            if _contents(earlier, copy) != _contents(root, location):
                differing.setdefault((earlier, root), []).append(name)
    found: list[JarFinding] = []
    for (earlier, later), names in differing.items():
        classes = [java_class(name) for name in sorted(names) if not classpath.jdk_module_for(name)]
        if classes:
            winner = title(earlier.location, later.location)
            severity = meeting_severity(classpath, earlier, later)
            outcome = "comes first, so java takes that" if severity != "info" else "may hide this"
            message = f"{winner} has another version of {some(classes)}, and {outcome}"
            subject = earlier.location.name
            found.append(about(later.location, rules.DUPLICATE_CLASS, message, subject, severity))
    return found


def _is_no_class(name: str) -> bool:
    """Such as module-info, package-info, and whatever lies in META-INF."""
    return "-" in name


def _contents(root: Root, location: Location) -> tuple[int, int] | None:
    """The size and checksum, which an archive has at hand."""
    try:
        if isinstance(root, ArchiveRoot):
            return root.archive.stated(location.entries[-1])
        data = storage.read(location)
    except SourceError:
        return None
    return len(data), zlib.crc32(data)
