"""An attribute's text, by its declared layout; or its bare bytes, where it has no other."""

import bisect
from typing import Any, Final

from classfile.assembly import roles, shapes
from classfile.assembly.keywords import ATTRIBUTES, NONE
from classfile.assembly.printing.constants import (
    AS_DESCRIPTOR,
    AS_NAME,
    AS_PUNCTUATED,
    AS_STRING,
    ConstantPrinter,
    flag_text,
)
from classfile.assembly.problems import DamagedClassError
from classfile.assembly.shapes import Item, Shape, shape_of
from classfile.assembly.spelling import string_text
from classfile.format import mutf8
from classfile.format.attribute import Attribute
from classfile.format.constants import UTF8
from classfile.format.scala.inline_info import inline_info

_STYLES: Final = {
    roles.NAME: AS_NAME,
    roles.DESCRIPTOR: AS_DESCRIPTOR,
    shapes.SIGNATURE: AS_PUNCTUATED,
    roles.STRING: AS_STRING,
}


class Labels:
    """Those of one method."""

    __slots__ = ("_sorted", "places", "used")

    def __init__(self, places: set[int]) -> None:
        self.places = places
        self._sorted: list[int] = []
        self.used: set[int] = set()

    def at(self, pc: int) -> str:
        if pc not in self.places:
            raise DamagedClassError(f"no instruction starts at {pc}")
        self.used.add(pc)
        return f"L{pc}"

    def near(self, pc: int) -> str:
        """A JVM lets some tables point inside an instruction, or past the end."""
        if pc in self.places or not self.places:
            return self.at(pc)
        self._sorted = self._sorted or sorted(self.places)
        start = self._sorted[bisect.bisect(self._sorted, pc) - 1]
        return f"{self.at(start)}+{pc - start}"


class AttributePrinter:
    __slots__ = ("_constants", "_labels", "_start")

    def __init__(self, constants: ConstantPrinter, labels: Labels | None = None) -> None:
        self._constants = constants
        self._labels = labels or Labels(set())
        self._start = 0

    def text(self, attribute: Attribute, indent: str) -> str:
        """Each row of an outermost table has its own line, unless `indent` is a bare space."""
        kind = ATTRIBUTES.get(attribute.name or "")
        body = attribute.body or inline_info(self._constants.pool, attribute)
        if kind is not None and body and attribute.place in kind.places and not attribute.problem:
            try:
                words = self._structure(shape_of(kind.structure), body, indent)
                return f".{kind.name} {words}".rstrip(" ")
            except DamagedClassError:
                pass
        return self.as_bytes(attribute)

    def as_bytes(self, attribute: Attribute) -> str:
        name = self._constants.text(attribute.name_index, AS_STRING)
        return f".attribute {name} 0x{attribute.info.hex().upper()}"

    def _structure(self, shape: Shape, row: Any, indent: str) -> str:
        items = shape.items()
        if items and items[0].kind == shapes.TAG:
            items = shape.items(row[1])
        words: list[str] = []
        for item in items:
            value = row[item.position]
            if value or not item.keyword:
                words.append(self._item(item, value, indent))
        return " ".join(words)

    def _item(self, item: Item, value: Any, indent: str) -> str:
        kind = item.kind
        if kind == shapes.CONSTANT:
            if item.optional and not value:
                return NONE
            if item.tag == UTF8:
                return self._constants.text(value, _STYLES[item.role])
            return self._constants.of_tag(value, item.tag)
        if kind == shapes.PC:
            self._start = value
            return self._labels.near(value)
        if kind == shapes.PC_LENGTH:
            return self._labels.near(self._start + value)
        if kind == shapes.NUMBER or kind == shapes.TAG:
            return item.words.get(value) or str(value)
        if kind == shapes.FLAGS:
            assert item.flags is not None
            return f"{{{' '.join(flag_text(item.flags, value))}}}"
        if kind == shapes.BLOB:
            is_text = not item.size and mutf8.first_fault(value) < 0
            return string_text(mutf8.decode(value)) if is_text else f"0x{value.hex().upper()}"
        shape = item.shape
        if shape is None:
            return _table([self.text(attribute, " ") for attribute in value], " ")
        if kind == shapes.NESTED:
            return self._structure(shape, value, indent)
        table = _table([self._structure(shape, row, " ") for row in value], indent)
        return f"{item.keyword} {table}" if item.keyword else table


def _table(rows: list[str], indent: str) -> str:
    if not rows:
        return "{}"
    if indent == " ":
        return f"{{ {', '.join(rows)} }}"
    return "".join(["{", *[f"\n{indent}  {row}" for row in rows], f"\n{indent}}}"])
