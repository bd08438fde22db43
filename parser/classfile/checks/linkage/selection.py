"""Which method a call reaches in an instance (JVMS 5.4.6), and where it reaches none."""

from typing import Final

from classfile.checks.linkage import rules
from classfile.checks.linkage.fault import Fault
from classfile.checks.linkage.open_methods import has_open_methods
from classfile.checks.linkage.wording import access_level, class_and_origin, member_list
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.lineage import Key
from classfile.classpath.resolution import Declaration, maximally_specific, overrides
from classfile.classpath.summary import ClassInfo
from classfile.format.descriptors import java_class, java_member
from classfile.format.flags import ACC_ABSTRACT, ACC_PRIVATE, ACC_PROTECTED, ACC_PUBLIC, ACC_STATIC

_NOT_INHERITED: Final = ACC_PRIVATE | ACC_STATIC


def inheritance_faults(
    hierarchy: Hierarchy, start: ClassInfo, lambda_methods: list[Key] | None = None
) -> list[tuple[Key | None, Fault]]:
    """The inherited methods that cannot be called on an instance of a concrete class.

    With `lambda_methods`, `start` is an interface, and the instance a lambda that has those.
    A fault comes with the method of `start` that is to blame, if one is.
    """
    lineage = hierarchy.lineage(start)
    if lineage.missing is not None or not has_open_methods(
        hierarchy, lineage, lambda_methods or []
    ):
        return []
    ancestry = hierarchy.ancestry(start)
    classes = ancestry.classes
    faults: list[tuple[Key | None, Fault]] = []
    lacking: dict[ClassInfo, list[Key]] = {}
    settled: set[Key] = set()
    if lambda_methods is not None:
        settled.update(lambda_methods)
        settled.update([key for key, flags in classes[-1].methods.items() if flags & ACC_PUBLIC])
    can_be_made = lambda_methods is not None or any(key[0] == "<init>" for key in start.methods)
    for position in range(0 if can_be_made else 1, len(classes)):
        info = classes[position]
        if info.access_flags & ACC_ABSTRACT or not info.in_jdk:
            for key, flags in info.methods.items():
                if (
                    flags & ACC_ABSTRACT
                    and key not in settled
                    and not _is_overridden(hierarchy, classes, position, key, flags)
                ):
                    lacking.setdefault(info, []).append(key)
    for interface in ancestry.interfaces:
        for key, flags in interface.methods.items():
            if flags & _NOT_INHERITED or key in settled or key[0] == "<clinit>":
                continue
            settled.add(key)
            holder = lineage.holder(key, _NOT_INHERITED)
            if holder is None:
                candidates = maximally_specific(hierarchy, start, key[0], key[1])
                defaults = _with_code(candidates)
                if not defaults:
                    lacking.setdefault(candidates[0].owner, []).append(key)
                elif len(defaults) > 1:
                    faults.append((None, _conflict(start, defaults)))
            elif not holder.methods[key] & ACC_PUBLIC:
                fault = _not_public(holder, interface, key)
                faults.append((key if holder is start else None, fault))
    subject = java_class(start.name) if lambda_methods is None and lacking else "this lambda"
    for owner, keys in lacking.items():
        message = (
            f"{subject} does not implement {member_list(keys, '')} of {class_and_origin(owner)}"
        )
        rule = rules.PARTIAL_IMPLEMENTATION if _is_clojure(start) else rules.UNIMPLEMENTED_METHOD
        faults.append((None, Fault(rule, message, subject=_subject(owner, keys))))
    return faults


def call_fault(hierarchy: Hierarchy, start: ClassInfo, key: Key) -> Fault | None:
    """Why a search for a method from `start` upwards, as by invokespecial, finds no code."""
    lineage = hierarchy.lineage(start)
    holder = lineage.holder(key, ACC_STATIC)
    if holder is None:
        candidates = maximally_specific(hierarchy, start, key[0], key[1])
        defaults = _with_code(candidates)
        if len(defaults) == 1 or not candidates or lineage.missing is not None:
            return None
        if defaults:
            return _conflict(start, defaults)
        holder = candidates[0].owner
    elif not holder.methods[key] & ACC_ABSTRACT:
        return None
    message = f"{java_member(holder.name, key[0], key[1])} is abstract"
    if holder.name != start.name:
        message += f", and {class_and_origin(start)} does not implement it"
    return Fault(rules.ABSTRACT_CALL, message)


def lost_interface(hierarchy: Hierarchy, made: ClassInfo, used_as: list[str]) -> Fault | None:
    """For a `new` of a class whose objects the code uses as these interfaces."""
    lineage = hierarchy.lineage(made)
    lost = [name for name in used_as if not lineage.is_a(name)]
    if not lost or lineage.missing is not None:
        return None
    return Fault(
        rules.LOST_INTERFACE,
        f"{class_and_origin(made)} does not implement {java_class(lost[0])}, but this class uses "
        "it as one; a call of that interface's methods on it will fail",
    )


def _is_clojure(info: ClassInfo) -> bool:
    interfaces = info.interfaces
    if "clojure/lang/IObj" in interfaces and "reify__" in info.name:
        return True
    return "clojure/lang/IType" in interfaces or "clojure/lang/IRecord" in interfaces


def _subject(owner: ClassInfo, keys: list[Key]) -> str:
    return " ".join(sorted([f"{owner.name}.{name}{descriptor}" for name, descriptor in keys]))


def _is_overridden(
    hierarchy: Hierarchy, classes: list[ClassInfo], position: int, key: Key, flags: int
) -> bool:
    for below in range(position):
        info = classes[below]
        own_flags = info.methods.get(key, ACC_PRIVATE)
        if not own_flags & _NOT_INHERITED and (
            flags & (ACC_PUBLIC | ACC_PROTECTED)
            or overrides(
                hierarchy,
                Declaration(info, key[0], key[1], own_flags),
                Declaration(classes[position], key[0], key[1], flags),
            )
        ):
            return True
    return False


def _with_code(methods: list[Declaration]) -> list[Declaration]:
    return [method for method in methods if not method.access_flags & ACC_ABSTRACT]


def _conflict(start: ClassInfo, defaults: list[Declaration]) -> Fault:
    one, other = defaults[0], defaults[1]
    return Fault(
        rules.CONFLICTING_DEFAULTS,
        f"{java_class(start.name)} inherits the default method "
        f"{java_member('', one.name, one.descriptor)} from both {class_and_origin(one.owner)} "
        f"and {class_and_origin(other.owner)}, and does not override it",
        subject=_subject(start, [(one.name, one.descriptor)]),
    )


def _not_public(holder: ClassInfo, interface: ClassInfo, key: Key) -> Fault:
    return Fault(
        rules.NON_PUBLIC_IMPLEMENTATION,
        f"{java_member(holder.name, key[0], key[1])} is {access_level(holder.methods[key])}, "
        f"but must be public to implement the method of {class_and_origin(interface)}",
        subject=_subject(holder, [key]),
    )
