"""Constants and operands as values, in place of indices."""

from dataclasses import dataclass
from typing import Final, TypeAlias

from classfile.format import constants as c
from classfile.format import opcodes as o
from classfile.format.descriptors import java_type
from classfile.format.instructions import Instruction
from classfile.format.model import ClassFile

_DEEPEST: Final = 50


@dataclass(frozen=True, slots=True)
class Type:
    """A class (`java/lang/String`), an array type (`[I`) or a method type (`(I)V`)."""

    name: str


@dataclass(frozen=True, slots=True)
class Reference:
    """A field or method, as the class names it."""

    owner: str
    name: str
    descriptor: str


@dataclass(frozen=True, slots=True)
class Handle:
    """A method handle. Its `kind` is `REF_invokeStatic` or the like."""

    kind: str
    reference: Reference


@dataclass(frozen=True, slots=True)
class Dynamic:
    """A call site or a constant that a bootstrap method computes."""

    name: str
    descriptor: str
    bootstrap: Handle | None
    arguments: "tuple[Constant, ...]"


Constant: TypeAlias = int | float | str | Type | Reference | Handle | Dynamic | None
Operand: TypeAlias = Constant | dict[int, int]


class Constants:
    """The values of one class's pool. What is damaged, or defined by itself, is None."""

    def __init__(self, cf: ClassFile) -> None:
        self._cf = cf
        self._known: dict[int, Constant] = {}

    def operands(self, instruction: Instruction) -> tuple[Operand, ...]:
        form, operand = instruction.op.form, instruction.operand
        if instruction.fault is not None or form == o.NO_OPERAND:
            return ()
        if form == o.DIMENSIONS:
            return self.value(operand), instruction.extra
        if instruction.op.uses_pool:
            return (self.value(operand),)
        if form == o.INCREMENT:
            return operand, instruction.extra
        if form == o.ARRAY_TYPE:
            return (java_type(o.ARRAY_TYPES[operand]) if operand in o.ARRAY_TYPES else None,)
        return (operand,) if instruction.cases is None else (dict(instruction.cases), operand)

    def value(self, index: int, depth: int = 0) -> Constant:
        if index not in self._known and depth < _DEEPEST:
            self._known[index] = None
            self._known[index] = self._resolve(index, depth)
        return self._known.get(index)

    def _resolve(self, index: int, depth: int) -> Constant:
        pool = self._cf.pool
        if pool.tag(index) == c.STRING:
            return pool.string(index)
        if (name := pool.class_name(index) or pool.method_type(index)) is not None:
            return Type(name)
        if (member := pool.member(index)) is not None:
            return Reference(member.owner, member.name, member.descriptor)
        if (handle := pool.method_handle(index)) is not None and handle[0] in c.REFERENCE_KINDS:
            kind, member = handle
            reference = Reference(member.owner, member.name, member.descriptor)
            return Handle(c.REFERENCE_KINDS[kind].name, reference)
        if (site := pool.dynamic(index)) is not None:
            number, name, descriptor = site
            if number >= len(self._cf.bootstrap_methods):
                return Dynamic(name, descriptor, None, ())
            row = self._cf.bootstrap_methods[number]
            method = self.value(row.bootstrap_method_ref, depth + 1)
            arguments = tuple(self.value(cell.value, depth + 1) for cell in row.bootstrap_arguments)
            return Dynamic(
                name, descriptor, method if isinstance(method, Handle) else None, arguments
            )
        return pool.number(index)
