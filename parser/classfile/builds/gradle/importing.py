"""A Gradle build as it was last imported, and importing it."""

import os
from collections.abc import Callable
from typing import Any, NamedTuple

from classfile.builds.gradle.memory import recall, remember
from classfile.builds.gradle.reports import source_sets_of
from classfile.builds.gradle.scripts import digests
from classfile.builds.inputs import Inputs
from classfile.builds.model import Build, lies_in


class Imported(NamedTuple):
    build: Build | None
    """None if it never was imported."""
    is_current: bool
    scripts: dict[str, str]
    """The digests of its files as they are now."""


def last_import(root: str, inputs: Inputs, use_cache: bool = True) -> Imported:
    """Runs nothing."""
    kept = recall(root, "import", inputs, use_cache)
    if kept is None:
        return Imported(None, False, digests([root], inputs))
    scripts = digests([root, *(report["folder"] for report in kept["reports"])], inputs)
    build = Build("Gradle", root, tuple(source_sets_of(kept["reports"], inputs)))
    return Imported(build, scripts == kept["scripts"], scripts)


def import_build(
    root: str,
    use_cache: bool = True,
    heard: Callable[[str], None] = lambda line: None,
    cancelled: Callable[[], bool] = lambda: False,
) -> Build:
    """Run Gradle, which runs the build's code, and remember its answer. Raises BuildError."""
    from classfile.builds.gradle.run import run_gradle

    before = digests([root], Inputs(root))
    reports = _respelled(run_gradle(root, heard, cancelled), os.path.realpath(root), root)
    after = digests([root, *(report["folder"] for report in reports)], Inputs(root))
    # A file that was saved while Gradle ran may not be in its answer.
    remember(root, "import", {"scripts": after | before, "reports": reports}, use_cache)
    return Build("Gradle", root, tuple(source_sets_of(reports, Inputs(root))))


def _respelled(value: Any, real: str, root: str) -> Any:
    """Gradle follows links in the build's path, and the user's editor does not."""
    if isinstance(value, dict):
        return dict(_respelled([*map(list, value.items())], real, root))
    if isinstance(value, list):
        return [_respelled(each, real, root) for each in value]
    return root + value[len(real) :] if isinstance(value, str) and lies_in(value, real) else value
