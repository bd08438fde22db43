"""Which source sets a file belongs to."""

import os
from collections.abc import Sequence

from classfile.builds.model import SourceSet


class Membership:
    def __init__(self, source_sets: Sequence[SourceSet]) -> None:
        self.source_sets = mains_first(source_sets)
        self._compilers: dict[str, list[SourceSet]] = {}
        self._users: dict[str, list[SourceSet]] = {}
        real: dict[str, str] = {}
        for source_set in self.source_sets:
            needed = [dependency.path for dependency in source_set.dependencies]
            for table, paths in ((self._compilers, source_set.outputs), (self._users, needed)):
                for path in paths:
                    if path not in real:
                        real[path] = _real(path)
                    table.setdefault(real[path], []).append(source_set)

    def owner(self, path: str) -> SourceSet | None:
        """The one that compiled the file, else the first that depends on it.

        Main code is preferred to tests, so that a library is judged by what the program ships.
        """
        return next(iter(self.all_with(path)), None)

    def all_with(self, path: str) -> list[SourceSet]:
        """The one that compiled the file, else all that depend on it."""
        if not self.source_sets:
            return []
        path = _real(path)
        while not (found := self._compilers.get(path) or self._users.get(path)):
            if path == os.path.dirname(path):
                return []
            path = os.path.dirname(path)
        return found


def mains_first(source_sets: Sequence[SourceSet]) -> list[SourceSet]:
    return sorted(source_sets, key=lambda source_set: source_set.name != "main")


def _real(path: str) -> str:
    return os.path.normcase(path if "\0" in path else os.path.realpath(path))
