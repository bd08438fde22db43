"""A field or method reference (JVMS 5.4.3.2 to 5.4.3.5), as used in one way.

The ways are the reference kinds of method handles, each of which stands for an instruction.
"""

from typing import Final

from classfile.checks.linkage import rules
from classfile.checks.linkage.absence import member_hint
from classfile.checks.linkage.access import has_protected_access, in_one_package, nest_host
from classfile.checks.linkage.classes import ClassResolver
from classfile.checks.linkage.fault import Fault
from classfile.checks.linkage.selection import call_fault
from classfile.checks.linkage.wording import access_level, class_and_origin, member_list
from classfile.classpath.resolution import resolve_field, resolve_method
from classfile.classpath.summary import ClassInfo
from classfile.format.constants import (
    FIELDREF,
    INTERFACE_METHODREF,
    REF_GET_STATIC,
    REF_INVOKE_SPECIAL,
    REF_INVOKE_STATIC,
    REF_INVOKE_VIRTUAL,
    REF_PUT_FIELD,
    REF_PUT_STATIC,
)
from classfile.format.descriptors import java_class, java_member
from classfile.format.flags import (
    ACC_ABSTRACT,
    ACC_FINAL,
    ACC_PRIVATE,
    ACC_PROTECTED,
    ACC_PUBLIC,
    ACC_STATIC,
    ACC_SYNTHETIC,
)
from classfile.format.pool import MemberRef

_FINALS_NEED_AN_INITIALIZER_SINCE: Final = 53
_MEMBERS_SEARCHED_FOR_A_HINT: Final = 2_000


class Link:
    """What a reference resolves to. With no `owner`, that is `fault`, or is told elsewhere."""

    __slots__ = ("fault", "flags", "named", "owner", "ref")

    def __init__(self, ref: MemberRef, named: ClassInfo | None) -> None:
        self.ref = ref
        self.named = named
        """The class that the reference names."""
        self.owner: ClassInfo | None = None
        """The class that declares the member."""
        self.flags = 0
        self.fault: Fault | None = None

    def title(self) -> str:
        owner = self.ref.owner if self.owner is None else self.owner.name
        return java_member(owner, self.ref.name, self.ref.descriptor)


def resolve_member(classes: ClassResolver, ref: MemberRef) -> Link:
    """The part of linking that is the same however the reference is used."""
    named = classes.resolve(ref.owner)
    link = Link(ref, named)
    if named is None:
        return link
    is_field = ref.tag == FIELDREF
    if not is_field and named.is_interface != (ref.tag == INTERFACE_METHODREF):
        link.fault = _interface_mismatch(link, named)
        return link
    flags = (named.fields if is_field else named.methods).get((ref.name, ref.descriptor), -1)
    if flags >= 0:
        link.owner, link.flags = named, flags
    else:
        _resolve_inherited(classes, link, named)
    owner = link.owner
    if owner is not None and owner is not classes.own and not link.flags & ACC_PUBLIC:
        link.fault = _access_fault(classes, link, owner)
    if link.fault is None and owner is not None and ref.name == "<init>" and owner is not named:
        link.owner, link.fault = None, _no_such_member(classes, link, named)
    return link


def use_fault(classes: ClassResolver, link: Link, kind: int) -> Fault | None:
    """What goes wrong when a reference is used in one way, apart from writing a final field."""
    named = link.named
    if link.fault is not None or link.owner is None or named is None:
        return link.fault
    wants_static = kind in (REF_INVOKE_STATIC, REF_GET_STATIC, REF_PUT_STATIC)
    if wants_static != (link.flags & ACC_STATIC != 0):
        noun = "field" if link.ref.tag == FIELDREF else "method"
        found = f"is an instance {noun}" if wants_static else "is static"
        used = "static" if wants_static else f"an instance {noun}"
        return Fault(rules.STATIC_MISMATCH, f"{link.title()} {found}, but is used as {used}")
    if kind == REF_INVOKE_SPECIAL and link.ref.name != "<init>":
        return _super_call_fault(classes, link, named)
    if (
        kind == REF_INVOKE_VIRTUAL
        and link.flags & ACC_ABSTRACT
        and not named.access_flags & ACC_ABSTRACT
        and not classes.is_among_targets(named)
    ):
        return call_fault(classes.hierarchy, named, (link.ref.name, link.ref.descriptor))
    return None


def writes_final(link: Link, kind: int) -> bool:
    return link.flags & ACC_FINAL != 0 and REF_PUT_FIELD <= kind <= REF_PUT_STATIC


def final_write_fault(own: ClassInfo, link: Link, method: str) -> Fault | None:
    """For an instruction of `method` that writes a final field."""
    if link.owner is not own:
        reason = "only its own class may write it"
    else:
        initializer = "<clinit>" if link.flags & ACC_STATIC else "<init>"
        if method == initializer or own.major_version < _FINALS_NEED_AN_INITIALIZER_SINCE:
            return None
        reason = f"only {initializer} may write it, not {method}"
    return Fault(rules.FINAL_FIELD_WRITE, f"{link.title()} is final: {reason}")


def instantiation_fault(info: ClassInfo) -> Fault | None:
    if not info.is_interface and not info.access_flags & ACC_ABSTRACT:
        return None
    kind = "an interface" if info.is_interface else "abstract"
    message = f"{class_and_origin(info)} is {kind}, and cannot be instantiated"
    return Fault(rules.ABSTRACT_INSTANTIATION, message)


def _resolve_inherited(classes: ClassResolver, link: Link, named: ClassInfo) -> None:
    ref = link.ref
    if ref.tag == FIELDREF:
        resolution = resolve_field(classes.hierarchy, named.name, ref.name, ref.descriptor)
    else:
        resolution = resolve_method(classes.hierarchy, named.name, ref.name, ref.descriptor)
    declaration = resolution.declaration
    if resolution.missing is not None:
        classes.report_missing_supertype(resolution.missing, named)
    elif declaration is None:
        link.fault = _no_such_member(classes, link, named)
    else:
        link.owner, link.flags = declaration.owner, declaration.access_flags
        if declaration.descriptor != ref.descriptor:
            # A signature-polymorphic call makes a MethodType of its descriptor.
            classes.resolve_descriptor(ref.descriptor)


def _interface_mismatch(link: Link, named: ClassInfo) -> Fault:
    found, used = ("an interface", "a class") if named.is_interface else ("a class", "an interface")
    subject = java_class(link.ref.owner) if link.ref.owner[0] == "[" else class_and_origin(named)
    return Fault(
        rules.INTERFACE_MISMATCH,
        f"{subject} is {found}, but {link.title()} is called as a method of {used}",
    )


def _no_such_member(classes: ClassResolver, link: Link, named: ClassInfo) -> Fault | None:
    ref = link.ref
    hint = member_hint(classes.hierarchy, named, (ref.name, ref.descriptor))
    if hint is None:
        return None
    is_field = ref.tag == FIELDREF
    is_constructor = ref.name == "<init>"
    noun = "field" if is_field else "constructor" if is_constructor else "method"
    wanted = member_list([(ref.name, ref.descriptor)], named.name)
    message = f"{class_and_origin(named)} has no {noun} {wanted}"
    ancestry = classes.hierarchy.ancestry(named)
    namesakes: dict[tuple[str, str], None] = {}
    for info in [named] if is_constructor else ancestry.classes + ancestry.interfaces:
        members = info.fields if is_field else info.methods
        if len(members) <= _MEMBERS_SEARCHED_FOR_A_HINT:
            for key, flags in members.items():
                if key[0] == ref.name and key[1] != ref.descriptor and not flags & ACC_SYNTHETIC:
                    namesakes[key] = None
    if namesakes:
        message += f"; it has {member_list(list(namesakes), named.name)}"
    message += hint
    return Fault(rules.NO_SUCH_FIELD if is_field else rules.NO_SUCH_METHOD, message)


def _access_fault(classes: ClassResolver, link: Link, owner: ClassInfo) -> Fault | None:
    own = classes.own
    flags = link.flags
    if flags & ACC_PRIVATE:
        if _may_be_nestmates(classes, own, owner):
            return None
        reason = "is not in the same nest"
    elif in_one_package(own, owner):
        return None
    elif flags & ACC_PROTECTED:
        is_array = link.ref.owner.startswith("[")
        if is_array and link.ref.name == "clone":  # Arrays make it public.
            return None
        named = None if is_array else link.named
        if has_protected_access(classes.hierarchy, own, named, owner, flags):
            return None
        if not own.is_interface and classes.hierarchy.lineage(own).extends(owner.name):
            reason = f"uses it on {java_class(link.ref.owner)}, which is not a subclass of its own"
        else:
            reason = "is neither a subclass nor in the same package"
    else:
        reason = "is in another package"
    return Fault(
        rules.INACCESSIBLE_MEMBER,
        f"{link.title()} is {access_level(flags)}, and {java_class(own.name)} {reason}",
    )


def _may_be_nestmates(classes: ClassResolver, one: ClassInfo, other: ClassInfo) -> bool:
    host = nest_host(classes.hierarchy, one)
    other_host = nest_host(classes.hierarchy, other)
    if host is not None or other_host is not None:
        return host is other_host
    name = one.nest_host
    if name is None or name != other.nest_host:
        return False
    classes.report_missing(name, f"the nest host of {java_class(one.name)}")
    return True


def _super_call_fault(classes: ClassResolver, link: Link, named: ClassInfo) -> Fault | None:
    own = classes.own
    start = named
    if named is own and link.owner is own and not link.flags & ACC_ABSTRACT:
        return None
    if named is not own and not named.is_interface:
        # Whichever superclass is named, the search starts at the direct one.
        lineage = classes.hierarchy.lineage(own)
        if lineage.extends(named.name):
            start = lineage.supers[0].info
    return call_fault(classes.hierarchy, start, (link.ref.name, link.ref.descriptor))
