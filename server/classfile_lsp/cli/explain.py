"""`classfile explain`: from a stack trace or a log to the instruction that threw, and why."""

import argparse
import os
import sys
from typing import Final

from classfile.classpath import disk
from classfile.classpath.classpath import ClassPath, class_path_of
from classfile.classpath.discovery import Discovery
from classfile.classpath.errors import SourceError, from_os_error
from classfile.format.escape import escape
from classfile.traces.explanation import explain_traces
from classfile.traces.parsing import parse_traces
from classfile.traces.pasted import decoded
from classfile.traces.program import Program, Row
from classfile_lsp.cli import console, status
from classfile_lsp.cli.programs import programs

_STYLES: Final = {"thrown": "1;31", "cause": "1", "place": "2"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", metavar="FILE", help="a stack trace or a log (default: standard input)"
    )


def run(args: argparse.Namespace) -> int:
    try:
        found = programs(args, [], need_targets=False)
        text, is_guessed = decoded(_read(args.file))
    except SourceError as error:
        console.complain(str(error))
        return status.TROUBLE
    source = "standard input" if args.file in (None, "-") else args.file
    if is_guessed:
        console.complain(f"{source}: what is not UTF-8 in it is read as Windows-1252")
    traces = parse_traces(text)
    if not traces:
        console.complain(f"{source}: no Java stack trace was found in it")
        return status.NOTHING
    here = os.getcwd()
    candidates = [Program(_with_found(each.classpath), each.source_set, here) for each in found]
    colour = console.wants_colour(sys.stdout)
    for number, rows in enumerate(explain_traces(traces, candidates)):
        lines = [_line(row, candidates[0], colour) for row in rows]
        print("\n" * bool(number) + "\n".join(lines))
    for problem in dict.fromkeys(each for one in candidates for each in one.classpath.problems()):
        console.complain(f"on the classpath, {problem}")
    if not found[0].classpath.setting.stated:
        console.complain(
            "the classes under the working folder were used; name the program's with --classpath "
            "or --project"
        )
    return status.FINE


def _read(file: str | None) -> bytes:
    """A log may be a pipe, as in `<(kubectl logs …)`."""
    if file is None or file == "-":
        if sys.stdin is None:
            return b""
        if sys.stdin.isatty():
            end = "Ctrl+Z and Enter" if os.name == "nt" else "Ctrl+D"
            console.complain(f"paste the stack trace, then press {end}")
        return sys.stdin.buffer.read()
    try:
        with open(disk.open_shared(file) if disk.is_file(file) else file, "rb") as log:
            return log.read()
    except (OSError, ValueError) as error:
        raise from_os_error(file, error) from None


def _with_found(classpath: ClassPath) -> ClassPath:
    """With no classpath, the classes and jars that an editor would find in the working folder."""
    if classpath.setting.stated:
        return classpath
    folders, archives = Discovery().scan([os.getcwd()])
    return class_path_of(classpath.setting._replace(roots=folders, extras=archives))


def _line(row: Row, program: Program, colour: bool) -> str:
    def paint(style: str, text: str) -> str:
        return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if colour and style in _STYLES else text

    place = f"{escape(program.label(row.location))}:{row.line + 1}" if row.location else ""
    text = paint(row.kind, row.text)
    if row.kind == "cause":
        return f"  {paint('place', place + ':')} {text}" if place else f"  {text}"
    if row.kind == "frame":
        return f"    {text}  {paint('place', place)}" if place else f"    {text}"
    return f"  = {text}" if row.kind == "note" else text
