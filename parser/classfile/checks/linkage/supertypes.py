"""The findings about a class's own supertypes, each at the item that names it."""

from classfile.checks.linkage import rules
from classfile.checks.linkage.access import is_of_the_jdk, package_of
from classfile.checks.linkage.classes import ClassResolver
from classfile.checks.linkage.fault import Fault
from classfile.checks.linkage.loading import (
    circle_fault,
    own_final_overrides,
    refusal,
    supertype_fault,
)
from classfile.checks.linkage.selection import inheritance_faults
from classfile.checks.linkage.wording import class_and_origin
from classfile.classpath.lineage import Key
from classfile.format.descriptors import java_class
from classfile.format.flags import ACC_ABSTRACT, ACC_INTERFACE
from classfile.format.model import ClassFile


def check_supertypes(cf: ClassFile, classes: ClassResolver, declares_soundly: bool) -> bool:
    """Say whether the hierarchy is free of circles, without which no other answer means much."""
    hierarchy, own = classes.hierarchy, classes.own
    this_class = cf.access_flags_offset + 2
    super_class = this_class + 2
    places = [(own.super_name, super_class)]
    places += [(cf.pool.class_name(cell.value), cell.offset) for cell in cf.interfaces]

    circle = circle_fault(hierarchy, own)
    if circle is not None:
        classes.offset = min([offset for name, offset in places if name == circle[0]])
        classes.report(circle[1])
        return False

    jdk_is_known = hierarchy.classpath.jdk is not None
    if own.name.startswith("java/") and jdk_is_known and not is_of_the_jdk(hierarchy, own):
        classes.offset = this_class
        package = java_class(package_of(own.name))
        message = f"{java_class(own.name)} is not of the JDK, which alone may use package {package}"
        classes.report(Fault(rules.PROHIBITED_PACKAGE, message))

    for name, offset in places:
        if name is not None:
            classes.offset = offset
            _check_supertype(classes, name, offset == super_class)

    faults: list[tuple[Key | None, Fault]] = list(own_final_overrides(hierarchy.lineage(own)))
    is_concrete = not own.access_flags & (ACC_ABSTRACT | ACC_INTERFACE)
    if is_concrete and declares_soundly and not _is_refused(classes):
        faults += inheritance_faults(hierarchy, own)
    if faults:
        offsets = {(method.name, method.descriptor): method.offset + 2 for method in cf.methods}
        for key, fault in faults:
            classes.offset = this_class if key is None else offsets[key]
            classes.report(fault)
    return True


def _check_supertype(classes: ClassResolver, name: str, is_superclass: bool) -> None:
    hierarchy, own = classes.hierarchy, classes.own
    parent = hierarchy.lookup(name)
    if parent is None:
        role = "the superclass" if is_superclass else "a superinterface"
        classes.report_missing(name, f"{role} of {java_class(own.name)}")
        classes.report_unlisted(name, rules.UNEXPORTED_SUPERTYPE)
        classes.give_up(name)
        return
    classes.report_if_too_new(parent)
    fault = refusal(hierarchy, parent)
    if fault is not None:
        preamble = f"the supertype {class_and_origin(parent)} cannot be loaded"
        fault = fault.passed_on(rules.REFUSED_SUPERTYPE, preamble)
    else:
        fault = supertype_fault(hierarchy, own, parent, is_superclass)
    if fault is not None:
        classes.report(fault)
        classes.give_up(name)
    missing = None if parent.in_jdk else hierarchy.lineage(parent).missing
    if missing is not None:
        classes.report_missing_supertype(missing, parent)


def _is_refused(classes: ClassResolver) -> bool:
    return any(found.rule not in rules.TOLD_ONCE for found in classes.findings)
