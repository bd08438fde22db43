"""What java.lang.invoke.LambdaMetafactory refuses of a call site whose constants all resolve."""

from typing import Final, NamedTuple

from classfile.checks.linkage import rules
from classfile.checks.linkage.access import class_access_fault, in_one_package
from classfile.checks.linkage.classes import ClassResolver
from classfile.checks.linkage.conversion import Conversion
from classfile.checks.linkage.fault import Fault
from classfile.checks.linkage.members import Link
from classfile.checks.linkage.selection import inheritance_faults
from classfile.checks.linkage.wording import class_and_origin
from classfile.classpath.summary import ClassInfo
from classfile.format.constants import (
    CLASS,
    DYNAMIC,
    INTEGER,
    METHOD_HANDLE,
    METHOD_TYPE,
    REF_INVOKE_SPECIAL,
    REF_INVOKE_STATIC,
    REF_INVOKE_VIRTUAL,
    REF_NEW_INVOKE_SPECIAL,
)
from classfile.format.descriptors import java_type, split_method
from classfile.format.flags import ACC_ABSTRACT, ACC_PROTECTED, ACC_STATIC
from classfile.format.pool import ConstantPool

_FIRST_THREE: Final = [METHOD_TYPE, METHOD_HANDLE, METHOD_TYPE]
_FLAG_MARKERS: Final = 2
_FLAG_BRIDGES: Final = 4

_Shape = tuple[list[str], str]
"""The types of a method's parameters, and of its result."""


class CallSite(NamedTuple):
    name: str
    descriptor: str
    factory: str
    """`metafactory` or `altMetafactory`."""
    arguments: list[int]


def lambda_fault(classes: ClassResolver, site: CallSite, target: Link | None) -> Fault | None:
    """`target` is what the second argument names, if that is a method handle."""
    pool, arguments = classes.pool, site.arguments
    tags = [pool.tag(index) for index in arguments]
    if DYNAMIC in tags:  # Only running it would tell what it stands for.
        return None
    markers: list[int] = []
    bridges: list[int] = []
    if tags[:3] != _FIRST_THREE or (
        site.factory == "altMetafactory" and not _read_extras(pool, arguments[3:], markers, bridges)
    ):
        return _refused(f"its arguments are not those that {site.factory} takes")
    result = site.descriptor.rpartition(")")[2]
    if not result.startswith("L"):
        return Fault(rules.BAD_BOOTSTRAP, f"a lambda cannot be of the type {java_type(result)}")
    names = [result[1:-1], *[pool.class_name(index) or "" for index in markers]]
    interfaces = [info for info in map(classes.resolve, names) if info is not None]
    for info in interfaces:
        if not info.is_interface:
            what = f"{class_and_origin(info)}, which is a class, not an interface"
            return Fault(rules.BAD_BOOTSTRAP, f"a lambda cannot implement {what}")
    declared = [pool.method_type(index) or "" for index in (arguments[0], *bridges)]
    if target is not None and target.owner is not None:
        reason = _misfit(classes, site, target, declared)
        if reason:
            return _refused(reason)
        fault = _hidden_declaration(classes, target)
        if fault is not None:
            return fault
    for info in interfaces:
        if info.permitted is not None:
            message = f"a lambda cannot implement {class_and_origin(info)}, which is sealed"
            return Fault(rules.SEALED_LAMBDA, message)
    # An interface that is added as a marker may bring the code that this one lacks.
    if len(interfaces) < len(names) or any(_has_code(classes, info) for info in interfaces[1:]):
        return None
    methods = [(site.name, descriptor) for descriptor in declared]
    faults = inheritance_faults(classes.hierarchy, interfaces[0], methods)
    return faults[0][1] if faults else None


def _has_code(classes: ClassResolver, marker: ClassInfo) -> bool:
    ancestry = classes.hierarchy.ancestry(marker)
    return ancestry.missing is not None or any(
        not flags & (ACC_ABSTRACT | ACC_STATIC)
        for info in (marker, *ancestry.interfaces)
        for flags in info.methods.values()
    )


def _read_extras(
    pool: ConstantPool, rest: list[int], markers: list[int], bridges: list[int]
) -> bool:
    """Flags, and for each of two of them a count and so many constants. Say whether they fit."""
    flags = _integer(pool, rest, 0)
    if flags is None:
        return False
    at = 1
    for flag, tag, found in (
        (_FLAG_MARKERS, CLASS, markers),
        (_FLAG_BRIDGES, METHOD_TYPE, bridges),
    ):
        if flags & flag:
            count = _integer(pool, rest, at)
            if count is None or count < 0:
                return False
            found += rest[at + 1 : at + 1 + count]
            at += 1 + count
            if any(pool.tag(index) != tag for index in found):
                return False
    return at == len(rest)


def _integer(pool: ConstantPool, indexes: list[int], at: int) -> int | None:
    if at >= len(indexes) or pool.tag(indexes[at]) != INTEGER:
        return None
    return int(pool.number(indexes[at]) or 0)


def _hidden_declaration(classes: ClassResolver, target: Link) -> Fault | None:
    """Unlike a call, the factory needs access to the class that declares an inherited method."""
    owner, named = target.owner, target.named
    if owner is None or named is None or owner is named:
        return None
    if owner.is_interface and not named.is_interface:  # HotSpot takes it for the class's own.
        return None
    fault = class_access_fault(
        classes.hierarchy, classes.own, owner, rules.INACCESSIBLE_CLASS, rules.UNEXPORTED_CLASS
    )
    if fault is None:
        return None
    refusal = _refused(f"it needs the class that declares {target.title()}, but {fault.message}")
    return refusal._replace(cause=fault.rule.id)


def _misfit(classes: ClassResolver, site: CallSite, target: Link, declared: list[str]) -> str:
    """Why the target cannot stand for the interface's method, or ""."""
    pool = classes.pool
    kind = pool.first(site.arguments[1])
    if kind < REF_INVOKE_VIRTUAL:
        return f"{target.title()} is a field, not a method"
    captured = _shape(site.descriptor)[0]
    passed, expected = _shape(pool.method_type(site.arguments[2]) or "")
    taken, returned = _handle_type(classes, target, kind)
    erased = [_shape(descriptor) for descriptor in declared]
    if len(taken) != len(captured) + len(erased[0][0]):
        counts = f"{len(captured)} are captured and {len(erased[0][0])} passed"
        return f"{target.title()} takes {len(taken)} values, but {counts}"
    if any(len(parameters) != len(passed) for parameters, _ in erased):
        return f"the types given for {site.name} differ in their number of parameters"
    conversion = Conversion(classes)
    has_receiver = kind not in (REF_INVOKE_STATIC, REF_NEW_INVOKE_SPECIAL)
    for position, given in enumerate(captured + passed):
        wanted = taken[position]
        if position == 0 and has_receiver:
            if kind == REF_INVOKE_SPECIAL and target.owner is not None:
                wanted = f"L{target.owner.name};"
            if not conversion.is_subtype(given, wanted):
                return (
                    f"{target.title()} is called on {_described(classes, given)}, "
                    f"which is no subtype of {java_type(wanted)}"
                )
        elif position < len(captured):
            if given != wanted:
                exactly = f"exactly {java_type(wanted)}"
                return f"{java_type(given)} is captured where {target.title()} takes {exactly}"
        elif not conversion.converts(given, wanted, False):
            return (
                f"{_described(classes, given)} is passed where {target.title()} "
                f"takes {java_type(wanted)}"
            )
    if expected != "V" and not conversion.converts(returned, expected, True):
        return f"{target.title()} does not return what converts to {java_type(expected)}"
    for parameters, result in erased:
        for given, wanted in zip(passed, parameters, strict=True):
            if not conversion.is_subtype(given, wanted):
                takes = f"{site.name} takes {java_type(wanted)}"
                return f"{takes}, of which {_described(classes, given)} is no subtype"
        if not conversion.converts(expected, result, False):
            returns = f"{site.name} returns {java_type(result)}"
            return f"{returns}, to which {_described(classes, expected)} does not convert"
    return ""


def _handle_type(classes: ClassResolver, target: Link, kind: int) -> _Shape:
    """JVMS 5.4.3.5, where a protected method of another package is narrowed to the user."""
    ref, own = target.ref, classes.own
    parameters, result = _shape(ref.descriptor)
    receiver = ref.owner if ref.owner.startswith("[") else f"L{ref.owner};"
    if kind == REF_INVOKE_STATIC:
        return parameters, result
    if kind == REF_NEW_INVOKE_SPECIAL:
        return parameters, receiver
    is_guarded = target.flags & ACC_PROTECTED != 0 and not ref.owner.startswith("[")
    if (
        is_guarded
        and target.owner is not None
        and not in_one_package(own, target.owner)
        and classes.hierarchy.lineage(own).extends(ref.owner)
    ):
        receiver = f"L{own.name};"
    return [receiver, *parameters], result


def _shape(descriptor: str) -> _Shape:
    return split_method(descriptor) or ([], "V")


def _described(classes: ClassResolver, descriptor: str) -> str:
    info = classes.hierarchy.lookup(descriptor[1:-1]) if descriptor.startswith("L") else None
    return java_type(descriptor) if info is None else class_and_origin(info)


def _refused(reason: str) -> Fault:
    return Fault(rules.BAD_LAMBDA, f"LambdaMetafactory refuses this lambda: {reason}")
