"""All checks of one class, joined so that one fault gives one finding."""

from collections.abc import Collection, Sequence
from typing import Final

from classfile.checks.catalog import group_of, ignored_names
from classfile.checks.format.check import check_format
from classfile.checks.jars.entry import check_entry
from classfile.checks.linkage.classes import ClassResolver
from classfile.checks.linkage.references import check_references
from classfile.checks.linkage.rules import MISSING_CLASS
from classfile.checks.linkage.supertypes import check_supertypes
from classfile.checks.rules import Finding, Related, missing_class_finding
from classfile.checks.verifier.verify import verify_class
from classfile.classpath.hierarchy import Hierarchy
from classfile.format.escape import escape
from classfile.format.model import ClassFile

_JDK_PACKAGES: Final = ("java/", "javax/", "jdk/", "sun/")
_NO_JDK: Final = (
    "no JDK was found, so nothing that needs its classes was checked; "
    "set JAVA_HOME, or name one with --jdk or the jdk setting"
)


def check_class(
    cf: ClassFile,
    hierarchy: Hierarchy,
    ignore: Sequence[str] = (),
    methods: Collection[int] | None = None,
) -> list[Finding]:
    """The findings in the order of the file. `hierarchy` is the view made for `cf`.

    Ignoring a rule or a group removes its findings and changes no others.
    """
    findings = check_entry(cf, hierarchy) + _run_checks(cf, hierarchy, methods)
    if not findings:
        return findings
    ignored = ignored_names(ignore)
    kept = [
        _made_safe(found)
        for found in _one_for_each_missing_class(findings, hierarchy)
        if found.rule not in ignored and group_of(found.rule) not in ignored
    ]
    return sorted(kept, key=_offset)


def _run_checks(
    cf: ClassFile, hierarchy: Hierarchy, methods: Collection[int] | None
) -> list[Finding]:
    report = check_format(cf, hierarchy)
    own = hierarchy.own
    if not report.is_class or own is None:
        return report.findings
    classes = ClassResolver(hierarchy, own, cf.pool)
    if not check_supertypes(cf, classes, report.declares_soundly):
        return report.findings + classes.findings
    verified = verify_class(cf, hierarchy, report.broken_methods, report.broken_constants)
    broken_methods = report.broken_methods | _methods_refused(cf, verified)
    if methods is not None:
        broken_methods |= {method.offset for method in cf.methods if method.offset not in methods}
    if report.declares_soundly:  # Otherwise its own members would seem to be missing.
        check_references(cf, classes, broken_methods, report.broken_constants)
    return classes.findings + verified + report.findings


def _methods_refused(cf: ClassFile, findings: list[Finding]) -> set[int]:
    """The offsets of the methods that hold an error."""
    errors = sorted([found.offset for found in findings if found.severity == "error"], reverse=True)
    refused: set[int] = set()
    for method in cf.methods:
        while errors and errors[-1] < method.end:
            if errors.pop() >= method.offset:
                refused.add(method.offset)
    return refused


def _one_for_each_missing_class(findings: list[Finding], hierarchy: Hierarchy) -> list[Finding]:
    """The first to miss a class speaks for it; what other checks left open becomes its notes."""
    classpath = hierarchy.classpath
    kept: list[Finding] = []
    positions: dict[str, int] = {}
    for found in findings:
        name = found.missing
        if name and classpath.jdk is None and name.startswith(_JDK_PACKAGES):
            name = _JDK_PACKAGES[0]
            found = missing_class_finding(MISSING_CLASS, found.offset, _NO_JDK, name)
        if not name:
            kept.append(found)
        elif name not in positions:
            positions[name] = len(kept)
            kept.append(found._replace(severity="warning" if classpath.given else "info"))
        else:
            first = kept[positions[name]]
            if first.rule != found.rule and not first.related:
                note = Related(found.offset, found.message)
                kept[positions[name]] = first._replace(related=(note,))
    return kept


def _made_safe(found: Finding) -> Finding:
    related = tuple([Related(note.offset, escape(note.message)) for note in found.related])
    return found._replace(message=escape(found.message), related=related)


def _offset(found: Finding) -> int:
    return found.offset
