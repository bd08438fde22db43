"""What someone who looks at one class should know of its place in the program."""

from collections.abc import Sequence

from classfile.checks.jars import rules
from classfile.checks.jars.check import gravity, program_roots, without_ignored
from classfile.checks.jars.opening import check_opening
from classfile.checks.jars.packages import check_packages
from classfile.checks.jars.report import JarFinding, about
from classfile.checks.jars.signatures import check_signature
from classfile.checks.rules import Finding
from classfile.classpath import storage
from classfile.classpath.archive import Archive
from classfile.classpath.errors import SourceError
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.format.descriptors import java_class
from classfile.format.model import ClassFile


def check_open_class(
    cf: ClassFile, hierarchy: Hierarchy, ignore: Sequence[str] = ()
) -> list[Finding]:
    """What a check of many classes tells only once, as far as it concerns this one.

    `hierarchy` is the view made for `cf`. The findings stand on the class's name.
    """
    own = hierarchy.own
    location = None if own is None else own.location
    if own is None or location is None or own.in_jdk:
        return []
    try:
        found = _about_class(hierarchy, location, own.name)
    except SourceError:
        return []
    offset = cf.access_flags_offset + 2
    return [item.finding._replace(offset=offset) for item in without_ignored(found, ignore)]


def _about_class(hierarchy: Hierarchy, location: Location, name: str) -> list[JarFinding]:
    view = hierarchy.classpath
    archive = storage.open_container(location.container) if len(location.entries) == 1 else None
    found: list[JarFinding] = []
    if isinstance(archive, Archive):
        severity = gravity(view.program, archive.location)
        found = check_opening(view.program, archive, severity)
        found = found or check_signature(archive, [location.entries[0]], severity)
    never = view.never_loaded(location, name)
    if never is None:
        return found + check_packages(view, program_roots(view), name.rpartition("/")[0])
    if never.cause != "refused":
        message = f"{java_class(name)} is never loaded from here: {never.reason}"
        found.append(about(location, rules.NEVER_LOADED, message))
    return found
