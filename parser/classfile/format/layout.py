"""The vocabulary in which the layout of a structure is declared.

A structure is a named tuple. Its first field is its byte offset, and each other field is
`Annotated` with the element that says how it is stored.
"""

from collections.abc import Callable, Iterable
from typing import Any, Final, NamedTuple, TypeAlias

from classfile.format.flags import FlagSet

# What a number stands for.
NUMBER: Final = "number"
TAG: Final = "tag"
POOL_INDEX: Final = "pool-index"
BOOTSTRAP_INDEX: Final = "bootstrap-index"
FLAGS: Final = "flags"
PC: Final = "pc"
PC_LENGTH: Final = "pc-length"
LOCAL: Final = "local"
LINE: Final = "line"

# What a Utf8 constant holds, for the index that points at it.
TEXT: Final = "text"
NAME: Final = "name"
CLASS_NAME: Final = "class-name"
MODULE_NAME: Final = "module-name"
PACKAGE_NAME: Final = "package-name"
ATTRIBUTE_NAME: Final = "attribute-name"
DESCRIPTOR: Final = "descriptor"
FIELD_DESCRIPTOR: Final = "field-descriptor"
METHOD_DESCRIPTOR: Final = "method-descriptor"
RETURN_DESCRIPTOR: Final = "return-descriptor"
SIGNATURE: Final = "signature"


class Number(NamedTuple):
    """An unsigned big-endian number."""

    size: int
    role: str = NUMBER
    tags: tuple[int, ...] = ()
    """For a pool index, the kinds of constant that it may name."""
    optional: bool = False
    """For a pool index, whether 0 may stand for "none"."""
    content: str = TEXT
    flags: FlagSet | None = None
    names: dict[int, str] | None = None
    """What each value is called. A TAG has no other values."""
    label: str = ""
    """The specification's name, where the field cannot have it."""


Structure: TypeAlias = Callable[[], type[Any]]
"""A structure, behind a lambda so that structures can hold each other."""


class Table(NamedTuple):
    """A count and that many rows. A row that is a bare number is read as a `Cell`."""

    count_name: str
    row: Number | Structure
    count_size: int = 2
    fixed_count: int = 0
    """The number of rows where `count_size` is 0."""


class Nested(NamedTuple):
    structure: Structure


class Blob(NamedTuple):
    """A length and that many bytes; with no length, the rest of the attribute."""

    length_name: str = ""
    length_size: int = 0


class Attributes(NamedTuple):
    """attributes_count and the attributes of a place."""

    place: str


Element: TypeAlias = Number | Table | Nested | Blob | Attributes


class ByTag:
    """A member of a union: present for some values of the structure's first field.

    An absent number reads as 0, an absent table as empty and an absent structure as None.
    """

    def __init__(self, *cases: tuple[Iterable[int], Element]) -> None:
        self.cases = {tag: element for tags, element in cases for tag in tags}


class Cell(NamedTuple):
    """One row of a table of bare numbers."""

    offset: int
    value: int


def index(*tags: int, optional: bool = False, content: str = TEXT) -> Number:
    return Number(2, POOL_INDEX, tags, optional, content)


def flags(flag_set: FlagSet) -> Number:
    return Number(2, FLAGS, flags=flag_set)


def declared(structure: type[Any]) -> list[tuple[str, Element | ByTag]]:
    """A structure's fields after `offset`, each with its declaration."""
    hints = structure.__annotations__
    return [(name, hints[name].__metadata__[0]) for name in structure._fields[1:]]


_PRESENT: Final[dict[tuple[type[Any], int], list[tuple[str, Element]]]] = {}


def elements(structure: type[Any], first_byte: int) -> list[tuple[str, Element]]:
    """The fields that are stored in an instance that starts with `first_byte`, in order."""
    present = _PRESENT.get((structure, first_byte))
    if present is None:
        chosen = [
            (name, element.cases.get(first_byte) if isinstance(element, ByTag) else element)
            for name, element in declared(structure)
        ]
        present = [(name, element) for name, element in chosen if element is not None]
        _PRESENT[structure, first_byte] = present
    return present


def offset_of(row: Any, field: str) -> int:
    """The byte offset of one field of a structure; for a table, of its count.

    For a field that the structure does not store, such as "", the offset just past its end.
    """
    offset: int = row.offset
    first = row[1] if len(row) > 1 and isinstance(row[1], int) else 0
    for name, element in elements(type(row), first & 0xFF):
        if name == field:
            break
        offset = _end(element, getattr(row, name), offset)
    return offset


def _end(element: Element, value: Any, start: int) -> int:
    if isinstance(element, Number):
        return start + element.size
    if isinstance(element, Blob):
        return start + element.length_size + len(value)
    if isinstance(element, Nested):
        return offset_of(value, "")
    if isinstance(element, Attributes):
        return int(value[-1].end) if value else start + 2
    if isinstance(element.row, Number):
        return start + element.count_size + element.row.size * len(value)
    return offset_of(value[-1], "") if value else start + element.count_size
