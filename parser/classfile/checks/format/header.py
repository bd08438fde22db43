"""The version, and what a class says of itself and its supertypes (JVMS 4.1)."""

from typing import Final

from classfile.checks.format import rules
from classfile.checks.format.access import check_class_flags
from classfile.checks.format.report import Report, first_at, shorten
from classfile.format.constants import CLASS
from classfile.format.flags import ACC_INTERFACE
from classfile.format.model import MAJOR_VERSION_OFFSET, MINOR_VERSION_OFFSET
from classfile.format.versions import (
    FIRST_PREVIEW_MAJOR,
    NEWEST_MAJOR,
    OLDEST_MAJOR,
    is_preview,
    java_release,
)

HOTSPOT_MAJOR: Final = 69
"""That of the HotSpot whose verdict is promised."""
LAST_PLAUSIBLE_MAJOR: Final = 255
"""At two releases a year, anything higher is damage and not a newer Java."""
_OBJECT: Final = "java/lang/Object"


def check_version(report: Report) -> bool:
    """Whether any rules are known for the class's version."""
    major, minor = report.major, report.cf.minor_version
    if major < OLDEST_MAJOR:
        message = f"the major version is {major}; the first that Java had is {OLDEST_MAJOR}"
        report.add(rules.VERSION, MAJOR_VERSION_OFFSET, message)
        return False
    if major > LAST_PLAUSIBLE_MAJOR:
        message = f"the major version is {major}, which no Java has; expected 45 to {NEWEST_MAJOR}"
        report.add(rules.VERSION, MAJOR_VERSION_OFFSET, message)
        return False
    if is_preview(major, minor):
        release = java_release(major)
        message = f"the class uses preview features: it needs Java {release} and --enable-preview"
        report.add(rules.PREVIEW, MINOR_VERSION_OFFSET, message)
    elif major >= FIRST_PREVIEW_MAJOR and minor != 0:
        message = f"the version is {major}.{minor}; from major version 56 the minor is 0 or 65535"
        report.add(rules.VERSION, MINOR_VERSION_OFFSET, message)
    elif major > HOTSPOT_MAJOR:
        needs = f"needs Java {java_release(major)}"
        if major > NEWEST_MAJOR:
            needs = f"is newer than the last that this tool knows, {NEWEST_MAJOR}"
        message = f"version {major} {needs}; the class is checked by the rules of Java 25"
        report.add(rules.NEWER_VERSION, MAJOR_VERSION_OFFSET, message)
    return True


def check_header(report: Report) -> bool:
    """Gives whether the members are to be held to the rules for an interface."""
    cf = report.cf
    at = cf.access_flags_offset
    is_interface = cf.access_flags & ACC_INTERFACE != 0
    if not check_class_flags(report, at, cf.access_flags) and _looks_like_a_class(report):
        # A stray ACC_INTERFACE would otherwise make every member wrong as well.
        report.is_class = report.is_class and not is_interface
        is_interface = False
    name = _header_class(report, at + 2, cf.this_class, "this_class")
    if cf.super_class == 0:
        if name != _OBJECT:
            message = f"super_class is 0, but only {_OBJECT} has no superclass"
            report.add(rules.SUPERCLASS, at + 4, message)
            report.is_class = False
    else:
        parent = _header_class(report, at + 4, cf.super_class, "super_class")
        if is_interface and parent is not None and parent != _OBJECT:
            message = f"the superclass of an interface is {_OBJECT}, not {shorten(parent)}"
            report.add(rules.SUPERCLASS, at + 4, message)
            report.is_class = False
    if name == _OBJECT and cf.interfaces:
        report.add(rules.SUPERCLASS, cf.interfaces_offset, f"{_OBJECT} cannot have an interface")
        # With a superclass too, it has a second fault for linkage to find: a circle.
        report.is_class = report.is_class and cf.super_class != 0
    seen: dict[str, int] = {}
    for cell in cf.interfaces:
        interface = _header_class(report, cell.offset, cell.value, "an interface")
        if interface is not None and seen.setdefault(interface, cell.offset) != cell.offset:
            message = f"the interface {shorten(interface)} is listed twice"
            report.add(rules.DUPLICATE_INTERFACE, cell.offset, message, first_at(seen[interface]))
    return is_interface


def _looks_like_a_class(report: Report) -> bool:
    cf = report.cf
    return cf.super_name != _OBJECT or any(method.name == "<init>" for method in cf.methods)


def _header_class(report: Report, offset: int, index: int, item: str) -> str | None:
    name = check_class_index(report, offset, index, item, True)
    if name is None:
        report.is_class = False
    return name


def check_class_index(
    report: Report, offset: int, index: int, item: str, refuses_array: bool = False
) -> str | None:
    """The name behind `item`, if that is a class or interface as it should be."""
    if not report.index(offset, index, CLASS, item):
        return None
    name = report.pool.class_name(index) or ""
    if not name.startswith("["):
        return name
    rule = rules.ARRAY_AS_CLASS if refuses_array else rules.UNCHECKED_ARRAY_AS_CLASS
    message = f"{report.label(item)} is the array type {shorten(name)}; expected a class"
    report.add(rule, offset, message)
    return None
