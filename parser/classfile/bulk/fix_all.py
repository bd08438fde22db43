"""New frames and limits for many classes, on every core."""

import contextlib
from collections.abc import Generator, Iterable
from typing import NamedTuple

from classfile.assembly.fixing import fix
from classfile.assembly.saving.changes import Change
from classfile.assembly.saving.regressions import new_findings
from classfile.bulk.ordered import ordered_map
from classfile.bulk.work import Failure
from classfile.checks.rules import Finding
from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.targets import TargetClass, Unreadable
from classfile.format.reader import read_class


class Mended(NamedTuple):
    display: str
    change: Change
    methods: int
    left: list[Finding]
    """What frames and limits cannot mend."""
    new_errors: list[Finding]


def fix_all(
    targets: Iterable[TargetClass | Unreadable], classpath: ClassPath, jobs: int | None = None
) -> Generator[Mended | Unreadable, None, None]:
    with contextlib.closing(ordered_map(_Fix, classpath, targets, jobs=jobs)) as results:
        for target, result in results:
            yield (
                Unreadable(f"{target[0]}: {result.message}")
                if isinstance(result, Failure)
                else result
            )


class _Fix:
    def __init__(self, classpath: ClassPath) -> None:
        self._hierarchy = Hierarchy(classpath)

    def __call__(self, target: TargetClass | Unreadable) -> Mended | Unreadable:
        if isinstance(target, Unreadable):
            return target
        hierarchy, location = self._hierarchy, target.location
        try:
            cf = read_class(storage.read(location))
        except SourceError as error:
            return Unreadable(str(error))
        fixed = fix(cf, hierarchy, location)
        fresh = [] if fixed.data == cf.data else new_findings(cf, fixed.data, hierarchy, location)
        errors = [found for found in fresh if found.severity == "error"]
        change = Change(location, cf.data, fixed.data)
        return Mended(target.display, change, len(fixed.methods), fixed.problems, errors)
