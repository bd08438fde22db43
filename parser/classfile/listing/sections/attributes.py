"""Any attribute: its heading, and its content or the choice of who writes that."""

import re
from typing import Final

from classfile.format import annotations as a
from classfile.format import flags as f
from classfile.format import mutf8
from classfile.format import structures as s
from classfile.format.attribute import HEADER_SIZE, Attribute
from classfile.format.descriptors import split_method
from classfile.format.escape import escape
from classfile.format.instructions import decode
from classfile.format.problems import MISFRAMED
from classfile.listing import kinds
from classfile.listing.flagtext import flag_word, modifiers
from classfile.listing.phrases import keep
from classfile.listing.pooltext import PoolText
from classfile.listing.sections import annotations, modules, tables
from classfile.listing.sections.declarations import class_list, outline_entry, variable_declaration
from classfile.listing.sections.instructions import write_instructions

_HEX_ROW: Final = 16
_PARAMETER_COLUMN: Final = 31
_PARAMETER_WORDS: Final = ((0, "final"), (2, "mandated"), (1, "synthetic"))
_ON_ONE_LINE: Final = {
    "Signature", "ConstantValue", "NestHost", "SourceFile", "SourceID", "CompilationID",
    "Synthetic", "Deprecated", "EnclosingMethod", "ModuleMainClass",
}  # fmt: skip
_PARAMETERS: Final[dict[str, list[str]]] = {}
_LINE_ENDS: Final = re.compile(r"[\r\n]+")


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
        return _enclosing_method(names, heading, body)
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
            _write_inner_class(names, row)
    elif isinstance(body, a.Annotations):
        annotations.write_annotations(names, body.annotations)
    elif isinstance(body, s.MethodParameters):
        _write_parameters(names, body.parameters)
    elif isinstance(body, s.ClassList):
        for at, index in body.classes:
            out.line(names.stands_for(index, at, names.value(index)), at)
    elif isinstance(body, s.BootstrapMethods):
        for number, method in enumerate(body.bootstrap_methods):
            _write_bootstrap_method(names, number, method)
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
        _write_debug_extension(names, body)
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


def _enclosing_method(names: PoolText, heading: str, body: s.EnclosingMethod) -> str:
    out, pool = names.out, names.pool
    at, class_index, method_index = body
    comment = names.dotted_class(class_index)
    named = pool.name_and_type(method_index)
    if named is not None:
        name = escape(names.text(pool.first(method_index)) or "")
        owner = pool.class_name(class_index) or ""
        comment += "." + names.member_name(name, named[0], owner, pool.second(method_index))
    elif method_index:
        comment += "." + names.invalid(method_index, "a NameAndType")
    indices = f"{out.index(class_index, at)}.{out.index(method_index, at + 2)}"
    return out.commented(f"{heading}: {indices}", comment, method_index or class_index)


def _write_inner_class(names: PoolText, row: s.InnerClass) -> None:
    out = names.out
    at, inner, outer, name, flags = row
    if flags & f.ACC_INTERFACE:
        flags &= ~f.ACC_ABSTRACT
    shown = out.index(inner, at)
    comment = names.tagged(inner)
    if name:
        shown = f"{out.index(name, at + 4)}= {shown}"
        text = names.text(name)
        if text is None:
            simple = names.invalid(name, "a Utf8")
        else:
            simple = out.mark(
                kinds.CLASS_NAME, escape(text), text=names.pool.class_name(inner) or ""
            )
        comment = f"{simple}={comment}"
    if outer:
        shown += f" of {out.index(outer, at + 2)}"
        comment += f" of {names.tagged(outer)}"
    shown = f"{modifiers(out, f.INNER_CLASS_FLAGS, flags)}{shown};"
    out.row(kinds.INNER_CLASS_ROW, out.commented(shown, comment), at, 8, -1, row)


def _write_parameters(names: PoolText, parameters: list[s.Parameter]) -> None:
    out = names.out
    gap = " " * (_PARAMETER_COLUMN - len("Name"))
    out.line(out.term("Name", "parameter name") + gap + out.term("Flags", "parameter flags"))
    for at, index, flags in parameters:
        name = out.term("<no name>", "parameter name")
        if index:
            name = names.stands_for(index, at, tables.local_name(names, index, -1))
        words = [
            flag_word(out, f.PARAMETER_FLAGS, f.PARAMETER_FLAGS.flags[place], word)
            for place, word in _PARAMETER_WORDS
            if flags & f.PARAMETER_FLAGS.flags[place].mask
        ]
        out.line(name + " " * (_PARAMETER_COLUMN - out.width(name)) + " ".join(words), at)


def _write_bootstrap_method(names: PoolText, number: int, method: s.BootstrapMethod) -> None:
    out = names.out
    at, handle, arguments = method
    label = out.mark(kinds.BOOTSTRAP_INDEX, str(number), -1, 0, number)
    out.defining()
    out.open(kinds.BLOCK, "bootstrap method")
    shown = f"{label}: {_indexed_value(names, handle, at)}"
    out.row(kinds.BOOTSTRAP_ROW, shown, at, 4, number, method)
    out.line(f"  {out.term('Method arguments')}:", at + 2)
    for at, index in arguments:
        out.line("    " + _indexed_value(names, index, at), at)
    out.close()


def _indexed_value(names: PoolText, index: int, offset: int) -> str:
    out = names.out
    return f"{out.index(index, offset)} {out.mark(kinds.COMMENT, names.value(index), -1, 0, index)}"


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


def _write_debug_extension(names: PoolText, body: s.SourceDebugExtension) -> None:
    out = names.out
    rows = _LINE_ENDS.split(mutf8.decode(body.debug_extension))
    if len(rows) > 1 and not rows[-1]:
        rows.pop()
    for row in rows:
        out.line(out.mark(kinds.STRING, escape(row)))
