"""`classfile search`: text and numbers in classes, or the references to a class or member."""

import argparse
import contextlib
import sys
from collections.abc import Iterator

from classfile.classpath import disk
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location, parse_location
from classfile.classpath.targets import TargetClass, Unreadable, expand
from classfile.format.escape import escape
from classfile.search.query import Query, QueryError
from classfile.search.search_all import SearchJob, classes_on, search_all
from classfile_lsp.cli import console, status
from classfile_lsp.cli.options import TARGET_HELP
from classfile_lsp.cli.programs import Program, programs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("text", metavar="TEXT", help="a part of a string or name, or a number")
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=TARGET_HELP)
    kinds = parser.add_mutually_exclusive_group()
    kinds.add_argument("--regex", action="store_true", help="TEXT is a regular expression")
    kinds.add_argument(
        "--uses",
        action="store_true",
        help="find the references to TEXT, which is a class or member: a.B, a.B#m or a.B#m(int)",
    )
    parser.add_argument("--ignore-case", "-i", action="store_true", help="match either case")
    parser.add_argument(
        "--targets-only", action="store_true", help="do not go on to search the classpath"
    )


def run(args: argparse.Namespace) -> int:
    query = Query(args.text, args.regex, args.ignore_case, args.uses)
    done: set[Location] = set()
    found = troubled = False
    try:
        for program in programs(args, args.targets, need_targets=not args.classpath):
            targets = _classes(program, done, args.targets_only)
            results = search_all(targets, SearchJob(query, program.classpath), jobs=args.jobs)
            with contextlib.closing(results):
                for result in results:
                    if isinstance(result, Unreadable):
                        console.complain(result.message)
                        troubled = True
                        continue
                    file, found = escape(result.target.display), True
                    lines = [f"{file}: {match.spot}: {match.text}\n" for match in result.matches]
                    sys.stdout.write("".join(lines))
    except (SourceError, QueryError) as error:
        console.complain(str(error))
        return status.TROUBLE
    return status.TROUBLE if troubled else status.FINE if found else status.NOTHING


def _classes(
    program: Program, done: set[Location], targets_only: bool
) -> Iterator[TargetClass | Unreadable]:
    """The targets and then the classpath, unless that only serves to find a class by its name."""
    for target in expand(program.targets, program.classpath):
        if isinstance(target, Unreadable):
            yield target
        elif target.location not in done:
            done.add(target.location)
            yield target
    are_paths = all(disk.exists(parse_location(target).path) for target in program.targets)
    if program.classpath.setting.stated and are_paths and not targets_only:
        yield from classes_on(program.classpath, done)
        for problem in program.classpath.problems():
            console.complain(f"on the classpath, {problem}")
