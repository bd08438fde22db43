"""From the annotation kotlin.Metadata to declarations. Reading never raises."""

from typing import Final

from classfile.format.annotated import Elements, find_annotation
from classfile.format.kotlin.declarations import DeclarationReader
from classfile.format.kotlin.model import CLASS, FACADE, FILE, PART, SYNTHETIC, Metadata
from classfile.format.kotlin.names import Strings
from classfile.format.kotlin.types import TypeReader, flag_words
from classfile.format.kotlin.wire import Message, MetadataError, delimited
from classfile.format.model import ClassFile

METADATA: Final = "Lkotlin/Metadata;"

_ALLOWANCE: Final = 1 << 20
_ALLOWANCE_FOR_A_BYTE: Final = 200
_ELEMENTS: Final = {"k", "mv", "bv", "d1", "d2", "xs", "pn", "xi"}


def read_metadata(cf: ClassFile, outer: dict[int, str] | None = None) -> Metadata | None:
    """None for a class that kotlinc did not write.

    An inner class knows the type parameters around it only by number: `outer` has their names.
    """
    annotation = find_annotation(cf, METADATA)
    if annotation is None:
        return None
    elements = Elements(cf.pool, annotation)
    kind, flags = (elements.numbers("k") or [CLASS])[0], sum(elements.numbers("xi"))
    facts = [("facade", text) for text in elements.texts("xs") if text]
    facts += [("package", text) for text in elements.texts("pn")]
    has_more = not elements.names() <= _ELEMENTS
    found = Metadata(kind, elements.numbers("mv"), flags, None, [], facts, has_more)
    data, texts = elements.texts("d1"), elements.texts("d2")
    if elements.damaged:
        return found._replace(problem="one of its elements is not of the right type")
    if kind == FACADE:
        return found._replace(facts=facts + [("part", part) for part in data])
    if kind == SYNTHETIC and not data:
        return found
    if kind not in (CLASS, FILE, SYNTHETIC, PART):
        return found._replace(problem=f"it is of the unknown kind {kind}")
    try:
        return _decoded(found, _bytes(data), texts, outer or {})
    except MetadataError as error:
        return found._replace(problem=str(error))


def _bytes(data: list[str]) -> bytes:
    """One byte a character after a NUL; Kotlin 1.0 packed seven bits into each."""
    text = "".join(data)
    try:
        if text.startswith("\0"):
            return text[1:].encode("latin-1")
        sevens = text.removeprefix("\uffff").encode("latin-1")
    except UnicodeEncodeError:
        raise MetadataError("d1 holds a character that stands for no byte") from None
    bits = "".join([f"{(seven - 1) & 0x7F:07b}" for seven in reversed(sevens)])
    return int(bits or "0", 2).to_bytes(len(sevens), "little")[: 7 * len(sevens) // 8]


def _decoded(found: Metadata, data: bytes, texts: list[str], outer: dict[int, str]) -> Metadata:
    family: list[Message] = []
    table, start = delimited(data, 0)
    strings = Strings(Message(table, family), texts)
    top = Message(data[start:], family)
    types = TypeReader(strings, top.part(30), _ALLOWANCE + _ALLOWANCE_FOR_A_BYTE * len(data))
    types.class_scope.update(outer)
    if found.kind == SYNTHETIC:
        found = found._replace(own=DeclarationReader(types, []).function(top))
    else:
        reader = DeclarationReader(types, top.part(32).parts(1))
        fields = {3: reader.function, 4: reader.property, 5: reader.alias}
        if found.kind == CLASS:
            found = found._replace(own=reader.own_class(top))
            fields = {8: reader.constructor, 9: reader.function, 10: reader.property}
            fields[11] = reader.alias
        members = [read(part) for field, read in fields.items() for part in top.parts(field)]
        for local in map(reader.property, top.parts(102)):
            members.append(local._replace(traits=[*local.traits, "in-a-function"]))
        facts = found.facts + (_class_facts(top, types) if found.kind == CLASS else [])
        facts.append(("module", types.text(top.number(101)) if 101 in top else "main"))
        found = found._replace(members=members, facts=facts)
    return found._replace(has_more=found.has_more or any(part.unread for part in family))


def _class_facts(top: Message, types: TypeReader) -> list[tuple[str, str]]:
    entries = top.parts(13)
    for entry in entries:
        entry.skip(2)
    top.skip(18, 19)  # The type of the property that field 17 names.
    compiled = flag_words(top.number(104, 0), 0, ("default-methods", "default-impls"))
    return [
        *[("companion", types.text(number)) for number in top.numbers(4)],
        *[("nested", types.text(number)) for number in top.numbers(7)],
        *[("entry", types.text(entry.number(1))) for entry in entries],
        *[("subclass", types.class_name(number)) for number in top.numbers(16)],
        *[("underlying", types.text(number)) for number in top.numbers(17)],
        *[("copy-of", types.text(number)) for number in top.numbers(103)],
        *[("compiled-with", word) for word in compiled],
    ]
