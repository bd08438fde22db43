"""`classfile fix`: recompute the frames and limits that a generator got wrong."""

import argparse

from classfile.assembly.saving.places import Destination
from classfile.assembly.saving.refusal import RefusedError
from classfile.bulk.fix_all import Mended, fix_all
from classfile.classpath.errors import SourceError
from classfile.classpath.targets import Unreadable
from classfile.format.problems import count_of
from classfile_lsp.cli import console, status, writing
from classfile_lsp.cli.options import TARGET_HELP


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("target", metavar="TARGET", help=TARGET_HELP)
    writing.add_writing_options(parser, required=True)


def run(args: argparse.Namespace) -> int:
    try:
        return _fix(args)
    except (SourceError, RefusedError) as error:
        console.complain(str(error))
        return status.TROUBLE


def _fix(args: argparse.Namespace) -> int:
    classpath = writing.classpath_of(args, args.target)
    destination = Destination(args.target, classpath)
    worst = status.FINE
    results: list[Mended] = []
    for result in fix_all(destination.found, classpath, args.jobs):
        if isinstance(result, Unreadable):
            console.complain(result.message)
            worst = status.TROUBLE
            continue
        results.append(result)
        for what, findings in (("not mended", result.left), ("new error", result.new_errors)):
            for found in findings:
                console.complain(f"{result.display}: {what}: {found.message} [{found.rule}]")
                worst = max(worst, status.FOUND)
    if not results and worst == status.TROUBLE:
        return worst
    if any(result.new_errors for result in results) and not args.force:
        console.complain(writing.NOT_FORCED)
        return worst
    writing.write(args, destination.path, [result.change for result in results])
    methods = count_of(sum(result.methods for result in results), "method")
    changed = sum(result.change.new != result.change.old for result in results)
    print(f"Mended {methods} in {changed} of {len(results)} class{'es' * (len(results) != 1)}.")
    return worst
