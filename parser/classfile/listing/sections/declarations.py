"""The line that declares a class, a field, a method or a record component, as Java would."""

from typing import Final

from classfile.format import flags as f
from classfile.format import signatures
from classfile.format.attribute import Attribute
from classfile.format.descriptors import is_field_descriptor, java_type, split_method
from classfile.format.escape import escape
from classfile.format.layout import Cell
from classfile.format.model import Member
from classfile.format.structures import Exceptions, Module, Signature
from classfile.listing import kinds
from classfile.listing.flagtext import modifiers
from classfile.listing.phrases import keep
from classfile.listing.pooltext import PoolText
from classfile.listing.typetext import (
    java_descriptor,
    java_generic,
    java_generics,
    java_type_parameters,
)
from classfile.listing.writer import Writer

_FIRST_WITH_DEFAULT_METHODS: Final = 52
_NOT_DEFAULT: Final = f.ACC_ABSTRACT | f.ACC_STATIC | f.ACC_PRIVATE
_BY_SIGNATURE: Final[dict[str, list[str]]] = {}
_BY_DESCRIPTOR: Final[dict[str, list[str]]] = {}


def last_body(attributes: list[Attribute], name: str) -> object:
    """As javap does, this takes the last of its name, whether or not the JVM would heed it."""
    body: object = None
    for attribute in attributes:
        if attribute.name == name:
            body = attribute.body
    return body


def class_declaration(names: PoolText) -> str:
    cf, out = names.cf, names.out
    flags = cf.access_flags
    is_interface = bool(flags & f.ACC_INTERFACE)
    shown = modifiers(out, f.CLASS_FLAGS, flags & ~f.ACC_ABSTRACT if is_interface else flags)
    module = last_body(cf.attributes, "Module") if flags & f.ACC_MODULE else None
    if isinstance(module, Module):
        return shown + _module_declaration(names, module)
    shown += out.mark(kinds.KEYWORD, "interface" if is_interface else "class") + " "
    name = names.dotted_class(cf.this_class)
    out.defining()
    shown += name
    parsed = signatures.parse_class_signature(_signature(names, cf.attributes))
    superclass = ""
    if parsed.error is None:
        shown += java_type_parameters(out, parsed.type_parameters)
        if not (is_interface and (parsed.type_parameters or parsed.types)):
            superclass = java_generic(out, parsed.main)
        interfaces = java_generics(out, parsed.types)
    else:
        if not is_interface and cf.super_class and cf.super_name != "java/lang/Object":
            superclass = names.dotted_class(cf.super_class)
        interfaces = class_list(names, cf.interfaces, ",")
    if superclass:
        shown += f" {out.mark(kinds.KEYWORD, 'extends')} {superclass}"
    if interfaces:
        relation = "extends" if is_interface else "implements"
        shown += f" {out.mark(kinds.KEYWORD, relation)} {interfaces}"
    return shown


def _module_declaration(names: PoolText, module: Module) -> str:
    out, pool = names.out, names.pool
    shown = modifiers(out, f.MODULE_FLAGS, module.module_flags) + out.mark(kinds.KEYWORD, "module")
    name = pool.module_name(module.module_name_index)
    if name is None:
        return f"{shown} {names.invalid(module.module_name_index, 'a Module')}"
    shown += " " + out.mark(kinds.MODULE_NAME, escape(name.replace("/", ".")), text=name)
    out.defining()
    if module.module_version_index:
        shown += "@" + names.word(module.module_version_index, kinds.STRING)
    return shown


def class_list(names: PoolText, cells: list[Cell], between: str) -> str:
    return between.join(
        [
            names.stands_for(cell.value, cell.offset, names.dotted_class(cell.value))
            for cell in cells
        ]
    )


def variable_declaration(
    names: PoolText, name_index: int, name_offset: int, descriptor_index: int,
    attributes: list[Attribute], defines: bool,
) -> str:  # fmt: skip
    """A field or a record component, without its modifiers."""
    out = names.out
    signature = _signature(names, attributes)
    parsed = signatures.parse_field_signature(signature) if signature else None
    if parsed is not None and parsed.error is None:
        shown = java_generic(out, parsed.main)
    else:
        descriptor = names.text(descriptor_index) or ""
        if is_field_descriptor(descriptor):
            shown = java_descriptor(out, descriptor)
        else:
            shown = out.mark(kinds.DAMAGE, "<invalid type>")
    name = _declared_name(names, name_index, descriptor_index, "", defines)
    return f"{shown} {names.stands_for(name_index, name_offset, name)};"


def member_declaration(names: PoolText, member: Member, kind: str) -> str:
    """`kind` is METHOD or FIELD."""
    if kind == kinds.METHOD:
        shown = _method_declaration(names, member)
    else:
        shown = modifiers(names.out, f.FIELD_FLAGS, member.access_flags) + variable_declaration(
            names, member.name_index, member.offset + 2, member.descriptor_index,
            member.attributes, True,
        )  # fmt: skip
    return names.out.mark(kinds.DECLARATION, shown)


def _method_declaration(names: PoolText, method: Member) -> str:
    cf, out = names.cf, names.out
    flags = method.access_flags
    shown = modifiers(out, f.METHOD_FLAGS, flags)
    if (
        cf.access_flags & f.ACC_INTERFACE
        and not flags & _NOT_DEFAULT
        and cf.major_version >= _FIRST_WITH_DEFAULT_METHODS
        and method.name != "<clinit>"
    ):
        shown += out.mark(kinds.KEYWORD, "default") + " "
    signature = _signature(names, method.attributes)
    types = _generic_method(out, signature) if signature else None
    variables, parameters, result, throws = types or _erased_method(
        out, names.text(method.descriptor_index) or ""
    )
    shown += variables
    if flags & f.ACC_VARARGS and "[]" in parameters:
        before, _, after = parameters.rpartition("[]")
        parameters = f"{before}...{after}"
    if method.name == "<clinit>":
        shown += _method_name(names, method, "{}")
    elif method.name == "<init>":
        holder = escape((names.class_text(cf.this_class) or "<init>").replace("/", "."))
        shown += f"{_method_name(names, method, holder)}({parameters})"
    else:
        shown += f"{result} {_method_name(names, method, '')}({parameters})"
    exceptions = last_body(method.attributes, "Exceptions")
    if isinstance(exceptions, Exceptions):
        cells = exceptions.exception_index_table
        throws = throws or ", ".join([names.dotted_class(cell.value) for cell in cells])
        shown += f" {out.mark(kinds.KEYWORD, 'throws')} {throws}"
    return shown + ";"


def _generic_method(out: Writer, signature: str) -> list[str] | None:
    """The type parameters, the parameters, the result and what is thrown; None if malformed."""
    known = None if out.marking else _BY_SIGNATURE.get(signature)
    if known is None:
        parsed = signatures.parse_method_signature(signature)
        if parsed.error is not None:
            return None
        variables = java_type_parameters(out, parsed.type_parameters)
        known = [
            variables and variables + " ",
            java_generics(out, parsed.parameters),
            java_generic(out, parsed.main),
            java_generics(out, parsed.throws),
        ]
        if not out.marking:
            keep(_BY_SIGNATURE, signature, known)
    return known


def _erased_method(out: Writer, descriptor: str) -> list[str]:
    known = None if out.marking else _BY_DESCRIPTOR.get(descriptor)
    if known is None:
        parts = split_method(descriptor)
        if parts is None:
            parameters = result = out.mark(kinds.DAMAGE, "<invalid type>")
        else:
            parameters = ", ".join([java_descriptor(out, part) for part in parts[0]])
            result = java_descriptor(out, parts[1])
        known = ["", parameters, result, ""]
        if not out.marking:
            keep(_BY_DESCRIPTOR, descriptor, known)
    return known


def outline_entry(names: PoolText, name_index: int, descriptor_index: int) -> tuple[str, str]:
    """A member's name and type for an outline: `charAt(int)` and `char`."""
    name = (names.pool.utf8(name_index) or f"#{name_index}")[:200]
    descriptor = names.pool.utf8(descriptor_index) or ""
    if len(descriptor) > 2000:
        return escape(name), ""
    parts = split_method(descriptor)
    if parts is None:
        return escape(name), _simple(descriptor)
    parameters = ", ".join([_simple(part) for part in parts[0]])
    return f"{escape(name)}({parameters})", _simple(parts[1])


def _simple(descriptor: str) -> str:
    return escape(java_type(descriptor).rpartition(".")[2])


def _method_name(names: PoolText, method: Member, shown: str) -> str:
    name = _declared_name(names, method.name_index, method.descriptor_index, shown, True)
    return names.stands_for(method.name_index, method.offset + 2, name)


def _declared_name(
    names: PoolText, name_index: int, descriptor_index: int, shown: str, defines: bool
) -> str:
    name = names.text(name_index)
    if name is None:
        return names.invalid(name_index, "a Utf8")
    if not names.out.marking:
        return shown or escape(name)
    whole = names.pool.utf8(name_index) or ""
    shown = names.member_name(shown or escape(name), whole, names.cf.name or "", descriptor_index)
    if defines:
        names.out.defining()
    return shown


def _signature(names: PoolText, attributes: list[Attribute]) -> str:
    body = last_body(attributes, "Signature")
    return (names.text(body.signature_index) or "") if isinstance(body, Signature) else ""
