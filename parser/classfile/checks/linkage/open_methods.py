"""A quick proof that every method of a class can be called, from the proof for its supertype.

A method is open unless it plainly has code that any call would reach. Only where one is open need
`selection` look at all the ancestors.
"""

from typing import Final

from classfile.checks.linkage.access import in_one_package
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.lineage import ABSTRACT_METHOD, INTERFACE_METHOD, Chain, Key, Lineage
from classfile.classpath.resolution import maximally_specific
from classfile.classpath.summary import ClassInfo
from classfile.format.flags import (
    ACC_ABSTRACT,
    ACC_INTERFACE,
    ACC_PRIVATE,
    ACC_PROTECTED,
    ACC_PUBLIC,
    ACC_STATIC,
)

_NOT_INHERITED: Final = ACC_PRIVATE | ACC_STATIC
_MOST_CARRIED: Final = 64
"""Or else abstract types would hand down ever longer lists, at the square of their depth."""
_TOO_MANY: Final[list[Key]] = [("", "")]


def has_open_methods(hierarchy: Hierarchy, start: Lineage, implemented: list[Key]) -> bool:
    unproven: list[Lineage] = []
    lineage: Lineage | None = start
    while lineage is not None and lineage.open_methods is None:
        unproven.append(lineage)
        lineage = lineage.primary
    for lineage in reversed(unproven):
        lineage.open_methods = _open_methods(hierarchy, lineage)
    return any(key not in implemented for key in start.open_methods or ())


def _open_methods(hierarchy: Hierarchy, lineage: Lineage) -> list[Key]:
    inherited = [] if lineage.primary is None else lineage.primary.open_methods or []
    is_abstract = lineage.info.access_flags & (ACC_ABSTRACT | ACC_INTERFACE) != 0
    if is_abstract and (inherited is _TOO_MANY or len(inherited) > _MOST_CARRIED):
        return _TOO_MANY
    keys: dict[Key, None] = {} if inherited is _TOO_MANY else dict.fromkeys(inherited)
    link: Chain | None = lineage.types
    while link is not None:
        for info in link.infos:
            _add_doubtful(info, keys)
        link = link.rest if inherited is _TOO_MANY else None
    return [key for key in keys if not _is_plain(hierarchy, lineage, key)]


def _add_doubtful(info: ClassInfo, keys: dict[Key, None]) -> None:
    for key, flags in info.methods.items():
        if flags & _NOT_INHERITED or key[0].startswith("<"):
            continue
        if info.is_interface or flags & (ACC_PUBLIC | ACC_ABSTRACT) != ACC_PUBLIC:
            keys[key] = None


def _is_plain(hierarchy: Hierarchy, lineage: Lineage, key: Key) -> bool:
    info = lineage.info
    holder = lineage.holder(key, _NOT_INHERITED)
    if holder is None:
        found = maximally_specific(hierarchy, info, key[0], key[1])
        return len(found) == 1 and not found[0].access_flags & ACC_ABSTRACT
    flags = holder.methods[key]
    if flags & ACC_ABSTRACT:
        return False
    if not flags & ACC_PUBLIC and lineage.types.find(INTERFACE_METHOD, key) is not None:
        return False
    link = lineage.classes.find(ABSTRACT_METHOD, key)
    while link is not None:  # One of another package may not be overridden (JVMS 5.4.5).
        above = link.infos[0]
        if not above.methods[key] & (ACC_PUBLIC | ACC_PROTECTED) and not in_one_package(
            above, holder
        ):
            return False
        link = link.find_next(ABSTRACT_METHOD, key)
    return True
