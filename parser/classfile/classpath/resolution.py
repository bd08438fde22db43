"""Which declaration a reference to a field or method means (JVMS 5.4.3.2 to 5.4.3.4).

Access control and the kind of the class are left to the caller: a reference that breaks those
rules still names a declaration.
"""

from typing import Final, NamedTuple

from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.lineage import FIELD, INTERFACE_METHOD, Lineage
from classfile.classpath.summary import ClassInfo
from classfile.format.descriptors import package_of
from classfile.format.flags import (
    ACC_ABSTRACT,
    ACC_NATIVE,
    ACC_PRIVATE,
    ACC_PROTECTED,
    ACC_PUBLIC,
    ACC_STATIC,
    ACC_VARARGS,
)

_OBJECT: Final = "java/lang/Object"
_POLYMORPHIC_OWNERS: Final = ("java/lang/invoke/MethodHandle", "java/lang/invoke/VarHandle")
_POLYMORPHIC_FLAGS: Final = ACC_NATIVE | ACC_VARARGS


class Declaration(NamedTuple):
    """A field or method. A signature-polymorphic one has its own descriptor, not the call's."""

    owner: ClassInfo
    name: str
    descriptor: str
    access_flags: int


class Resolution(NamedTuple):
    declaration: Declaration | None
    missing: str | None = None
    """The first class that had to be searched and is not there. With it, the answer may differ."""


def resolve_field(hierarchy: Hierarchy, owner: str, name: str, descriptor: str) -> Resolution:
    """JVMS 5.4.3.2: the class, then its interfaces depth first, then its superclass."""
    key = (name, descriptor)
    if owner.startswith("["):
        owner = _OBJECT
    start = hierarchy.lookup(owner)
    if start is not None and key not in start.fields:
        lineage = hierarchy.lineage(start)
        if lineage.missing is None and not lineage.circular:
            rivals = _field_rivals(lineage, key)
            if not rivals:
                return Resolution(None)
            if len(rivals) == 1:
                holder = hierarchy.as_seen(rivals[0])
                return Resolution(Declaration(holder, name, descriptor, holder.fields[key]))
    missing: str | None = None
    pending = [owner]
    seen: set[str] = set()
    while pending:
        current = pending.pop()
        if current in seen:
            continue
        seen.add(current)
        info = hierarchy.lookup(current)
        if info is None:
            missing = missing or current
            continue
        flags = info.fields.get(key)
        if flags is not None:
            return Resolution(Declaration(info, name, descriptor, flags), missing)
        if info.super_name is not None:
            pending.append(info.super_name)
        pending += info.interfaces[::-1]
    return Resolution(None, missing)


def resolve_method(hierarchy: Hierarchy, owner: str, name: str, descriptor: str) -> Resolution:
    """JVMS 5.4.3.3 if `owner` is a class or an array, and 5.4.3.4 if it is an interface."""
    if owner.startswith("["):
        owner = _OBJECT
    start = hierarchy.lookup(owner)
    if start is None:
        return Resolution(None, owner)
    key = (name, descriptor)
    flags = start.methods.get(key)
    if flags is not None:
        return Resolution(Declaration(start, name, descriptor, flags))
    lineage = hierarchy.lineage(start)
    holder = lineage.holder(key)
    if holder is not None:
        flags = holder.methods[key]
        if not start.is_interface or flags & (ACC_PUBLIC | ACC_STATIC) == ACC_PUBLIC:
            return Resolution(Declaration(hierarchy.as_seen(holder), name, descriptor, flags))
    for special in _POLYMORPHIC_OWNERS:
        info = hierarchy.lookup(special) if lineage.extends(special) else None
        polymorphic = None if info is None else _signature_polymorphic(info, name)
        if polymorphic is not None:
            return Resolution(polymorphic)
    candidates = maximally_specific(hierarchy, start, name, descriptor)
    concrete = [method for method in candidates if not method.access_flags & ACC_ABSTRACT]
    if len(concrete) == 1:
        return Resolution(concrete[0], lineage.missing)
    return Resolution(candidates[0] if candidates else None, lineage.missing)


def maximally_specific(
    hierarchy: Hierarchy, start: ClassInfo, name: str, descriptor: str
) -> list[Declaration]:
    """The methods of the superinterfaces of `start` that no other one overrides (JVMS 5.4.3.3)."""
    key = (name, descriptor)
    declaring: list[ClassInfo] = []
    link = hierarchy.lineage(start).types.find(INTERFACE_METHOD, key)
    while link is not None:
        here = [
            hierarchy.as_seen(info)
            for info in link.infos
            if info.is_interface
            and info.name != start.name
            and not info.methods.get(key, ACC_PRIVATE) & (ACC_PRIVATE | ACC_STATIC)
        ]
        if here and here[0].name == link.infos[0].name:  # All that follow are its supertypes.
            declaring.append(here[0])
            break
        declaring += here
        link = link.find_next(INTERFACE_METHOD, key)
    if len(declaring) > 1:
        declaring = _not_overridden(hierarchy, declaring)
    if len(declaring) > 1:
        names = {info.name for info in declaring}
        declaring = [info for info in hierarchy.ancestry(start).interfaces if info.name in names]
    return [Declaration(info, name, descriptor, info.methods[key]) for info in declaring]


def _not_overridden(hierarchy: Hierarchy, interfaces: list[ClassInfo]) -> list[ClassInfo]:
    overridden: set[str] = set()
    pending = [parent for info in interfaces for parent in info.interfaces]
    while pending:
        current = pending.pop()
        if current not in overridden:
            overridden.add(current)
            parent_info = hierarchy.lookup(current)
            if parent_info is not None:
                pending += parent_info.interfaces
    # Interfaces that extend each other in a circle would leave none.
    return [info for info in interfaces if info.name not in overridden] or interfaces[:1]


def _field_rivals(lineage: Lineage, key: tuple[str, str]) -> list[ClassInfo]:
    """The types that have such a field, up to the second: then the order of search must tell."""
    rivals: list[ClassInfo] = []
    link = lineage.types.find(FIELD, key)
    while link is not None and len(rivals) < 2:
        rivals += [info for info in link.infos if key in info.fields]
        link = link.find_next(FIELD, key)
    return rivals


def overrides(hierarchy: Hierarchy, method: Declaration, other: Declaration) -> bool:
    """Whether `method`, of a subtype of the owner of `other`, overrides it (JVMS 5.4.5)."""
    key = (other.name, other.descriptor)
    if (method.name, method.descriptor) != key or method.name.startswith("<"):
        return False
    if (method.access_flags | other.access_flags) & (ACC_PRIVATE | ACC_STATIC):
        return False
    if other.access_flags & (ACC_PUBLIC | ACC_PROTECTED):
        return True
    package = package_of(other.owner.name)
    if package_of(method.owner.name) == package:
        return True
    # A class between the two may have opened the method up to other packages.
    for info in hierarchy.ancestry(method.owner).classes[1:]:
        if info.name == other.owner.name:
            break
        flags = info.methods.get(key, 0)
        opened = flags & (ACC_PUBLIC | ACC_PROTECTED) and not flags & ACC_STATIC
        if opened and package_of(info.name) == package:
            return True
    return False


def _signature_polymorphic(info: ClassInfo, name: str) -> Declaration | None:
    """JVMS 2.9.3."""
    named = [
        Declaration(info, name, key[1], flags)
        for key, flags in info.methods.items()
        if key[0] == name
    ]
    if len(named) != 1 or named[0].access_flags & _POLYMORPHIC_FLAGS != _POLYMORPHIC_FLAGS:
        return None
    return named[0] if named[0].descriptor.startswith("([Ljava/lang/Object;)") else None
