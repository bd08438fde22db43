"""`classfile show`: print classes as javap does, or byte by byte, or by meaning."""

import argparse
import contextlib
import sys
from collections.abc import Generator

from classfile.bulk.show_all import ShowJob, Shown
from classfile.bulk.show_targets import show_targets, split_member
from classfile.classpath.errors import SourceError
from classfile.classpath.targets import Unreadable
from classfile.classpath.wildcards import expand_wildcards
from classfile_lsp.cli import console, status
from classfile_lsp.cli.options import TARGET_HELP
from classfile_lsp.cli.programs import Program, programs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "targets",
        nargs="*",
        metavar="TARGET",
        help=f"{TARGET_HELP}; with #name after it, only that member",
    )
    views = parser.add_mutually_exclusive_group()
    views.add_argument(
        "--bytes", action="store_true", help="every byte, with its offset, name and meaning"
    )
    views.add_argument(
        "--normalized", action="store_true", help="the text that 'classfile diff' compares"
    )
    views.add_argument(
        "--assembly", action="store_true", help="text to edit, for 'classfile assemble'"
    )
    parser.add_argument(
        "--frames", action="store_true", help="add the stack and locals at each instruction"
    )
    parser.add_argument(
        "--debug", action="store_true", help="with --normalized: keep line numbers and local names"
    )


def run(args: argparse.Namespace) -> int:
    if args.frames and (args.normalized or args.assembly):
        view = "--assembly" if args.assembly else "--normalized"
        console.complain(f"--frames cannot be used with {view}")
        return status.TROUBLE
    if args.debug and not args.normalized:
        console.complain("--debug goes with --normalized; the other views always show debug tables")
        return status.TROUBLE
    wanted = [
        (name, member)
        for holder, member in map(split_member, args.targets)
        for name in expand_wildcards([holder])
    ]
    try:
        found = programs(args, [name for name, _ in wanted])
    except SourceError as error:
        console.complain(str(error))
        return status.TROUBLE
    worst = status.FINE
    empty = True
    with contextlib.closing(_shown(args, found, wanted)) as results:
        for shown in results:
            empty = False
            if isinstance(shown, Unreadable):
                console.complain(shown.message)
                worst = status.TROUBLE
                continue
            sys.stdout.write(shown.text)
            for fault in shown.faults:
                console.complain(fault)
                worst = max(worst, status.FOUND)
    if empty:
        console.complain(f"no classes in {', '.join(args.targets) or args.project}")
    return worst


def _shown(
    args: argparse.Namespace, found: list[Program], wanted: list[tuple[str, str]]
) -> Generator[Shown | Unreadable, None, None]:
    sole_target = wanted[0][0] if len(wanted) == 1 else None
    members: dict[str, list[str]] = {}
    for name, member in wanted:
        members.setdefault(name, []).append(member)
    for names, classpath, *_ in found:
        share = [(name, (members.get(name) or [""]).pop(0)) for name in names]
        frames_classpath = classpath if args.frames else None
        job = ShowJob(args.bytes, args.normalized, args.debug, frames_classpath, sole_target)
        job = job._replace(assembly_classpath=classpath if args.assembly else None)
        yield from show_targets(share, classpath, job, args.jobs)
