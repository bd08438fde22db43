"""`classfile diff`: compare classes, folders or archives by meaning."""

import argparse
import contextlib
import sys
from typing import Final

from classfile.bulk.diff_all import Difference, diff_all
from classfile.bulk.pairing import read_side
from classfile.classpath.errors import SourceError
from classfile.classpath.targets import Unreadable
from classfile_lsp.cli import console, status
from classfile_lsp.cli.options import TARGET_HELP

_COLOURS: Final = {"-": "31", "+": "32", "@": "36"}
_BOLD: Final = "1"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("old", metavar="OLD", help=TARGET_HELP)
    parser.add_argument("new", metavar="NEW", help="the same, to compare it with")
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
    try:
        old = read_side(args.old, args.classpath, args.jdk)
        new = read_side(args.new, args.classpath, args.jdk)
    except SourceError as error:
        console.complain(str(error))
        return status.TROUBLE
    worst = status.FINE
    colour = console.wants_colour(sys.stdout, args.color)
    with contextlib.closing(diff_all(old, new, args.debug, args.jobs)) as results:
        for result in results:
            if isinstance(result, Unreadable):
                console.complain(result.message)
                worst = status.TROUBLE
            else:
                sys.stdout.write(_text(result, colour))
                worst = max(worst, status.FOUND)
    return worst


def _text(difference: Difference, colour: bool) -> str:
    def paint(line: str, style: str | None) -> str:
        return f"\x1b[{style}m{line}\x1b[m\n" if style and colour else line + "\n"

    style = _BOLD if difference.hunks else _COLOURS["+" if difference.old is None else "-"]
    lines = [paint(line, style) for line in difference.heading()]
    return "".join(lines + [paint(line, _COLOURS.get(line[0])) for line in difference.hunks])
