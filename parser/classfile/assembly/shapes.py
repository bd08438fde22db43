"""The declared layouts, flattened into the items that an attribute's text consists of."""

from typing import Any, Final

from classfile.assembly import roles
from classfile.format import layout
from classfile.format.flags import FlagSet
from classfile.format.layout import Attributes, Blob, Cell, Element, Nested, Number, Table

NUMBER: Final = 0
CONSTANT: Final = 1
PC: Final = 2
PC_LENGTH: Final = 3
FLAGS: Final = 4
TAG: Final = 5
TABLE: Final = 6
NESTED: Final = 7
BLOB: Final = 8
ATTRIBUTES: Final = 9

SIGNATURE: Final = "signature"
"""Beside the roles of words, that of a Utf8 which is coloured as a descriptor but is none."""

_KINDS: Final = {
    layout.POOL_INDEX: CONSTANT,
    layout.PC: PC,
    layout.PC_LENGTH: PC_LENGTH,
    layout.FLAGS: FLAGS,
    layout.TAG: TAG,
}
_ROLES: Final = {
    layout.NAME: roles.NAME,
    layout.CLASS_NAME: roles.NAME,
    layout.DESCRIPTOR: roles.DESCRIPTOR,
    layout.FIELD_DESCRIPTOR: roles.DESCRIPTOR,
    layout.METHOD_DESCRIPTOR: roles.DESCRIPTOR,
    layout.RETURN_DESCRIPTOR: roles.DESCRIPTOR,
    layout.SIGNATURE: SIGNATURE,
}


class Item:
    __slots__ = (
        "flags", "keyword", "kind", "name", "optional", "place", "position", "role", "shape",
        "size", "tag", "values", "words",
    )  # fmt: skip

    def __init__(self, name: str, position: int, element: Element) -> None:
        self.name = name
        self.position = position
        """Where the structure holds its value."""
        self.kind: int = NUMBER
        self.size = 0
        """Of the number, the count or the length."""
        self.tag = 0
        """The kind of a constant; 0 where its text has to show that."""
        self.optional = False
        self.role: str = roles.NUMBER
        self.flags: FlagSet | None = None
        self.words: dict[int, str] = {}
        self.values: dict[str, int] = {}
        self.shape: Shape | None = None
        self.place = ""
        self.keyword = ""
        """What stands before a table, in a structure that has several."""
        if isinstance(element, Number):
            self._describe(element)
        elif isinstance(element, Table):
            self.kind, self.size = TABLE, element.count_size
            row = element.row
            self.shape = Shape(Cell, row) if isinstance(row, Number) else shape_of(row())
        elif isinstance(element, Nested):
            self.kind, self.shape = NESTED, shape_of(element.structure())
        elif isinstance(element, Blob):
            self.kind, self.size = BLOB, element.length_size
        elif isinstance(element, Attributes):
            self.kind, self.place = ATTRIBUTES, element.place

    def _describe(self, number: Number) -> None:
        self.kind = _KINDS.get(number.role, NUMBER)
        self.size = number.size
        self.tag = number.tags[0] if len(number.tags) == 1 else 0
        self.optional = number.optional
        self.flags = number.flags
        self.words = {value: name.split()[0] for value, name in (number.names or {}).items()}
        self.values = {word: value for value, word in self.words.items()}
        if self.kind == CONSTANT:
            self.role = _ROLES.get(number.content, roles.STRING)
        elif number.role == layout.LOCAL:
            self.role = roles.SLOT


class Shape:
    __slots__ = ("_cell", "_items", "structure")

    def __init__(self, structure: type[Any], cell: Number | None = None) -> None:
        self.structure = structure
        self._cell = cell
        self._items: dict[int, list[Item]] = {}

    def items(self, tag: int = 0) -> list[Item]:
        """Those of an instance with this tag. The tag itself is the first, whatever it is."""
        items = self._items.get(tag)
        if items is None:
            items = self._items[tag] = self._flatten(tag)
        return items

    def _flatten(self, tag: int) -> list[Item]:
        if self._cell is not None:
            return [Item("value", 1, self._cell)]
        fields: tuple[str, ...] = self.structure._fields
        items = [
            Item(name, fields.index(name), element)
            for name, element in layout.elements(self.structure, tag)
        ]
        tables = [item for item in items if item.kind == TABLE]
        if len(tables) > 1:
            for table in tables:
                table.keyword = table.name.removesuffix("_index")
        return items


_SHAPES: Final[dict[type[Any], Shape]] = {}


def shape_of(structure: type[Any]) -> Shape:
    shape = _SHAPES.get(structure)
    if shape is None:
        shape = _SHAPES[structure] = Shape(structure)
    return shape
