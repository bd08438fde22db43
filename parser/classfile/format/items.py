"""Every byte of a class file, under the specification's name for the item that it belongs to."""

from bisect import bisect_right
from typing import Any, Final, NamedTuple

from classfile.format import layout
from classfile.format.attribute import HEADER_SIZE, Attribute
from classfile.format.constants import CLASS, CONSTANT_KINDS, DAMAGED, UNUSABLE, UTF8
from classfile.format.flags import CLASS_FLAGS, FIELD_FLAGS, METHOD_FLAGS, FlagSet
from classfile.format.instructions import Instruction, decode
from classfile.format.layout import Attributes, Blob, Element, Nested, Number, Table, flags, index
from classfile.format.model import NOT_READ, ClassFile, Member
from classfile.format.scala.inline_info import INLINE_INFO, inline_info

# The kinds of item.
HEADING: Final = "heading"
"""Takes no bytes, and opens a structure: the items one level deeper that follow it."""
VALUE: Final = "value"
"""A number, which `element` describes."""
TEXT: Final = "text"
"""The bytes of a Utf8 constant, whose index is `value`."""
BYTES: Final = "bytes"
INSTRUCTION: Final = "instruction"
UNREAD: Final = "unread"
"""What is left of an attribute or of the file from where reading stopped."""

_U2: Final = Number(2)
_U4: Final = Number(4)
_CONSTANT_TAG: Final = Number(1, layout.TAG, names={t: k.name for t, k in CONSTANT_KINDS.items()})


class Item(NamedTuple):
    kind: str
    offset: int
    size: int
    depth: int
    name: str
    value: int = 0
    """For a heading, the pool index or the row's number in its table; -1 where it has neither."""
    element: Number | None = None
    subject: Member | Attribute | Instruction | None = None


def items(cf: ClassFile) -> list[Item]:
    """In file order, with no gap and no overlap."""
    return _walked(_Walk(cf, -1))


def items_around(cf: ClassFile, offset: int) -> list[Item]:
    """The same, less the constants, members and class attributes that do not hold that byte."""
    return _walked(_Walk(cf, offset))


def _walked(walk: "_Walk") -> list[Item]:
    cf = walk.cf
    if cf.major_version != NOT_READ:
        try:
            walk.class_file()
        except _StoppedError:
            walk.depth = 0
    walk.take(UNREAD, "trailing bytes" if cf.complete else "unread bytes", len(cf.data))
    return walk.items


class _StoppedError(Exception):
    pass


class _Walk:
    def __init__(self, cf: ClassFile, around: int) -> None:
        self.cf = cf
        self.around = around
        self.items: list[Item] = []
        self.at = 0
        self.limit = cf.end
        self.depth = 0

    def passes_over(self, end: int) -> bool:
        """Go to `end`, if what lies before it is whole and is not wanted."""
        if self.around < 0 or self.at <= self.around < end or end >= self.limit:
            return False
        self.at = end
        return True

    def number(self, name: str, element: Number = _U2) -> int:
        end = self.at + element.size
        if end > self.limit:
            raise _StoppedError
        value = int.from_bytes(self.cf.data[self.at : end], "big")
        name = element.label or name
        self.items.append(Item(VALUE, self.at, element.size, self.depth, name, value, element))
        self.at = end
        return value

    def take(self, kind: str, name: str, end: int, value: int = 0) -> None:
        if end > self.at:
            self.items.append(Item(kind, self.at, end - self.at, self.depth, name, value))
            self.at = end

    def open(self, name: str, number: int, subject: Member | Attribute | None = None) -> None:
        if self.at >= self.limit:
            raise _StoppedError
        self.items.append(Item(HEADING, self.at, 0, self.depth, name, number, None, subject))
        self.depth += 1

    def class_file(self) -> None:
        cf = self.cf
        self.number("magic", _U4)
        self.number("minor_version")
        self.number("major_version")
        self.number("constant_pool_count")
        self.constants()
        self.number("access_flags", flags(CLASS_FLAGS))
        self.number("this_class", index(CLASS))
        self.number("super_class", index(CLASS, optional=True))
        for number in range(self.number("interfaces_count")):
            self.number(f"interfaces[{number}]", index(CLASS))
        self.members("fields", cf.fields, FIELD_FLAGS, layout.FIELD_DESCRIPTOR)
        self.members("methods", cf.methods, METHOD_FLAGS, layout.METHOD_DESCRIPTOR)
        self.attributes({attribute.offset: attribute for attribute in cf.attributes})

    def constants(self) -> None:
        pool = self.cf.pool
        numbers = range(1, pool.size)
        if self.around >= 0 and pool.size > 1 and DAMAGED not in pool.tags:
            near = max(bisect_right(pool.offsets, self.around) - 2, 1)
            numbers = range(near, min(near + 2, pool.size))
        for number in numbers:
            if pool.tags[number] != UNUSABLE:
                self.at = pool.offsets[number]
                self.constant(number)
        self.at = pool.end

    def constant(self, number: int) -> None:
        pool = self.cf.pool
        self.open("constant_pool", number)
        tag = self.number("tag", _CONSTANT_TAG)
        if pool.tags[number] == DAMAGED:
            later = [at for at in pool.offsets[number + 1 : number + 3] if at >= self.at]
            self.take(UNREAD, "unread bytes", later[0] if later else pool.end)
        else:
            for name, element in CONSTANT_KINDS[tag].items:
                self.number(name, element)
            if tag == UTF8:
                self.take(TEXT, "bytes", self.at + len(pool.raw_utf8(number)), number)
        self.depth -= 1

    def members(self, name: str, members: list[Member], flag_set: FlagSet, content: str) -> None:
        count = self.number(f"{name}_count")
        for number, member in enumerate(members):
            if self.passes_over(member.end):
                continue
            self.open(name, number, member)
            self.number("access_flags", flags(flag_set))
            self.number("name_index", index(UTF8, content=layout.NAME))
            self.number("descriptor_index", index(UTF8, content=content))
            self.attributes({attribute.offset: attribute for attribute in member.attributes})
            self.depth -= 1
        if len(members) < count:
            raise _StoppedError

    def attributes(self, by_offset: dict[int, Attribute]) -> None:
        for number in range(self.number("attributes_count")):
            attribute = by_offset.get(self.at)
            if attribute is None:
                raise _StoppedError
            if self.depth or not self.passes_over(attribute.end):
                self.attribute(attribute, number)

    def attribute(self, attribute: Attribute, number: int) -> None:
        depth, limit = self.depth, self.limit
        self.open("attributes", number, attribute)
        self.number("attribute_name_index", index(UTF8, content=layout.ATTRIBUTE_NAME))
        self.number("attribute_length", _U4)
        self.limit = attribute.end
        if inline_info(self.cf.pool, attribute) is not None:
            self.structure(INLINE_INFO.structure, {})
        elif attribute.kind is None or (attribute.problem is not None and not attribute.in_force):
            self.take(BYTES, "info", attribute.end)
        else:
            problem = attribute.problem
            if problem is not None and problem.offset >= attribute.offset + HEADER_SIZE:
                self.limit = problem.offset
            children = {child.offset: child for child in attribute.children()}
            try:
                self.structure(attribute.kind.structure, children)
            except _StoppedError:
                self.depth = depth + 1
            self.take(UNREAD, "unread bytes", attribute.end)
        self.depth, self.limit = depth, limit

    def structure(self, structure: type[Any], children: dict[int, Attribute]) -> None:
        first_byte = self.cf.data[self.at] if self.at < self.limit else 0
        for name, element in layout.elements(structure, first_byte):
            self.element(name, element, children)

    def element(self, name: str, element: Element, children: dict[int, Attribute]) -> None:
        if isinstance(element, Number):
            self.number(name, element)
        elif isinstance(element, Table):
            self.table(name, element, children)
        elif isinstance(element, Nested):
            self.open(name, -1)
            self.structure(element.structure(), children)
            self.depth -= 1
        elif isinstance(element, Attributes):
            self.attributes(children)
        else:
            self.blob(name, element)

    def table(self, name: str, table: Table, children: dict[int, Attribute]) -> None:
        count = table.fixed_count
        if table.count_size:
            count = self.number(table.count_name, Number(table.count_size))
        for number in range(count):
            if isinstance(table.row, Number):
                self.number(f"{name}[{number}]", table.row)
            else:
                self.open(name, number)
                self.structure(table.row(), children)
                self.depth -= 1

    def blob(self, name: str, blob: Blob) -> None:
        length = self.limit - self.at
        if blob.length_size:
            length = self.number(blob.length_name, Number(blob.length_size))
        start = self.at
        end = min(start + length, self.limit)
        if name != "code":
            self.take(BYTES, name, end)
        elif end > start:
            self.open(name, -1)
            for step in decode(self.cf.data[start:end]):
                at = start + step.pc
                self.items.append(
                    Item(INSTRUCTION, at, step.length, self.depth, step.op.name, subject=step)
                )
            self.depth -= 1
            self.at = end
        if end < start + length:
            raise _StoppedError
