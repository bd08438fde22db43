"""Checks one class at a time, in whichever process, and finds each finding's line."""

import time
from bisect import bisect_right
from typing import Final

from classfile.bulk.verdict import Basis, Job, Place, Placed, Source, Verdict
from classfile.checks.check import check_class
from classfile.checks.rules import Finding
from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.classpath.regions import Stamp
from classfile.classpath.targets import TargetClass, Unreadable
from classfile.format.descriptors import java_member
from classfile.format.escape import escape
from classfile.format.model import ClassFile
from classfile.format.reader import read_class

_SECOND: Final = 10**9
_COARSEST_CLOCK: Final = 2 * _SECOND  # FAT's.
_MOST_ANCESTORS: Final = 300
_LONGEST_LINE: Final = 1_000


class Judge:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._hierarchy = Hierarchy(job.classpath)

    def __call__(self, target: TargetClass | Unreadable) -> Verdict | Unreadable:
        if isinstance(target, Unreadable):
            return target
        location = target.location
        stamp = storage.stamp(location)  # Taken first, so that a change while reading shows later.
        try:
            cf = read_class(storage.read(location))
        except SourceError as error:
            return Unreadable(str(error).replace(str(location), target.display, 1))
        view = self._hierarchy.for_class(cf, location)
        findings = check_class(cf, view, self._job.ignore)
        placed = _place(cf, location, findings, self._job.columns) if findings else ()
        return Verdict(placed, _basis(cf, stamp, view))


def _place(
    cf: ClassFile, location: Location, findings: list[Finding], columns: bool
) -> tuple[Placed, ...]:
    from classfile.listing.javap import Origin, javap_listing

    try:
        modified = storage.modified(location)
    except SourceError:
        modified = None
    listing = javap_listing(cf, Origin(str(location), modified))
    members = cf.fields + cf.methods
    starts = [member.offset for member in members]

    def place(offset: int) -> Place:
        if columns:
            line, start, end = listing.range_at(offset)
            return Place(line, listing.lines[line], start, end)
        line, start, end = listing.line_range(listing.line_at(offset))
        return Place(line, listing.lines[line][:_LONGEST_LINE], start, end)

    def holder(offset: int) -> str:
        position = bisect_right(starts, offset) - 1
        if position < 0 or offset >= members[position].end:
            return ""
        name, descriptor = members[position].name, members[position].descriptor
        return escape(java_member(cf.name or "", name, descriptor)) if name and descriptor else ""

    return tuple(
        Placed(
            found,
            place(found.offset),
            tuple(place(note.offset) for note in found.related),
            holder(found.offset),
        )
        for found in findings
    )


def _basis(cf: ClassFile, stamp: Stamp | None, view: Hierarchy) -> Basis | None:
    if stamp is None or _may_change_unseen(stamp):
        return None
    names = view.consulted()
    # The cache should grow with the classes, not with the square of a hierarchy's depth.
    if len(names) > _MOST_ANCESTORS + cf.pool.size:
        return None
    sources: list[Source] = []
    for name in names:
        info = view.lookup(name)
        if info is None:
            if view.classpath.find(name) is not None:
                return None  # It is there but unreadable, which may pass without its changing.
            sources.append((name, "", (), None))
        elif not info.in_jdk:  # The JDK comes first, so its answers change only when it does.
            if info.location is None or info.stamp is None or _may_change_unseen(info.stamp):
                return None
            sources.append((name, info.location.path, info.location.entries, info.stamp))
    return Basis(cf.name or "", stamp, tuple(sources))


def _may_change_unseen(stamp: Stamp) -> bool:
    """Where times are whole seconds, a file just written can change again and keep its stamp."""
    return stamp[0] % _SECOND == 0 and abs(time.time_ns() - stamp[0]) < _COARSEST_CLOCK
