"""A place in a class and the instruction there, each in a few words that need no listing."""

from typing import Final

from classfile.explain import java
from classfile.format import opcodes
from classfile.format.descriptors import PRIMITIVES
from classfile.format.instructions import Instruction
from classfile.format.model import ClassFile, Member

_CONCATENATION: Final = "makeConcatWithConstants"
_ARGUMENT: Final = "\x01"
_CONSTANT: Final = "\x02"


def spot_name(cf: ClassFile, member: Member | None = None, pc: int | None = None) -> str:
    """`a/B`, `a/B.x:I` or `a/B.m()V @16`, as HotSpot names places. Open Class by Name takes it."""
    name = cf.name or "?"
    if member is not None:
        descriptor = member.descriptor or ""
        name += f".{member.name}{'' if descriptor.startswith('(') else ':'}{descriptor}"
    return name if pc is None else f"{name} @{pc}"


def instruction_text(cf: ClassFile, instruction: Instruction) -> str:
    """The mnemonic, with a constant as Java writes it."""
    op, operand = instruction.op, instruction.operand
    if instruction.fault is not None or op.form == opcodes.NO_OPERAND:
        return op.name
    if op.uses_pool:
        return f"{op.name} {constant_text(cf, operand)}"
    if op.form == opcodes.ARRAY_TYPE:
        return f"{op.name} {PRIMITIVES.get(opcodes.ARRAY_TYPES.get(operand, ''), operand)}"
    if op.form == opcodes.INCREMENT:
        return f"{op.name} {operand}, {instruction.extra}"
    return op.name if instruction.cases is not None else f"{op.name} {operand}"


def constant_text(cf: ClassFile, index: int) -> str:
    pieces = concatenation(cf, index)
    if pieces is not None:
        return " + ".join("…" if each is None else java.string_literal(each) for each in pieces)
    text = java.constant(cf.pool, index) or f"#{index}"
    handles = [each for each in bootstrap_operands(cf, index)[1:3] if cf.pool.method_handle(each)]
    return f"{text} for {java.constant(cf.pool, handles[0])}" if handles else text


def bootstrap_operands(cf: ClassFile, index: int) -> list[int]:
    """The bootstrap method of a dynamic entry, then its arguments; none for any other entry."""
    site = cf.pool.dynamic(index)
    if site is None or site[0] >= len(cf.bootstrap_methods):
        return []
    row = cf.bootstrap_methods[site[0]]
    return [row.bootstrap_method_ref, *[cell.value for cell in row.bootstrap_arguments]]


def concatenation(cf: ClassFile, index: int) -> list[str | None] | None:
    """The text that a call site joins, with None for each value from the stack."""
    pool = cf.pool
    operands = bootstrap_operands(cf, index)
    handle = pool.method_handle(operands[0]) if len(operands) > 1 else None
    recipe = pool.string(operands[1]) if handle and handle[1].name == _CONCATENATION else None
    if recipe is None:
        return None
    constants = iter(operands[2:])
    pieces: list[str | None] = []
    for run in recipe.split(_ARGUMENT):
        text, *rest = run.split(_CONSTANT)
        text += "".join((pool.string(next(constants, 0)) or "") + after for after in rest)
        pieces += [text, None] if text else [None]
    return pieces[:-1]
