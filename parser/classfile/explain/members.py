"""Classes, fields and methods: how they are declared, and where a reference finds them."""

from typing import Final

from classfile.classpath import resolution
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.classpath.resolution import Declaration, Resolution
from classfile.classpath.summary import ClassInfo
from classfile.explain import java, languages, markdown
from classfile.explain.jvms import cite
from classfile.explain.markdown import code, paragraphs
from classfile.explain.subject import Subject
from classfile.format.attribute import find_body
from classfile.format.descriptors import element_class, java_class
from classfile.format.flags import ACC_ABSTRACT, FIELD_FLAGS, METHOD_FLAGS
from classfile.format.model import Member
from classfile.format.structures import Signature

_MOST_NAMED: Final = 4
_INITIALIZERS: Final = {
    "<init>": f"A constructor, which the JVM calls `<init>`. {cite('2.9.1')}",
    "<clinit>": f"The static initialiser, which the JVM runs once. {cite('2.9.2')}",
}


def resolve(hierarchy: Hierarchy, owner: str, name: str, descriptor: str) -> Resolution:
    if not descriptor:  # An annotation gives its elements, and enum constants, by name alone.
        info = hierarchy.lookup(owner)
        declared = [*info.methods, *info.fields] if info else []
        descriptor = next((key[1] for key in declared if key[0] == name), "")
    if descriptor.startswith("("):
        return resolution.resolve_method(hierarchy, owner, name, descriptor)
    return resolution.resolve_field(hierarchy, owner, name, descriptor)


def class_named(subject: Subject, name: str) -> str:
    info = subject.hierarchy.lookup(name)
    header = java_class(name)
    if info is not None:
        header = java.class_header(name, info.access_flags, info.super_name, list(info.interfaces))
    return paragraphs(markdown.java(header), class_whereabouts(subject, name))


def member_named(subject: Subject, owner: str, name: str, descriptor: str) -> str:
    declared = resolve(subject.hierarchy, owner, name, descriptor).declaration
    descriptor = descriptor or (declared.descriptor if declared else "")
    header = _header(declared) if declared else java.member(owner, name, descriptor)
    section = "5.4.3.3" if descriptor.startswith("(") else "5.4.3.2"
    if declared and section == "5.4.3.3" and _is_interface(subject.hierarchy, owner):
        section = "5.4.3.4"
    found = whereabouts(subject, owner, name, descriptor)
    return paragraphs(markdown.java(header), found, declared and f"Resolved as in {cite(section)}")


def declaration(subject: Subject, declared: Member) -> str:
    """A field or method of the class itself."""
    cf = subject.cf
    name, descriptor = declared.name or "", declared.descriptor or ""
    is_method = cf.methods_offset != -1 and declared.offset > cf.methods_offset
    words = java.modifiers(METHOD_FLAGS if is_method else FIELD_FLAGS, declared.access_flags)
    text = java.member(cf.name or "", name, descriptor)
    signature = find_body(declared.attributes, "Signature")
    if isinstance(signature, Signature) and name != "<init>":
        owner, parsed = java.parse_signature(cf.pool.utf8(signature.signature_index) or "")
        if parsed.error is None:
            text = java.signature_text(owner, parsed, f"{java_class(cf.name or '')}.{name}")
    what = f"A method. {cite('4.6')}" if is_method else f"A field. {cite('4.5')}"
    return paragraphs(
        markdown.java(words + text),
        languages.of_member(subject, cf.name or "", name, descriptor),
        _overridden(subject, declared) if is_method else None,
        _INITIALIZERS.get(name, what) if is_method else what,
        f"Name `#{declared.name_index}`, descriptor `#{declared.descriptor_index}` "
        + code(descriptor),
    )


def class_whereabouts(subject: Subject, name: str) -> str | None:
    element = element_class(name)
    if element is None:
        return None
    info = subject.hierarchy.lookup(element)
    found = _found(subject, info) if info else _missing(element)
    return paragraphs(languages.of_class(subject, element), found)


def whereabouts(subject: Subject, owner: str, name: str, descriptor: str) -> str:
    """Where a reference leads, after what the member is in the language that it was written in."""
    resolved = resolve(subject.hierarchy, owner, name, descriptor)
    holder = resolved.declaration.owner.name if resolved.declaration else owner
    return paragraphs(
        languages.of_member(subject, holder, name, descriptor),
        _resolved(subject, resolved, owner, descriptor),
    )


def _resolved(subject: Subject, resolved: Resolution, owner: str, descriptor: str) -> str:
    declared, missing = resolved
    if declared is None:
        if missing is not None:
            return _missing(missing)
        return f"Neither {code(java_class(owner))} nor any of its supertypes declares it."
    notes = []
    if declared.owner.name != owner:
        notes.append(f"Inherited from {code(java_class(declared.owner.name))}.")
    if declared.descriptor != descriptor:
        notes.append(f"Signature polymorphic: each call gives its own types ({cite('2.9.3')}).")
    return " ".join([*notes, _found(subject, declared.owner)])


def _header(declared: Declaration) -> str:
    flag_set = METHOD_FLAGS if declared.descriptor.startswith("(") else FIELD_FLAGS
    text = java.member(declared.owner.name, declared.name, declared.descriptor)
    return java.modifiers(flag_set, declared.access_flags) + text


def _is_interface(hierarchy: Hierarchy, name: str) -> bool:
    info = hierarchy.lookup(name)
    return info is not None and info.is_interface


def _missing(name: str) -> str:
    return f"{code(java_class(name))} is not found on the classpath."


def _found(subject: Subject, info: ClassInfo) -> str:
    copies = subject.hierarchy.classpath.find_all(info.name)
    others = [_place(copy, info.name) for copy in copies if copy != info.location]
    named = ", ".join(others[:_MOST_NAMED]) + (", …" if len(others) > _MOST_NAMED else "")
    if info is subject.hierarchy.own or info.location is None:
        if not others:
            return "Found in this class file."
        if copies[0] != info.location:
            return f"Found in this class file. For other classes, {others[0]} shadows it."
        return f"Found in this class file, which shadows the copy in {named}."
    place = _place(info.location, info.name)
    if info.module is not None:
        place = f"the JDK's module {code(info.module)}, in {code(info.location.path)}"
    return f"Found in {place}" + (f", which shadows the copy in {named}." if others else ".")


def _place(location: Location, name: str) -> str:
    """The folder or archive, which is what users put on a classpath. Its end says the most."""
    text = str(location)
    tail = f"{name}.class"
    if text.replace("\\", "/").endswith("/" + tail):
        text = text[: -len(tail) - 1].removesuffix("!")
    return code(text if len(text) < 200 else "…" + text[-200:])


def _overridden(subject: Subject, method: Member) -> str | None:
    hierarchy = subject.hierarchy
    own = hierarchy.own
    if own is None or method.name is None or method.descriptor is None:
        return None
    mine = Declaration(own, method.name, method.descriptor, method.access_flags)
    ancestry = hierarchy.ancestry(own)
    notes = []
    for info in (*ancestry.classes[1:], *ancestry.interfaces):
        flags = info.methods.get((mine.name, mine.descriptor))
        if flags is not None:
            theirs = mine._replace(owner=info, access_flags=flags)
            if resolution.overrides(hierarchy, mine, theirs):
                implements = flags & ACC_ABSTRACT and not mine.access_flags & ACC_ABSTRACT
                verb = "Implements" if implements else "Overrides"
                notes.append(f"{verb} {code(f'{java_class(info.name)}.{mine.name}')}.")
    return " ".join(notes[:_MOST_NAMED])
