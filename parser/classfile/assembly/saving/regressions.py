"""The faults that a change brings. Those that a class had before do not stand in its way."""

from bisect import bisect_right
from collections import Counter
from typing import Final

from classfile.assembly.problems import TextProblem
from classfile.assembly.result import Assembly
from classfile.checks.check import check_class
from classfile.checks.jars.rules import WRONG_NAME
from classfile.checks.rules import Finding
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.format.descriptors import java_class
from classfile.format.model import ClassFile
from classfile.format.reader import read_class

RENAMED: Final = "assembly/renamed"


def new_findings(
    before: ClassFile | None, data: bytes, hierarchy: Hierarchy, location: Location | None
) -> list[Finding]:
    """The errors and warnings of the class `data` that `before` does not have."""
    after = read_class(data)
    findings = _findings(after, hierarchy, location)
    if not findings or before is None:
        return findings
    known = Counter(_key(before, found) for found in _findings(before, hierarchy, location))
    fresh = []
    for found in findings:
        key = _key(after, found)
        known[key] -= 1
        if known[key] < 0:
            fresh.append(found)
    return fresh


def new_problems(
    before: ClassFile | None, result: Assembly, hierarchy: Hierarchy, location: Location | None
) -> list[TextProblem]:
    """The same at their places in the text, which must have assembled."""
    assert result.data is not None and result.cf is not None
    findings = new_findings(before, result.data, hierarchy, location)
    # `explained` adds the fault of each edited method, which may be one that it had before.
    starts = [line for line, _ in result.members]
    worse = {bisect_right(starts, result.span_at(found.offset)[0]) for found in findings}
    problems = [p for p in result.explained(findings) if bisect_right(starts, p.line) in worse]
    if before is not None and before.name != result.name:
        name = java_class(before.name or "")
        message = f"this file is that of {name}, and a JVM looks for no other class in it"
        place = result.span_at(result.cf.access_flags_offset + 2)
        others = [problem for problem in problems if problem.rule != WRONG_NAME.id]
        return [TextProblem(*place, message, "error", RENAMED), *others]
    return problems


def _findings(cf: ClassFile, hierarchy: Hierarchy, location: Location | None) -> list[Finding]:
    findings = check_class(cf, hierarchy.for_class(cf, location))
    return [found for found in findings if found.severity != "info"]


def _key(cf: ClassFile, found: Finding) -> tuple[str | None, ...]:
    """Offsets move with every edit, and messages quote them, so the member stands for the place."""
    for member in (*cf.fields, *cf.methods):
        if member.offset <= found.offset < member.end:
            return found.rule, found.severity, member.name, member.descriptor
    return found.rule, found.severity
