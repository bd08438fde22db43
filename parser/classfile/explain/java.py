"""Types, members and constants as a Java programmer writes them. The results are raw text."""

from typing import Final

from classfile.format import constants as c
from classfile.format import signatures
from classfile.format.descriptors import (
    PRIMITIVES,
    is_field_descriptor,
    java_class,
    java_type,
    split_method,
)
from classfile.format.flags import (
    ACC_ABSTRACT,
    ACC_ANNOTATION,
    ACC_ENUM,
    ACC_INTERFACE,
    ACC_MODULE,
    CLASS_FLAGS,
    FlagSet,
    flags_in,
)
from classfile.format.pool import ConstantPool
from classfile.format.signatures import JavaType, ParsedSignature
from classfile.listing.floats import double_text, float_text

_STRING_ESCAPES: Final = str.maketrans(
    {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t", "\b": "\\b", "\f": "\\f"}
)
_LANG: Final = "java.lang."


def simple_type(descriptor: str) -> str:
    return java_type(descriptor).rpartition(".")[2]


def imported(name: str) -> str:
    """A qualified name as it reads with only java.lang imported."""
    simple = name.removeprefix(_LANG)
    return name if "." in simple else simple


def member(owner: str, name: str, descriptor: str) -> str:
    """`void java.io.PrintStream.println(String)`. The owner may be empty."""
    qualified = f"{java_class(owner)}.{name}" if owner else name
    parts = split_method(descriptor)
    if parts is None:
        if is_field_descriptor(descriptor):
            return f"{imported(java_type(descriptor))} {qualified}"
        return f"{qualified}:{descriptor}" if descriptor else qualified
    parameters = ", ".join(map(simple_type, parts[0]))
    if name == "<init>" and owner:
        return f"{java_class(owner)}({parameters})"
    return f"{simple_type(parts[1])} {qualified}({parameters})"


def descriptor_text(descriptor: str) -> str | None:
    """`void (java.lang.String, int)` or `int[]`; None if it is malformed."""
    parts = split_method(descriptor)
    if parts is not None:
        return f"{java_type(parts[1])} ({', '.join(map(java_type, parts[0]))})"
    return java_type(descriptor) if is_field_descriptor(descriptor) or descriptor == "V" else None


def modifiers(flag_set: FlagSet, value: int) -> str:
    return "".join(f"{flag.keyword} " for flag in flags_in(flag_set, value) if flag.keyword)


def class_header(name: str, flags: int, superclass: str | None, interfaces: list[str]) -> str:
    interface = flags & ACC_INTERFACE
    words = modifiers(CLASS_FLAGS, flags & ~ACC_ABSTRACT if interface else flags)
    kinds = (ACC_MODULE, "module"), (ACC_ANNOTATION, "@interface"), (ACC_INTERFACE, "interface")
    kind = next((word for mask, word in (*kinds, (ACC_ENUM, "enum")) if flags & mask), "class")
    text = f"{words}{kind} {java_class(name)}"
    if superclass and superclass != "java/lang/Object":
        text += f" extends {imported(java_class(superclass))}"
    if interfaces and not flags & ACC_ANNOTATION:
        names = ", ".join(imported(java_class(each)) for each in interfaces)
        text += f" {'extends' if interface else 'implements'} {names}"
    return text


def string_literal(text: str) -> str:
    return f'"{text.translate(_STRING_ESCAPES)}"'


def constant(pool: ConstantPool, index: int) -> str | None:
    """What a pool entry stands for; None if it, or an entry behind it, is not what it must be."""
    tag = pool.tag(index)
    if (number := pool.number(index)) is not None:
        return _number(tag, number)
    if (reference := pool.member(index)) is not None:
        return member(reference.owner, reference.name, reference.descriptor)
    if (handle := pool.method_handle(index)) is not None:
        return member(handle[1].owner, handle[1].name, handle[1].descriptor)
    if (named := pool.name_and_type(index)) is not None:
        return member("", *named)
    if (dynamic := pool.dynamic(index)) is not None:
        return member("", dynamic[1], dynamic[2])
    if (text := pool.string(index)) is not None:
        return string_literal(text)
    if (text := pool.method_type(index)) is not None:
        return descriptor_text(text) or text
    if (text := pool.class_name(index)) is not None:
        return java_class(text)
    if (text := pool.package_name(index)) is not None:
        return text.replace("/", ".")
    return pool.module_name(index) if tag == c.MODULE else pool.utf8(index)


def _number(tag: int, value: float) -> str:
    if tag == c.INTEGER or tag == c.LONG:
        return f"{value}L" if tag == c.LONG else str(value)
    box, text = ("Float", float_text(value)) if tag == c.FLOAT else ("Double", double_text(value))
    special = {"NaN": "NaN", "Infinity": "POSITIVE_INFINITY", "-Infinity": "NEGATIVE_INFINITY"}
    if text in special:
        return f"{box}.{special[text]}"
    return f"{text}f" if tag == c.FLOAT else text


def parse_signature(text: str) -> tuple[str, ParsedSignature]:
    """Whose signature a text is, `method`, `field` or `class`, going by its form."""
    if "(" in text:
        return "method", signatures.parse_method_signature(text)
    field = signatures.parse_field_signature(text)
    if field.error is None:
        return "field", field
    return "class", signatures.parse_class_signature(text)


def signature_text(owner: str, parsed: ParsedSignature, name: str = "") -> str:
    """A well-formed signature as a declaration of `name`."""
    variables = ", ".join(map(_type_parameter, parsed.type_parameters))
    variables = f"<{variables}> " if variables else ""
    main = _generic(parsed.main)
    if owner == "field":
        return f"{main} {name}".rstrip()
    if owner == "class":
        supertypes = f" implements {_all(parsed.types)}" if parsed.types else ""
        return f"{name}{variables or ' '}extends {main}{supertypes}".lstrip()
    throws = f" throws {_all(parsed.throws)}" if parsed.throws else ""
    return f"{variables}{main} {name}({_all(parsed.parameters)}){throws}"


def _type_parameter(parameter: signatures.TypeParameter) -> str:
    bounds = [_generic(bound) for bound in (parameter.class_bound, *parameter.interface_bounds)]
    shown = " & ".join(filter(None, bounds))
    return parameter.name if shown in ("", "Object") else f"{parameter.name} extends {shown}"


def _all(types: list[JavaType]) -> str:
    return ", ".join([_generic(each) for each in types])


def _generic(java: JavaType | None) -> str:
    if java is None:
        return ""
    if java.kind == signatures.PRIMITIVE:
        return PRIMITIVES[java.name]
    if java.kind == signatures.ARRAY:
        return _generic(java.inner) + "[]" * len(java.name)
    if java.kind == signatures.WILDCARD:
        return {"*": "?", "+": "? extends ", "-": "? super "}[java.name] + _generic(java.inner)
    if java.inner is not None:
        name = f"{_generic(java.inner)}.{java.name}"
    else:
        name = imported(java.name.replace("/", "."))
    return f"{name}<{_all(java.arguments)}>" if java.arguments else name
