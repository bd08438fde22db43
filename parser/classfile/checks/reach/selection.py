"""Which method of an instance a call runs (JVMS 5.4.6)."""

from classfile.classpath.hierarchy import Ancestry, Hierarchy
from classfile.classpath.resolution import Declaration, maximally_specific, overrides
from classfile.classpath.summary import ClassInfo
from classfile.format.flags import ACC_ABSTRACT, ACC_PRIVATE, ACC_PROTECTED, ACC_PUBLIC, ACC_STATIC

Key = tuple[str, str]
"""A method's name and descriptor."""


def select(
    hierarchy: Hierarchy, receiver: ClassInfo, key: Key, resolved: Declaration | None
) -> Declaration | None:
    """None where the call would fail, for want of one method that has code and may be called."""
    for info in hierarchy.ancestry(receiver).classes:
        flags = info.methods.get(key, ACC_PRIVATE)
        if not flags & (ACC_PRIVATE | ACC_STATIC):
            method = Declaration(info, key[0], key[1], flags)
            if resolved is None or info is resolved.owner or overrides(hierarchy, method, resolved):
                is_hidden = resolved is not None and resolved.owner.is_interface
                is_hidden = is_hidden and not flags & ACC_PUBLIC
                return None if flags & ACC_ABSTRACT or is_hidden else method
    candidates = maximally_specific(hierarchy, receiver, key[0], key[1])
    defaults = [method for method in candidates if not method.access_flags & ACC_ABSTRACT]
    return defaults[0] if len(defaults) == 1 else None


def callbacks(ancestry: Ancestry) -> list[Key]:
    """The methods of an instance that override one of the JDK's, which may call them."""
    family = ancestry.classes + ancestry.interfaces
    of_jdk = [info for info in family if info.in_jdk]
    keys: list[Key] = []
    for info in family:
        if not info.in_jdk:
            for key in info.methods:
                for parent in of_jdk:
                    flags = parent.methods.get(key, 0)
                    if flags & (ACC_PUBLIC | ACC_PROTECTED) and not flags & ACC_STATIC:
                        if key[0] != "<init>":
                            keys.append(key)
                        break
    return keys
