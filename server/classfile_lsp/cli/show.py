"""`classfile show`: print classes as javap does, or byte by byte, or by meaning."""

import argparse
import contextlib
import sys
from typing import Final, NamedTuple

from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.targets import TargetClass, Unreadable, classpath_for, expand
from classfile.format.model import ClassFile
from classfile.format.reader import read_class
from classfile.listing.javap import Origin, write_class
from classfile.listing.writer import Writer
from classfile_lsp.bulk.ordered import ordered_map
from classfile_lsp.bulk.work import Failure
from classfile_lsp.cli import console, status
from classfile_lsp.cli.options import TARGET_HELP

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
    settings = _Settings(
        args.bytes, args.normalized, args.debug, classpath if args.frames else None
    )
    worst = status.FINE
    results = ordered_map(_Show, settings, expand(args.targets, classpath), jobs=args.jobs)
    with contextlib.closing(results):
        for target, shown in results:
            if isinstance(shown, Failure):
                shown = _Shown("", [f"{target[0]}: {shown.message}"], status.TROUBLE)
            sys.stdout.write(shown.text)
            for complaint in shown.complaints:
                console.complain(complaint)
            worst = max(worst, shown.status)
    return worst


class _Show:
    def __init__(self, settings: _Settings) -> None:
        self.settings = settings

    def __call__(self, target: TargetClass | Unreadable) -> _Shown:
        if isinstance(target, Unreadable):
            return _Shown("", [target.message], status.TROUBLE)
        try:
            cf = read_class(storage.read(target.location))
            origin = Origin(str(target.location), storage.modified(target.location))
        except SourceError as error:
            return _Shown("", [str(error)], status.TROUBLE)
        out = Writer()
        self._write(out, cf, origin, target.location)
        faults = list(dict.fromkeys(out.faults))
        if len(faults) > _MOST_FAULTS + 1:
            faults[_MOST_FAULTS:] = [
                f"and {len(faults) - _MOST_FAULTS} more; see 'classfile check'"
            ]
        complaints = [f"{target.display}: {fault}" for fault in faults]
        return _Shown(out.text(), complaints, status.FOUND if faults else status.FINE)

    def _write(self, out: Writer, cf: ClassFile, origin: Origin, location: Location) -> None:
        settings = self.settings
        notes: dict[int, list[str]] = {}
        if settings.as_bytes:
            from classfile.listing.byteview import write_bytes

            write_bytes(out, cf, notes)
        else:
            write_class(out, cf, origin, notes)
