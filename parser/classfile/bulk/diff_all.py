"""The differences between two classes, folders or archives, on every core."""

import contextlib
from collections.abc import Generator
from typing import NamedTuple

from classfile.bulk.ordered import ordered_map
from classfile.bulk.pairing import Pair, Side, pair_classes
from classfile.bulk.work import Failure
from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.targets import TargetClass, Unreadable
from classfile.format.escape import escape
from classfile.format.reader import read_class
from classfile.listing.diff.hunks import class_diff


class Difference(NamedTuple):
    """A class that was added (no `old`), removed (no `new`) or changed."""

    old: TargetClass | None
    new: TargetClass | None
    hunks: list[str]

    def heading(self) -> list[str]:
        names = [escape(side.display) for side in (self.old, self.new) if side is not None]
        if len(names) == 1:
            return [f"{'added' if self.old is None else 'removed'} class: {names[0]}"]
        return [f"--- {names[0]}", f"+++ {names[1]}"]


def diff_all(
    old: Side, new: Side, debug: bool = False, jobs: int | None = None
) -> Generator[Difference | Unreadable, None, None]:
    """What differs, after what could not be listed."""
    yield from map(Unreadable, (*old.problems, *new.problems))
    results = ordered_map(_Compare, debug, pair_classes(old, new), jobs=jobs)
    with contextlib.closing(results):
        for pair, hunks in results:
            if isinstance(hunks, Failure):
                yield Unreadable(hunks.message)
            elif hunks or None in pair:
                yield Difference(*pair, hunks)


class _Compare:
    def __init__(self, debug: bool) -> None:
        self._debug = debug

    def __call__(self, pair: Pair) -> list[str] | Failure:
        old, new = pair
        if old is None or new is None:
            return []
        try:
            before, after = storage.read(old.location), storage.read(new.location)
        except SourceError as error:
            return Failure(str(error))
        if before == after:
            return []
        return class_diff(read_class(before), read_class(after), self._debug)
