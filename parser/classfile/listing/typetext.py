"""Descriptors and signatures, as they are stored and as Java, with each name in them marked."""

from classfile.format import signatures
from classfile.format.descriptors import (
    PRIMITIVES,
    class_names,
    is_field_descriptor,
    split_method,
)
from classfile.format.escape import escape
from classfile.format.signatures import JavaType, ParsedSignature, TypeParameter
from classfile.listing import kinds
from classfile.listing.quoting import styled
from classfile.listing.writer import Writer

_Name = tuple[int, int, str, str]  # start, end, kind, text


def stored_descriptor(out: Writer, text: str, style: int) -> str:
    if not out.marking:
        return styled(text, style)
    names: list[_Name] = []
    if is_field_descriptor(text) or split_method(text) is not None:
        names = [(at, at + len(name), kinds.CLASS_NAME, name) for at, name in class_names(text)]
    return out.mark(kinds.DESCRIPTOR, _with_names(out, text, names, style), text=text)


def stored_signature(out: Writer, text: str, style: int) -> str:
    if not out.marking:
        return styled(text, style)
    names: list[_Name] = []
    parsed = any_signature(text)
    if parsed is not None:
        for parameter in parsed.type_parameters:
            end = parameter.start + len(parameter.name)
            names.append((parameter.start, end, kinds.TYPE_VARIABLE, parameter.name))
            for bound in _bounds(parameter):
                _gather_names(bound, names)
        for part in (*parsed.parameters, parsed.main, *parsed.types, *parsed.throws):
            _gather_names(part, names)
    return out.mark(kinds.SIGNATURE, _with_names(out, text, names, style), text=text)


def any_signature(text: str) -> ParsedSignature | None:
    """`text` as the signature of a field, a method or a class, whichever it can be."""
    parsed = signatures.parse_field_signature(text)
    if parsed.error is not None:
        parsed = signatures.parse_method_signature(text)
    if parsed.error is not None:
        parsed = signatures.parse_class_signature(text)
    return parsed if parsed.error is None else None


def _gather_names(part: JavaType | None, names: list[_Name]) -> None:
    if part is None:
        return
    _gather_names(part.inner, names)
    end = part.start + len(part.name)
    if part.kind == signatures.CLASS_TYPE:
        names.append((part.start, end, kinds.CLASS_NAME, part.class_name()))
    elif part.kind == signatures.VARIABLE:
        names.append((part.start, end, kinds.TYPE_VARIABLE, part.name))
    for argument in part.arguments:
        _gather_names(argument, names)


def _with_names(out: Writer, text: str, names: list[_Name], style: int) -> str:
    parts: list[str] = []
    done = 0
    for start, end, kind, name in names:
        parts.append(styled(text[done:start], style))
        parts.append(out.mark(kind, styled(text[start:end], style), text=name))
        done = end
    parts.append(styled(text[done:], style))
    return "".join(parts)


def java_class(out: Writer, name: str) -> str:
    """An internal name with dots for slashes."""
    shown = escape(name.replace("/", "."))
    return shown if name.startswith("[") else out.mark(kinds.CLASS_NAME, shown, text=name)


def java_descriptor(out: Writer, descriptor: str) -> str:
    """A well-formed field descriptor, or V, as Java."""
    element = descriptor.lstrip("[")
    if len(element) == 1:
        shown = out.mark(kinds.PRIMITIVE, PRIMITIVES[element])
    else:
        shown = java_class(out, element[1:-1])
    return shown + "[]" * (len(descriptor) - len(element))


def java_generic(out: Writer, part: JavaType | None) -> str:
    """One type of a signature, as Java."""
    if part is None:
        return ""
    kind = part.kind
    if kind == signatures.CLASS_TYPE:
        if part.inner is None:
            shown = java_class(out, part.name)
        else:
            simple = out.mark(kinds.CLASS_NAME, escape(part.name), text=part.class_name())
            shown = f"{java_generic(out, part.inner)}.{simple}"
        return f"{shown}<{java_generics(out, part.arguments)}>" if part.arguments else shown
    if kind == signatures.VARIABLE:
        return out.mark(kinds.TYPE_VARIABLE, escape(part.name), text=part.name)
    if kind == signatures.PRIMITIVE:
        return out.mark(kinds.PRIMITIVE, PRIMITIVES[part.name])
    if kind == signatures.ARRAY:
        return java_generic(out, part.inner) + "[]" * len(part.name)
    if part.inner is None:
        return "?"
    relation = out.mark(kinds.KEYWORD, "extends" if part.name == "+" else "super")
    return f"? {relation} {java_generic(out, part.inner)}"


def java_generics(out: Writer, parts: list[JavaType]) -> str:
    return ", ".join([java_generic(out, part) for part in parts])


def java_type_parameters(out: Writer, parameters: list[TypeParameter]) -> str:
    """`<T extends A & B, U extends C>`, or nothing."""
    shown: list[str] = []
    for parameter in parameters:
        name = out.mark(kinds.TYPE_VARIABLE, escape(parameter.name), text=parameter.name)
        bounds = " & ".join([java_generic(out, bound) for bound in _bounds(parameter)])
        shown.append(f"{name} {out.mark(kinds.KEYWORD, 'extends')} {bounds}" if bounds else name)
    return f"<{', '.join(shown)}>" if shown else ""


def _bounds(parameter: TypeParameter) -> list[JavaType]:
    if parameter.class_bound is None:
        return parameter.interface_bounds
    return [parameter.class_bound, *parameter.interface_bounds]
