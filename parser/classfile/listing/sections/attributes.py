"""Any attribute: its heading, and its content or the choice of who writes that."""

from typing import Final

from classfile.format import annotations as a
from classfile.format import flags as f
from classfile.format import structures as s
from classfile.format.attribute import HEADER_SIZE, Attribute
from classfile.format.descriptors import split_method
from classfile.format.escape import escape
from classfile.format.instructions import decode
from classfile.format.problems import MISFRAMED
from classfile.listing import kinds
from classfile.listing.phrases import keep
from classfile.listing.pooltext import PoolText
from classfile.listing.sections import annotations, modules, records, tables
from classfile.listing.sections.declarations import class_list, outline_entry, variable_declaration
from classfile.listing.sections.instructions import write_instructions

_HEX_ROW: Final = 16
_ON_ONE_LINE: Final = {
    "Signature", "ConstantValue", "NestHost", "SourceFile", "SourceID", "CompilationID",
    "Synthetic", "Deprecated", "EnclosingMethod", "ModuleMainClass",
}  # fmt: skip
_PARAMETERS: Final[dict[str, list[str]]] = {}


def write_attributes(names: PoolText, attributes: list[Attribute]) -> None:
    out = names.out
    for attribute in attributes:
        if not out.marking and tables.write_plain_table(names, attribute):
            continue
        faults = len(out.faults)
        name = attribute.name or ""
        out.open(kinds.ATTRIBUTE, escape(name[:200]) if out.marking else "")
        body = attribute.body
        if body is None:
            _write_undecoded(names, attribute)
        else:
            _write_decoded(names, attribute, name, body)
        problem = attribute.problem
        if not attribute.in_force and attribute.name is not None:
            del out.faults[faults:]  # The JVM ignores it, so nothing in it is at fault.
        if problem is not None and (attribute.in_force or problem.kind == MISFRAMED):
            out.indent()
            in_content = problem.offset >= attribute.offset + HEADER_SIZE
            out.damage(problem.message, problem.offset if in_content else -1)
            out.dedent()
        out.close()


def write_descriptor(names: PoolText, index: int, offset: int) -> None:
    shown = names.stands_for(index, offset, names.word(index, kinds.DESCRIPTOR))
    names.out.line(f"{names.out.term('descriptor')}: {shown}", offset)


def _heading(names: PoolText, attribute: Attribute, shown: str) -> str:
    out = names.out
    if not out.marking:
        return shown
    name = attribute.name or ""
    shown = out.mark(kinds.ATTRIBUTE_NAME, shown, -1, 0, -1, name, attribute)
    return out.mark(kinds.CONSTANT, shown, attribute.offset, HEADER_SIZE, attribute.name_index)


def _write_undecoded(names: PoolText, attribute: Attribute) -> None:
    out = names.out
    name = names.text(attribute.name_index)
    if name is None:
        heading = names.invalid(attribute.name_index, "the name of an attribute")
    else:
        heading = _heading(names, attribute, escape(name))
    state = "unknown attribute" if attribute.kind is None else "invalid attribute"
    length = f"{out.term('length', 'attribute_length')} = 0x{attribute.length:X}"
    out.line(f"  {heading}: {length} ({out.term(state)})", attribute.offset)
    info = attribute.info
    start = attribute.offset + HEADER_SIZE
    for at in range(0, len(info), _HEX_ROW):
        row = info[at : at + _HEX_ROW]
        out.line(
            "   " + out.mark(kinds.BYTES, row.hex(" ").upper(), start + at, len(row)), start + at
        )
    if len(info) % _HEX_ROW == 0:
        out.blank()


def _write_decoded(names: PoolText, attribute: Attribute, name: str, body: object) -> None:
    out = names.out
    if name == "InnerClasses" and isinstance(body, s.InnerClasses) and not body.classes:
        return
    heading = _heading(names, attribute, name)
    whole = _one_line(names, heading, body) if name in _ON_ONE_LINE else None
    if whole is not None:
        out.line(whole, attribute.offset)
        return
    if name == "StackMapTable" and isinstance(body, s.StackMapTable):
        count = out.number(
            int.from_bytes(attribute.info[:2], "big"), body.offset, min(attribute.length, 2)
        )
        out.line(f"{heading}: {out.term('number_of_entries')} = {count}", attribute.offset)
    else:
        out.line(heading + ":", attribute.offset)
    out.indent()
    _write_content(names, attribute, body)
    out.dedent()


def _one_line(names: PoolText, heading: str, body: object) -> str | None:
    out = names.out
    if isinstance(body, s.Signature):
        at, index = body
        comment = names.word(index, kinds.SIGNATURE)
        return out.commented(f"{heading}: {out.index(index, at)}", comment, index)
    if isinstance(body, s.ConstantValue | s.NestHost):
        at, index = body
        return f"{heading}: {names.stands_for(index, at, names.tagged(index))}"
    if isinstance(body, s.SourceFile | s.SourceID | s.CompilationID):
        at, index = body
        kind = kinds.SOURCE_FILE if isinstance(body, s.SourceFile) else kinds.STRING
        return f'{heading}: "{names.stands_for(index, at, names.word(index, kind))}"'
    if isinstance(body, s.Marker):
        return f"{heading}: {out.mark(kinds.KEYWORD, 'true')}"
    if isinstance(body, s.EnclosingMethod):
        return records.enclosing_method(names, heading, body)
    if isinstance(body, s.ModuleMainClass):
        at, index = body
        return out.commented(f"{heading}: {out.index(index, at)}", names.dotted_class(index), index)
    return None


def _write_content(names: PoolText, attribute: Attribute, body: object) -> None:
    out = names.out
    if isinstance(body, s.Code):
        _write_code(names, attribute, body)
    elif isinstance(body, s.LineNumberTable):
        tables.write_line_numbers(out, body.line_number_table)
    elif isinstance(body, s.LocalVariableTable):
        tables.write_locals(names, body.local_variable_table, kinds.DESCRIPTOR)
    elif isinstance(body, s.StackMapTable):
        tables.write_frames(names, body.entries)
    elif isinstance(body, s.LocalVariableTypeTable):
        tables.write_locals(names, body.local_variable_type_table, kinds.SIGNATURE)
    elif isinstance(body, s.Exceptions):
        thrown = class_list(names, body.exception_index_table, ", ")
        out.line(f"{out.mark(kinds.KEYWORD, 'throws')} {thrown}", body.offset)
    elif isinstance(body, s.InnerClasses):
        for row in body.classes:
            records.write_inner_class(names, row)
    elif isinstance(body, a.Annotations):
        annotations.write_annotations(names, body.annotations)
    elif isinstance(body, s.MethodParameters):
        records.write_parameters(names, body.parameters)
    elif isinstance(body, s.ClassList):
        for at, index in body.classes:
            out.line(names.stands_for(index, at, names.value(index)), at)
    elif isinstance(body, s.BootstrapMethods):
        for number, method in enumerate(body.bootstrap_methods):
            records.write_bootstrap_method(names, number, method)
    else:
        _write_rarer_content(names, body, attribute.end)


def _write_rarer_content(names: PoolText, body: object, end: int) -> None:
    if isinstance(body, a.TypeAnnotations):
        annotations.write_type_annotations(names, body.annotations)
    elif isinstance(body, a.ParameterAnnotations):
        annotations.write_parameter_annotations(names, body.parameter_annotations)
    elif isinstance(body, a.AnnotationDefault):
        annotations.write_default(names, body.default_value)
    elif isinstance(body, s.Record):
        for component in body.components:
            _write_component(names, component)
    elif isinstance(body, s.SourceDebugExtension):
        records.write_debug_extension(names, body)
    elif isinstance(body, s.CharacterRangeTable):
        tables.write_character_ranges(names.out, body.character_range_table)
    elif isinstance(body, s.Module):
        modules.write_module(names, body, end)
    elif isinstance(body, s.ModulePackages):
        modules.write_packages(names, body.package_index)
    elif isinstance(body, s.ModuleHashes):
        modules.write_hashes(names, body)
    elif isinstance(body, s.ModuleTarget):
        modules.write_target(names, body)
    elif isinstance(body, s.ModuleResolution):
        modules.write_resolution(names, body)


def _write_code(names: PoolText, attribute: Attribute, code: s.Code) -> None:
    out = names.out
    at = code.offset
    sizes = (
        f"{out.term('stack', 'max_stack')}={out.number(code.max_stack, at)}, "
        f"{out.term('locals', 'max_locals')}={out.number(code.max_locals, at + 2)}"
    )
    method = out.member if attribute.place == s.IN_METHOD else None
    taken = None if method is None else _parameters(names.text(method.descriptor_index) or "")
    if method is not None and taken is not None:
        count = len(taken) + (0 if method.access_flags & f.ACC_STATIC else 1)
        sizes += ", " + out.term(f"args_size={out.number(count, -1, 0)}", "args_size")
    out.line(sizes, at)
    # Where spans may follow, the method's own instructions serve them and the checks as well.
    shared = (out.marking or out.anchored) and method is not None and method.code is code
    instructions = method.instructions if method is not None and shared else decode(code.code)
    write_instructions(names, instructions, at + s.CODE_START, names.notes)
    if code.exception_table:
        tables.write_handlers(names, code.exception_table)
    write_attributes(names, code.attributes)


def _parameters(descriptor: str) -> list[str] | None:
    known = _PARAMETERS.get(descriptor)
    if known is None:
        parts = split_method(descriptor)
        if parts is None:
            return None
        known = parts[0]
        keep(_PARAMETERS, descriptor, known)
    return known


def _write_component(names: PoolText, component: s.RecordComponent) -> None:
    out = names.out
    at, name_index, descriptor_index, attributes = component
    out.open(kinds.COMPONENT, *outline_entry(names, name_index, descriptor_index))
    out.line(variable_declaration(names, name_index, at, descriptor_index, attributes, False), at)
    out.indent()
    write_descriptor(names, descriptor_index, at + 2)
    write_attributes(names, attributes)
    out.dedent()
    out.close()
    out.blank()
