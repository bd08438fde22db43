"""`--project`: read the build, and give each target to the source set that it belongs to."""

import argparse
import os
from collections.abc import Sequence

from classfile.builds.choice import source_set_of
from classfile.builds.loading import load_build
from classfile.builds.model import BuildError, SourceSet
from classfile.classpath.errors import SourceError

Share = tuple[list[str], SourceSet | None]


def shares_of_project(
    args: argparse.Namespace, targets: Sequence[str], need_targets: bool
) -> list[Share]:
    try:
        sets = load_build(args.project).source_sets
    except BuildError as error:
        raise SourceError(str(error)) from error
    if not targets:
        return [([out for out in each.outputs if os.path.isdir(out)], each) for each in sets]
    return [([target], source_set_of(os.path.abspath(target), sets)) for target in targets]
