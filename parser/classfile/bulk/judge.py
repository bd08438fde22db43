"""Checks one class at a time, in whichever process."""

from typing import Final

from classfile.bulk.verdict import (
    NOWHERE,
    Basis,
    Job,
    Placed,
    ReachedClass,
    Source,
    Verdict,
    may_change_unseen,
)
from classfile.checks.check import check_class
from classfile.checks.jars.rules import NEVER_LOADED
from classfile.checks.rules import finding
from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.targets import TargetClass, Unreadable
from classfile.format.escape import escape
from classfile.format.model import ClassFile
from classfile.format.reader import read_class

_MOST_ANCESTORS: Final = 300


class Judge:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._hierarchy = Hierarchy(job.classpath)

    def __call__(self, target: TargetClass | ReachedClass | Unreadable) -> Verdict | Unreadable:
        if isinstance(target, Unreadable):
            return target
        job, location = self._job, target.location
        stamp = storage.stamp(location)  # Taken first, so that a change while reading shows later.
        try:
            cf = read_class(storage.read(location))
        except SourceError as error:
            return Unreadable(str(error).replace(str(location), target.display, 1))
        view = self._hierarchy.for_class(cf, location)
        methods = frozenset(target.methods) if isinstance(target, ReachedClass) else None
        findings = check_class(cf, view, job.ignore, methods)
        placed: tuple[Placed, ...] = ()
        if findings:
            from classfile.bulk.placing import Placer

            placed = tuple(map(Placer(cf, location, job.columns).placed, findings))
        never = job.classpath.never_loaded(location, cf.name or "")
        if never is not None and never.cause != "replaced":  # Which is what versions are for.
            note = finding(NEVER_LOADED, 0, escape(never.reason))
            placed += (Placed(note, NOWHERE, (), ""),)
        sources = _sources(cf, view, bool(findings))
        if stamp is None or may_change_unseen(stamp):
            return Verdict(placed, None, sources)
        return Verdict(placed, Basis(cf.name or "", stamp, sources), sources)


def _sources(cf: ClassFile, view: Hierarchy, has_findings: bool) -> tuple[Source, ...] | None:
    # The cache should grow with the classes, not with the square of a hierarchy's depth.
    limit = _MOST_ANCESTORS + cf.pool.size
    names = view.record(limit)
    if names is None and has_findings and not view.classpath.setting.module_path:
        names = view.consulted()  # A message spoke of other copies, which the cache watches too.
    if names is None or len(names) > limit:
        return None
    sources: list[Source] = []
    for name in names:
        info = view.as_run().lookup(name)
        if info is None:
            if view.classpath.find(name) is not None:
                return None  # It is there but unreadable, or hidden from this class.
            sources.append((name, "", (), None))
        elif not info.in_jdk:  # The JDK comes first, so its answers change only when it does.
            if info.location is None or info.stamp is None or may_change_unseen(info.stamp):
                return None
            sources.append((name, info.location.path, info.location.entries, info.stamp))
    return tuple(sources)
