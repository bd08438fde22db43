"""Access control (JVMS 5.4.4), for classes that one loader takes from a classpath."""

from typing import Final

from classfile.checks.linkage.fault import Fault
from classfile.checks.rules import Rule
from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.classpath.summary import ClassInfo
from classfile.format.attribute import find_body
from classfile.format.descriptors import java_class
from classfile.format.flags import ACC_PUBLIC, ACC_STATIC
from classfile.format.reader import read_class
from classfile.format.structures import Module

_exports: Final[dict[tuple[object, str], frozenset[str] | None]] = {}


def package_of(name: str) -> str:
    return name[: max(name.rfind("/"), 0)]


def in_one_package(one: ClassInfo, other: ClassInfo) -> bool:
    return package_of(one.name) == package_of(other.name)


def is_of_the_jdk(hierarchy: Hierarchy, info: ClassInfo) -> bool:
    """Also true of a copy of a JDK's class, in a jmod or extracted, which runs in its module."""
    location = info.location
    if info.in_jdk or (location is not None and location.path.endswith(".jmod")):
        return True
    found = hierarchy.classpath.find(info.name)
    if found is None or not hierarchy.classpath.in_jdk(found):
        return False
    if location is None or location.name == found.name:
        return True
    # Under another file name, it may be a copy, or a foreign class that has only taken the name.
    namesake = hierarchy.read(found)
    if namesake is None:
        return True
    shared = len(info.methods.keys() & namesake.methods.keys())
    return info.is_interface == namesake.is_interface and 2 * shared >= len(namesake.methods)


def class_access_fault(
    hierarchy: Hierarchy, user: ClassInfo, used: ClassInfo, hidden: Rule, unexported: Rule
) -> Fault | None:
    if not used.access_flags & ACC_PUBLIC:
        if in_one_package(user, used):
            return None
        return Fault(
            hidden,
            f"{java_class(used.name)} is not public, "
            f"and {java_class(user.name)} is in another package",
        )
    module = used.module
    if module is None or user.in_jdk:
        return None
    exported = _exported_packages(hierarchy, used, module)
    package = package_of(used.name)
    if exported is None or package in exported:
        return None
    # The JDK's modules also export to each other, partly by calls that they make as they run.
    if in_one_package(user, used) or is_of_the_jdk(hierarchy, user):
        return None
    return Fault(
        unexported,
        f"{java_class(used.name)} is internal to the module {module}; using it needs "
        f"--add-exports {module}/{java_class(package)}=ALL-UNNAMED",
    )


def has_protected_access(
    hierarchy: Hierarchy, user: ClassInfo, named: ClassInfo | None, owner: ClassInfo, flags: int
) -> bool:
    """From another package, through the class `named` (None for an array). True if undecided."""
    if user.is_interface:  # To HotSpot it is no subclass of Object.
        return False
    ancestry = hierarchy.ancestry(user)
    if owner not in ancestry.classes:
        return ancestry.classes[-1].super_name is not None
    if flags & ACC_STATIC:
        return True
    return named is not None and (
        named in ancestry.classes or user in hierarchy.ancestry(named).classes
    )


def nest_host(hierarchy: Hierarchy, member: ClassInfo) -> ClassInfo | None:
    """The member itself unless a host accepts it; None if the host that it names is missing."""
    name = member.nest_host
    if name is None or package_of(name) != package_of(member.name):
        return member
    host = hierarchy.lookup(name)
    return host if host is None or member.name in host.nest_members else member


def _exported_packages(hierarchy: Hierarchy, used: ClassInfo, module: str) -> frozenset[str] | None:
    key = (used.stamp, module)
    if key not in _exports:
        location = hierarchy.classpath.module_info(module)
        _exports[key] = None if location is None else _read_exports(location)
    return _exports[key]


def _read_exports(location: Location) -> frozenset[str] | None:
    """The packages that all may use. One that is open to all counts, as it does at run time."""
    try:
        cf = read_class(storage.read(location))
    except SourceError:
        return None
    module = find_body(cf.attributes, "Module")
    if not isinstance(module, Module):
        return None
    indexes = [row.exports_index for row in module.exports if not row.exports_to_index]
    indexes += [row.opens_index for row in module.opens if not row.opens_to_index]
    return frozenset([cf.pool.package_name(index) or "" for index in indexes])
