"""Where the lines of a listing went when its class was built again."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from typing import Final

from classfile.format.model import ClassFile
from classfile.listing.diff.matching import common_lines
from classfile.listing.listing import Listing

# Pool indices, offsets and line numbers all move, while the instruction or row stays what it was.
_MOVING: Final = re.compile(r"#\d+|^ *(?:line )?\d+:|(?<=ldc)_w| +\d+$| +")
_JUMP: Final = re.compile(r" (?:if|goto|jsr)\w* ")

_Key = tuple[str, str, str]


class _Parts:
    """A listing cut into its head, its pool, each member, and what follows them."""

    def __init__(self, cf: ClassFile, listing: Listing) -> None:
        starts: dict[_Key, int] = {("head", "", ""): 0}
        if cf.pool.size > 1:
            starts["pool", "", ""] = listing.line_at(cf.pool.offsets[1])
        for kind, members in (("field", cf.fields), ("method", cf.methods)):
            for member in members:
                key = kind, member.name or "", member.descriptor or ""
                starts.setdefault(key, listing.line_at(member.offset + 2))
        if cf.attributes:
            starts["tail", "", ""] = min(listing.line_at(each.offset) for each in cf.attributes)
        self.keys = sorted(starts, key=starts.__getitem__)
        self.starts = [starts[key] for key in self.keys]
        self.numbers = {key: number for number, key in enumerate(self.keys)}
        self._lines = listing.lines

    def lines(self, number: int) -> list[str]:
        end = self.starts[number + 1] if number + 1 < len(self.starts) else len(self._lines)
        return [_steady(line) for line in self._lines[self.starts[number] : end]]


def moved_lines(
    old_cf: ClassFile, old: Listing, new_cf: ClassFile, new: Listing, lines: Sequence[int]
) -> list[int]:
    """For each line of the old listing, the same member's same line in the new, or the nearest."""
    before, after = _Parts(old_cf, old), _Parts(new_cf, new)
    pairs: dict[int, list[tuple[int, int]]] = {}
    moved = []
    for line in lines:
        part = max(bisect_right(before.starts, line) - 1, 0)
        successor = _successor(before, after, part)
        if successor is None:  # The member is gone, so the next one that stays takes its place.
            later = (_successor(before, after, n) for n in range(part, len(before.keys)))
            moved.append(after.starts[next((n for n in later if n is not None), -1)])
            continue
        if part not in pairs:
            was, now = before.lines(part), after.lines(successor)
            pairs[part] = [(-1, -1), *common_lines(was, now), (len(was), len(now))]
        moved.append(after.starts[successor] + _nearest(pairs[part], line - before.starts[part]))
    return moved


def _successor(before: _Parts, after: _Parts, part: int) -> int | None:
    """The same part, or a new member of the same name: one whose descriptor has changed."""
    key = before.keys[part]
    if key in after.numbers:
        return after.numbers[key]
    new = (other for other in after.keys if other[:2] == key[:2] and other not in before.numbers)
    return next((after.numbers[other] for other in new), None)


def _nearest(pairs: list[tuple[int, int]], line: int) -> int:
    """Between two lines that stayed, as far past the first as before, but not past the second."""
    at = min(max(bisect_right([old for old, _ in pairs], line) - 1, 0), len(pairs) - 2)
    return max(0, min(pairs[at][1] + line - pairs[at][0], pairs[at + 1][1], pairs[-1][1] - 1))


def _steady(line: str) -> str:
    steady = _MOVING.sub("", line)
    operand = line.rpartition(" ")[2]
    return steady + operand if operand.isdecimal() and not _JUMP.search(line) else steady


def moved_rows(
    old_cf: ClassFile,
    old: tuple[Listing, Listing],
    new_cf: ClassFile,
    new: tuple[Listing, Listing],
    rows: Sequence[int],
) -> list[int]:
    """The same for the byte view, by way of the listing. Each pair is a listing and its bytes."""
    offsets = [old[1].offset_at(min(row, len(old[1].lines) - 1), 0) for row in rows]
    lines = [old[0].line_at(offset) for offset in offsets]
    moved = moved_lines(old_cf, old[0], new_cf, new[0], lines)
    return [
        min(
            new[1].line_at(new[0].offset_at(now, 0))
            + row
            - old[1].line_at(old[0].offset_at(was, 0)),
            len(new[1].lines) - 1,
        )
        for row, was, now in zip(rows, lines, moved, strict=True)
    ]
