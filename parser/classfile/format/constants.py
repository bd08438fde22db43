"""The seventeen kinds of constant (JVMS 4.4)."""

from typing import Final, NamedTuple

from classfile.format import layout
from classfile.format.layout import Number, index

UNUSABLE: Final = 0
"""Not a tag: index 0, the slot after a Long or Double, or an index outside the pool."""
DAMAGED: Final = 255
"""Not a tag: an entry of no known kind, which reading was able to step over."""

UTF8: Final = 1
INTEGER: Final = 3
FLOAT: Final = 4
LONG: Final = 5
DOUBLE: Final = 6
CLASS: Final = 7
STRING: Final = 8
FIELDREF: Final = 9
METHODREF: Final = 10
INTERFACE_METHODREF: Final = 11
NAME_AND_TYPE: Final = 12
METHOD_HANDLE: Final = 15
METHOD_TYPE: Final = 16
DYNAMIC: Final = 17
INVOKE_DYNAMIC: Final = 18
MODULE: Final = 19
PACKAGE: Final = 20

REF_GET_FIELD: Final = 1
REF_GET_STATIC: Final = 2
REF_PUT_FIELD: Final = 3
REF_PUT_STATIC: Final = 4
REF_INVOKE_VIRTUAL: Final = 5
REF_INVOKE_STATIC: Final = 6
REF_INVOKE_SPECIAL: Final = 7
REF_NEW_INVOKE_SPECIAL: Final = 8
REF_INVOKE_INTERFACE: Final = 9


class ReferenceKind(NamedTuple):
    """What a method handle does (JVMS 5.4.3.5), and the constants that it may name (4.4.8)."""

    name: str
    tags: tuple[int, ...]
    summary: str


class ConstantKind(NamedTuple):
    tag: int
    name: str
    jvms: str
    since: int
    loadable_since: int | None
    items: tuple[tuple[str, Number], ...]
    """What follows the tag. A Utf8's bytes follow its one item, the length."""
    summary: str


_ANY_METHOD: Final = (METHODREF, INTERFACE_METHODREF)

# fmt: off
REFERENCE_KINDS: Final = {
    REF_GET_FIELD: ReferenceKind("REF_getField", (FIELDREF,), "reads an instance field"),
    REF_GET_STATIC: ReferenceKind("REF_getStatic", (FIELDREF,), "reads a static field"),
    REF_PUT_FIELD: ReferenceKind("REF_putField", (FIELDREF,), "writes an instance field"),
    REF_PUT_STATIC: ReferenceKind("REF_putStatic", (FIELDREF,), "writes a static field"),
    REF_INVOKE_VIRTUAL: ReferenceKind("REF_invokeVirtual", (METHODREF,), "calls a virtual method"),
    REF_INVOKE_STATIC: ReferenceKind("REF_invokeStatic", _ANY_METHOD, "calls a static method"),
    REF_INVOKE_SPECIAL: ReferenceKind(
        "REF_invokeSpecial", _ANY_METHOD, "calls an instance method without dispatch"),
    REF_NEW_INVOKE_SPECIAL: ReferenceKind(
        "REF_newInvokeSpecial", (METHODREF,), "creates an object and calls its constructor"),
    REF_INVOKE_INTERFACE: ReferenceKind(
        "REF_invokeInterface", (INTERFACE_METHODREF,), "calls an interface method"),
}

_WORD: Final = (("bytes", Number(4)),)
_TWO_WORDS: Final = (("high_bytes", Number(4)), ("low_bytes", Number(4)))
_MEMBER: Final = (("class_index", index(CLASS)), ("name_and_type_index", index(NAME_AND_TYPE)))
_COMPUTED: Final = (
    ("bootstrap_method_attr_index", Number(2, layout.BOOTSTRAP_INDEX)),
    ("name_and_type_index", index(NAME_AND_TYPE)),
)
_REFERENCE_KIND: Final = Number(1, names={n: kind.name for n, kind in REFERENCE_KINDS.items()})

CONSTANT_KINDS: Final = {kind.tag: kind for kind in (
    ConstantKind(UTF8, "Utf8", "4.4.7", 45, None, (("length", Number(2)),),
                 "Text in modified UTF-8: a name, a descriptor or the content of a string."),
    ConstantKind(INTEGER, "Integer", "4.4.4", 45, 45, _WORD,
                 "An int; also holds a boolean, byte, char or short."),
    ConstantKind(FLOAT, "Float", "4.4.4", 45, 45, _WORD, "A float."),
    ConstantKind(LONG, "Long", "4.4.5", 45, 45, _TWO_WORDS, "A long. It takes two pool indices."),
    ConstantKind(DOUBLE, "Double", "4.4.5", 45, 45, _TWO_WORDS,
                 "A double. It takes two pool indices."),
    ConstantKind(CLASS, "Class", "4.4.1", 45, 49,
                 (("name_index", index(UTF8, content=layout.CLASS_NAME)),),
                 "A class, interface or array type, by name."),
    ConstantKind(STRING, "String", "4.4.3", 45, 45, (("string_index", index(UTF8)),),
                 "An interned java.lang.String."),
    ConstantKind(FIELDREF, "Fieldref", "4.4.2", 45, None, _MEMBER,
                 "A field, by class, name and type."),
    ConstantKind(METHODREF, "Methodref", "4.4.2", 45, None, _MEMBER,
                 "A method of a class, by class, name and descriptor."),
    ConstantKind(INTERFACE_METHODREF, "InterfaceMethodref", "4.4.2", 45, None, _MEMBER,
                 "A method of an interface, by interface, name and descriptor."),
    ConstantKind(NAME_AND_TYPE, "NameAndType", "4.4.6", 45, None,
                 (("name_index", index(UTF8, content=layout.NAME)),
                  ("descriptor_index", index(UTF8, content=layout.DESCRIPTOR))),
                 "A member's name and descriptor, without its class."),
    ConstantKind(METHOD_HANDLE, "MethodHandle", "4.4.8", 51, 51,
                 (("reference_kind", _REFERENCE_KIND),
                  ("reference_index", index(FIELDREF, *_ANY_METHOD))),
                 "A handle that accesses a field or calls a method."),
    ConstantKind(METHOD_TYPE, "MethodType", "4.4.9", 51, 51,
                 (("descriptor_index", index(UTF8, content=layout.METHOD_DESCRIPTOR)),),
                 "Parameter and return types, as a java.lang.invoke.MethodType."),
    ConstantKind(DYNAMIC, "Dynamic", "4.4.10", 55, 55, _COMPUTED,
                 "A constant that a bootstrap method computes on first use."),
    ConstantKind(INVOKE_DYNAMIC, "InvokeDynamic", "4.4.10", 51, None, _COMPUTED,
                 "A call site that a bootstrap method links on first use."),
    ConstantKind(MODULE, "Module", "4.4.11", 53, None,
                 (("name_index", index(UTF8, content=layout.MODULE_NAME)),), "A module, by name."),
    ConstantKind(PACKAGE, "Package", "4.4.12", 53, None,
                 (("name_index", index(UTF8, content=layout.PACKAGE_NAME)),),
                 "A package of a module, by name."),
)}
# fmt: on

LOADABLE: Final = tuple(tag for tag, kind in CONSTANT_KINDS.items() if kind.loadable_since)

ENTRY_SIZES: Final = bytes(
    1 + sum(item.size for _, item in CONSTANT_KINDS[tag].items) if tag in CONSTANT_KINDS else 0
    for tag in range(256)
)
"""By tag: an entry's size in bytes, less a Utf8's text; 0 for what is not a tag."""
