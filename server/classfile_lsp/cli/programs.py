"""From a command's arguments to its targets, each with the classpath that it runs on."""

import argparse
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.targets import classpath_for
from classfile.classpath.wildcards import expand_wildcards

if TYPE_CHECKING:
    from classfile.builds.model import SourceSet


class Program(NamedTuple):
    targets: list[str]
    classpath: ClassPath
    source_set: "SourceSet | None" = None
    """With `--project`, the part of the build that the classpath is from."""


def programs(
    args: argparse.Namespace, targets: Sequence[str], *, need_targets: bool = True
) -> list[Program]:
    """One program; with `--project`, one for each source set that the targets belong to.

    With `--project` and no targets, they are the build's output folders. What the build lacks is
    said on standard error. Raises SourceError, with a message for the user.
    """
    targets = expand_wildcards(targets)
    if args.project is None:
        if need_targets and not targets:
            raise SourceError("a TARGET is needed, or --project FOLDER")
        return [_program(args, list(targets), None)]
    from classfile_lsp.cli.project import shares_of_project

    shares = shares_of_project(args, targets, need_targets)
    return [_program(args, share, source_set) for share, source_set in shares]


def _program(
    args: argparse.Namespace, targets: list[str], source_set: "SourceSet | None"
) -> Program:
    from_build = source_set if args.classpath is None else None
    classpath = classpath_for(
        targets,
        from_build.classpath() if from_build else args.classpath,
        args.jdk,
        release=getattr(args, "release", None) or (source_set.release if source_set else None),
        module_path=getattr(args, "module_path", None),
        add_exports=getattr(args, "add_exports", ()),
        partial=bool(from_build and from_build.unresolved),
    )
    return Program(targets, classpath, from_build)
