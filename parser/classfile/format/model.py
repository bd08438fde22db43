"""A class file and its members (JVMS 4.1, 4.5, 4.6)."""

from typing import Final

from classfile.format.attribute import Attribute, find_attribute, find_body
from classfile.format.instructions import Instruction, decode
from classfile.format.layout import Cell
from classfile.format.pool import ConstantPool
from classfile.format.problems import MISFRAMED, Problem
from classfile.format.structures import BootstrapMethod, BootstrapMethods, Code

MAGIC: Final = b"\xca\xfe\xba\xbe"
MINOR_VERSION_OFFSET: Final = 4
MAJOR_VERSION_OFFSET: Final = 6
POOL_COUNT_OFFSET: Final = 8
NOT_READ: Final = -1


class Member:
    """A field or method: access_flags at `offset`, then name_index and descriptor_index."""

    __slots__ = (
        "_instructions", "access_flags", "attributes", "descriptor", "descriptor_index", "end",
        "name", "name_index", "offset",
    )  # fmt: skip

    def __init__(self, pool: ConstantPool, offset: int) -> None:
        data = pool.data
        self.offset = offset
        self.end = offset + 6
        self.access_flags: int = data[offset] << 8 | data[offset + 1]
        self.name_index: int = data[offset + 2] << 8 | data[offset + 3]
        self.descriptor_index: int = data[offset + 4] << 8 | data[offset + 5]
        self.name: str | None = pool.utf8(self.name_index)
        self.descriptor: str | None = pool.utf8(self.descriptor_index)
        self.attributes: list[Attribute] = []
        self._instructions: list[Instruction] | None = None

    @property
    def code(self) -> Code | None:
        body = find_body(self.attributes, "Code")
        return body if isinstance(body, Code) else None

    @property
    def instructions(self) -> list[Instruction]:
        """Those of `code`, decoded once."""
        if self._instructions is None:
            code = self.code
            self._instructions = [] if code is None else decode(code.code)
        return self._instructions


class ClassFile:
    """All that could be read. An item or a section that was not reached is NOT_READ or empty."""

    __slots__ = (
        "access_flags", "access_flags_offset", "attributes", "attributes_offset", "complete",
        "data", "end", "fields", "fields_offset", "file_problems", "interfaces",
        "interfaces_offset", "major_version", "methods", "methods_offset", "minor_version", "pool",
        "super_class", "this_class",
    )  # fmt: skip

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.minor_version = NOT_READ
        self.major_version = NOT_READ
        self.pool = ConstantPool(data, NOT_READ, b"\0", [0], 0)
        self.access_flags_offset = NOT_READ
        """this_class and super_class follow. Until they are read, all three are 0."""
        self.access_flags = 0
        self.this_class = 0
        self.super_class = 0
        # Each of these offsets is that of the section's count.
        self.interfaces_offset = NOT_READ
        self.fields_offset = NOT_READ
        self.methods_offset = NOT_READ
        self.attributes_offset = NOT_READ
        self.interfaces: list[Cell] = []
        self.fields: list[Member] = []
        self.methods: list[Member] = []
        self.attributes: list[Attribute] = []
        self.end = 0
        """Where reading stopped."""
        self.complete = False
        """Whether reading came to the end of the ClassFile structure."""
        self.file_problems: list[Problem] = []
        """The problems outside attributes, known without decoding any."""

    @property
    def name(self) -> str | None:
        return self.pool.class_name(self.this_class)

    @property
    def super_name(self) -> str | None:
        return self.pool.class_name(self.super_class)

    @property
    def bootstrap_methods(self) -> list[BootstrapMethod]:
        body = find_body(self.attributes, "BootstrapMethods")
        return body.bootstrap_methods if isinstance(body, BootstrapMethods) else []

    def attribute(self, name: str) -> Attribute | None:
        return find_attribute(self.attributes, name)

    def all_attributes(self) -> list[Attribute]:
        """In file order, with those inside a Code or Record that is in force."""
        found: list[Attribute] = []
        for member in self.fields:
            _gather(member.attributes, found)
        for member in self.methods:
            _gather(member.attributes, found)
        _gather(self.attributes, found)
        return found

    @property
    def problems(self) -> list[Problem]:
        """All that is wrong with the file's shape, in order. This decodes every attribute."""
        found = list(self.file_problems)
        for attribute in self.all_attributes():
            problem = attribute.problem
            if problem is not None and (attribute.in_force or problem.kind == MISFRAMED):
                found.append(problem)
        return sorted(found, key=_offset)


def _gather(attributes: list[Attribute], found: list[Attribute]) -> None:
    for attribute in attributes:
        found.append(attribute)
        if attribute.in_force:
            found.extend(attribute.children())


def _offset(problem: Problem) -> int:
    return problem.offset
