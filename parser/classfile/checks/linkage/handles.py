"""Method handle resolution (JVMS 5.4.3.5)."""

from classfile.checks.linkage import rules
from classfile.checks.linkage.access import in_one_package
from classfile.checks.linkage.classes import OBJECT, ClassResolver
from classfile.checks.linkage.fault import Fault
from classfile.checks.linkage.members import (
    Link,
    instantiation_fault,
    resolve_member,
    use_fault,
    writes_final,
)
from classfile.classpath.summary import ClassInfo
from classfile.format.constants import (
    FIELDREF,
    REF_INVOKE_SPECIAL,
    REF_NEW_INVOKE_SPECIAL,
    REFERENCE_KINDS,
)
from classfile.format.descriptors import java_class, split_method
from classfile.format.flags import ACC_PROTECTED, ACC_STATIC, ACC_VARARGS
from classfile.format.pool import MemberRef


def handle_fault(classes: ClassResolver, link: Link, kind: int) -> Fault | None:
    """HotSpot links a handle to a method as it would a call; the JDK's Lookup does the rest."""
    named = link.named
    fault = use_fault(classes, link, kind)
    if fault is not None:
        if fault.rule is rules.STATIC_MISMATCH and link.ref.tag == FIELDREF:
            return Fault(rules.BAD_METHOD_HANDLE, fault.message)
        return fault
    if link.owner is None or named is None or not classes.resolve_descriptor(link.ref.descriptor):
        return None
    own = classes.own
    if writes_final(link, kind):
        return _misuse(link, kind, "it is final")
    if kind == REF_NEW_INVOKE_SPECIAL:
        if link.flags & ACC_PROTECTED and not in_one_package(own, named):
            return _misuse(link, kind, "it is protected, and of another package")
        fault = instantiation_fault(named)
    elif kind == REF_INVOKE_SPECIAL and not _is_above(classes, named):
        reason = f"{java_class(named.name)} is not a superclass or direct superinterface"
        fault = _misuse(link, kind, f"{reason} of {java_class(own.name)}")
        return fault._replace(rule=rules.INTERFACE_MISMATCH) if named.is_interface else fault
    elif kind == REF_INVOKE_SPECIAL and named is not own and not named.is_interface:
        # The handle goes to what the direct superclass has, which must be accessible too.
        ref = link.ref
        nearest = MemberRef(ref.tag, own.super_name or ref.owner, ref.name, ref.descriptor)
        found = resolve_member(classes, nearest)
        fault = None if found.flags & ACC_STATIC else found.fault
    if link.ref.tag != FIELDREF and link.flags & ACC_VARARGS and not _ends_in_array(link):
        return _misuse(link, kind, "it has ACC_VARARGS, but its last parameter is no array")
    return fault


def _is_above(classes: ClassResolver, named: ClassInfo) -> bool:
    """True also where a missing superclass leaves it open."""
    own = classes.own
    if named.is_interface:
        return named is own or named.name in own.interfaces
    lineage = classes.hierarchy.lineage(own)
    return lineage.extends(named.name) or not lineage.extends(OBJECT)


def _ends_in_array(link: Link) -> bool:
    owner = link.owner
    if owner is None or (link.ref.name, link.ref.descriptor) not in owner.methods:
        return True  # Signature-polymorphic: what it declares does.
    parts = split_method(link.ref.descriptor)
    return parts is None or (len(parts[0]) > 0 and parts[0][-1].startswith("["))


def _misuse(link: Link, kind: int, reason: str) -> Fault:
    message = f"a {REFERENCE_KINDS[kind].name} handle cannot name {link.title()}: {reason}"
    return Fault(rules.BAD_METHOD_HANDLE, message)
