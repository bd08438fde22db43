"""The findings about archives, and about the classpath as a whole."""

from collections.abc import Sequence
from typing import NamedTuple

from classfile.checks.catalog import group_of, ignored_names
from classfile.checks.jars import rules
from classfile.checks.rules import Finding, finding
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import MissingError
from classfile.classpath.location import Location
from classfile.format.escape import escape


class JarFinding(NamedTuple):
    location: Location
    """An archive, a folder, or an entry of one."""
    finding: Finding


def check_jars(
    classpath: ClassPath, targets: Sequence[Location], ignore: Sequence[str] = ()
) -> list[JarFinding]:
    """What is wrong with the archives among `targets`, and with the program that they are in."""
    classpath.roots()
    found = [
        JarFinding(
            place.location, finding(rules.ABSENT_ENTRY, 0, "is on the classpath, but absent")
        )
        for place in classpath.order.unopened
        if place.role in ("entry", "module") and isinstance(place.error, MissingError)
    ]
    ignored = ignored_names(ignore)
    return [
        JarFinding(location, fault._replace(message=escape(fault.message)))
        for location, fault in found
        if fault.rule not in ignored and group_of(fault.rule) not in ignored
    ]
