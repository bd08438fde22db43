"""Labels in place of code offsets, named so that a change elsewhere does not rename them.

In a line that is still being worked on, each label stands between two FENCEs, which no text from
a class can hold.
"""

import zlib
from typing import Final

from classfile.listing.diff.matching import common_lines

FENCE: Final = "\0"


def fenced(label: int | str) -> str:
    return f"{FENCE}{label}{FENCE}"


def without_labels(line: str) -> str:
    return FENCE.join(line.split(FENCE)[::2]) if FENCE in line else line


def finished(lines: list[str]) -> list[str]:
    return [line.replace(FENCE, "") for line in lines]


def renamed(lines: list[str], names: dict[str, str]) -> list[str]:
    result: list[str] = []
    for line in lines:
        if FENCE in line:
            parts = line.split(FENCE)
            parts[1::2] = [names[label] for label in parts[1::2]]
            line = FENCE.join(parts)
        result.append(line)
    return result


class LabelNames:
    """Names each label after the first context in which it is claimed, not after its position."""

    def __init__(self) -> None:
        self.names: dict[str, str] = {}
        self._uses: dict[str, int] = {}

    def claim(self, line: str, context: str) -> None:
        """Name those labels of `line` that have no name yet."""
        parts = line.split(FENCE)
        seed = zlib.crc32(f"{context}\n{without_labels(line)}".encode())
        for place in range(1, len(parts), 2):
            if parts[place] not in self.names:
                name = f"L{zlib.crc32(str(place).encode(), seed) & 0xFFFF:04x}"
                uses = self._uses[name] = self._uses.get(name, 0) + 1
                self.names[parts[place]] = name if uses == 1 else f"{name}_{uses}"


def aligned(old: list[str], new: list[str]) -> list[str]:
    """`new`, with each label called as the one of `old` that stands in the same places.

    Distinct labels stay distinct, so this can remove noise but never a difference.
    """
    labels = dict.fromkeys(label for line in new for label in line.split(FENCE)[1::2])
    if not labels:
        return new
    votes: dict[tuple[str, str], int] = {}
    bare_old = [without_labels(line) for line in old]
    for x, y in common_lines(bare_old, [without_labels(line) for line in new]):
        for pair in zip(new[y].split(FENCE)[1::2], old[x].split(FENCE)[1::2], strict=True):
            # A name that is the same already has its context's word for it, which breaks a tie.
            votes[pair] = votes.get(pair, int(pair[0] == pair[1])) + 2
    names: dict[str, str] = {}
    taken: set[str] = set()
    for _, (label, name) in sorted([(-count, pair) for pair, count in votes.items()]):
        if label not in names and name not in taken:
            names[label] = name
            taken.add(name)
    taken.update(label for line in old for label in line.split(FENCE)[1::2])
    for label in labels:
        names.setdefault(label, label + "'" if label in taken else label)
    return renamed(new, names)
