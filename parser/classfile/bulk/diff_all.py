"""The differences between two classes, folders or archives, on every core."""

import contextlib
from collections.abc import Callable, Generator
from typing import NamedTuple

from classfile.bulk.ordered import ordered_map
from classfile.bulk.pairing import Pair, Side, pair_classes
from classfile.bulk.work import Failure
from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.targets import TargetClass, Unreadable
from classfile.format.escape import escape
from classfile.format.reader import read_class
from classfile.listing.diff.hunks import Change, class_changes


class Difference(NamedTuple):
    """A class that was added (no `old`), removed (no `new`) or changed."""

    old: TargetClass | None
    new: TargetClass | None
    changes: list[Change]
    path: str
    """Where it is inside NEW, or else inside OLD."""

    @property
    def state(self) -> str:
        return "added" if self.old is None else "removed" if self.new is None else "changed"

    @property
    def hunks(self) -> list[str]:
        return [line for change in self.changes for line in change.hunks]

    @property
    def members(self) -> list[str]:
        return [f"{change.state}: {change.title}" for change in self.changes]

    def line_counts(self) -> str:
        """`+5 -1`, or nothing for a class that came or went."""
        signs = [line[0] for line in self.hunks]
        return f"+{signs.count('+')} -{signs.count('-')}" if signs else ""

    def heading(self) -> list[str]:
        names = [escape(side.display) for side in (self.old, self.new) if side is not None]
        if len(names) == 1:
            return [f"{self.state} class: {names[0]}"]
        return [f"--- {names[0]}", f"+++ {names[1]}"]

    def stat(self) -> list[str]:
        """What changed, without how."""
        if self.old is None or self.new is None:
            return self.heading()
        title = f"changed class: {escape(self.new.display)} ({self.line_counts()})"
        return [title, *(f"  {member}" for member in self.members)]


def totals(states: list[str]) -> str:
    """Of the differences that had these states."""
    changed, added, removed = map(states.count, ("changed", "added", "removed"))
    noun = "class" if changed == 1 else "classes"
    return f"{changed:,} {noun} changed, {added:,} added, {removed:,} removed"


def diff_all(
    old: Side,
    new: Side,
    debug: bool = False,
    jobs: int | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Generator[Difference | Unreadable, None, None]:
    """What differs, after what could not be listed.

    With `cancelled`, the work is done in the background, and ends once that is true.
    """
    yield from map(Unreadable, (*old.problems, *new.problems))
    paths = {found: path for side in (old, new) for path, found in side.classes.items()}
    results = ordered_map(
        _Compare, debug, pair_classes(old, new), jobs=jobs, cancelled=cancelled,
        background=cancelled is not None,
    )  # fmt: skip
    with contextlib.closing(results):
        for (before, after), changes in results:
            found = after or before
            if isinstance(changes, Failure):
                yield Unreadable(changes.message)
            elif found and (changes or not (before and after)):
                yield Difference(before, after, changes, paths[found] or found.location.name)


class _Compare:
    def __init__(self, debug: bool) -> None:
        self._debug = debug

    def __call__(self, pair: Pair) -> list[Change] | Failure:
        old, new = pair
        if old is None or new is None:
            return []
        try:
            before, after = storage.read(old.location), storage.read(new.location)
        except SourceError as error:
            return Failure(str(error))
        if before == after:
            return []
        return class_changes(read_class(before), read_class(after), self._debug)
