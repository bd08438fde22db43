"""A class, its members and its instructions, with names and values in place of indices.

A name that damage has taken is "".
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from classfile.api.findings import Finding
from classfile.api.operands import Constant, Constants, Operand
from classfile.explain.debug import Lines, source_file
from classfile.format import flags as f
from classfile.format.annotations import Annotations
from classfile.format.attribute import Attribute, find_body
from classfile.format.model import ClassFile, Member
from classfile.format.reader import read_class
from classfile.format.structures import ConstantValue, Signature


@dataclass(frozen=True, slots=True)
class Instruction:
    """One instruction. After `wide`, `mnemonic` is that of the instruction that it widens."""

    pc: int
    mnemonic: str
    operands: tuple[Operand, ...]
    line: int | None
    """Of the source, if the class says."""


class _Declaration:
    def __init__(
        self, cf: ClassFile, flag_set: f.FlagSet, flags: int, attributes: list[Attribute]
    ) -> None:
        self._cf = cf
        self._flag_set = flag_set
        self._flags = flags
        self._attributes = attributes

    @property
    def flags(self) -> frozenset[str]:
        """The access flags by name, such as `ACC_PUBLIC`."""
        return frozenset(flag.name for flag in f.flags_in(self._flag_set, self._flags))

    @property
    def signature(self) -> str | None:
        """The generic signature, if there is one."""
        body = find_body(self._attributes, "Signature")
        return self._cf.pool.utf8(body.signature_index) if isinstance(body, Signature) else None

    @property
    def annotations(self) -> tuple[str, ...]:
        """The names of the annotations' classes, the visible ones first."""
        names = []
        for kind in ("RuntimeVisibleAnnotations", "RuntimeInvisibleAnnotations"):
            body = find_body(self._attributes, kind)
            for annotation in body.annotations if isinstance(body, Annotations) else ():
                descriptor = self._cf.pool.utf8(annotation.type_index) or ""
                names.append(descriptor.removeprefix("L").removesuffix(";"))
        return tuple(names)


class _Member(_Declaration):
    def __init__(
        self, cf: ClassFile, constants: Constants, member: Member, flag_set: f.FlagSet
    ) -> None:
        super().__init__(cf, flag_set, member.access_flags, member.attributes)
        self._constants = constants
        self._member = member
        self.name: str = member.name or ""
        self.descriptor: str = member.descriptor or ""

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r} {self.descriptor!r}>"


class Field(_Member):
    """A field, with its `name` and `descriptor`."""

    @property
    def value(self) -> Constant:
        """That of its ConstantValue attribute, or None."""
        body = find_body(self._attributes, "ConstantValue")
        return (
            self._constants.value(body.constantvalue_index)
            if isinstance(body, ConstantValue)
            else None
        )


class Method(_Member):
    """A method, with its `name` and `descriptor`."""

    @cached_property
    def instructions(self) -> tuple[Instruction, ...]:
        """Its code; empty for an abstract or native method."""
        lines = Lines(self._member)
        return tuple(
            Instruction(each.pc, each.op.name, self._constants.operands(each), lines.at(each.pc))
            for each in self._member.instructions
        )


class Class(_Declaration):
    """All that could be read of one class file. `classfile.read` and `classes` make these."""

    def __init__(self, data: bytes, file: str, check: Callable[[], list[Finding]]) -> None:
        cf = read_class(data)
        super().__init__(cf, f.CLASS_FLAGS, cf.access_flags, cf.attributes)
        self._constants = Constants(cf)
        self._check = check
        self.file: str = file
        """The target as given, extended to the class; `<bytes>` for bytes."""
        self.data: bytes = data
        self.name: str = cf.name or ""
        self.super_name: str | None = cf.super_name
        self.version: tuple[int, int] = max(cf.major_version, 0), max(cf.minor_version, 0)
        """Major and minor."""

    @property
    def interfaces(self) -> tuple[str, ...]:
        """The names of its direct superinterfaces."""
        return tuple(self._cf.pool.class_name(cell.value) or "" for cell in self._cf.interfaces)

    @property
    def source_file(self) -> str | None:
        """The name of the file that it was compiled from, if it says."""
        return source_file(self._cf)

    @cached_property
    def fields(self) -> tuple[Field, ...]:
        """In the order of the file."""
        cf = self._cf
        return tuple(Field(cf, self._constants, each, f.FIELD_FLAGS) for each in cf.fields)

    @cached_property
    def methods(self) -> tuple[Method, ...]:
        """In the order of the file."""
        cf = self._cf
        return tuple(Method(cf, self._constants, each, f.METHOD_FLAGS) for each in cf.methods)

    @cached_property
    def findings(self) -> list[Finding]:
        """What `check` says of these bytes, worked out at first use."""
        return self._check()

    def __repr__(self) -> str:
        return f"<Class {self.name!r}>"
