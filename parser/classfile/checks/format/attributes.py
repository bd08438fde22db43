"""What holds for every table of attributes: names, places, multiplicity and lengths (JVMS 4.7)."""

from typing import Final

from classfile.checks.format import rules
from classfile.checks.format.report import Report, first_at
from classfile.format.attribute import HEADER_SIZE, Attribute
from classfile.format.attributes import ATTRIBUTE_KINDS, AttributeKind
from classfile.format.constants import UTF8
from classfile.format.flags import ACC_STATIC
from classfile.format.problems import MISFRAMED, TOO_DEEP
from classfile.format.structures import IN_CLASS, IN_CODE, IN_FIELD, IN_METHOD, IN_RECORD_COMPONENT

MODULE_ATTRIBUTES: Final = frozenset([n for n in ATTRIBUTE_KINDS if n.startswith("Module")])
ANNOTATION_ATTRIBUTES: Final = frozenset([n for n in ATTRIBUTE_KINDS if "Annotation" in n])

_NOTICED_SINCE: Final = {
    "MethodParameters": 45,
    "SourceDebugExtension": 45,
    "RuntimeVisibleTypeAnnotations": 49,
    "RuntimeInvisibleTypeAnnotations": 49,
}
"""HotSpot notices these in versions older than their own."""

_PLACES: Final = {
    IN_CLASS: "a class",
    IN_FIELD: "a field",
    IN_METHOD: "a method",
    IN_CODE: "a method's Code",
    IN_RECORD_COMPONENT: "a record component",
}


def check_table(report: Report, attributes: list[Attribute]) -> list[Attribute]:
    """Gives the attributes that have a meaning where they stand, less those that are repeats.

    None is decoded: see `is_whole`.
    """
    meaningful: list[Attribute] = []
    singles: list[Attribute] = []
    for attribute in attributes:
        kind = attribute.kind
        if kind is None:
            report.index(attribute.offset, attribute.name_index, UTF8, "attribute_name_index")
        elif attribute.cut:
            continue
        elif attribute.end != attribute.offset + HEADER_SIZE + attribute.length:
            _report_problem(report, attribute, kind)
        elif not attribute.in_force:
            if not is_noticed(report, attribute, kind):
                _report_ignored(report, attribute, kind)
            elif not _is_repeat(report, attribute, kind, singles):
                singles.append(attribute)
                if kind.name != "MethodParameters" or is_whole(report, attribute):
                    _report_ignored(report, attribute, kind)
        elif kind.repeatable:
            meaningful.append(attribute)
        elif not singles or not _is_repeat(report, attribute, kind, singles):
            singles.append(attribute)
            meaningful.append(attribute)
    return meaningful


def is_whole(report: Report, attribute: Attribute) -> bool:
    """Whether the content decodes, and takes exactly the attribute's length."""
    kind = attribute.kind
    if kind is None or attribute.problem is None:
        return True
    _report_problem(report, attribute, kind)
    return False


def has_unnamed(report: Report, attributes: list[Attribute]) -> bool:
    """Whether one has lost its name to a fault, and so may be the one that seems to be missing."""
    for attribute in attributes:
        if attribute.name is None or attribute.name_index in report.broken_constants:
            return True
    return False


def is_noticed(report: Report, attribute: Attribute, kind: AttributeKind) -> bool:
    """Whether HotSpot tells the attribute from an unknown one."""
    name = kind.name
    if not kind.jvms or name in MODULE_ATTRIBUTES or attribute.place not in kind.places:
        return False
    if name == "ConstantValue":
        return report.member is not None and report.member.access_flags & ACC_STATIC != 0
    if attribute.place == IN_CODE and name in ANNOTATION_ATTRIBUTES:
        return False
    return report.major >= _NOTICED_SINCE.get(name, kind.since)


def report_misplaced(report: Report, attribute: Attribute, belongs: str) -> None:
    where = report.subject()
    if attribute.place == IN_CODE:
        where = f"the Code of {where}"
    elif attribute.place == IN_RECORD_COMPONENT:
        where = f"a record component of {where}"
    message = f"{attribute.name} belongs to {belongs}, so the JVM ignores it in {where}"
    report.add(rules.MISPLACED_ATTRIBUTE, attribute.offset, message)


def _report_ignored(report: Report, attribute: Attribute, kind: AttributeKind) -> None:
    if attribute.place not in kind.places:
        report_misplaced(report, attribute, " or ".join([_PLACES[p] for p in kind.places]))
    else:
        message = (
            f"{kind.name} has a meaning from version {kind.since}; the class has {report.major}"
        )
        cause = (kind.name, -1)
        report.add_once(cause, rules.ATTRIBUTE_TOO_NEW, attribute.offset, message, kind.jvms)


def _is_repeat(
    report: Report, attribute: Attribute, kind: AttributeKind, singles: list[Attribute]
) -> bool:
    for first in singles:
        if first.kind is kind:
            noticed = is_noticed(report, attribute, kind)
            rule = rules.DUPLICATE_ATTRIBUTE if noticed else rules.UNCHECKED_DUPLICATE_ATTRIBUTE
            message = f"{report.subject()} has a second {kind.name}; expected at most one"
            report.add(rule, attribute.offset, message, first_at(first.offset), kind.jvms)
            return True
    return False


def _report_problem(report: Report, attribute: Attribute, kind: AttributeKind) -> None:
    problem = attribute.problem
    if problem is None:
        return
    parsed = is_noticed(report, attribute, kind) and kind.name not in ANNOTATION_ATTRIBUTES
    rule = rules.UNCHECKED_ATTRIBUTE_CONTENT
    if parsed or problem.kind == MISFRAMED:
        rule = rules.ATTRIBUTE_LENGTH
    elif problem.kind == TOO_DEEP:
        rule = rules.LIMIT
    message = problem.message
    if kind.name not in message:
        message = f"{kind.name}: {message}"
    if report.member is not None:
        message = f"in {report.subject()}, {message}"
    report.add(rule, problem.offset, message, (), kind.jvms)
