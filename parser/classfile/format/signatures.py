"""Generic signatures (JVMS 4.7.9.1)."""

import re
from typing import Final

from classfile.format.limits import MAX_NESTING, make_room_for_nesting

# The kinds of type.
PRIMITIVE: Final = 0
CLASS_TYPE: Final = 1
VARIABLE: Final = 2
ARRAY: Final = 3
WILDCARD: Final = 4

_IDENTIFIER: Final = re.compile(r"[^.;\[/<>:]+")
_QUALIFIED: Final = re.compile(r"[^.;\[/<>:]++(?:/[^.;\[/<>:]++)*+")


class JavaType:
    """One type in a signature.

    | kind       | name                               | inner                       |
    | PRIMITIVE  | its descriptor, or V               |                             |
    | CLASS_TYPE | internal name; after a dot, simple | what stands before that dot |
    | VARIABLE   | the variable                       |                             |
    | ARRAY      | one `[` a dimension                | the element, never an array |
    | WILDCARD   | `*`, `+` or `-`                    | the bound                   |
    """

    __slots__ = ("arguments", "inner", "kind", "name", "start")

    def __init__(self, kind: int, name: str, start: int, inner: "JavaType | None" = None) -> None:
        self.kind = kind
        self.name = name
        self.start = start
        """Where `name` stands in the signature."""
        self.inner = inner
        self.arguments: list[JavaType] = []

    def class_name(self) -> str:
        """A class type's internal name, with `$` for each dot."""
        return self.name if self.inner is None else f"{self.inner.class_name()}${self.name}"


class TypeParameter:
    __slots__ = ("class_bound", "interface_bounds", "name", "start")

    def __init__(self, name: str, start: int) -> None:
        self.name = name
        self.start = start
        self.class_bound: JavaType | None = None
        self.interface_bounds: list[JavaType] = []


class ParsedSignature:
    """A class's, method's or field's signature. With an `error`, the rest is incomplete."""

    __slots__ = ("classes", "error", "main", "parameters", "throws", "type_parameters", "types")

    def __init__(self) -> None:
        self.type_parameters: list[TypeParameter] = []
        self.parameters: list[JavaType] = []
        self.main: JavaType | None = None
        """The superclass, the result or the field's type."""
        self.types: list[JavaType] = []
        """A class's superinterfaces."""
        self.throws: list[JavaType] = []
        self.classes: list[JavaType] = []
        """Every class type in it, from left to right."""
        self.error: str | None = None


def parse_class_signature(text: str) -> ParsedSignature:
    return _Parser(text).parse("class")


def parse_method_signature(text: str) -> ParsedSignature:
    return _Parser(text).parse("method")


def parse_field_signature(text: str) -> ParsedSignature:
    """Also that of a record component or a local variable."""
    return _Parser(text).parse("field")


class _MalformedError(Exception):
    pass


class _Parser:
    __slots__ = ("at", "result", "text")

    def __init__(self, text: str) -> None:
        self.text = text
        self.at = 0
        self.result = ParsedSignature()

    def parse(self, owner: str) -> ParsedSignature:
        try:
            if owner == "class":
                self._class()
            elif owner == "method":
                self._method()
            else:
                self.result.main = self._reference(0)
            if self.at < len(self.text):
                raise self._expected("the end")
        except _MalformedError as error:
            self.result.error = str(error)
        return self.result

    def _class(self) -> None:
        self._type_parameters()
        self.result.main = self._class_type(0)
        while self.at < len(self.text):
            self.result.types.append(self._class_type(0))

    def _method(self) -> None:
        self._type_parameters()
        self._expect("(")
        while not self._take(")"):
            self.result.parameters.append(self._type(0))
        if self._take("V"):
            self.result.main = JavaType(PRIMITIVE, "V", self.at - 1)
        else:
            self.result.main = self._type(0)
        while self._take("^"):
            if self._next() == "[":
                raise self._expected("a class or a type variable")
            self.result.throws.append(self._reference(0))

    def _type_parameters(self) -> None:
        if not self._take("<"):
            return
        while True:
            start = self.at
            parameter = TypeParameter(self._name(_IDENTIFIER), start)
            self._expect(":")
            if self._next() in ("L", "T", "[") and not self._at_type_parameter():
                parameter.class_bound = self._reference(0)
            while self._take(":"):
                parameter.interface_bounds.append(self._reference(0))
            self.result.type_parameters.append(parameter)
            if self._take(">"):
                return

    def _at_type_parameter(self) -> bool:
        """After a parameter with no bound at all, the next one's name may start with L or T."""
        match = _IDENTIFIER.match(self.text, self.at)
        return match is not None and self.text.startswith(":", match.end())

    def _type(self, depth: int) -> JavaType:
        letter = self._next()
        if letter and letter in "BCDFIJSZ":
            self.at += 1
            return JavaType(PRIMITIVE, letter, self.at - 1)
        return self._reference(depth)

    def _reference(self, depth: int) -> JavaType:
        start = self.at
        letter = self._next()
        if letter == "L":
            return self._class_type(depth)
        if letter == "T":
            self.at += 1
            variable = JavaType(VARIABLE, self._name(_IDENTIFIER), start + 1)
            self._expect(";")
            return variable
        if letter != "[":
            raise self._expected("a type")
        while self._take("["):
            pass
        return JavaType(ARRAY, self.text[start : self.at], start, self._type(depth))

    def _class_type(self, depth: int) -> JavaType:
        self._expect("L")
        found: JavaType | None = None
        while found is None or self._take("."):
            if depth > MAX_NESTING:
                raise _MalformedError(f"its types nest past the limit of {MAX_NESTING}")
            make_room_for_nesting(depth)
            depth += 1
            start = self.at
            name = self._name(_QUALIFIED if found is None else _IDENTIFIER)
            found = JavaType(CLASS_TYPE, name, start, found)
            self.result.classes.append(found)
            if self._take("<"):
                found.arguments.append(self._argument(depth))
                while not self._take(">"):
                    found.arguments.append(self._argument(depth))
        self._expect(";")
        return found

    def _argument(self, depth: int) -> JavaType:
        start = self.at
        letter = self._next()
        if letter not in ("*", "+", "-"):
            return self._reference(depth)
        self.at += 1
        return JavaType(WILDCARD, letter, start, None if letter == "*" else self._reference(depth))

    def _name(self, pattern: re.Pattern[str]) -> str:
        match = pattern.match(self.text, self.at)
        if match is None:
            raise self._expected("a name")
        name = match.group()
        self.at += len(name)
        return name

    def _next(self) -> str:
        return self.text[self.at] if self.at < len(self.text) else ""

    def _take(self, letter: str) -> bool:
        if self._next() != letter:
            return False
        self.at += 1
        return True

    def _expect(self, letter: str) -> None:
        if not self._take(letter):
            raise self._expected(f"'{letter}'")

    def _expected(self, what: str) -> _MalformedError:
        found = ascii(self._next()) if self._next() else "the end"
        return _MalformedError(f"expected {what} at character {self.at + 1}, found {found}")
