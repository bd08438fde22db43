"""The fixed words of assembly text."""

from typing import Final

from classfile.checks.verifier import types
from classfile.format import constants as c
from classfile.format.attributes import ATTRIBUTE_KINDS, AttributeKind
from classfile.format.descriptors import PRIMITIVES
from classfile.format.flags import FlagSet
from classfile.format.opcodes import (
    ARRAY_TYPES,
    INCREMENT,
    LOCAL,
    OPCODES,
    UNDEFINED,
    WIDE_PREFIX,
    Opcode,
)
from classfile.format.scala.inline_info import INLINE_INFO

FORMAT_VERSION: Final = 1
DEFAULT_MAJOR: Final = 52
NONE: Final = "none"
ANY: Final = "any"
WIDE_SUFFIX: Final = "_w"

MNEMONICS: Final[dict[str, Opcode]] = {
    **{op.name: op for op in OPCODES if op.form not in (WIDE_PREFIX, UNDEFINED)},
    **{op.name + WIDE_SUFFIX: op for op in OPCODES if op.form in (LOCAL, INCREMENT)},
}
"""As javap has them: `iload_w` is `wide iload`."""

MADE_FROM: Final = {
    "Code": "the instructions",
    "StackMapTable": "the instructions and any .frame lines",
    "BootstrapMethods": "the dynamic constants, invokedynamic instructions and .bootstrap lines",
}
"""The attributes that have no directive of their own."""
ATTRIBUTES: Final[dict[str, AttributeKind]] = {
    kind.name: kind
    for kind in (*ATTRIBUTE_KINDS.values(), INLINE_INFO)
    if kind.name not in MADE_FROM
}

DIRECTIVES: Final[dict[str, str]] = {
    ".bytecode": "The version of this text's format: `.bytecode 1`.",
    ".class": "Starts a class: `.class public super a/B`.",
    ".version": "The class file's major version, and perhaps its minor one: `.version 61`.",
    ".super": "The superclass, if it is not Object: `.super a/Base`.",
    ".implements": "One superinterface: `.implements java/lang/Runnable`.",
    ".bootstrap": "Names a bootstrap method: `.bootstrap B0 REF_invokeStatic a/B.m:… { 1 }`.",
    ".field": "Starts a field: `.field private count:I`.",
    ".method": "Starts a method: `.method public static main:([Ljava/lang/String;)V`.",
    ".line": "The source line of the instructions that follow: `.line 12`.",
    ".catch": "An exception handler: `.catch java/io/IOException from L0 to L5 using L9`.",
    ".limit": "A least max_stack or max_locals: `.limit stack 4`, `.limit locals 2`.",
    ".frame": "Types that cannot be computed: `.frame local 3 a/Base, stack 0 a/Base`.",
    ".attribute": 'An attribute as bare bytes: `.attribute "Name" 0xCAFE`.',
    **{f".{kind.name}": kind.summary for kind in ATTRIBUTES.values()},
}

MEMBER_KINDS: Final = {
    "Field": c.FIELDREF,
    "Method": c.METHODREF,
    "InterfaceMethod": c.INTERFACE_METHODREF,
}
HANDLE_KINDS: Final = {kind.name: number for number, kind in c.REFERENCE_KINDS.items()}
ELEMENT_TYPES: Final = {PRIMITIVES[descriptor]: code for code, descriptor in ARRAY_TYPES.items()}
FRAME_TYPES: Final = {
    "top": types.TOP,
    "int": types.INT,
    "float": types.FLOAT,
    "double": types.DOUBLE,
    "long": types.LONG,
    "null": types.NULL,
    "uninitializedThis": types.UNINITIALIZED_THIS,
    "uninitialized": types.UNINITIALIZED,
}


def _usual_tag(op: Opcode) -> int:
    if op.name.startswith(("get", "put")):
        return c.FIELDREF
    if op.name == "invokeinterface":
        return c.INTERFACE_METHODREF
    if op.name == "invokedynamic":
        return c.INVOKE_DYNAMIC
    if op.name.startswith("invoke"):
        return c.METHODREF
    return c.CLASS if op.uses_pool and not op.name.startswith("ldc") else 0


USUAL_TAGS: Final = bytes([_usual_tag(op) for op in OPCODES])
"""By opcode, the kind of constant that its operand is unless the text says otherwise."""

_FLAG_WORDS: Final[dict[str, dict[str, int]]] = {}


def flag_words(flag_set: FlagSet) -> dict[str, int]:
    """Java's modifier, or else the flag's name without ACC_, in lower case."""
    words = _FLAG_WORDS.get(flag_set.owner)
    if words is None:
        words = _FLAG_WORDS[flag_set.owner] = {
            flag.keyword or flag.name.removeprefix("ACC_").lower(): flag.mask
            for flag in flag_set.flags
        }
    return words
