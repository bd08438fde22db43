"""`classfile diff`: compare classes, folders or archives by meaning."""

import argparse
import contextlib
import sys
from typing import Final

from classfile.bulk.diff_all import Difference, diff_all, totals
from classfile.bulk.pairing import Side, side_of
from classfile.classpath.errors import SourceError
from classfile.classpath.targets import Unreadable
from classfile_lsp.cli import console, status
from classfile_lsp.cli.options import TARGET_HELP
from classfile_lsp.cli.programs import programs

_COLOURS: Final = {"-": "31", "+": "32", "@": "36"}
_BOLD: Final = "1"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("old", metavar="OLD", help=TARGET_HELP)
    parser.add_argument(
        "new",
        nargs="?",
        metavar="NEW",
        help="the same, to compare it with; with --project, by default the build's main classes",
    )
    parser.add_argument(
        "--stat", action="store_true", help="only list the classes and members that changed"
    )
    parser.add_argument(
        "--debug", action="store_true", help="also compare line numbers, local names and the like"
    )
    parser.add_argument(
        "--color",
        choices=("auto", "always", "never"),
        default="auto",
        help="default: on a terminal, unless NO_COLOR is set",
    )


def run(args: argparse.Namespace) -> int:
    if args.new is None and args.project is None:
        console.complain("NEW is needed, or --project FOLDER")
        return status.TROUBLE
    try:
        old, new = _side(args, args.old), _side(args, args.new)
    except SourceError as error:
        console.complain(str(error))
        return status.TROUBLE
    worst = status.FINE
    states = []
    colour = console.wants_colour(sys.stdout, args.color)
    with contextlib.closing(diff_all(old, new, args.debug, args.jobs)) as results:
        for result in results:
            if isinstance(result, Unreadable):
                console.complain(result.message)
                worst = status.TROUBLE
            else:
                sys.stdout.write(_text(result, args.stat, colour))
                states.append(result.state)
                worst = max(worst, status.FOUND)
    if args.stat and states:
        print(totals(states))
    return worst


def _side(args: argparse.Namespace, target: str | None) -> Side:
    found = programs(args, [] if target is None else [target])
    if target is None:
        found = [each for each in found if each.source_set and each.source_set.name == "main"]
    return side_of((name, each.classpath) for each in found for name in each.targets)


def _text(difference: Difference, stat: bool, colour: bool) -> str:
    def paint(line: str, style: str | None) -> str:
        return f"\x1b[{style}m{line}\x1b[m\n" if style and colour else line + "\n"

    style = _BOLD if difference.changes else _COLOURS["+" if difference.old is None else "-"]
    if stat:
        title, *members = difference.stat()
        return paint(title, style) + "".join(paint(line, None) for line in members)
    lines = [paint(line, style) for line in difference.heading()]
    return "".join(lines + [paint(line, _COLOURS.get(line[0])) for line in difference.hunks])
