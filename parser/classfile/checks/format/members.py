"""Fields and methods (JVMS 4.5, 4.6), with their attributes."""

from typing import Final

from classfile.checks.format import rules
from classfile.checks.format.access import (
    STATIC_CLINIT_SINCE,
    check_field_flags,
    check_method_flags,
    check_reserved,
)
from classfile.checks.format.attributes import check_table, has_unnamed, is_whole
from classfile.checks.format.code import check_code
from classfile.checks.format.declarations import check_shared
from classfile.checks.format.header import check_class_index
from classfile.checks.format.names import (
    FIELD_DESCRIPTOR,
    MAX_PARAMETER_SLOTS,
    METHOD_DESCRIPTOR,
    METHOD_NAME,
    PLAIN_NAME,
    check_text,
)
from classfile.checks.format.report import Report, a_constant, first_at, shorten
from classfile.checks.rules import Rule
from classfile.format.attribute import Attribute, find_attribute
from classfile.format.constants import DOUBLE, FLOAT, INTEGER, LONG, STRING
from classfile.format.descriptors import java_type
from classfile.format.flags import (
    ACC_ABSTRACT,
    ACC_NATIVE,
    ACC_STATIC,
    PARAMETER_FLAGS,
    unassigned_bits,
)
from classfile.format.model import Member
from classfile.format.problems import count_of
from classfile.format.structures import ConstantValue, Exceptions, MethodParameters

_CONSTANT_TAGS: Final = {
    **dict.fromkeys("BCISZ", INTEGER),
    "D": DOUBLE,
    "F": FLOAT,
    "J": LONG,
    "Ljava/lang/String;": STRING,
}


def check_fields(report: Report, in_interface: bool) -> None:
    report.member_noun = "field"
    seen: dict[tuple[str, str], int] = {}
    for field in report.cf.fields:
        report.member = field
        at = field.offset
        check_field_flags(report, field, in_interface)
        name = check_text(report, at + 2, field.name_index, PLAIN_NAME, "the name")
        index = field.descriptor_index
        descriptor = check_text(report, at + 4, index, FIELD_DESCRIPTOR, "the descriptor")
        if name is None or descriptor is None:
            report.declares_soundly = False
        else:
            _check_unique(report, rules.DUPLICATE_FIELD, seen, (name, descriptor), at + 2)
        for attribute in check_table(report, field.attributes):
            if attribute.name != "ConstantValue":
                check_shared(report, attribute)
            elif is_whole(report, attribute) and descriptor is not None:
                _check_constant_value(report, field, descriptor, attribute.body)
    report.member = None


def _check_unique(
    report: Report, rule: Rule, seen: dict[tuple[str, str], int], key: tuple[str, str], offset: int
) -> None:
    first = seen.setdefault(key, offset)
    if first != offset:
        message = f"{report.subject()} is declared twice with the descriptor {shorten(key[1])}"
        report.add(rule, offset, message, first_at(first))
        report.declares_soundly = False


def _check_constant_value(report: Report, field: Member, descriptor: str, body: object) -> None:
    if not isinstance(body, ConstantValue):
        return
    index = body.constantvalue_index
    tag = _CONSTANT_TAGS.get(descriptor)
    if tag == report.pool.tag(index) or index in report.broken_constants:
        return
    message = f"{report.subject()} has the type {shorten(java_type(descriptor))}, "
    if tag is None:
        message += "which cannot have a ConstantValue: only primitive types and String can"
    else:
        found = report.pool.describe(index)
        message += f"but its ConstantValue #{index} is {found}; expected {a_constant(tag)}"
    is_static = field.access_flags & ACC_STATIC
    rule = rules.CONSTANT_VALUE if is_static else rules.UNCHECKED_CONSTANT_VALUE
    report.add(rule, body.offset, message)


def check_methods(report: Report, in_interface: bool) -> None:
    report.member_noun = "method"
    seen: dict[tuple[str, str], int] = {}
    for method in report.cf.methods:
        report.member = method
        at = method.offset
        errors = report.errors
        if in_interface and method.name == "<init>":
            message = f"an interface cannot have a constructor, such as {report.subject()}"
            report.add(rules.INTERFACE_CONSTRUCTOR, at + 2, message)
        else:
            check_method_flags(report, method, in_interface)
        flags_are_sound = report.errors == errors
        name = check_text(report, at + 2, method.name_index, METHOD_NAME, "the name")
        index = method.descriptor_index
        descriptor = check_text(report, at + 4, index, METHOD_DESCRIPTOR, "the descriptor")
        if name is None or descriptor is None:
            report.declares_soundly = sound = False
        else:
            _check_descriptor(report, method, name, descriptor)
            sound = report.errors == errors
            _check_unique(report, rules.DUPLICATE_METHOD, seen, (name, descriptor), at + 2)
        if not _check_method_attributes(report, method, sound, flags_are_sound) or not sound:
            report.broken_methods.add(at)
    report.member = None


def _check_descriptor(report: Report, method: Member, name: str, descriptor: str) -> None:
    at = method.offset + 4
    if name.startswith("<"):
        exact = name == "<clinit>" and report.major >= STATIC_CLINIT_SINCE
        if not descriptor.endswith("V") or (exact and descriptor != "()V"):
            expected = "()V" if exact else "it to return V"
            message = f"{name} has the descriptor {shorten(descriptor)}; expected {expected}"
            cause = (rules.INITIALIZER_DESCRIPTOR.id, method.descriptor_index)
            report.add_once(cause, rules.INITIALIZER_DESCRIPTOR, at, message)
    if 2 * len(descriptor) > MAX_PARAMETER_SLOTS:
        slots = _argument_slots(report, method)
        if slots > MAX_PARAMETER_SLOTS:
            message = f"the arguments of {shorten(name)} take {slots} slots; expected at most 255"
            cause = (rules.TOO_MANY_PARAMETERS.id, method.descriptor_index)
            report.add_once(cause, rules.TOO_MANY_PARAMETERS, at, message)


def _argument_slots(report: Report, method: Member) -> int:
    is_static = method.access_flags & ACC_STATIC or method.name == "<clinit>"
    return report.parameters(method.descriptor_index)[1] + (0 if is_static else 1)


def _check_method_attributes(
    report: Report, method: Member, head_is_sound: bool, flags_are_sound: bool
) -> bool:
    """Gives whether the method has the Code that it should, fit to be verified."""
    has_body = not method.access_flags & (ACC_ABSTRACT | ACC_NATIVE) or method.name == "<clinit>"
    verifiable = False
    for attribute in check_table(report, method.attributes):
        if attribute.name == "Code":
            slots = _argument_slots(report, method) if head_is_sound and has_body else 0
            verifiable = check_code(report, method, attribute, slots)
        elif attribute.name == "Exceptions" or attribute.name == "MethodParameters":
            _check_lists(report, method, attribute)
        else:
            check_shared(report, attribute)
    code = find_attribute(method.attributes, "Code")
    if not flags_are_sound or (code is None) != has_body:
        return verifiable or not has_body
    if code is not None:
        flag = "abstract" if method.access_flags & ACC_ABSTRACT else "native"
        message = f"{report.subject()} is {flag}, so it cannot have Code"
        report.add(rules.UNEXPECTED_CODE, code.offset, message)
    elif not has_unnamed(report, method.attributes) and not _is_cut(report, method):
        why = "a class initializer" if method.name == "<clinit>" else "neither abstract nor native"
        message = f"{report.subject()} has no Code, though it is {why}"
        # Where the name "Code" itself is damaged, every method lacks it in the same way.
        unknown = [a.name_index for a in method.attributes if a.kind is None]
        cause = (rules.MISSING_CODE.id, unknown[0] if unknown else -method.offset)
        report.add_once(cause, rules.MISSING_CODE, method.offset + 2, message)
    return False


def _is_cut(report: Report, method: Member) -> bool:
    return not report.cf.complete and method is report.cf.methods[-1]


def _check_lists(report: Report, method: Member, attribute: Attribute) -> None:
    body = attribute.body if is_whole(report, attribute) else None
    if isinstance(body, Exceptions):
        for cell in body.exception_index_table:
            check_class_index(report, cell.offset, cell.value, "a thrown type")
    elif isinstance(body, MethodParameters):
        count = report.parameters(method.descriptor_index)[0]
        if count >= 0 and count != len(body.parameters):
            message = (
                f"MethodParameters has {count_of(len(body.parameters), 'row')}, "
                f"but {report.subject()} has {count_of(count, 'parameter')}"
            )
            report.add(rules.PARAMETER_COUNT, body.offset, message)
        for row in body.parameters:
            if row.name_index:
                check_text(
                    report, row.offset, row.name_index, PLAIN_NAME, "a parameter's name", False
                )
            if unassigned_bits(PARAMETER_FLAGS, row.access_flags):
                subject = f"a parameter of {report.subject()}"
                check_reserved(report, row.offset + 2, row.access_flags, PARAMETER_FLAGS, subject)
