"""`classfile diff`: compare classes, folders or archives by meaning."""

import argparse
import contextlib
import sys
from typing import Final, NamedTuple

from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.format.escape import escape
from classfile.format.reader import read_class
from classfile.listing.diff.hunks import class_diff
from classfile_lsp.bulk.ordered import ordered_map
from classfile_lsp.bulk.work import Failure
from classfile_lsp.cli import console, status
from classfile_lsp.cli.options import TARGET_HELP
from classfile_lsp.cli.pairing import Pair, pair_classes, read_side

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


class _Settings(NamedTuple):
    debug: bool
    colour: bool


def run(args: argparse.Namespace) -> int:
    try:
        old = read_side(args.old, args.classpath, args.jdk)
        new = read_side(args.new, args.classpath, args.jdk)
    except SourceError as error:
        console.complain(str(error))
        return status.TROUBLE
    worst = status.FINE
    for message in (*old.problems, *new.problems):
        console.complain(message)
        worst = status.TROUBLE
    settings = _Settings(args.debug, console.wants_colour(sys.stdout, args.color))
    results = ordered_map(_Compare, settings, pair_classes(old, new), jobs=args.jobs)
    with contextlib.closing(results):
        for _, result in results:
            if isinstance(result, Failure):
                console.complain(result.message)
                worst = status.TROUBLE
            elif result:
                sys.stdout.write(result)
                worst = max(worst, status.FOUND)
    return worst


class _Compare:
    def __init__(self, settings: _Settings) -> None:
        self.settings = settings

    def __call__(self, pair: Pair) -> str | Failure:
        old, new = pair
        if old is None or new is None:
            sign, state = ("+", "added") if old is None else ("-", "removed")
            names = [escape(side.display) for side in pair if side is not None]
            return self._paint(f"{state} class: {names[0]}", _COLOURS[sign])
        try:
            before, after = storage.read(old.location), storage.read(new.location)
        except SourceError as error:
            return Failure(str(error))
        if before == after:
            return ""
        lines = class_diff(read_class(before), read_class(after), self.settings.debug)
        if not lines:
            return ""
        heading = self._paint(f"--- {escape(old.display)}", _BOLD)
        heading += self._paint(f"+++ {escape(new.display)}", _BOLD)
        return heading + "".join([self._paint(line, _COLOURS.get(line[0])) for line in lines])

    def _paint(self, line: str, style: str | None) -> str:
        return f"\x1b[{style}m{line}\x1b[m\n" if style and self.settings.colour else line + "\n"
