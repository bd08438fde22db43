"""The specification's terms: versions, flags, descriptors, signatures, attributes, constants."""

from typing import Final

from classfile.explain import java, markdown, scala
from classfile.explain.jvms import cite
from classfile.explain.markdown import code, paragraphs
from classfile.format import flags as f
from classfile.format import versions
from classfile.format.attribute import HEADER_SIZE, Attribute
from classfile.format.attributes import ATTRIBUTE_KINDS
from classfile.format.constants import CONSTANT_KINDS, REFERENCE_KINDS
from classfile.format.model import ClassFile
from classfile.format.problems import count_of

_OWN: Final = "The JDK's own; it is not in the JVMS."


def version(cf: ClassFile) -> str:
    major, minor = cf.major_version, cf.minor_version
    release = versions.java_release(major)
    title = f"Class file version {major}.{minor}"
    if release is None:
        return (
            f"{title} is older than any Java; the first was {versions.OLDEST_MAJOR}. {cite('4.1')}"
        )
    if versions.is_preview(major, minor):
        needs = "It uses preview features, so only that release loads it, with `--enable-preview`."
    elif major > versions.NEWEST_MAJOR:
        newest = versions.java_release(versions.NEWEST_MAJOR)
        needs = f"That is newer than this tool knows; the class is read as one of Java {newest}."
    else:
        needs = "An older JVM refuses it."
    return f"{title}: **Java {release}**. {needs} {cite('4.1')}"


def flag(flag_set: f.FlagSet, mask: int) -> str:
    known = f.flags_in(flag_set, mask)
    if len(known) != 1:
        return flags(flag_set, mask)
    return f"{_flag(known[0])} {_source(flag_set.jvms)}"


def flags(flag_set: f.FlagSet, mask: int) -> str:
    rows = [_flag(each) for each in f.flags_in(flag_set, mask)]
    if unassigned := f.unassigned_bits(flag_set, mask):
        rows.append(f"`0x{unassigned:04X}` has no meaning here, and a JVM ignores it.")
    title = f"**Flags** `0x{mask:04X}` of this {flag_set.owner}{'.' if rows else ': none is set.'}"
    return paragraphs(f"{title} {_source(flag_set.jvms)}", markdown.bullets(rows))


def descriptor(text: str) -> str:
    kind, section = ("Method", "4.3.3") if text.startswith("(") else ("Field", "4.3.2")
    reading = java.descriptor_text(text)
    if reading is None:
        return f"{code(text)} is not a well-formed descriptor. {cite(section)}"
    what = "the parameter types, then the result" if kind == "Method" else "a type"
    return paragraphs(
        markdown.java(reading), f"**{kind} descriptor**: {what}, without generics. {cite(section)}"
    )


def signature(text: str) -> str:
    owner, parsed = java.parse_signature(text)
    if parsed.error is not None:
        return f"A malformed signature: {code(parsed.error)}. {cite('4.7.9.1')}"
    return paragraphs(
        markdown.java(java.signature_text(owner, parsed)),
        f"**Generic signature**, kept for compilers and reflection. {cite('4.7.9.1')}",
    )


def reading_of_text(text: str) -> str | None:
    """What a Utf8 says, where its form leaves little doubt."""
    if text in ATTRIBUTE_KINDS:
        kind = ATTRIBUTE_KINDS[text]
        return f"As an attribute's name: {kind.summary} {_source(kind.jvms, _OWN)}"
    if "<" not in text and (reading := java.descriptor_text(text)):
        return f"As a descriptor: {code(reading)}."
    if ";" in text:
        owner, parsed = java.parse_signature(text)
        if parsed.error is None:
            return f"As a signature: {code(java.signature_text(owner, parsed))}."
    return None


def attribute(name: str, found: Attribute | None, cf: ClassFile) -> str:
    kind = ATTRIBUTE_KINDS.get(name)
    size = None
    if found is not None:
        size = (
            f"This one starts at offset {found.offset}, and has {count_of(found.length, 'byte')} "
            f"of content from offset {found.offset + HEADER_SIZE}."
        )
    if kind is None:
        what = f"{code(name)} is no standard **attribute**, so a JVM ignores it. {cite('4.7.1')}"
        return paragraphs(what, scala.attribute(cf, name, found), size)
    release = versions.java_release(kind.since)
    since = f"Since version {kind.since} (Java {release})."
    ignored = None
    if found is not None and not found.in_force:
        ignored = "A JVM ignores it here: " + (
            f"the class has version {cf.major_version}."
            if found.place in kind.places
            else f"it belongs in {' or '.join(map(code, kind.places))}."
        )
    return paragraphs(
        f"**{name}** attribute: {kind.summary} {_source(kind.jvms, _OWN)}",
        " ".join(filter(None, (since, size))),
        ignored,
    )


def constant_kind(tag: int) -> str | None:
    kind = CONSTANT_KINDS.get(tag)
    return kind and f"**{kind.name}** constant (tag {tag}): {kind.summary} {cite(kind.jvms)}"


def reference_kind(number: int) -> str:
    kind = REFERENCE_KINDS.get(number)
    if kind is None:
        return f"{number} is no kind of method handle; they run from 1 to 9. {cite('4.4.8')}"
    return f"**{kind.name}** (kind {number}): the handle {kind.summary}. {cite('5.4.3.5')}"


def _flag(known: f.Flag) -> str:
    keyword = f", `{known.keyword}`" if known.keyword else ""
    return f"`{known.name}` (`0x{known.mask:04X}`{keyword}): {known.summary}"


def _source(section: str, otherwise: str = "It is not in the JVMS.") -> str:
    return cite(section) if section else otherwise
