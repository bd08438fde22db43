"""The text of many classes, on every core."""

import contextlib
from collections.abc import Generator, Iterable
from typing import TYPE_CHECKING, Final, NamedTuple

from classfile.bulk.ordered import ordered_map
from classfile.bulk.work import Failure
from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.targets import TargetClass, Unreadable
from classfile.format.escape import escape
from classfile.format.model import ClassFile, Member
from classfile.format.reader import read_class
from classfile.listing.javap import Origin, write_class, write_members
from classfile.listing.writer import Writer

if TYPE_CHECKING:
    from classfile.classpath.hierarchy import Hierarchy

_MOST_FAULTS: Final = 3


class ShowJob(NamedTuple):
    as_bytes: bool = False
    normalized: bool = False
    debug: bool = False
    frames_classpath: ClassPath | None = None
    """With one, the stack and locals stand under each instruction."""
    sole_target: str | None = None
    """The byte view names a class only where there may be others."""
    member: str = ""
    """Only the members of this name are shown, and nothing of a class that has none."""
    assembly_classpath: ClassPath | None = None
    """With one, the text is assembly."""


class Shown(NamedTuple):
    text: str
    faults: list[str]
    """What could not be decoded, each after the name of its class."""


def show_all(
    targets: Iterable[TargetClass | Unreadable], job: ShowJob, jobs: int | None = None
) -> Generator[Shown | Unreadable, None, None]:
    """For each target in order, its text or why there is none."""
    with contextlib.closing(ordered_map(_Show, job, targets, jobs=jobs)) as results:
        for target, shown in results:
            yield (
                Unreadable(f"{target[0]}: {shown.message}") if isinstance(shown, Failure) else shown
            )


class _Show:
    def __init__(self, settings: ShowJob) -> None:
        self.settings = settings
        self.hierarchy: Hierarchy | None = None
        if settings.frames_classpath is not None:
            from classfile.classpath import hierarchy

            self.hierarchy = hierarchy.Hierarchy(settings.frames_classpath)
        self.assembly = None
        if settings.assembly_classpath is not None:
            self.assembly = _Assembly(settings.assembly_classpath)

    def __call__(self, target: TargetClass | Unreadable) -> Shown | Unreadable:
        if isinstance(target, Unreadable):
            return target
        try:
            cf = read_class(storage.read(target.location))
            origin = Origin(str(target.location), storage.modified(target.location))
        except SourceError as error:
            return Unreadable(str(error))
        members = None
        if self.settings.member:
            from classfile.listing.selection import members_named

            members = members_named(cf, self.settings.member)
            if not members:
                return Shown("", [])
        if self.assembly is not None:
            return self.assembly(cf, members, target.display)
        if self.settings.normalized:
            from classfile.listing.normalized import normalized_text

            # Damage is part of this text. A fault would make git give up the whole diff.
            return Shown(normalized_text(cf, self.settings.debug, members), [])
        out = Writer()
        notes = self._frame_notes(cf, target.location)
        if self.settings.as_bytes:
            from classfile.listing.byteview import write_bytes

            if target.display != self.settings.sole_target:
                out.line(f"Classfile {escape(origin.path)}")
            write_bytes(out, cf, notes, members)
        elif members:
            write_members(out, cf, origin, members, notes)
        else:
            write_class(out, cf, origin, notes)
        faults = list(dict.fromkeys(out.faults))
        if len(faults) > _MOST_FAULTS + 1:
            faults[_MOST_FAULTS:] = [
                f"and {len(faults) - _MOST_FAULTS} more; see 'classfile check'"
            ]
        complaints = [f"{target.display}: {fault}" for fault in faults]
        return Shown(out.text(), complaints)

    def _frame_notes(self, cf: ClassFile, location: Location) -> dict[int, list[str]]:
        if self.hierarchy is None:
            return {}
        from classfile.explain.frame_notes import frame_notes

        return frame_notes(cf, self.hierarchy.for_class(cf, location))


class _Assembly:
    def __init__(self, classpath: ClassPath) -> None:
        from classfile.assembly.disassembler import without_targets

        self.hierarchy = without_targets(classpath)

    def __call__(self, cf: ClassFile, members: list[Member] | None, display: str) -> Shown:
        from classfile.assembly.disassembler import disassemble
        from classfile.assembly.problems import DamagedClassError

        try:
            return Shown(disassemble(cf, self.hierarchy, None, members).text, [])
        except DamagedClassError as error:
            return Shown("", [f"{display}: too damaged for assembly text: {escape(str(error))}"])
