"""The checks, run for a Python program: in its own process, and with no cache."""

import os
from collections.abc import Callable, Sequence

from classfile.api.findings import Finding
from classfile.api.staging import staged
from classfile.api.targets import Path, Target, TargetError
from classfile.bulk.program import Gate, check_program
from classfile.bulk.verdict import Job
from classfile.checks import rules
from classfile.checks.baseline.file import read_baseline
from classfile.checks.catalog import unknown_rules
from classfile.checks.check import check_class
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.classpath.releases import setting_problems
from classfile.classpath.targets import Unreadable
from classfile.format.reader import read_class
from classfile.listing.javap import Origin, javap_listing


def check_targets(
    targets: Sequence[Target],
    classpath_for: Callable[[Sequence[str]], ClassPath],
    ignore: tuple[str, ...],
    reachable: bool,
    baseline: Path | None,
) -> list[Finding]:
    if faults := unknown_rules(ignore):
        raise ValueError("; ".join(faults))
    try:
        gate = Gate(reachable, None if baseline is None else read_baseline(os.fsdecode(baseline)))
    except SourceError as error:
        raise TargetError(str(error)) from None
    findings = []
    with staged(targets) as stage:
        job = Job(classpath_for(stage.names), ignore)
        if faults := setting_problems(job.classpath):
            raise ValueError("; ".join(faults))
        for result in check_program(stage.names, job, gate, jobs=1, use_cache=False):
            if isinstance(result, Unreadable):
                raise TargetError(result.message)
            for each in result.findings:
                found = each.finding._replace(message=stage.unstaged(each.finding.message))
                way = tuple(step.text for step in each.way)
                findings.append(_public(stage.unstaged(result.file), found, each.place.line, way))
    return findings


def check_bytes(
    data: bytes, file: str, location: Location | None, classpath: ClassPath
) -> list[Finding]:
    """For bytes that were read earlier, whatever their file holds now."""
    cf = read_class(data)
    findings = check_class(cf, Hierarchy(classpath).for_class(cf, location))
    if not findings:
        return []
    listing = javap_listing(cf, Origin(file, None))
    return [_public(file, found, listing.line_at(found.offset)) for found in findings]


def _public(file: str, found: rules.Finding, line: int, way: tuple[str, ...] = ()) -> Finding:
    return Finding(
        file=file,
        rule=found.rule,
        severity=found.severity,
        message=found.message,
        jvms=found.jvms,
        jvm_error=found.jvm_error,
        offset=found.offset,
        line=line + 1,
        way=way,
    )
