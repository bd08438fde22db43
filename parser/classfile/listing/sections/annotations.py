"""Annotations, each shown twice: by its pool indices, and then spelled out."""

from typing import Final

from classfile.format import annotations as a
from classfile.format import constants as c
from classfile.format.descriptors import element_class, is_field_descriptor
from classfile.format.escape import escape
from classfile.format.layout import elements, offset_of
from classfile.listing import kinds
from classfile.listing.pooltext import LONG_TEXT, PoolText
from classfile.listing.quoting import LITERAL
from classfile.listing.typetext import java_descriptor
from classfile.listing.writer import Writer

_TARGET_LABELS: Final = {
    "type_parameter_index": "param_index",
    "formal_parameter_index": "param_index",
    "bound_index": "bound_index",
    "supertype_index": "type_index",
    "throws_type_index": "type_index",
    "type_argument_index": "type_index",
    "exception_table_index": "exception_index",
}
_CASTS: Final = {"B": "(byte) ", "S": "(short) "}
_TYPE_ARGUMENT: Final = 3


def write_annotations(names: PoolText, annotations: list[a.Annotation]) -> None:
    for number, annotation in enumerate(annotations):
        heading = f"{number}: {_compact(names.out, annotation)}"
        _write_annotation(names, heading, annotation.offset, annotation)


def write_type_annotations(names: PoolText, annotations: list[a.TypeAnnotation]) -> None:
    out = names.out
    for number, row in enumerate(annotations):
        heading = f"{number}: {_compact(out, row.annotation)}: {_target(out, row)}"
        _write_annotation(names, heading, row.offset, row.annotation)


def write_parameter_annotations(names: PoolText, parameters: list[a.Annotations]) -> None:
    out = names.out
    for number, parameter in enumerate(parameters):
        out.line(f"{out.term('parameter')} {number}:", parameter.offset)
        out.indent()
        write_annotations(names, parameter.annotations)
        out.dedent()


def write_default(names: PoolText, value: a.ElementValue) -> None:
    out = names.out
    out.line(f"{out.term('default_value')}: {_compact_value(out, value)}", value.offset)
    out.indent()
    pending: list[str] = []
    _spell_value(names, value, pending)
    _flush(out, pending)
    out.dedent()


def _write_annotation(names: PoolText, heading: str, offset: int, annotation: a.Annotation) -> None:
    out = names.out
    out.open(kinds.BLOCK, "annotation")
    out.line(heading, offset)
    out.indent()
    pending: list[str] = []
    _spell(names, annotation, pending)
    _flush(out, pending)
    out.dedent()
    out.close()


def _target(out: Writer, row: a.TypeAnnotation) -> str:
    parts = [out.mark(kinds.KEYWORD, a.TARGETS[row.target_type].name, row.offset, 1)]
    for field, _ in elements(a.TypeAnnotation, row.target_type):
        if field == "table":
            parts.append("{" + "; ".join([_local_range(out, live) for live in row.table]) + "}")
        elif field == "pc":
            parts.append(f"{out.term('offset')}={out.pc_at(row.pc, row.offset + 1)}")
        elif field in _TARGET_LABELS:
            number = out.number(getattr(row, field), offset_of(row, field), 1)
            parts.append(f"{out.term(_TARGET_LABELS[field], field)}={number}")
    if row.target_path:
        steps = ", ".join([path_step(step) for step in row.target_path])
        parts.append(f"{out.term('location')}=[{steps}]")
    return ", ".join(parts)


def _local_range(out: Writer, live: a.LocalRange) -> str:
    at = live.offset
    start, length = out.pc_at(live.start_pc, at), out.number(live.length, at + 2)
    return (
        f"{out.term('start_pc', 'Start')}={start}, {out.term('length', 'Length')}={length}, "
        f"{out.term('index', 'Slot')}={out.slot(live.slot, at + 4, 2)}"
    )


def path_step(step: a.PathStep) -> str:
    name = a.TYPE_PATH_NAMES.get(step.type_path_kind, f"<invalid kind {step.type_path_kind}>")
    if step.type_path_kind == _TYPE_ARGUMENT or step.type_argument_index:
        return f"{name}({step.type_argument_index})"
    return name


def _compact(out: Writer, annotation: a.Annotation) -> str:
    pairs = [
        f"{out.index(pair.element_name_index, pair.offset)}={_compact_value(out, pair.value)}"
        for pair in annotation.element_value_pairs
    ]
    return f"{out.index(annotation.type_index, annotation.offset)}({','.join(pairs)})"


def _compact_value(out: Writer, value: a.ElementValue) -> str:
    tag = chr(value.tag)
    at = value.offset + 1
    if value.annotation_value is not None:
        return tag + _compact(out, value.annotation_value)
    if tag == "[":
        return f"[{','.join([_compact_value(out, element) for element in value.values])}]"
    if tag == "e":
        return (
            f"e{out.index(value.type_name_index, at)}.{out.index(value.const_name_index, at + 2)}"
        )
    return tag + out.index(value.class_info_index if tag == "c" else value.const_value_index, at)


def _spell(names: PoolText, annotation: a.Annotation, pending: list[str]) -> None:
    """Carry on the unfinished line `pending`, and leave the last line there unfinished."""
    out = names.out
    descriptor = names.text(annotation.type_index) or ""
    if is_field_descriptor(descriptor):
        pending.append(java_descriptor(out, descriptor))
    else:
        pending.append(out.index(annotation.type_index, -1, 0))
    if not annotation.element_value_pairs:
        return
    pending.append("(")
    _flush(out, pending)
    out.indent()
    owner = _class_in(descriptor) if out.marking else ""
    for pair in annotation.element_value_pairs:
        pending.append(names.word(pair.element_name_index, kinds.METHOD_NAME, LITERAL) + "=")
        out.named(owner, "")
        _spell_value(names, pair.value, pending)
        _flush(out, pending)
    out.dedent()
    pending.append(")")


def _spell_value(names: PoolText, value: a.ElementValue, pending: list[str]) -> None:
    tag = chr(value.tag)
    if value.annotation_value is not None:
        pending.append("@")
        _spell(names, value.annotation_value, pending)
    elif tag == "[":
        pending.append("[")
        for number, element in enumerate(value.values):
            pending.append("," if number else "")
            _spell_value(names, element, pending)
        pending.append("]")
    elif tag == "e":
        pending.append(names.word(value.type_name_index, kinds.DESCRIPTOR, LITERAL) + ".")
        pending.append(names.word(value.const_name_index, kinds.FIELD_NAME, LITERAL))
        descriptor = names.pool.utf8(value.type_name_index) or ""
        names.out.named(_class_in(descriptor[:LONG_TEXT]), descriptor)
    elif tag == "c":
        pending.append(names.out.mark(kinds.KEYWORD, "class") + " ")
        pending.append(names.word(value.class_info_index, kinds.DESCRIPTOR, LITERAL))
    else:
        pending.append(_constant(names, tag, value.const_value_index))


def _constant(names: PoolText, tag: str, index: int) -> str:
    out = names.out
    if tag == "s":
        return out.mark(kinds.STRING, f'"{names.value(index)}"')
    if tag not in "CZ":
        return _CASTS.get(tag, "") + names.value(index)
    number = names.pool.number(index) if names.pool.tag(index) == c.INTEGER else None
    if tag == "C" and isinstance(number, int):
        return out.mark(kinds.STRING, f"'{escape(chr(number & 0xFFFF))}'")
    if number in (0, 1):
        return out.mark(kinds.KEYWORD, "true" if number else "false")
    return out.index(index, -1, 0)


def _class_in(descriptor: str) -> str:
    return element_class("[" + descriptor) or ""


def _flush(out: Writer, pending: list[str]) -> None:
    out.line("".join(pending))
    pending.clear()
