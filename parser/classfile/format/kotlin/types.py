"""Types, parameters, annotations and contracts. The numbers are those of metadata.proto."""

import contextlib
import struct
from collections.abc import Iterator
from typing import Final

from classfile.format.kotlin.model import Condition, Effect, Parameter, Type, TypeParameter, Value
from classfile.format.kotlin.names import Strings
from classfile.format.kotlin.wire import Message, MetadataError

_DEEPEST: Final = 64
_COST_OF_A_LEVEL: Final = 32
_VARIANCES: Final = ("in", "out", "", "*")
_VALUE_KINDS: Final = (
    "Byte", "Char", "Short", "Int", "Long", "Float", "Double", "Boolean", "String", "class",
    "enum", "annotation", "array",
)  # fmt: skip
_BITS: Final = {"Byte": 8, "Char": 16, "Short": 16, "Int": 32, "Long": 64}
_EFFECTS: Final = ("returns", "callsInPlace", "returnsNotNull", "returnsResultOf")
_INVOCATIONS: Final = ("AT_MOST_ONCE", "EXACTLY_ONCE", "AT_LEAST_ONCE")


def choice(words: tuple[str, ...], number: int) -> str:
    """A value that a later Kotlin has added goes by its number."""
    return words[number] if number < len(words) else f"<{number}>"


def flag_words(flags: int, first: int, words: tuple[str, ...]) -> list[str]:
    """The words of the bits that are set, from bit `first` on. A word may be ""."""
    bits = range(first, flags.bit_length())
    named = [choice(("",) * first + words, bit) for bit in bits if flags >> bit & 1]
    return [word for word in named if word]


class TypeReader:
    """Types and strings can be shared, so each use is paid for from `allowance`."""

    def __init__(self, strings: Strings, table: Message, allowance: int) -> None:
        self._strings = strings
        self._table = table.blobs(1)
        self._first_nullable = table.number(2, len(self._table))
        self._allowance = allowance
        self._depth = 0
        self._scope: dict[int, str] = {}
        self.class_scope: dict[int, str] = {}
        """The names of the type parameters that every member can use, by their numbers."""

    def text(self, number: int) -> str:
        return self._paid(self._strings.text(number))

    def class_name(self, number: int) -> str:
        return self._paid(self._strings.class_name(number))

    def types(self, holder: Message, inline: int, by_number: int) -> list[Type]:
        """Those that `holder` has in one field, or names in the type table by another."""
        found = [self._type(part, False) for part in holder.parts(inline)]
        for number in holder.numbers(by_number):
            if number >= len(self._table):
                raise MetadataError(f"it names type {number} of {len(self._table)}")
            self._pay(len(self._table[number]))
            message = Message(self._table[number], holder.family)
            found.append(self._type(message, number >= self._first_nullable))
        return found

    def optional(self, holder: Message, inline: int, by_number: int) -> Type | None:
        if inline not in holder and by_number not in holder:
            return None
        return self.required(holder, inline, by_number)

    def required(self, holder: Message, inline: int, by_number: int) -> Type:
        found = self.types(holder, inline, by_number)
        if not found:
            raise MetadataError("a type is missing")
        return found[0]

    def type_parameters(self, parts: list[Message]) -> list[TypeParameter]:
        """They are in scope from here on, in place of those of the declaration before."""
        self._scope = {part.number(1): self.text(part.number(2)) for part in parts}
        return [
            TypeParameter(
                part.number(1),
                self._scope[part.number(1)],
                ["reified"] * bool(part.number(3, 0))
                + choice(_VARIANCES, part.number(4, 2)).split(),
                self.types(part, 5, 6),
                self.annotations(part, 100),
            )
            for part in parts
        ]

    def parameter(self, part: Message) -> Parameter:
        part.skip(7, 8)  # Its annotations, and an annotation's default: the class file has both.
        flags = part.number(1, 0)
        whole, element = self.required(part, 3, 5), self.optional(part, 4, 6)
        modifiers = flag_words(flags, 2, ("crossinline", "noinline")) + ["vararg"] * bool(element)
        return Parameter(self.text(part.number(2)), modifiers, element or whole, bool(flags & 2))

    def annotations(self, holder: Message, field: int) -> list[Value]:
        return [self._annotation(part) for part in holder.parts(field)]

    def contract(self, holder: Message, field: int) -> list[Effect]:
        return [
            Effect(
                choice(_EFFECTS, part.number(1)),
                [self._condition(argument) for argument in part.parts(2)],
                choice(_INVOCATIONS, part.number(4)) if 4 in part else "",
                self._condition(part.part(3)) if 3 in part else None,
                choice(("implies", "implied", "holdsIn"), part.number(5, 0)),
            )
            for part in (holder.part(field).parts(1) if field in holder else [])
            if 1 in part
        ]

    def _type(self, part: Message, nullable: bool) -> Type:
        if 6 in part:
            kind, name = "class", self.class_name(part.number(6))
        elif 12 in part:
            kind, name = "alias", self.class_name(part.number(12))
        elif 7 in part:
            number = part.number(7)
            known = self._scope.get(number) or self.class_scope.get(number)
            kind, name = "parameter", self._paid(known or f"T#{number}")
        else:
            kind, name = "parameter", self.text(part.number(9))
        part.skip(4)  # Says that the two bounds are those of a type from Java, as they always are.
        modifiers = ["nullable"] * bool(part.number(3, 0) or nullable)
        modifiers += flag_words(part.number(1, 0), 0, ("suspend", "non-null"))
        modifiers += ["raw"] * bool(part.number(101, 0))
        with self._deeper():
            return Type(
                kind,
                name,
                [self._argument(argument) for argument in part.parts(2)],
                modifiers,
                self.annotations(part, 100),
                self.optional(part, 10, 11),
                self.optional(part, 13, 14),
                self.optional(part, 5, 8),
            )

    def _argument(self, part: Message) -> tuple[str, Type | None]:
        variance = choice(_VARIANCES, part.number(1, 2))
        return variance, None if variance == "*" else self.required(part, 2, 3)

    def _annotation(self, part: Message) -> Value:
        arguments = [
            (self.text(argument.number(1)), self._value(argument.part(2)))
            for argument in part.parts(2)
        ]
        return Value("annotation", self.class_name(part.number(1)), arguments)

    def _value(self, part: Message) -> Value:
        kind = choice(_VALUE_KINDS, part.number(1, 0))
        with self._deeper():
            if kind == "annotation":
                return self._annotation(part.part(8))
            if kind == "array":
                return Value(kind, "", [("", self._value(each)) for each in part.parts(9)])
        if kind == "String":
            return Value(kind, self.text(part.number(5, 0)), [])
        if kind == "enum":
            owner = self.class_name(part.number(6, 0))
            return Value(kind, f"{owner}.{self.text(part.number(7, 0))}", [])
        if kind == "class":
            dimensions = min(part.number(11, 0), _DEEPEST)
            return Value(kind, self.class_name(part.number(6, 0)) + "[]" * dimensions, [])
        if kind in ("Float", "Double"):
            form, size, field = ("<f", 4, 3) if kind == "Float" else ("<d", 8, 4)
            stored = part.blob(field).ljust(size, b"\0")
            return Value(kind, repr(struct.unpack_from(form, stored)[0]), [])
        zigzag = part.number(2, 0)
        number = (zigzag >> 1) ^ -(zigzag & 1)
        if part.number(10, 0) & 1:
            return Value(f"U{kind}", str(number % (1 << _BITS.get(kind, 64))), [])
        return Value(kind, str(bool(number)).lower() if kind == "Boolean" else str(number), [])

    def _condition(self, part: Message) -> Condition:
        flags = part.number(1, 0)
        with self._deeper():
            return Condition(
                part.number(2, -1),
                choice(("true", "false", "null"), part.number(3)) if 3 in part else "",
                self.optional(part, 4, 5),
                bool(flags & 2),
                bool(flags & 1),
                [self._condition(each) for each in part.parts(6)],
                [self._condition(each) for each in part.parts(7)],
            )

    @contextlib.contextmanager
    def _deeper(self) -> Iterator[None]:
        self._pay(_COST_OF_A_LEVEL)
        self._depth += 1
        if self._depth > _DEEPEST:
            raise MetadataError(f"it nests more than {_DEEPEST} deep")
        yield
        self._depth -= 1

    def _paid(self, text: str) -> str:
        self._pay(len(text))
        return text

    def _pay(self, cost: int) -> None:
        self._allowance -= cost
        if self._allowance < 0:
            raise MetadataError("it expands to far more than its size")
