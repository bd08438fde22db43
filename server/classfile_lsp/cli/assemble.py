"""`classfile assemble`: turn assembly text into classes, new ones or those of a TARGET."""

import argparse
import sys
from collections.abc import Iterator

from classfile.assembly.problems import TextProblem
from classfile.assembly.saving.changes import Change, write_classes
from classfile.assembly.saving.places import Destination
from classfile.assembly.saving.refusal import RefusedError
from classfile.assembly.saving.regressions import RENAMED
from classfile.assembly.texts import ClassText, decode_text, split_classes
from classfile.bulk.assemble_all import Assembled, assemble_all
from classfile.bulk.work import Failure
from classfile.classpath import disk
from classfile.classpath.errors import SourceError, from_os_error
from classfile.classpath.location import Location, is_class_name
from classfile.format.descriptors import java_class
from classfile.format.escape import escape
from classfile_lsp.cli import console, status, writing
from classfile_lsp.cli.options import TARGET_HELP
from classfile_lsp.cli.programs import programs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="a text as 'show --assembly' prints, a folder of .bytecode files, or - for the input",
    )
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("-d", metavar="FOLDER", help="write new classes into package folders there")
    what.add_argument("--into", metavar="TARGET", help=f"change what is there: {TARGET_HELP}")
    writing.add_writing_options(parser, required=False)


def run(args: argparse.Namespace) -> int:
    if (args.into is not None) != (args.in_place or args.output is not None):
        needs = "--into needs -o OUT or --in-place"
        console.complain(needs if args.d is None else "-o and --in-place go with --into, not -d")
        return status.TROUBLE
    try:
        return _assemble(args)
    except (SourceError, RefusedError) as error:
        console.complain(str(error))
        return status.TROUBLE


def _assemble(args: argparse.Namespace) -> int:
    sources = [(file, text) for name in args.files for file, text in _texts(name)]
    texts = [text for _, text in sources]
    _refuse_duplicates(sources)
    classpath = programs(args, [args.into] if args.into else [], need_targets=False)[0].classpath
    destination = None if args.into is None else Destination(args.into, classpath)
    places: list[Location] = []
    if destination is not None and all(text.name for text in texts):  # Else it will not assemble.
        places = destination.places([text.name or "" for text in texts])

    results: list[Assembled] = []
    assembled = assemble_all(texts, places or [None] * len(texts), classpath, args.jobs)
    for (file, text), result in zip(sources, assembled, strict=True):
        if isinstance(result, Failure):
            raise SourceError(f"{file}: {result.message}")
        if is_class_name(args.output or ""):  # The user has chosen the file for the new name.
            result = result._replace(problems=[p for p in result.problems if p.rule != RENAMED])
        results.append(result)
        for problem in result.problems:
            _report(file, text, problem)
    classes = [result.data for result in results if result.data is not None]
    if len(classes) < len(results):
        console.complain("nothing was written, since the text has errors")
        return status.FOUND
    if not args.force and any(p.severity == "error" for r in results for p in r.problems):
        console.complain(writing.NOT_FORCED)
        return status.FOUND

    if destination is None:
        write_classes(classes, args.d)
    else:
        changes = list(map(Change, places, (result.old for result in results), classes))
        writing.write(args, destination.path, changes)
        for text, change in zip(texts, changes, strict=True):
            if change.old is None:  # Its name may only have been mistyped.
                print(escape(f"Added {java_class(text.name or '')}, which {args.into} lacked."))
    return status.FINE


def _texts(name: str) -> Iterator[tuple[str, ClassText]]:
    try:
        if name != "-" and disk.is_folder(name):
            paths = _bytecode_files(name)
            if not paths:
                raise SourceError(f"{name}: holds no .bytecode file")
            yield from (each for path in paths for each in _texts(path))
            return
        if name == "-":
            name, data = "<stdin>", sys.stdin.buffer.read()
        else:
            with open(disk.open_shared(name) if disk.is_file(name) else name, "rb") as file:
                data = file.read()
    except OSError as error:
        raise from_os_error(name, error) from None
    try:
        yield from ((name, text) for text in split_classes(decode_text(data)))
    except ValueError as error:
        raise SourceError(f"{name}: {error}") from None


def _bytecode_files(folder: str) -> list[str]:
    paths = []
    for path, child in disk.children(folder):
        if child.is_dir(follow_symlinks=False):
            paths += _bytecode_files(path)
        elif path.lower().endswith(".bytecode"):
            paths.append(path)
    return paths


def _refuse_duplicates(sources: list[tuple[str, ClassText]]) -> None:
    first: dict[str, str] = {}
    for file, text in sources:
        if text.name in first:
            again = f"{java_class(text.name)} is also declared at {first[text.name]}"
            raise SourceError(f"{file}:{text.line + 1}: {again}")
        if text.name:
            first[text.name] = f"{file}:{text.line + 1}"


def _report(file: str, text: ClassText, problem: TextProblem) -> None:
    """In the form that editors take from compilers."""
    lines = [(problem, f"{problem.severity}: {problem.message} [{problem.rule}]")]
    lines += [(note, f"note: {note.message}") for note in problem.related]
    for each, said in lines:
        print(
            escape(f"{file}:{text.line + each.line + 1}:{each.start + 1}: {said}"), file=sys.stderr
        )
