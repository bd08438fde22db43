"""What keeps a class from being loaded: its fit to its supertypes (JVMS 5.3.5)."""

from typing import Final

from classfile.checks.linkage import rules
from classfile.checks.linkage.access import class_access_fault, in_one_package
from classfile.checks.linkage.fault import Fault
from classfile.checks.linkage.wording import class_and_origin
from classfile.checks.rules import Rule
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.summary import ClassInfo
from classfile.format.descriptors import java_class, java_member
from classfile.format.flags import ACC_FINAL, ACC_PRIVATE, ACC_PROTECTED, ACC_PUBLIC, ACC_STATIC

_STEPS_NAMED: Final = 8
_REFUSALS_KEPT: Final = 1_000

_refusals: Final[dict[tuple[ClassInfo, ...], Fault | None]] = {}


def supertypes_of(info: ClassInfo) -> list[str]:
    return [*info.interfaces] if info.super_name is None else [info.super_name, *info.interfaces]


def supertype_fault(
    hierarchy: Hierarchy, child: ClassInfo, parent: ClassInfo, is_superclass: bool
) -> Fault | None:
    """The first fault of one direct supertype, in the order in which HotSpot looks."""
    if is_superclass and parent.is_interface:
        return _misfit(rules.SUPERCLASS_IS_INTERFACE, child, parent, "is an interface, not a class")
    if is_superclass and parent.access_flags & ACC_FINAL:
        return _misfit(rules.FINAL_SUPERCLASS, child, parent, "is final")
    if not is_superclass and not parent.is_interface:
        return _misfit(rules.SUPERINTERFACE_IS_CLASS, child, parent, "is a class, not an interface")
    permitted = parent.permitted
    if permitted is not None:
        if child.name not in permitted:
            return _misfit(
                rules.SEALED_SUPERTYPE, child, parent, "is sealed and does not permit it"
            )
        if not child.access_flags & ACC_PUBLIC and not in_one_package(child, parent):
            reason = "is sealed: a subtype in another package must be public"
            return _misfit(rules.SEALED_SUPERTYPE, child, parent, reason)
    return class_access_fault(
        hierarchy, child, parent, rules.INACCESSIBLE_SUPERTYPE, rules.UNEXPORTED_SUPERTYPE
    )


def final_overrides(classes: list[ClassInfo]) -> list[tuple[ClassInfo, tuple[str, str], Fault]]:
    """Each method of a chain of superclasses that overrides a final one, the highest first."""
    found: list[tuple[ClassInfo, tuple[str, str], Fault]] = []
    finals: dict[tuple[str, str], list[ClassInfo]] = {}
    for position in range(len(classes) - 1, -1, -1):
        info = classes[position]
        suspect = position == 0 or not info.in_jdk
        for key, flags in info.methods.items():
            if flags & (ACC_PRIVATE | ACC_STATIC):
                continue
            if suspect and key in finals:
                fault = _override_fault(info, key, finals[key])
                if fault is not None:
                    found.append((info, key, fault))
            if flags & ACC_FINAL and position > 0 and not key[0].startswith("<"):
                finals.setdefault(key, []).append(info)
    return found


def circle_fault(hierarchy: Hierarchy, start: ClassInfo) -> tuple[str, Fault] | None:
    """The direct supertype of `start` that leads into a circle, and that circle."""
    path = [start.name]
    on_path = {start.name}
    pending = [supertypes_of(start)]
    cleared: set[str] = set()
    while pending:
        if not pending[-1]:
            pending.pop()
            on_path.remove(path[-1])
            cleared.add(path.pop())
            continue
        name = pending[-1].pop()
        if name in on_path:
            path.append(name)
            return path[1], _circle(path)
        info = None if name in cleared else hierarchy.lookup(name)
        # The JDK's classes are sound among themselves, unless the class in hand stands for one.
        if info is not None and (not info.in_jdk or start.name.startswith("java")):
            path.append(name)
            on_path.add(name)
            pending.append(supertypes_of(info))
    return None


def refusal(hierarchy: Hierarchy, start: ClassInfo) -> Fault | None:
    """The first fault that keeps another class from loading: its own, or a supertype's."""
    if start.in_jdk:
        return None
    ancestry = hierarchy.ancestry(start)
    family = (*ancestry.classes, *ancestry.interfaces)
    if family in _refusals:
        return _refusals.get(family)
    fault = _first_fault(hierarchy, ancestry.classes, ancestry.interfaces)
    if len(_refusals) >= _REFUSALS_KEPT:
        _refusals.clear()
    _refusals[family] = fault
    return fault


def _first_fault(
    hierarchy: Hierarchy, classes: list[ClassInfo], interfaces: list[ClassInfo]
) -> Fault | None:
    circle = circle_fault(hierarchy, classes[0])
    if circle is not None:
        return circle[1]
    overrides = final_overrides(classes)
    for info in reversed(classes + interfaces):
        if not info.in_jdk:
            for position, name in enumerate(supertypes_of(info)):
                parent = hierarchy.lookup(name)
                if parent is not None:
                    is_superclass = position == 0 and info.super_name is not None
                    fault = supertype_fault(hierarchy, info, parent, is_superclass)
                    if fault is not None:
                        return fault
        if overrides and overrides[0][0] is info:
            return overrides[0][2]
    return None


def _misfit(rule: Rule, child: ClassInfo, parent: ClassInfo, reason: str) -> Fault:
    verb = "extends" if child.is_interface or parent.name == child.super_name else "implements"
    return Fault(
        rule, f"{java_class(child.name)} {verb} {class_and_origin(parent)}, which {reason}"
    )


def _override_fault(info: ClassInfo, key: tuple[str, str], owners: list[ClassInfo]) -> Fault | None:
    for owner in owners:
        if owner.methods[key] & (ACC_PUBLIC | ACC_PROTECTED) or in_one_package(info, owner):
            return Fault(
                rules.FINAL_METHOD_OVERRIDDEN,
                f"{java_member(info.name, key[0], key[1])} overrides a method that is final in "
                f"{class_and_origin(owner)}",
            )
    return None


def _circle(path: list[str]) -> Fault:
    names = [java_class(name) for name in path]
    if len(names) > _STEPS_NAMED:
        names[_STEPS_NAMED - 2 : -1] = ["..."]
    subject = "is" if path[0] == path[-1] else f"has the supertype {names[-1]}, which is"
    return Fault(
        rules.CIRCULAR_SUPERTYPE, f"{names[0]} {subject} its own supertype: {' -> '.join(names)}"
    )
