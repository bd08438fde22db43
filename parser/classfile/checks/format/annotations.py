"""Annotations (JVMS 4.7.16 to 4.7.22). HotSpot checks none of this."""

from typing import Final

from classfile.checks.format import rules
from classfile.checks.format.attributes import report_misplaced
from classfile.checks.format.names import FIELD_DESCRIPTOR, RETURN_DESCRIPTOR, check_text
from classfile.checks.format.report import Report
from classfile.format.annotations import (
    TARGETS,
    TYPE_PATH_NAMES,
    Annotation,
    AnnotationDefault,
    Annotations,
    ElementValue,
    ParameterAnnotations,
    TypeAnnotation,
    TypeAnnotations,
)
from classfile.format.attribute import Attribute, find_body
from classfile.format.constants import UTF8
from classfile.format.flags import ACC_ANNOTATION
from classfile.format.layout import Number, elements
from classfile.format.structures import IN_CODE, Code, Exceptions

_EXTENDS: Final = 0x10
_FIELD: Final = 0x13
_FORMAL_PARAMETER: Final = 0x16
_THROWS: Final = 0x17
_FIRST_IN_CODE: Final = 0x40
_CATCH: Final = 0x42
_THE_SUPERCLASS: Final = 0xFFFF
_TO_TYPE_ARGUMENT: Final = 3

_CONSTANT_TAGS: Final = {
    tag: element.tags[0]
    for tag in b"BCDFIJSZs"
    for name, element in elements(ElementValue, tag)
    if name == "const_value_index" and isinstance(element, Number)
}


def check_annotations(report: Report, attribute: Attribute) -> None:
    body = attribute.body
    if isinstance(body, Annotations):
        for annotation in body.annotations:
            _check_annotation(report, annotation)
    elif isinstance(body, ParameterAnnotations):
        for parameter in body.parameter_annotations:
            for annotation in parameter.annotations:
                _check_annotation(report, annotation)
    elif isinstance(body, AnnotationDefault):
        if not report.cf.access_flags & ACC_ANNOTATION:
            report_misplaced(report, attribute, "an element of an annotation interface")
        _check_value(report, body.default_value)
    elif isinstance(body, TypeAnnotations):
        bounds = _Bounds(report, attribute.place)
        for typed in body.annotations:
            _check_type_annotation(report, typed, bounds)


def _check_annotation(report: Report, annotation: Annotation) -> None:
    item = "an annotation's type"
    check_text(report, annotation.offset, annotation.type_index, FIELD_DESCRIPTOR, item, False)
    for pair in annotation.element_value_pairs:
        report.index(pair.offset, pair.element_name_index, UTF8, "an element's name", False)
        _check_value(report, pair.value)


def _check_value(report: Report, value: ElementValue) -> None:
    at = value.offset + 1
    nested = value.annotation_value
    if value.tag in _CONSTANT_TAGS:
        tag = _CONSTANT_TAGS[value.tag]
        report.index(at, value.const_value_index, tag, "an element's value", False)
    elif value.tag == ord("e"):
        check_text(report, at, value.type_name_index, FIELD_DESCRIPTOR, "an enum's type", False)
        report.index(at + 2, value.const_name_index, UTF8, "an enum constant's name", False)
    elif value.tag == ord("c"):
        check_text(report, at, value.class_info_index, RETURN_DESCRIPTOR, "a class literal", False)
    elif nested is not None:
        _check_annotation(report, nested)
    else:
        for element in value.values:
            _check_value(report, element)


class _Bounds:
    """What the type annotations of one attribute can point at."""

    __slots__ = ("code", "interfaces", "parameters", "place", "starts", "throws")

    def __init__(self, report: Report, place: str) -> None:
        self.place = place
        self.interfaces: int = len(report.cf.interfaces)
        self.parameters = 0
        self.throws = 0
        self.code: Code | None = None
        self.starts: set[int] = set()
        method = report.member
        if method is not None:
            self.parameters = report.parameters(method.descriptor_index)[0]
            thrown = find_body(method.attributes, "Exceptions")
            if isinstance(thrown, Exceptions):
                self.throws = len(thrown.exception_index_table)
            if place == IN_CODE:
                self.code = method.code
                self.starts = {instruction.pc for instruction in method.instructions}


def _check_type_annotation(report: Report, typed: TypeAnnotation, bounds: _Bounds) -> None:
    fault = _target_fault(typed, bounds)
    if fault:
        target = TARGETS[typed.target_type].summary
        message = f"a type annotation in {report.subject()} is on {target}, {fault}"
        is_javacs = typed.target_type == _FIELD and report.cf.super_name == "java/lang/Record"
        rule = rules.RECORD_TYPE_ANNOTATION if is_javacs else rules.TYPE_ANNOTATION_TARGET
        report.add(rule, typed.offset, message)
    for step in typed.target_path:
        kind = step.type_path_kind
        if kind not in TYPE_PATH_NAMES:
            fault = f"of kind {kind}; expected 0 to 3"
        elif kind != _TO_TYPE_ARGUMENT and step.type_argument_index:
            fault = f"{TYPE_PATH_NAMES[kind]} with the index {step.type_argument_index}; expected 0"
        else:
            continue
        message = f"a type path in {report.subject()} has a step {fault}"
        report.add(rules.TYPE_PATH, step.offset, message)
    _check_annotation(report, typed.annotation)


def _target_fault(typed: TypeAnnotation, bounds: _Bounds) -> str:
    target = typed.target_type
    places = TARGETS[target].places
    if bounds.place not in places:
        return f"which belongs in {' or '.join(places)} and not in {bounds.place}"
    if target == _EXTENDS and typed.supertype_index != _THE_SUPERCLASS:
        return _beyond("interface", typed.supertype_index, bounds.interfaces)
    if target == _FORMAL_PARAMETER and bounds.parameters >= 0:
        return _beyond("parameter", typed.formal_parameter_index, bounds.parameters)
    if target == _THROWS:
        return _beyond("thrown type", typed.throws_type_index, bounds.throws)
    code = bounds.code
    if target < _FIRST_IN_CODE or code is None:
        return ""
    if target == _CATCH:
        return _beyond("handler", typed.exception_table_index, len(code.exception_table))
    if target > _CATCH:
        return "" if typed.pc in bounds.starts else f"but no instruction starts at {typed.pc}"
    for row in typed.table:
        end = row.start_pc + row.length
        if end > len(code.code):
            return f"but its range ends at {end}, and the code at {len(code.code)}"
        if row.slot >= code.max_locals:
            return _beyond("local", row.slot, code.max_locals)
    return ""


def _beyond(noun: str, index: int, count: int) -> str:
    return "" if index < count else f"but it names {noun} {index} (from 0), of {count} in all"
