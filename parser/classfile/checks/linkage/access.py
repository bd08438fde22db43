"""Access control (JVMS 5.4.4), for classes that one loader takes from a classpath and modules."""

from typing import Final

from classfile.checks.linkage import rules
from classfile.checks.linkage.fault import Fault
from classfile.checks.linkage.wording import class_and_origin
from classfile.checks.rules import Rule
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.module_reading import Module
from classfile.classpath.modules import ALL_UNNAMED, JAVA_BASE
from classfile.classpath.summary import ClassInfo
from classfile.format.descriptors import java_class
from classfile.format.descriptors import package_of as package_of
from classfile.format.flags import ACC_PUBLIC, ACC_STATIC

_CLOSED_SINCE: Final = 16
"""Until then, the JDK opened its internals to the classpath (JEP 396)."""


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
    if user.in_jdk or (used.module == JAVA_BASE and used.name.startswith("java/")):
        return None
    if used.module is None and (used.in_jdk or not hierarchy.classpath.setting.module_path):
        return None
    modules = hierarchy.runtime().modules
    if used.module is not None:
        module = modules.of_jdk(used.module)
    else:
        module = modules.holding(used.location, used.name)
    reader = modules.holding(user.location, user.name)
    if (module is None and used.in_jdk) or module is reader:
        return None
    is_explicit = reader is not None and reader.descriptor is not None and not reader.defect
    if reader is not None and is_explicit:
        fault = _unread(hierarchy, reader, module, used, unexported is rules.UNEXPORTED_SUPERTYPE)
        if fault is not None:
            return fault
    return None if module is None else export_fault(hierarchy, user, used.name, module, unexported)


def export_fault(
    hierarchy: Hierarchy, user: ClassInfo, used: str, module: Module, unexported: Rule
) -> Fault | None:
    runtime = hierarchy.runtime()
    modules, package = runtime.modules, package_of(used)
    reader = modules.holding(user.location, user.name)
    target = ALL_UNNAMED if reader is None else reader.name
    if module.defect or modules.exports(module, package, target):
        return None
    if reader is None:
        if runtime.release < _CLOSED_SINCE and module.name not in modules.named:
            return None
        if modules.exported_at_launch(module.name, package, user.location):
            return None
    # The JDK's modules also export to each other, partly by calls that they make as they run.
    if package_of(user.name) == package or is_of_the_jdk(hierarchy, user):
        return None
    return Fault(
        unexported,
        f"{java_class(used)} is internal to the module {module.name}; using it needs "
        f"--add-exports {module.name}/{java_class(package)}={target}",
    )


def _unread(
    hierarchy: Hierarchy, reader: Module, module: Module | None, used: ClassInfo, is_supertype: bool
) -> Fault | None:
    rule = rules.UNREAD_SUPERTYPE if is_supertype else rules.UNREAD_CLASS
    if module is None:
        message = f"{class_and_origin(used)} is on the classpath, which the module {reader.name}"
        return Fault(rule, f"{message} cannot read; move it to the module path")
    if module.defect or module.name in hierarchy.runtime().modules.reads(reader):
        return None
    return Fault(
        rule,
        f"{java_class(used.name)} is in the module {module.name}, which {reader.name} does not "
        f"read; it needs 'requires {module.name}' (and if nothing brings that module in, the "
        "class is not even found)",
    )


def has_protected_access(
    hierarchy: Hierarchy, user: ClassInfo, named: ClassInfo | None, owner: ClassInfo, flags: int
) -> bool:
    """From another package, through the class `named` (None for an array). True if undecided."""
    if user.is_interface:  # To HotSpot it is no subclass of Object.
        return False
    lineage = hierarchy.lineage(user)
    if not lineage.extends(owner.name):
        return not lineage.extends("java/lang/Object")
    if flags & ACC_STATIC:
        return True
    return named is not None and (
        lineage.extends(named.name) or hierarchy.lineage(named).extends(user.name)
    )


def nest_host(hierarchy: Hierarchy, member: ClassInfo) -> ClassInfo | None:
    """The member itself unless a host accepts it; None if the host that it names is missing."""
    name = member.nest_host
    if name is None or package_of(name) != package_of(member.name):
        return member
    host = hierarchy.lookup(name)
    return host if host is None or member.name in host.nest_members else member
