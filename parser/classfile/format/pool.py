"""The constant pool: entries are found once and decoded on demand."""

import struct
from typing import Final

from classfile.format import mutf8
from classfile.format.constants import (
    CLASS,
    CONSTANT_KINDS,
    DAMAGED,
    DOUBLE,
    DYNAMIC,
    FIELDREF,
    FLOAT,
    INTEGER,
    INTERFACE_METHODREF,
    INVOKE_DYNAMIC,
    LONG,
    METHOD_HANDLE,
    METHOD_TYPE,
    MODULE,
    NAME_AND_TYPE,
    PACKAGE,
    STRING,
    UNUSABLE,
    UTF8,
)

_NUMBER_FORMATS: Final = {INTEGER: ">i", FLOAT: ">f", LONG: ">q", DOUBLE: ">d"}


class MemberRef:
    """A Fieldref, Methodref or InterfaceMethodref, with its names looked up."""

    __slots__ = ("descriptor", "name", "owner", "tag")

    def __init__(self, tag: int, owner: str, name: str, descriptor: str) -> None:
        self.tag = tag
        self.owner = owner
        self.name = name
        self.descriptor = descriptor


class ConstantPool:
    """Any int may be given as an index: a wrong index, or a wrong one behind it, gives None."""

    __slots__ = ("_members", "_texts", "count", "data", "end", "offsets", "size", "tags")

    def __init__(self, data: bytes, count: int, tags: bytes, offsets: list[int], end: int) -> None:
        self.data = data
        self.count = count
        """constant_pool_count, as the file gives it."""
        self.size = len(tags)
        """One more than the last index that was read; less than `count` in a damaged file."""
        self.tags = tags
        self.offsets = offsets
        """By index, the offset of the tag. The slot after a Long or Double repeats its offset."""
        self.end = end
        self._texts: list[str | None] = [None] * self.size
        self._members: list[MemberRef | None] = [None] * self.size

    def tag(self, index: int) -> int:
        return self.tags[index] if 0 < index < self.size else UNUSABLE

    def first(self, index: int) -> int:
        """The first item of an entry that exists and is no number or Utf8."""
        data = self.data
        at = self.offsets[index]
        if data[at] == METHOD_HANDLE:
            return data[at + 1]
        return data[at + 1] << 8 | data[at + 2]

    def second(self, index: int) -> int:
        """The second item of an entry that exists and has two."""
        data = self.data
        at = self.offsets[index]
        if data[at] == METHOD_HANDLE:
            return data[at + 2] << 8 | data[at + 3]
        return data[at + 3] << 8 | data[at + 4]

    def raw_utf8(self, index: int) -> bytes:
        """The bytes of an entry that is a Utf8."""
        data = self.data
        start = self.offsets[index] + 3
        return data[start : start + (data[start - 2] << 8 | data[start - 1])]

    def utf8(self, index: int) -> str | None:
        if not 0 < index < self.size:
            return None
        text = self._texts[index]
        if text is None and self.tags[index] == UTF8:
            text = self._texts[index] = mutf8.decode(self.raw_utf8(index))
        return text

    def number(self, index: int) -> int | float | None:
        code = _NUMBER_FORMATS.get(self.tag(index))
        if code is None:
            return None
        value: int | float = struct.unpack_from(code, self.data, self.offsets[index] + 1)[0]
        return value

    def class_name(self, index: int) -> str | None:
        """In internal form; for an array type, its descriptor."""
        return self._text_behind(index, CLASS)

    def string(self, index: int) -> str | None:
        return self._text_behind(index, STRING)

    def method_type(self, index: int) -> str | None:
        return self._text_behind(index, METHOD_TYPE)

    def module_name(self, index: int) -> str | None:
        return self._text_behind(index, MODULE)

    def package_name(self, index: int) -> str | None:
        return self._text_behind(index, PACKAGE)

    def name_and_type(self, index: int) -> tuple[str, str] | None:
        if self.tag(index) != NAME_AND_TYPE:
            return None
        name = self.utf8(self.first(index))
        descriptor = self.utf8(self.second(index))
        return None if name is None or descriptor is None else (name, descriptor)

    def member(self, index: int) -> MemberRef | None:
        if not 0 < index < self.size:
            return None
        member = self._members[index]
        if member is None and FIELDREF <= self.tags[index] <= INTERFACE_METHODREF:
            owner = self.class_name(self.first(index))
            named = self.name_and_type(self.second(index))
            if owner is not None and named is not None:
                member = MemberRef(self.tags[index], owner, named[0], named[1])
                self._members[index] = member
        return member

    def method_handle(self, index: int) -> tuple[int, MemberRef] | None:
        """The reference kind, and the member."""
        member = self.member(self.second(index)) if self.tag(index) == METHOD_HANDLE else None
        return None if member is None else (self.first(index), member)

    def dynamic(self, index: int) -> tuple[int, str, str] | None:
        """The bootstrap index, name and descriptor of a Dynamic or InvokeDynamic."""
        if not DYNAMIC <= self.tag(index) <= INVOKE_DYNAMIC:
            return None
        named = self.name_and_type(self.second(index))
        return None if named is None else (self.first(index), named[0], named[1])

    def describe(self, index: int) -> str:
        """What stands at an index, to follow "#7 is" in a message."""
        tag = self.tag(index)
        if tag == DAMAGED:
            return "damaged"
        if tag != UNUSABLE:
            name = CONSTANT_KINDS[tag].name
            return f"an {name}" if name.startswith("I") else f"a {name}"
        if 0 < index < self.size:
            return f"the unusable second half of {self.describe(index - 1)}"
        if 0 < index < self.count:
            return "in the part of the pool that could not be read"
        return f"outside the pool (#1 to #{self.count - 1})"

    def _text_behind(self, index: int, tag: int) -> str | None:
        if 0 < index < self.size and self.tags[index] == tag:
            at = self.offsets[index]
            return self.utf8(self.data[at + 1] << 8 | self.data[at + 2])
        return None
