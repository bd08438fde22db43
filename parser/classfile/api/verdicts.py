"""The checks, run for a Python program: in its own process, and with no cache."""

from collections.abc import Sequence

from classfile.api.findings import Finding
from classfile.api.staging import staged
from classfile.api.targets import Path, Paths, Target, TargetError, classpath_of, readable
from classfile.bulk.check_all import check_all
from classfile.bulk.verdict import Job
from classfile.checks import rules
from classfile.checks.catalog import unknown_rules
from classfile.checks.check import check_class
from classfile.classpath.classpath import ClassPath
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.classpath.targets import Unreadable
from classfile.format.reader import read_class
from classfile.listing.javap import Origin, javap_listing


def check_targets(
    targets: Sequence[Target], classpath: Paths, jdk: Path | None, ignore: tuple[str, ...]
) -> list[Finding]:
    if faults := unknown_rules(ignore):
        raise ValueError("; ".join(faults))
    findings = []
    with staged(targets) as stage:
        where = classpath_of(stage.names, classpath, jdk)
        for result in check_all(
            readable(stage.names, where), Job(where, ignore), jobs=1, use_cache=False
        ):
            if isinstance(result, Unreadable):
                raise TargetError(result.message)
            target, placed = result
            for each in placed:
                found = each.finding._replace(message=stage.unstaged(each.finding.message))
                findings.append(_public(stage.unstaged(target.display), found, each.place.line))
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


def _public(file: str, found: rules.Finding, line: int) -> Finding:
    return Finding(
        file=file,
        rule=found.rule,
        severity=found.severity,
        message=found.message,
        jvms=found.jvms,
        jvm_error=found.jvm_error,
        offset=found.offset,
        line=line + 1,
    )
