"""The Code attribute around the instructions (JVMS 4.7.3), and its debug tables (4.7.12 to 4.7.14).

The debug tables are most of a class's rows, so they are read in place and never decoded.
"""

from typing import Final

from classfile.checks.format import rules
from classfile.checks.format.attributes import check_table, is_whole
from classfile.checks.format.declarations import FIELD_SIGNATURE, check_shared, check_signature
from classfile.checks.format.names import FIELD_DESCRIPTOR, PLAIN_NAME, check_text
from classfile.checks.format.report import Report, first_at, shorten
from classfile.format.attribute import HEADER_SIZE, Attribute
from classfile.format.constants import CLASS
from classfile.format.model import Member
from classfile.format.problems import count_of
from classfile.format.structures import Code, Handler

_MAX_CODE_LENGTH: Final = 65535
_LINE_ROW: Final = 4
_LOCAL_ROW: Final = 10
_UNIQUE_LOCALS_SINCE: Final = 49
_VERIFIED_RANGES_SINCE: Final = 51
"""From here on it is the verifier that holds a variable's range to the instructions."""


def check_code(report: Report, method: Member, attribute: Attribute, argument_slots: int) -> bool:
    """Gives whether the instructions can be verified."""
    code = attribute.body if is_whole(report, attribute) else None
    if not isinstance(code, Code):
        return False
    length = len(code.code)
    if not 0 < length <= _MAX_CODE_LENGTH:
        message = f"{report.subject()} has {length:,} bytes of code; expected 1 to 65,535"
        report.add(rules.CODE_LENGTH, code.offset + 4, message)
        return False
    verifiable = True
    if code.max_locals < argument_slots:
        message = (
            f"max_locals is {code.max_locals}, but the arguments of {report.subject()} "
            f"take {count_of(argument_slots, 'slot')}"
        )
        cause = (rules.MAX_LOCALS.id, code.offset)
        report.add_once(cause, rules.MAX_LOCALS, code.offset + 2, message)
        verifiable = False
    for handler in code.exception_table:
        if not _check_handler(report, handler, length):
            verifiable = False
    if code.attributes:
        errors = report.errors
        _check_attributes(report, method, code)
        # What HotSpot refuses here would mislead the verifier too: frames, ranges, max_locals.
        return verifiable and report.errors == errors
    return verifiable


def _check_handler(report: Report, handler: Handler, length: int) -> bool:
    at = handler.offset
    start, end = handler.start_pc, handler.end_pc
    if start >= end:
        fault = f"covers {start} to {end}; expected a start before the end"
    elif end > length:
        at, fault = at + 2, f"covers {start} to {end}, but the code ends at {length}"
    elif handler.handler_pc >= length:
        at, fault = at + 4, f"is at {handler.handler_pc}, but the code ends at {length}"
    else:
        caught = handler.catch_type
        return caught == 0 or report.index(at + 6, caught, CLASS, "catch_type")
    report.add(rules.HANDLER_RANGE, at, f"an exception handler in {report.subject()} {fault}")
    return False


def _check_attributes(report: Report, method: Member, code: Code) -> None:
    errors = report.errors
    variables: list[int] = []
    generic: list[int] = []
    for attribute in check_table(report, code.attributes):
        name = attribute.name
        if name == "LineNumberTable":
            _check_lines(report, attribute, len(code.code))
        elif name == "LocalVariableTable":
            _check_variables(report, attribute, code, variables)
        elif name == "LocalVariableTypeTable":
            _check_variables(report, attribute, code, generic)
        elif name != "StackMapTable":
            check_shared(report, attribute)
    if report.errors == errors and (generic or len(variables) > 1):
        _match_variables(report, variables, generic)
    if variables and report.major < _VERIFIED_RANGES_SINCE:
        _check_boundaries(report, method, len(code.code), variables)


def _first_row(report: Report, attribute: Attribute, row_size: int) -> int:
    """Where the rows start; the attribute's end if they do not fill it exactly."""
    at = attribute.offset + HEADER_SIZE
    if attribute.length >= 2 and attribute.length == 2 + row_size * _u2(report.pool.data, at):
        return at + 2
    is_whole(report, attribute)
    return attribute.end


def _check_lines(report: Report, attribute: Attribute, length: int) -> None:
    data = report.pool.data
    at = _first_row(report, attribute, _LINE_ROW)
    end = attribute.end
    while at < end:
        pc = data[at] << 8 | data[at + 1]
        if pc >= length:
            message = (
                f"line {_u2(data, at + 2)} starts at {pc}, "
                f"but the code of {report.subject()} ends at {length}"
            )
            report.add(rules.LINE_NUMBER_PC, at, message)
        at += _LINE_ROW


def _check_variables(report: Report, attribute: Attribute, code: Code, rows: list[int]) -> None:
    """Adds the offset of each row that is sound by itself to `rows`."""
    data = report.pool.data
    is_generic = attribute.name == "LocalVariableTypeTable"
    length = len(code.code)
    max_locals = code.max_locals
    first = _first_row(report, attribute, _LOCAL_ROW)
    for at in range(first, attribute.end, _LOCAL_ROW):
        start = data[at] << 8 | data[at + 1]
        end = start + (data[at + 2] << 8 | data[at + 3])
        name_index = data[at + 4] << 8 | data[at + 5]
        type_index = data[at + 6] << 8 | data[at + 7]
        last_slot = data[at + 8] << 8 | data[at + 9]
        check_text(report, at + 4, name_index, PLAIN_NAME, "a local variable's name")
        item = "a local variable's type"
        if is_generic:
            check_signature(report, at + 6, type_index, FIELD_SIGNATURE, item)
        else:
            descriptor = check_text(report, at + 6, type_index, FIELD_DESCRIPTOR, item)
            if descriptor == "J" or descriptor == "D":
                last_slot += 1
        if start >= length or end > length:
            message = f"{_variable(report, at)} lives from {start} to {end}, "
            message += f"but the code ends at {length}"
            report.add(rules.LOCAL_VARIABLE_RANGE, at, message)
        elif last_slot >= max_locals:
            message = f"{_variable(report, at)} takes slot {last_slot}, "
            message += f"but max_locals is {max_locals}"
            cause = (rules.MAX_LOCALS.id, code.offset)
            report.add_once(cause, rules.LOCAL_VARIABLE_SLOT, at + 8, message)
        else:
            rows.append(at)


def _match_variables(report: Report, variables: list[int], generic: list[int]) -> None:
    """HotSpot merges the two tables, and so compares them only if the first has rows."""
    known = _distinct(report, variables, report.major >= _UNIQUE_LOCALS_SINCE)
    if not generic:
        return
    for key, at in _distinct(report, generic, bool(variables)).items():
        if variables and key not in known:
            message = (
                f"{_variable(report, at)} is in LocalVariableTypeTable, but LocalVariableTable "
                "has no row with the same range, name and slot"
            )
            report.add(rules.UNMATCHED_LOCAL_VARIABLE_TYPE, at, message)


def _distinct(report: Report, rows: list[int], enforced: bool) -> dict[bytes, int]:
    data = report.pool.data
    seen: dict[bytes, int] = {}
    for at in rows:
        first = seen.setdefault(data[at : at + 6] + data[at + 8 : at + 10], at)
        if first != at:
            rule = rules.DUPLICATE_LOCAL_VARIABLE if enforced else rules.UNCHECKED_LOCAL_VARIABLE
            report.add(rule, at, f"{_variable(report, at)} is described twice", first_at(first))
    return seen


def _check_boundaries(report: Report, method: Member, length: int, rows: list[int]) -> None:
    data = report.pool.data
    boundaries = {length}
    for instruction in method.instructions:
        if instruction.fault is not None:
            return
        boundaries.add(instruction.pc)
    for at in rows:
        start = _u2(data, at)
        end = start + _u2(data, at + 2)
        if start not in boundaries or end not in boundaries:
            message = (
                f"{_variable(report, at)} lives from {start} to {end}, but "
                f"{end if start in boundaries else start} is in the middle of an instruction"
            )
            report.add(rules.UNCHECKED_LOCAL_VARIABLE, at, message)


def _variable(report: Report, row: int) -> str:
    name = report.pool.utf8(_u2(report.pool.data, row + 4))
    return f"the variable {shorten(name or 'with no name')} in {report.subject()}"


def _u2(data: bytes, at: int) -> int:
    return data[at] << 8 | data[at + 1]
