"""Another version of a library: the changes that releases make, harmless or not."""

import copy
import random
from collections.abc import Callable

from tests.support.builder import (
    ABSTRACT,
    FINAL,
    INTERFACE,
    OBJECT,
    PRIVATE,
    PROTECTED,
    PUBLIC,
    STATIC,
)
from tools.programs.declarations import Member, Type

_SEALING = 61


def drifted(rng: random.Random, library: list[Type]) -> tuple[list[Type], list[str]]:
    """A changed copy, and the names of the changes."""
    types = copy.deepcopy(library)
    names: list[str] = []
    wanted = rng.choice([1, 1, 1, 2])
    while types and len(names) < wanted:
        change = rng.choice(_CHANGES)
        if change(rng, rng.choice(types), types):
            names.append(change.__name__.strip("_").replace("_", " "))
    return types, names


def _some(rng: random.Random, kind: Type, prefixes: str = "mf") -> Member | None:
    members = [member for member in kind.members if member.name[0] in prefixes]
    return rng.choice(members) if members else None


def _class_removed(rng: random.Random, kind: Type, types: list[Type]) -> bool:
    types.remove(kind)
    return True


def _class_hidden(rng: random.Random, kind: Type, types: list[Type]) -> bool:
    kind.flags &= ~PUBLIC
    return True


def _class_made_final_or_abstract(rng: random.Random, kind: Type, types: list[Type]) -> bool:
    if was_concrete := kind.is_concrete:
        kind.flags |= rng.choice([FINAL, ABSTRACT])
    return was_concrete


def _class_and_interface_swapped(rng: random.Random, kind: Type, types: list[Type]) -> bool:
    if kind.is_interface:
        kind.flags &= ~INTERFACE
        kind.members.append(Member("<init>", "()V"))
        return True
    kind.flags, kind.extends = PUBLIC | INTERFACE | ABSTRACT, OBJECT
    kind.members = [m for m in kind.members if m.is_method and m.name != "<init>"]
    for method in kind.members:
        method.code = [] if "aload_0" in method.code else method.code
    return True


def _class_sealed(rng: random.Random, kind: Type, types: list[Type]) -> bool:
    kind.version = max(kind.version, rng.choice([_SEALING, _SEALING, kind.version]))
    kind.permits = [each.name for each in types if each is not kind] or ["base/Other"]
    return not kind.flags & FINAL


def _supertype_dropped(rng: random.Random, kind: Type, types: list[Type]) -> bool:
    if kind.implements and rng.random() < 0.5:
        kind.implements.pop()
        return True
    had_one: bool = kind.extends != OBJECT
    kind.extends = OBJECT
    return had_one


def _supertype_added(rng: random.Random, kind: Type, types: list[Type]) -> bool:
    other = rng.choice([*types, Type("gone/Parent"), Type("gone/Marker", INTERFACE)])
    if other is kind or other.name in kind.implements:
        return False
    if other.is_interface:
        kind.implements.append(other.name)
    elif not kind.is_interface:
        kind.extends = other.name
    return other.is_interface or not kind.is_interface


def _member_removed(rng: random.Random, kind: Type, types: list[Type]) -> bool:
    member = _some(rng, kind, "mf<")
    if member is not None:
        kind.members.remove(member)
    return member is not None


def _member_retyped(rng: random.Random, kind: Type, types: list[Type]) -> bool:
    member = _some(rng, kind)
    if member is not None:
        member.descriptor = member.descriptor.removesuffix(member.result) + f"L{OBJECT};"
    return member is not None


def _member_hidden(rng: random.Random, kind: Type, types: list[Type]) -> bool:
    member = _some(rng, kind, "mf<")
    if member is None or kind.is_interface or member.flags & ABSTRACT:
        return False
    access = member.flags & ~(PUBLIC | PROTECTED | PRIVATE)
    member.flags = access | rng.choice([0, PROTECTED, PRIVATE])
    return True


def _member_made_static_or_not(rng: random.Random, kind: Type, types: list[Type]) -> bool:
    member = _some(rng, kind, "m" if kind.is_interface else "mf")
    if member is None or "aload_0" in member.code:
        return False
    member.flags = member.flags & ~ABSTRACT ^ STATIC
    return True


def _member_made_final(rng: random.Random, kind: Type, types: list[Type]) -> bool:
    member = _some(rng, kind)
    if member is None or kind.is_interface:
        return False
    member.flags = member.flags & ~ABSTRACT | FINAL
    return True


def _method_made_abstract(rng: random.Random, kind: Type, types: list[Type]) -> bool:
    method = _some(rng, kind, "m")
    if method is None or method.flags != PUBLIC:
        return False
    method.flags |= ABSTRACT
    return True


def _member_moved_up(rng: random.Random, kind: Type, types: list[Type]) -> bool:
    member = _some(rng, kind)
    parent = next((each for each in types if each.name == kind.extends), None)
    if member is None or parent is None or member.name in [m.name for m in parent.members]:
        return False
    kind.members.remove(member)
    parent.members.append(Member(member.name, member.descriptor, member.flags))
    return True


def _method_added(rng: random.Random, kind: Type, types: list[Type]) -> bool:
    """A new one, or one that another class has too: a default that may conflict."""
    other = _some(rng, rng.choice(types), "m") or Member("added", "()V")
    if other.name in [member.name for member in kind.members]:
        return False
    flags = PUBLIC if kind.is_concrete else PUBLIC | rng.choice([0, ABSTRACT])
    kind.members.append(Member(other.name, other.descriptor, flags))
    return True


def _optional_dependency_added(rng: random.Random, kind: Type, types: list[Type]) -> bool:
    """In a method that is never called, though the verifier may need the class all the same."""
    code = rng.choice(
        [
            ["invokestatic gone/Optional.use:()V"],
            ["aconst_null", "checkcast gone/Failure", "invokevirtual java/lang/Error.hashCode:()I"],
        ]
    )
    catches = rng.choice([None, None, "gone/Failure"])
    name = f"optional{len(kind.members)}"
    kind.members.append(Member(name, "()V", PUBLIC | STATIC, [*code], catches))
    return True


_CHANGES: list[Callable[[random.Random, Type, list[Type]], bool]] = [
    _class_removed,
    _class_hidden,
    _class_made_final_or_abstract,
    _class_and_interface_swapped,
    _class_sealed,
    *[_supertype_dropped] * 2,
    _supertype_added,
    *[_member_removed, _member_retyped, _member_hidden, _member_made_static_or_not] * 2,
    _member_made_final,
    *[_method_made_abstract, _member_moved_up, _method_added] * 2,
    _optional_dependency_added,
]
