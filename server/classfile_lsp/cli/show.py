"""`classfile show`: print classes as javap does, or byte by byte, or by meaning."""

import argparse
import contextlib
import sys
from typing import TYPE_CHECKING, Final, NamedTuple

from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.targets import TargetClass, Unreadable, classpath_for, expand
from classfile.format.escape import escape
from classfile.format.model import ClassFile
from classfile.format.reader import read_class
from classfile.listing.javap import Origin, write_class
from classfile.listing.writer import Writer
from classfile_lsp.bulk.ordered import ordered_map
from classfile_lsp.bulk.work import Failure
from classfile_lsp.cli import console, status
from classfile_lsp.cli.options import TARGET_HELP

if TYPE_CHECKING:
    from classfile.classpath.hierarchy import Hierarchy

_MOST_FAULTS: Final = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("targets", nargs="+", metavar="TARGET", help=TARGET_HELP)
    views = parser.add_mutually_exclusive_group()
    views.add_argument(
        "--bytes", action="store_true", help="every byte, with its offset, name and meaning"
    )
    views.add_argument(
        "--normalized", action="store_true", help="the text that 'classfile diff' compares"
    )
    parser.add_argument(
        "--frames", action="store_true", help="add the stack and locals at each instruction"
    )
    parser.add_argument(
        "--debug", action="store_true", help="with --normalized: keep line numbers and local names"
    )


class _Settings(NamedTuple):
    as_bytes: bool
    normalized: bool
    debug: bool
    frames_classpath: ClassPath | None
    sole_target: str | None
    """The byte view names a class only where there may be others."""


class _Shown(NamedTuple):
    text: str
    complaints: list[str]
    status: int


def run(args: argparse.Namespace) -> int:
    if args.frames and args.normalized:
        console.complain("--frames cannot be used with --normalized")
        return status.TROUBLE
    if args.debug and not args.normalized:
        console.complain("--debug goes with --normalized; the other views always show debug tables")
        return status.TROUBLE
    try:
        classpath = classpath_for(args.targets, args.classpath, args.jdk)
    except SourceError as error:
        console.complain(str(error))
        return status.TROUBLE
    sole_target = args.targets[0] if len(args.targets) == 1 else None
    frames_classpath = classpath if args.frames else None
    settings = _Settings(args.bytes, args.normalized, args.debug, frames_classpath, sole_target)
    worst = status.FINE
    empty = True
    results = ordered_map(_Show, settings, expand(args.targets, classpath), jobs=args.jobs)
    with contextlib.closing(results):
        for target, shown in results:
            if isinstance(shown, Failure):
                shown = _Shown("", [f"{target[0]}: {shown.message}"], status.TROUBLE)
            sys.stdout.write(shown.text)
            for complaint in shown.complaints:
                console.complain(complaint)
            worst = max(worst, shown.status)
            empty = False
    if empty:
        console.complain(f"no classes in {', '.join(args.targets)}")
    return worst


class _Show:
    def __init__(self, settings: _Settings) -> None:
        self.settings = settings
        self.hierarchy: Hierarchy | None = None
        if settings.frames_classpath is not None:
            from classfile.classpath import hierarchy

            self.hierarchy = hierarchy.Hierarchy(settings.frames_classpath)

    def __call__(self, target: TargetClass | Unreadable) -> _Shown:
        if isinstance(target, Unreadable):
            return _Shown("", [target.message], status.TROUBLE)
        try:
            cf = read_class(storage.read(target.location))
            origin = Origin(str(target.location), storage.modified(target.location))
        except SourceError as error:
            return _Shown("", [str(error)], status.TROUBLE)
        if self.settings.normalized:
            from classfile.listing.normalized import normalized_text

            # Damage is part of this text. Any other status would make git give up the whole diff.
            return _Shown(normalized_text(cf, self.settings.debug), [], status.FINE)
        out = Writer()
        notes = self._frame_notes(cf, target.location)
        if self.settings.as_bytes:
            from classfile.listing.byteview import write_bytes

            if target.display != self.settings.sole_target:
                out.line(f"Classfile {escape(origin.path)}")
            write_bytes(out, cf, notes)
        else:
            write_class(out, cf, origin, notes)
        faults = list(dict.fromkeys(out.faults))
        if len(faults) > _MOST_FAULTS + 1:
            faults[_MOST_FAULTS:] = [
                f"and {len(faults) - _MOST_FAULTS} more; see 'classfile check'"
            ]
        complaints = [f"{target.display}: {fault}" for fault in faults]
        return _Shown(out.text(), complaints, status.FOUND if faults else status.FINE)

    def _frame_notes(self, cf: ClassFile, location: Location) -> dict[int, list[str]]:
        if self.hierarchy is None:
            return {}
        from classfile_lsp.cli.frames import frame_notes

        return frame_notes(cf, self.hierarchy.for_class(cf, location))
