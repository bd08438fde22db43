"""What keeps a class from being loaded: its fit to its supertypes (JVMS 5.3.5)."""

from typing import Final, cast

from classfile.checks.linkage import rules
from classfile.checks.linkage.access import class_access_fault, in_one_package
from classfile.checks.linkage.fault import Fault
from classfile.checks.linkage.versions import dependency_fault
from classfile.checks.linkage.wording import class_and_origin
from classfile.checks.rules import Rule
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.lineage import FINAL_METHOD, Key, Lineage
from classfile.classpath.summary import ClassInfo
from classfile.format.descriptors import java_class, java_member
from classfile.format.flags import ACC_FINAL, ACC_PRIVATE, ACC_PROTECTED, ACC_PUBLIC, ACC_STATIC

_STEPS_NAMED: Final = 8


def supertypes_of(info: ClassInfo) -> list[str]:
    return list(info.supertypes())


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


def own_final_overrides(lineage: Lineage) -> list[tuple[Key, Fault]]:
    """Those of the class itself, for which only the superclasses with such a method are read."""
    info = lineage.info
    owners: dict[ClassInfo, None] = {}
    for key, flags in info.methods.items():
        if not flags & (ACC_PRIVATE | ACC_STATIC) and key[0] != "<init>":
            link = lineage.classes.find_next(FINAL_METHOD, key)
            while link is not None:
                owners[link.infos[0]] = None
                link = link.find_next(FINAL_METHOD, key)
    found = final_overrides([info, *owners]) if owners else []
    return [(key, fault) for culprit, key, fault in found if culprit is info]


def circle_fault(hierarchy: Hierarchy, start: ClassInfo) -> tuple[str, Fault] | None:
    """The direct supertype of `start` that leads into a circle, and that circle."""
    if not hierarchy.lineage(start).circular:
        return None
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
    lineage = hierarchy.lineage(start)
    if lineage.circular:
        circle = circle_fault(hierarchy, start)
        return None if circle is None else circle[1]
    pending = [lineage]
    while pending:
        current = pending[-1]
        if not current.judged:
            above = [one for one in current.supers if not one.judged and not one.info.in_jdk]
            if above:
                pending += above
                continue
            current.refusal = _first_fault(hierarchy, current)
            current.judged = True
        pending.pop()
    return cast("Fault | None", lineage.refusal)


def can_load(hierarchy: Hierarchy, info: ClassInfo) -> bool:
    """Whether the JVM would load a class that is found, as far as its supertypes and version go."""
    if info.in_jdk:
        return True
    lineage = hierarchy.lineage(info)
    if lineage.missing is not None or refusal(hierarchy, info) is not None:
        return False
    fault = dependency_fault(hierarchy, info)
    return fault is None or fault.rule.severity == "info"


def _first_fault(hierarchy: Hierarchy, lineage: Lineage) -> Fault | None:
    """Its supertypes have been judged. HotSpot loads the interfaces before the superclass."""
    info = lineage.info
    for parent in lineage.supers[1:] + lineage.supers[:1]:
        if parent.refusal is not None:
            return cast(Fault, parent.refusal)
    for position, parent in enumerate(lineage.supers):
        is_superclass = position == 0 and parent.info.name == info.super_name
        fault = supertype_fault(hierarchy, info, parent.info, is_superclass)
        if fault is not None:
            return fault
    overrides = own_final_overrides(lineage)
    return overrides[0][1] if overrides else None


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
