"""`--project`: read the build, say what it lacks, and share the targets out to its source sets."""

import argparse
import os
from collections.abc import Sequence
from typing import Final

from classfile.builds.loading import load_build
from classfile.builds.membership import mains_first
from classfile.builds.model import BuildError
from classfile.builds.shares import Share, outputs_in, shares_of
from classfile.builds.shortfall import shortfall
from classfile.classpath.errors import SourceError
from classfile.classpath.jdk import find_jdk
from classfile_lsp.cli import console

_COMPILING: Final = {"Maven": "mvn test-compile", "Gradle": "gradle testClasses"}


def shares_of_project(
    args: argparse.Namespace, targets: Sequence[str], need_targets: bool
) -> list[Share]:
    """Raises SourceError."""
    try:
        build = load_build(
            args.project, find_jdk(args.jdk), not args.no_cache, _say_that_gradle_runs
        )
    except BuildError as error:
        raise SourceError(str(error)) from error
    if build.faults:  # A check that went on without a module would pass for a check of all.
        raise SourceError("; ".join(build.faults))
    if targets:
        shares = shares_of(targets, build.source_sets)
    elif need_targets:
        folder = args.project if os.path.isdir(args.project) else os.path.dirname(args.project)
        shares = outputs_in(folder or ".", build.source_sets, everywhere=True)
        if not shares:
            advice = f"build it first, as with `{_COMPILING[build.tool]}`"
            lack = f"has no classes yet; {advice}" if build.source_sets else "compiles no JVM code"
            raise SourceError(f"{args.project}: the {build.tool} project {lack}")
    else:
        shares = [Share([], each) for each in mains_first(build.source_sets)] or [Share([], None)]
    used = tuple(share.source_set for share in shares if share.source_set)
    if args.classpath is not None:
        # The user's classpath is that of one program, whose classes see one another.
        newest = max(used, key=lambda each: each.release, default=None)
        return [Share([target for share in shares for target in share.targets], newest)]
    if message := shortfall([build._replace(source_sets=used)]):
        console.complain(message)
    return shares


def _say_that_gradle_runs(root: str) -> None:
    console.complain(f"asking Gradle for the classpaths of {root}")
