"""InnerClasses by itself (JVMS 4.7.6). `neighbours` compares it with the classes that it names."""

from typing import Final

from classfile.checks.format import rules
from classfile.checks.format.access import ABSTRACT_INTERFACES_SINCE, check_class_flags
from classfile.checks.format.header import check_class_index
from classfile.checks.format.report import Report, first_at, shorten
from classfile.format.attribute import HEADER_SIZE, Attribute, ContentReader
from classfile.format.constants import UTF8
from classfile.format.flags import (
    ACC_ABSTRACT,
    ACC_INTERFACE,
    ACC_SUPER,
    INNER_CLASS_FLAGS,
    unassigned_bits,
)
from classfile.format.plans import plan_for
from classfile.format.structures import InnerClass, InnerClasses

_STRICTER_SINCE: Final = 49
_NAMELESS_IS_NO_MEMBER_SINCE: Final = 51
_FLAGS_KEPT: Final = 0xFFFF & ~unassigned_bits(INNER_CLASS_FLAGS, 0xFFFF) | ACC_SUPER


class Row:
    """A row of InnerClasses, with its names looked up."""

    __slots__ = ("flags", "inner", "name", "offset", "outer", "raw")

    def __init__(self, report: Report, raw: InnerClass) -> None:
        pool = report.pool
        self.raw = raw
        self.offset: int = raw.offset
        self.inner: str = pool.class_name(raw.inner_class_info_index) or ""
        self.outer: str | None = pool.class_name(raw.outer_class_info_index)
        self.name: str | None = pool.utf8(raw.inner_name_index)
        self.flags: int = raw.inner_class_access_flags


def check_inner_classes(report: Report, attribute: Attribute) -> list[Row] | None:
    """Gives the rows; None if any is at fault."""
    errors = report.errors
    body = attribute.body
    problem = attribute.problem
    sound = problem is None
    if problem is not None:
        body = _read_by_count(report, attribute) if report.major < _STRICTER_SINCE else None
        rule = rules.ATTRIBUTE_LENGTH if body is None else rules.UNCHECKED_ATTRIBUTE_CONTENT
        report.add(rule, problem.offset, problem.message, (), "4.7.6")
    if not isinstance(body, InnerClasses):
        return None
    rows: list[Row] = []
    for raw in body.classes:
        row = Row(report, raw)
        rows.append(row)
        if not _check_row(report, row):
            sound = False
    if report.errors == errors and not _check_consistency(report, rows):
        sound = False
    return rows if sound else None


def _read_by_count(report: Report, attribute: Attribute) -> object:
    """Before version 49, HotSpot goes by the count of rows, even past the attribute's end."""
    start = attribute.offset + HEADER_SIZE
    reader = ContentReader(report.pool, report.major, start, len(report.pool.data), 1)
    body = reader.structure(plan_for(InnerClasses), 0)
    return None if reader.stopped else body


def _check_row(report: Report, row: Row) -> bool:
    raw = row.raw
    at = row.offset
    inner, outer = raw.inner_class_info_index, raw.outer_class_info_index
    sound = check_class_index(report, at, inner, "inner_class_info_index") is not None
    if outer and check_class_index(report, at + 2, outer, "outer_class_info_index", True) is None:
        sound = False
    elif outer and outer == inner:
        report.add(rules.OWN_OUTER_CLASS, at + 2, f"{shorten(row.inner)} is its own outer class")
        sound = False
    if raw.inner_name_index:
        sound = report.index(at + 4, raw.inner_name_index, UTF8, "inner_name_index") and sound
    elif sound and row.outer is not None and report.major >= _NAMELESS_IS_NO_MEMBER_SINCE:
        message = (
            f"{shorten(row.inner)} has no name, so it is anonymous and no member; "
            f"expected 0 for its outer class, not {shorten(row.outer)}"
        )
        report.add(rules.ANONYMOUS_MEMBER, at + 2, message)
        sound = False
    return check_class_flags(report, at + 6, row.flags, shorten(row.inner)) and sound


def _check_consistency(report: Report, rows: list[Row]) -> bool:
    """HotSpot looks row by row for a circle or a repeat, and stops at the first that it finds.

    It refuses only an exact repeat. After any other it drops the attribute and loads the class.
    """
    by_name: dict[str, Row] = {}
    by_index: dict[int, Row] = {}
    repeats: dict[int, Row] = {}
    for row in rows:
        by_name.setdefault(row.inner, row)
        first = by_index.setdefault(row.raw.inner_class_info_index, row)
        if first is not row:
            repeats.setdefault(first.offset, row)
    acyclic: set[str] = set()
    for row in rows:
        circle = _circle_from(row, by_name, acyclic)
        if circle is not None:
            message = f"the outer classes of {shorten(circle.inner)} lead back to it"
            report.add(rules.AMBIGUOUS_INNER_CLASS, circle.offset, message)
            return False
        repeat = repeats.get(row.offset)
        if repeat is not None:
            exact = _as_compared(report, row) == _as_compared(report, repeat)
            _report_repeat(report, row, repeat, exact and report.major >= _STRICTER_SINCE)
            return False
    for row in rows:
        if by_name[row.inner] is not row:
            _report_repeat(report, by_name[row.inner], row, False)
            return False
    return True


def _circle_from(row: Row, by_name: dict[str, Row], acyclic: set[str]) -> Row | None:
    outer = row.outer
    if outer is None or outer not in by_name or outer in acyclic:
        return None
    path: set[str] = set()
    while outer is not None and outer in by_name and outer not in acyclic:
        if outer in path:
            return by_name[outer]
        path.add(outer)
        outer = by_name[outer].outer
    acyclic.update(path)
    return None


def _report_repeat(report: Report, first: Row, repeat: Row, refused: bool) -> None:
    rule = rules.DUPLICATE_INNER_CLASS if refused else rules.AMBIGUOUS_INNER_CLASS
    message = f"InnerClasses has two rows for {shorten(repeat.inner)}; expected one"
    report.add(rule, repeat.offset, message, first_at(first.offset))


def _as_compared(report: Report, row: Row) -> tuple[int, int, int]:
    flags = row.flags & _FLAGS_KEPT
    if flags & ACC_INTERFACE and report.major < ABSTRACT_INTERFACES_SINCE:
        flags |= ACC_ABSTRACT
    return row.raw.outer_class_info_index, row.raw.inner_name_index, flags
