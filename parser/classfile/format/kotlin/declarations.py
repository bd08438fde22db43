"""Classes, functions, properties and aliases. The numbers are those of metadata.proto.

A declaration's flags start with one bit for "has annotations", three for its visibility and, but
for a constructor or an alias, two for its modality.
"""

from typing import Final

from classfile.format.kotlin.model import Accessor, Declaration, JvmMember, Parameter, Type
from classfile.format.kotlin.names import default_descriptor
from classfile.format.kotlin.types import TypeReader, choice, flag_words
from classfile.format.kotlin.wire import Message

_PUBLIC_FINAL: Final = 6
_PUBLIC_FINAL_WITH_GETTER: Final = 518
_IS_VAR: Final = 1 << 8
_HAS_SETTER: Final = 1 << 10
_VISIBILITIES: Final = ("internal", "private", "protected", "public", "private-to-this", "local")
_MODALITIES: Final = ("final", "open", "abstract", "sealed")
_CLASS_KINDS: Final = (
    "class", "interface", "enum class", "enum entry", "annotation class", "object",
    "companion object",
)  # fmt: skip
_ORIGINS: Final = ("", "inherited", "by-delegation", "synthesized")
_RESULT_USE: Final = ("must-use", "ignorable")
# The bits that follow, from the lowest.
_CLASS_BITS: Final = ("inner", "data", "external", "expect", "value", "fun", "has-entries")
_CONSTRUCTOR_BITS: Final = ("secondary", "unstable-names", *_RESULT_USE)
_FUNCTION_BITS: Final = (
    "operator", "infix", "inline", "tailrec", "external", "suspend", "expect", "unstable-names",
    *_RESULT_USE, "static",
)  # fmt: skip
_PROPERTY_BITS: Final = (
    "", "", "", "const", "lateinit", "has-constant", "external", "delegated", "expect",
    *_RESULT_USE, "static",
)  # fmt: skip
_KEYWORDS: Final = (
    "expect", *_MODALITIES, "const", "external", "lateinit", "tailrec", "suspend", "inner", "fun",
    "inline", "value", "infix", "operator", "data",
)  # fmt: skip
_PROPERTY_METHODS: Final = {3: "getter", 4: "setter", 2: "annotations", 5: "delegate"}


class DeclarationReader:
    """For the message of one class, file or lambda."""

    def __init__(self, types: TypeReader, requirements: list[Message]) -> None:
        self._types = types
        self._requirements = [self._requirement(part) for part in requirements]

    def own_class(self, part: Message) -> Declaration:
        """Comes before its members, which use its type parameters."""
        types, flags = self._types, part.number(1, _PUBLIC_FINAL)
        part.skip(25)  # Here and below: annotations, which the class file has too.
        kind = choice(_CLASS_KINDS, flags >> 6 & 7)
        words = [_modality(flags), *flag_words(flags, 9, _CLASS_BITS)]
        type_parameters = types.type_parameters(part.parts(5))
        types.class_scope.update({each.number: each.name for each in type_parameters})
        return self._start(part, kind, types.class_name(part.number(3)), flags, words)._replace(
            type_parameters=type_parameters,
            context=self._context(part, 0, 20, 21),
            types=types.types(part, 6, 2),
        )

    def constructor(self, part: Message) -> Declaration:
        flags = part.number(1, _PUBLIC_FINAL)
        part.skip(3)
        found = self._start(part, "constructor", "", flags, flag_words(flags, 4, _CONSTRUCTOR_BITS))
        parameters = part.parts(2)
        return found._replace(
            parameters=[self._types.parameter(each) for each in parameters],
            jvm=self._method(part.part(100), "<init>", [], parameters, None),
        )

    def function(self, part: Message) -> Declaration:
        types, flags = self._types, part.number(9, _PUBLIC_FINAL)
        part.skip(1, 12, 34, 101)
        name = types.text(part.number(2))
        words = [*_member_words(flags), *flag_words(flags, 8, _FUNCTION_BITS)]
        type_parameters = types.type_parameters(part.parts(4))
        receiver, result = types.types(part, 5, 8)[:1], types.required(part, 3, 7)
        parameters = part.parts(6)
        return self._start(part, "fun", name, flags, words)._replace(
            type_parameters=type_parameters,
            context=self._context(part, 13, 10, 11),
            receiver=receiver[0] if receiver else None,
            parameters=[types.parameter(each) for each in parameters],
            types=[result],
            contract=types.contract(part, 32),
            jvm=self._method(part.part(100), name, receiver, parameters, result),
        )

    def property(self, part: Message) -> Declaration:
        types, flags = self._types, part.number(11, _PUBLIC_FINAL_WITH_GETTER)
        part.skip(1, 14, 15, 16, 33, 34, 35)
        name = types.text(part.number(2))
        words = [*_member_words(flags), *flag_words(flags, 8, _PROPERTY_BITS)]
        words += flag_words(part.number(101, 0), 0, ("field-in-interface",))
        type_parameters = types.type_parameters(part.parts(4))
        result = types.required(part, 3, 9)
        value = types.parameter(part.part(6)) if 6 in part else None
        usual = flags & 0x3F
        accessors = [_accessor("get", part.number(7, usual), None, types, part, 40)]
        setter = _accessor("set", part.number(8, usual), value, types, part, 41)
        return self._start(part, "var" if flags & _IS_VAR else "val", name, flags, words)._replace(
            type_parameters=type_parameters,
            context=self._context(part, 17, 12, 13),
            receiver=types.optional(part, 5, 10),
            types=[result],
            accessors=accessors + [setter] * bool(flags & _HAS_SETTER),
            jvm=self._property_members(part.part(100), name, result),
        )

    def alias(self, part: Message) -> Declaration:
        types, flags = self._types, part.number(1, _PUBLIC_FINAL)
        name = types.text(part.number(2))
        return self._start(part, "typealias", name, flags, flag_words(flags, 4, ()))._replace(
            type_parameters=types.type_parameters(part.parts(3)),
            types=[types.required(part, 4, 5), types.required(part, 6, 7)],
            annotations=types.annotations(part, 8),
        )

    def _start(
        self, part: Message, kind: str, name: str, flags: int, words: list[str]
    ) -> Declaration:
        modifiers = [_visibility(flags), *(word for word in _KEYWORDS if word in words)]
        traits = [word for word in words if word and word not in _KEYWORDS]
        # Before version 1.4, the compiler wrote a nested class's requirements to the wrong table.
        known = self._requirements
        traits += [known[number] for number in part.numbers(31) if number < len(known)]
        return Declaration(kind, name, modifiers, traits, [], [], None, [], [], [], [], [], [])

    def _requirement(self, part: Message) -> str:
        short, full = part.number(1, 0), part.number(2, -1)
        version = (short & 7, short >> 3 & 15, short >> 7 & 127)
        if full >= 0:
            version = (full & 255, full >> 8 & 255, full >> 16 & 255)
        of_what = choice(("language", "compiler", "api"), part.number(6, 0))
        otherwise = choice(("warning", "error", "hidden"), part.number(3, 1))
        part.skip(4, 5)  # The code and the wording of that warning or error.
        return f"needs {of_what} {'.'.join(map(str, version))} or {otherwise}"

    def _context(self, part: Message, named: int, inline: int, by_number: int) -> list[Parameter]:
        """Context parameters, or the receivers that came before them and have no names."""
        receivers = [
            Parameter("_", [], each, False) for each in self._types.types(part, inline, by_number)
        ]
        return [self._types.parameter(each) for each in part.parts(named)] or receivers

    def _method(
        self, stored: Message, name: str, receiver: list[Type], parameters: list[Message],
        result: Type | None,
    ) -> list[JvmMember]:  # fmt: skip
        types = self._types
        name = types.text(stored.number(1)) if 1 in stored else name
        if 2 in stored:
            return [JvmMember("method", name, types.text(stored.number(2)))]
        taken = receiver + [types.required(each, 3, 5) for each in parameters]
        descriptors = [*map(_descriptor, taken), _descriptor(result) if result else "V"]
        if not all(descriptors):
            return []
        return [JvmMember("method", name, f"({''.join(descriptors[:-1])}){descriptors[-1]}")]

    def _property_members(self, stored: Message, name: str, result: Type) -> list[JvmMember]:
        text = self._types.text
        members = [
            JvmMember(role, text(method.number(1, 0)), text(method.number(2, 0)))
            for number, role in _PROPERTY_METHODS.items()
            for method in stored.parts(number)
        ]
        for field in stored.parts(1):
            called = text(field.number(1)) if 1 in field else name
            descriptor = text(field.number(2)) if 2 in field else _descriptor(result)
            members += [JvmMember("field", called, descriptor)] * bool(descriptor)
        return members


def _accessor(
    name: str, flags: int, value: Parameter | None, types: TypeReader, part: Message, contract: int
) -> Accessor:
    words = flag_words(flags, 6, ("custom", "external", "inline"))
    modifiers = [_visibility(flags), _modality(flags), *words]
    return Accessor(name, modifiers, value, types.contract(part, contract))


def _descriptor(of: Type) -> str:
    return default_descriptor(of.name) if of.kind == "class" else ""


def _visibility(flags: int) -> str:
    return choice(_VISIBILITIES, flags >> 1 & 7)


def _modality(flags: int) -> str:
    return _MODALITIES[flags >> 4 & 3]


def _member_words(flags: int) -> list[str]:
    return [_modality(flags), _ORIGINS[flags >> 6 & 3]]
