"""All checks of one class, joined so that one fault gives one finding."""

from collections.abc import Collection, Sequence
from typing import Final

from classfile.checks.catalog import group_of, ignored_names
from classfile.checks.format.check import check_format
from classfile.checks.format.report import Report
from classfile.checks.jars.entry import check_entry
from classfile.checks.linkage.classes import ClassResolver
from classfile.checks.linkage.declarations import check_declarations
from classfile.checks.linkage.module_path import module_findings
from classfile.checks.linkage.references import check_references
from classfile.checks.linkage.rules import NEWER_THAN_JDK
from classfile.checks.linkage.supertypes import check_supertypes
from classfile.checks.linkage.versions import version_fault
from classfile.checks.missing import one_for_each_missing_class
from classfile.checks.rules import Finding, Related
from classfile.checks.verifier.verify import Assumptions, verify_class
from classfile.classpath.classpath import ClassPath
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.summary import ClassInfo
from classfile.format.escape import escape
from classfile.format.model import MAJOR_VERSION_OFFSET, ClassFile

_AMONG_STRANGERS: Final = ("shadowed", "jdk-package")
"""Such a class would meet another version of its neighbours, and seem not to fit them."""


def check_class(
    cf: ClassFile,
    hierarchy: Hierarchy,
    ignore: Sequence[str] = (),
    methods: Collection[int] | None = None,
    verified: Collection[int] = (),
) -> list[Finding]:
    """The findings in the order of the file. `hierarchy` is the view made for `cf`.

    Ignoring a rule or a group removes its findings and those that only follow from them, and
    changes no others. `methods` is for a class that is no target: the offsets of those that can
    run. The references of the others are passed over. The methods at the offsets `verified` are
    known to pass the verifier, which is spared them.
    """
    findings = check_entry(cf, hierarchy) + _run_checks(cf, hierarchy, methods, verified)
    if not findings:
        return findings
    ignored = set(ignored_names(ignore))
    kept = [
        _made_safe(found)
        for found in one_for_each_missing_class(findings, hierarchy, cf.methods_offset)
        if ignored.isdisjoint(
            [found.rule, group_of(found.rule), found.cause, group_of(found.cause)]
        )
    ]
    return sorted(kept, key=_offset)


def _run_checks(
    cf: ClassFile, hierarchy: Hierarchy, methods: Collection[int] | None, spared: Collection[int]
) -> list[Finding]:
    never_loaded = hierarchy.never_loaded()
    if never_loaded is not None:
        return _check_alone(cf, hierarchy, never_loaded.cause in _AMONG_STRANGERS)
    report = check_format(cf, hierarchy)
    own = hierarchy.own
    if own is not None and report.is_class:
        linked = _link(cf, hierarchy.as_run(), own, report, methods, spared)
        return _with_version(cf, hierarchy, linked + report.findings)
    if own is not None and own.location is not None and own.name == "module-info":
        return report.findings + module_findings(cf, hierarchy, own.location)
    return report.findings


def _link(
    cf: ClassFile,
    hierarchy: Hierarchy,
    own: ClassInfo,
    report: Report,
    methods: Collection[int] | None,
    spared: Collection[int],
) -> list[Finding]:
    classes = ClassResolver(hierarchy, own, cf.pool, methods is None)
    if not check_supertypes(cf, classes, report.declares_soundly):
        return classes.findings
    assumed = Assumptions()
    skipped = report.broken_methods | set(spared)
    verified = verify_class(cf, hierarchy, skipped, report.broken_constants, assumed)
    if report.declares_soundly:  # Otherwise its own members would seem to be missing.
        passed_over = report.broken_methods | _methods_refused(cf, verified)
        if methods is not None:
            passed_over |= {method.offset for method in cf.methods if method.offset not in methods}
        check_references(cf, classes, passed_over, report.broken_constants, assumed.interfaces)
        if methods is None:
            check_declarations(cf, classes)
    classes.offset = cf.access_flags_offset + 2
    for name in assumed.loaded:
        info = hierarchy.lookup(name)
        if info is not None:
            classes.report_if_too_new(info)
    return classes.findings + verified


def _check_alone(cf: ClassFile, hierarchy: Hierarchy, is_stranger: bool) -> list[Finding]:
    """A class that is never loaded cannot fail to link, but its format and code can be wrong."""
    report = check_format(cf, Hierarchy(ClassPath(None)) if is_stranger else hierarchy)
    findings = report.findings
    if report.is_class:
        view = hierarchy.with_only_the_jdk() if is_stranger else hierarchy
        findings += verify_class(cf, view, report.broken_methods, report.broken_constants)
    return [found for found in findings if not found.missing and not found.cause]


def _with_version(cf: ClassFile, hierarchy: Hierarchy, findings: list[Finding]) -> list[Finding]:
    """That something is newer than the JDK found is said once, if no other rule speaks of it."""
    fault = version_fault(hierarchy, cf.major_version, cf.minor_version)
    if fault is not None:
        findings = [fault.at(MAJOR_VERSION_OFFSET), *findings]
    notes = [found for found in findings if found.rule == NEWER_THAN_JDK.id]
    if not notes:
        return findings
    others = [found for found in findings if found.rule != NEWER_THAN_JDK.id]
    is_told = any(found.jvm_error == NEWER_THAN_JDK.jvm_error for found in others)
    return others if is_told else notes[:1] + others


def _methods_refused(cf: ClassFile, findings: list[Finding]) -> set[int]:
    """The offsets of the methods that hold an error."""
    errors = sorted([found.offset for found in findings if found.severity == "error"], reverse=True)
    refused: set[int] = set()
    for method in cf.methods:
        while errors and errors[-1] < method.end:
            if errors.pop() >= method.offset:
                refused.add(method.offset)
    return refused


def _made_safe(found: Finding) -> Finding:
    related = tuple([Related(note.offset, escape(note.message)) for note in found.related])
    return found._replace(message=escape(found.message), related=related)


def _offset(found: Finding) -> int:
    return found.offset
