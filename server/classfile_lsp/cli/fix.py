"""`classfile fix`: recompute the frames and limits that a generator got wrong."""

import argparse
from itertools import chain

from classfile.assembly.saving.places import Destination
from classfile.assembly.saving.refusal import RefusedError
from classfile.bulk.fix_all import Mended, fix_all
from classfile.classpath.errors import SourceError
from classfile.classpath.targets import Unreadable
from classfile.format.problems import count_of
from classfile_lsp.cli import console, status, writing
from classfile_lsp.cli.options import TARGET_HELP
from classfile_lsp.cli.programs import programs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("target", nargs="?", metavar="TARGET", help=TARGET_HELP)
    writing.add_writing_options(parser, required=True)


def run(args: argparse.Namespace) -> int:
    try:
        return _fix(args)
    except (SourceError, RefusedError) as error:
        console.complain(str(error))
        return status.TROUBLE


def _fix(args: argparse.Namespace) -> int:
    targets = [
        (Destination(target, program.classpath), program.classpath)
        for program in programs(args, [] if args.target is None else [args.target])
        for target in program.targets
    ]
    if len(targets) != 1 and not args.in_place:
        raise SourceError(f"-o makes one copy, but there are {len(targets)} targets; name one")
    source = targets[0][0].path if targets else ""
    worst = status.FINE
    results: list[Mended] = []
    for result in chain.from_iterable(fix_all(it.found, on, args.jobs) for it, on in targets):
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
    writing.write(args, source, [result.change for result in results])
    methods = count_of(sum(result.methods for result in results), "method")
    changed = sum(result.change.new != result.change.old for result in results)
    print(f"Mended {methods} in {changed} of {len(results)} class{'es' * (len(results) != 1)}.")
    return worst
