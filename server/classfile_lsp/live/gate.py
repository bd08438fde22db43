"""The settings `baseline` and `reachable`, applied as `classfile check` applies its options."""

import functools
import os
from collections.abc import Callable, Sequence
from typing import NamedTuple

from classfile.bulk.program import Gate
from classfile.bulk.reaching import Reach
from classfile.bulk.verdict import Step
from classfile.checks.baseline.entries import class_entry
from classfile.checks.baseline.file import read_baseline
from classfile.checks.check import check_class
from classfile.checks.rules import Finding
from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath, Setting, class_path_of
from classfile.classpath.errors import SourceError
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.classpath.regions import Stamp
from classfile.classpath.walk import packages_in
from classfile.format.escape import escape
from classfile_lsp.workspace.document import Document
from classfile_lsp.workspace.settings import Settings

_Stamps = tuple[tuple[Location, Stamp | None], ...]


class Gated(NamedTuple):
    findings: list[Finding]
    is_current: Callable[[], bool]
    """Whether the baseline and what is reached are still as they were."""
    trouble: str | None = None


def gate_of(settings: Settings, folders: Sequence[str]) -> tuple[Gate, str | None]:
    """A baseline that cannot be read accepts nothing, and gives a message."""
    path = _baseline_path(settings, folders)
    try:
        return Gate(settings.reachable, read_baseline(path) if path else None), None
    except SourceError as error:
        return Gate(settings.reachable), escape(f"{error}. It is named by classfile.baseline.")


def with_way(found: Finding, way: Sequence[Step]) -> Finding:
    if not way:
        return found
    steps = " -> ".join(step.text for step in way)
    return found._replace(message=f"{found.message}; reached from {steps}")


def check_document(
    document: Document, view: Hierarchy, settings: Settings, folders: Sequence[str]
) -> Gated:
    """For `reachable`, the targets are the workspace's own classes."""
    cf, location, program = document.cf, document.location, view.classpath.program
    narrows = settings.reachable and _is_dependency(location, cf.name or "", program)

    def state() -> tuple[Stamp | None, _Stamps, _Stamps]:
        path = _baseline_path(settings, folders)
        baseline = storage.stamp(Location(path)) if path else None
        return (baseline, *_stamps(program)) if narrows else (baseline, (), ())

    before = _, targets, others = state()
    if targets:
        reach = _reach(program.setting, targets, others)
        methods = reach.methods_of(location)
        findings = [] if methods is None else check_class(cf, view, settings.ignore, methods)
        ways = [(found, reach.way(location, found)) for found in findings]
        findings = [with_way(found, way) for found, way in ways if way]
    else:
        findings = check_class(cf, view, settings.ignore)
    gate, trouble = gate_of(settings, folders)
    if baseline := gate.baseline:
        findings = [one for one in findings if not baseline.accepts(class_entry(cf, location, one))]
    return Gated(findings, lambda: state() == before, trouble)


def _baseline_path(settings: Settings, folders: Sequence[str]) -> str | None:
    base = folders[0] if folders else ""
    return settings.baseline and os.path.join(base, os.path.expanduser(settings.baseline))


def _is_dependency(location: Location, name: str, program: ClassPath) -> bool:
    own = tuple(os.path.join(root.path, "") for root in program.setting.roots)
    is_own = location.path.startswith(own) and not location.entries
    return not is_own and not program.in_jdk(location) and program.find(name) == location


def _stamps(program: ClassPath) -> tuple[_Stamps, _Stamps]:
    """Of the workspace's classes, and of the places where others are."""
    classes = [
        Location(path)
        for root in program.setting.roots
        for _, paths in packages_in(root.path)
        for path in paths
    ]
    places = [root.location for root in program.roots()]
    return (
        tuple((location, storage.stamp(location)) for location in classes),
        tuple((location, storage.stamp(location)) for location in places),
    )


@functools.lru_cache(maxsize=1)
def _reach(setting: Setting, targets: _Stamps, _others: _Stamps) -> Reach:
    return Reach(class_path_of(setting), dict.fromkeys(location for location, _ in targets))
