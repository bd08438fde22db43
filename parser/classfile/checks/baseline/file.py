"""A baseline as text: a line that gives the format's version, then one sorted entry a line."""

import re
from typing import Final

from classfile.classpath import storage
from classfile.classpath.errors import MissingError, SourceError
from classfile.classpath.location import Location
from classfile.classpath.text import as_utf8

VERSION: Final = 1
_HEADER: Final = re.compile(r"classfile baseline ([0-9]{1,9})")
_RULE: Final = re.compile(r"[a-z]+/[a-z0-9-]+")
_SEVERITIES: Final = ("info", "warning", "error")
_CONFLICT: Final = ("<<<<<<<", "=======", ">>>>>>>", "|||||||")


class Baseline:
    """The accepted findings, and which of them a run has met."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.stamp = storage.stamp(Location(path))
        self.entries: dict[str, list[str]] = {}
        """Each with the comments that stand above it."""
        self.accepted = 0
        """How many findings it has covered."""
        self._head: list[str] = []
        self._tail: list[str] = []
        self._met: set[str] = set()
        self._asked: set[str] = set()

    def accepts(self, entry: str) -> bool:
        """An entry covers its finding at that severity or a lesser one, never a graver."""
        self._asked.add(entry)
        place, severity, rest = entry.split(" ", 2)
        for level in _SEVERITIES[_SEVERITIES.index(severity) :]:
            listed = f"{place} {level} {rest}"
            if listed in self.entries:
                self._met.add(listed)
                self.accepted += 1
                return True
        return False

    def stale(self) -> list[str]:
        """The entries that have covered no finding."""
        return sorted([entry for entry in self.entries if entry not in self._met])

    def parse(self, data: bytes) -> None:
        comments: list[str] = []
        has_header = False
        for number, line in enumerate(as_utf8(data).decode("utf-8", "surrogateescape").split("\n")):
            words = line.split()
            if not words:
                continue
            if words[0].startswith("#"):
                comments.append(line.strip())
                continue
            if line.startswith(_CONFLICT):
                raise SourceError(f"{self.path}:{number + 1}: holds an unresolved merge conflict")
            if not has_header:
                self._check_header(" ".join(words))
                has_header, self._head = True, comments
            elif len(words) >= 3 and words[1] in _SEVERITIES and _RULE.fullmatch(words[2]):
                self.entries.setdefault(" ".join(words), []).extend(comments)
            elif _HEADER.fullmatch(" ".join(words)):  # Files that were joined.
                self._check_header(" ".join(words))
                continue
            else:
                raise SourceError(
                    f"{self.path}:{number + 1}: expected 'PLACE SEVERITY RULE', "
                    f"found '{line.strip()[:80]}'"
                )
            comments = []
        self._tail = comments

    def renew(self) -> bytes | None:
        """List just the findings met, and give the file's new text; None if it can stay.

        Comments stay with their entries.
        """
        kept = {entry: self.entries.get(entry, []) for entry in sorted(self._asked)}
        if kept and list(kept) == list(self.entries):
            return None
        self.entries = kept
        lines = [*self._head, f"classfile baseline {VERSION}"]
        for entry, comments in kept.items():
            lines += [*comments, entry]
        return "\n".join([*lines, *self._tail, ""]).encode("utf-8", "surrogateescape")

    def _check_header(self, line: str) -> None:
        header = _HEADER.fullmatch(line)
        if header is None:
            raise SourceError(
                f"{self.path}: is not a baseline, which starts with 'classfile baseline {VERSION}'"
            )
        if int(header.group(1)) != VERSION:
            raise SourceError(
                f"{self.path}: is a baseline of format {header.group(1)}, and this release of "
                f"classfile reads format {VERSION}; upgrade it"
            )


def read_baseline(path: str, may_be_absent: bool = False) -> Baseline:
    """Raises SourceError. An empty file accepts nothing."""
    baseline = Baseline(path)
    try:
        baseline.parse(storage.read(Location(path)))
    except MissingError:
        if not may_be_absent:
            raise MissingError(f"{path}: no such baseline; --update-baseline writes one") from None
    return baseline
