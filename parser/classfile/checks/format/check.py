"""All the format rules, in the order in which one part of a class rests on another."""

from typing import Final

from classfile.checks.format import rules
from classfile.checks.format.attributes import has_unnamed
from classfile.checks.format.class_attributes import check_class_attributes
from classfile.checks.format.constants import check_encodings, check_pool
from classfile.checks.format.header import check_header, check_version
from classfile.checks.format.members import check_fields, check_methods
from classfile.checks.format.module_info import check_module_info, is_module_info
from classfile.checks.format.neighbours import check_neighbours
from classfile.checks.format.report import Report, TooManyFaultsError
from classfile.checks.rules import Finding, Related
from classfile.classpath.hierarchy import Hierarchy
from classfile.format import problems
from classfile.format.model import NOT_READ, ClassFile

_FILE_RULES: Final = {
    problems.NOT_A_CLASS: rules.NOT_A_CLASS,
    problems.TOO_LARGE: rules.LIMIT,
    problems.BAD_MAGIC: rules.MAGIC,
    problems.TRUNCATED: rules.TRUNCATED,
    problems.TRAILING_BYTES: rules.TRAILING_BYTES,
    problems.POOL_TAG: rules.POOL_TAG,
}
_SIGNS_OF_MISREADING: Final = (rules.UTF8.id, rules.POOL_COUNT.id, rules.POOL_INDEX.id)


def check_format(cf: ClassFile, hierarchy: Hierarchy) -> Report:
    report = Report(cf)
    is_module = is_module_info(cf)
    for problem in cf.file_problems:
        # The module system stops reading at the last attribute.
        report.lenient = is_module and problem.kind == problems.TRAILING_BYTES
        report.add(_FILE_RULES[problem.kind], problem.offset, problem.message)
    report.lenient = False
    report.is_class = cf.complete and not is_module
    try:
        _check_all(report, hierarchy, is_module)
    except TooManyFaultsError:
        report.is_class = False
    if is_module:
        report.findings = [_as_in_module(cf, finding) for finding in report.findings]
    if cf.end < len(cf.data) or not cf.complete:
        _keep_only_the_cause(report, None if is_module else hierarchy)
    return report


def _check_all(report: Report, hierarchy: Hierarchy, is_module: bool) -> None:
    cf = report.cf
    if cf.major_version == NOT_READ or not check_version(report):
        report.is_class = False
    elif cf.access_flags_offset == NOT_READ:
        check_encodings(report)
    elif is_module:
        check_module_info(report)
    else:
        _check_class(report, hierarchy)


def _check_class(report: Report, hierarchy: Hierarchy) -> None:
    cf = report.cf
    check_pool(report)
    is_interface = check_header(report)
    check_fields(report, is_interface)
    check_methods(report, is_interface)
    errors = report.errors
    rows = check_class_attributes(report, cf.attributes)
    if report.errors != errors or has_unnamed(report, cf.attributes) or cf.end < len(cf.data):
        report.declares_soundly = False
    if report.is_class and report.declares_soundly:
        check_neighbours(report, hierarchy, rows)


def _as_in_module(cf: ClassFile, finding: Finding) -> Finding:
    if finding.severity != "error":
        return finding
    is_text = finding.rule == rules.UTF8.id and cf.data[finding.offset] != 0
    return finding._replace(jvm_error="UTFDataFormatException" if is_text else rules.INVALID_MODULE)


def _keep_only_the_cause(report: Report, hierarchy: Hierarchy | None) -> None:
    """A wrong count or length derails reading, and all that follows is then noise.

    Reading stops only some way on, so the first nonsense is nearer to the fault than the stop is.
    """
    errors = [finding for finding in report.findings if finding.severity == "error"]
    signs = [finding for finding in errors if finding.rule in _SIGNS_OF_MISREADING]
    if not signs or (report.cf.complete and len(errors) <= 2):
        return
    cause = min(signs, key=_rank)
    if hierarchy is not None:
        cause = cause._replace(jvm_error=_first_thrown(report.cf, hierarchy, cause))
    stop = report.cf.file_problems[-1]
    message = f"{cause.message} (and further on, {stop.message})"
    kept = [finding for finding in errors if finding.rule in (rules.MAGIC.id, rules.VERSION.id)]
    related = (Related(stop.offset, stop.message),)
    report.findings = [*kept, cause._replace(message=message, related=related)]
    report.is_class = False


def _first_thrown(cf: ClassFile, hierarchy: Hierarchy, cause: Finding) -> str | None:
    """HotSpot loads each interface as it reads it, so a wrong count may fail there first."""
    for cell in cf.interfaces:
        name = cf.pool.class_name(cell.value)
        if name is None or cell.offset >= cause.offset:
            break
        if name == cf.name:
            return "ClassCircularityError"
        info = hierarchy.lookup(name)
        if info is not None and not info.is_interface:
            return "IncompatibleClassChangeError"
    return cause.jvm_error


def _rank(finding: Finding) -> tuple[int, int]:
    return _SIGNS_OF_MISREADING.index(finding.rule), finding.offset
