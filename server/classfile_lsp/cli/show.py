"""`classfile show`: print classes as javap does, or byte by byte, or by meaning."""

import argparse
import contextlib
import sys

from classfile.bulk.show_all import ShowJob, show_all
from classfile.classpath.errors import SourceError
from classfile.classpath.targets import Unreadable, classpath_for, expand
from classfile_lsp.cli import console, status
from classfile_lsp.cli.options import TARGET_HELP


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
    job = ShowJob(args.bytes, args.normalized, args.debug, frames_classpath, sole_target)
    worst = status.FINE
    empty = True
    with contextlib.closing(show_all(expand(args.targets, classpath), job, args.jobs)) as results:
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
        console.complain(f"no classes in {', '.join(args.targets)}")
    return worst
