"""Which lines two texts have in common.

difflib is no use here: bytecode repeats a few lines thousands of times, on which it either takes
cubic time or, with its junk heuristic, reports far more than changed.
"""

from bisect import bisect_left
from typing import Final

# Myers's search takes time in the square of the edits. It stops at this many and goes on from the
# farthest point reached, which keeps the whole linear and is nearly always still the shortest.
_MOST_EDITS: Final = 128

Pair = tuple[int, int]


def common_lines(old: list[str], new: list[str]) -> list[Pair]:
    """Ascending pairs of positions at which `old` and `new` have the same line."""
    # A line that the other side lacks can only be an edit, so the search need not see it.
    in_old, in_new = set(old), set(new)
    old_places = [at for at, line in enumerate(old) if line in in_new]
    new_places = [at for at, line in enumerate(new) if line in in_old]
    pairs = _match([old[at] for at in old_places], [new[at] for at in new_places])
    return [(old_places[x], new_places[y]) for x, y in pairs]


def _match(old: list[str], new: list[str]) -> list[Pair]:
    pairs: list[Pair] = []
    if _search(old, new, (0, 0), (len(old), len(new)), pairs) == (len(old), len(new)):
        return pairs
    pairs.clear()
    at = (0, 0)
    for anchor in [*_anchors(old, new), (len(old), len(new))]:
        while at[0] < anchor[0] and at[1] < anchor[1]:
            at = _search(old, new, at, anchor, pairs)
        pairs.append(anchor)
        at = (anchor[0] + 1, anchor[1] + 1)
    return pairs[:-1]


def _search(old: list[str], new: list[str], start: Pair, end: Pair, pairs: list[Pair]) -> Pair:
    """Add the matches of a shortest path from `start` towards `end`; give where it got to."""
    left, top = start
    right, bottom = end
    # For each number of edits and each diagonal x - y, the greatest x that can be reached.
    rounds: list[dict[int, int]] = []
    previous = {left - top + 1: left}
    best = start
    while len(rounds) <= _MOST_EDITS and best != end:
        reached: dict[int, int] = {}
        for diagonal in range(left - top - len(rounds), left - top + len(rounds) + 1, 2):
            x = _step(previous, diagonal, end)[0]
            if x < 0:
                continue
            y = x - diagonal
            while x < right and y < bottom and old[x] == new[y]:
                x += 1
                y += 1
            if not reached or x + y > best[0] + best[1]:
                best = (x, y)
            reached[diagonal] = x
        rounds.append(reached)
        previous = reached
    found: list[Pair] = []
    diagonal = best[0] - best[1]
    for edits in range(len(rounds) - 1, -1, -1):
        first, came_from = _step(rounds[edits - 1], diagonal, end) if edits else (left, diagonal)
        found.extend((x, x - diagonal) for x in range(rounds[edits][diagonal] - 1, first - 1, -1))
        diagonal = came_from
    pairs.extend(reversed(found))
    return best


def _step(previous: dict[int, int], diagonal: int, end: Pair) -> Pair:
    """The greatest x on `diagonal` after one more edit, or -1, and the diagonal that it is from."""
    added = previous.get(diagonal + 1, -1)
    if added - diagonal > end[1]:
        added = -1
    removed = previous.get(diagonal - 1, -2) + 1
    if removed > end[0]:
        removed = -1
    return (added, diagonal + 1) if added >= removed else (removed, diagonal - 1)


def _anchors(old: list[str], new: list[str]) -> list[Pair]:
    """The longest ascending run of lines that stand exactly once on each side."""
    in_new = _unique(new)
    pairs = [(x, in_new[line]) for line, x in _unique(old).items() if line in in_new]
    ends: list[int] = []
    last_of_length: list[int] = []
    before: list[int] = []
    for at, (_, y) in enumerate(pairs):
        length = bisect_left(ends, y)
        before.append(last_of_length[length - 1] if length else -1)
        ends[length : length + 1] = [y]
        last_of_length[length : length + 1] = [at]
    run: list[Pair] = []
    at = last_of_length[-1] if last_of_length else -1
    while at >= 0:
        run.append(pairs[at])
        at = before[at]
    return run[::-1]


def _unique(lines: list[str]) -> dict[str, int]:
    places: dict[str, int] = {}
    for at, line in enumerate(lines):
        places[line] = -1 if line in places else at
    return {line: at for line, at in places.items() if at >= 0}
