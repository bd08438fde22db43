"""The attributes of a class itself, each by its own content."""

from classfile.checks.format import rules
from classfile.checks.format.attributes import (
    MODULE_ATTRIBUTES,
    check_table,
    has_unnamed,
    is_whole,
    report_misplaced,
)
from classfile.checks.format.constants import encoding_fault
from classfile.checks.format.declarations import check_shared
from classfile.checks.format.header import check_class_index
from classfile.checks.format.inner_classes import Row, check_inner_classes
from classfile.checks.format.names import FIELD_DESCRIPTOR, PLAIN_NAME, check_text
from classfile.checks.format.report import Report, a_constant, shorten
from classfile.checks.rules import Related
from classfile.format.attribute import Attribute
from classfile.format.constants import (
    DYNAMIC,
    INVOKE_DYNAMIC,
    LOADABLE,
    METHOD_HANDLE,
    NAME_AND_TYPE,
    UTF8,
)
from classfile.format.flags import ACC_FINAL
from classfile.format.mutf8 import first_fault
from classfile.format.problems import count_of
from classfile.format.structures import (
    BootstrapMethods,
    ClassList,
    CompilationID,
    EnclosingMethod,
    NestHost,
    Record,
    SourceDebugExtension,
    SourceFile,
    SourceID,
)


def check_class_attributes(report: Report, attributes: list[Attribute]) -> list[Row] | None:
    """Gives the rows of InnerClasses; None if that is at fault."""
    rows: list[Row] | None = []
    for attribute in check_table(report, attributes):
        name = attribute.name
        if name == "InnerClasses":
            rows = check_inner_classes(report, attribute)
        elif name in MODULE_ATTRIBUTES:
            report_misplaced(report, attribute, "a module-info")
        elif is_whole(report, attribute):
            _check_content(report, attribute)
    cf = report.cf
    host, members = cf.attribute("NestHost"), cf.attribute("NestMembers")
    if host is not None and members is not None:
        message = f"{report.subject()} has both NestHost and NestMembers; expected one at most"
        related = (Related(host.offset, "NestHost is here"),)
        report.add(rules.NEST_CONFLICT, members.offset, message, related)
    if cf.complete:
        _check_bootstrap_indexes(report)
    return rows


def _check_content(report: Report, attribute: Attribute) -> None:
    body = attribute.body
    if isinstance(body, SourceFile):
        report.index(body.offset, body.sourcefile_index, UTF8, "SourceFile")
    elif isinstance(body, NestHost):
        check_class_index(report, body.offset, body.host_class_index, "NestHost")
    elif isinstance(body, ClassList):
        _check_class_list(report, attribute, body)
    elif isinstance(body, EnclosingMethod):
        _check_enclosing_method(report, body)
    elif isinstance(body, BootstrapMethods):
        _check_bootstrap_methods(report, body)
    elif isinstance(body, Record):
        _check_record(report, body)
    elif isinstance(body, SourceDebugExtension):
        position = first_fault(body.debug_extension)
        if position >= 0:
            why = encoding_fault(body.debug_extension, position)
            message = f"SourceDebugExtension is not modified UTF-8: {why}"
            report.add(rules.UNCHECKED_UTF8, body.offset + position, message, (), "4.7.11")
    elif isinstance(body, SourceID):
        report.index(body.offset, body.sourceid_index, UTF8, "SourceID", False)
    elif isinstance(body, CompilationID):
        report.index(body.offset, body.compilationid_index, UTF8, "CompilationID", False)
    else:
        check_shared(report, attribute)


def _check_class_list(report: Report, attribute: Attribute, body: ClassList) -> None:
    is_nest = attribute.name == "NestMembers"
    for cell in body.classes:
        item = "a nest member" if is_nest else "a permitted subclass"
        check_class_index(report, cell.offset, cell.value, item)
    if not is_nest and report.cf.access_flags & ACC_FINAL:
        message = f"{report.subject()} is final, so it cannot have PermittedSubclasses"
        report.add(rules.SEALED_FINAL, attribute.offset, message)


def _check_enclosing_method(report: Report, body: EnclosingMethod) -> None:
    check_class_index(report, body.offset, body.class_index, "the enclosing class")
    at, index = body.offset + 2, body.method_index
    if index and report.index(at, index, NAME_AND_TYPE, "the enclosing method"):
        name, descriptor = report.pool.name_and_type(index) or ("", "")
        if not descriptor.startswith("("):
            message = f"EnclosingMethod names the field {shorten(name)}; expected a method"
            report.add(rules.ENCLOSING_METHOD, at, message)


def _check_record(report: Report, body: Record) -> None:
    for component in body.components:
        at = component.offset
        check_text(report, at, component.name_index, PLAIN_NAME, "a record component's name")
        index = component.descriptor_index
        check_text(report, at + 2, index, FIELD_DESCRIPTOR, "a record component's type")
        for attribute in check_table(report, component.attributes):
            check_shared(report, attribute)


def _check_bootstrap_methods(report: Report, body: BootstrapMethods) -> None:
    for row in body.bootstrap_methods:
        report.index(row.offset, row.bootstrap_method_ref, METHOD_HANDLE, "a bootstrap method")
        for cell in row.bootstrap_arguments:
            if report.pool.tag(cell.value) not in LOADABLE:
                expected = "a constant that ldc could load"
                report.wrong_index(cell.offset, cell.value, expected, "a bootstrap argument")


def _check_bootstrap_indexes(report: Report) -> None:
    cf = report.cf
    pool = report.pool
    tags = pool.tags
    if DYNAMIC not in tags and INVOKE_DYNAMIC not in tags:
        return
    attribute = cf.attribute("BootstrapMethods")
    if attribute is None:
        excused = has_unnamed(report, cf.attributes) or cf.end < len(cf.data)
    else:
        excused = attribute.problem is not None
    count = len(cf.bootstrap_methods)
    for index in range(1, pool.size):
        tag = tags[index]
        if not DYNAMIC <= tag <= INVOKE_DYNAMIC or index in report.broken_constants:
            continue
        row = pool.first(index)
        if row >= count:
            report.broken_constants.add(index)
            if not excused:
                has = "the class has no BootstrapMethods"
                if attribute is not None:
                    has = f"BootstrapMethods has {count_of(count, 'row')}"
                message = f"#{index} is {a_constant(tag)} with bootstrap method {row}, but {has}"
                cause = (rules.BOOTSTRAP_INDEX.id, 0 if attribute is None else index)
                report.add_once(cause, rules.BOOTSTRAP_INDEX, pool.offsets[index] + 1, message)
