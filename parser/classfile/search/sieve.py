"""Rules classes out by their raw bytes, which costs a hundredth of parsing them.

A sieve may pass a class that has no match, but never stops one that has.
"""

import re
from bisect import bisect_right
from collections.abc import Iterable
from typing import Final

from classfile.format.pool import ConstantPool

Needs = list[list[str]]
"""Alternatives. Whatever matches holds every text of at least one of them."""

# A name may be typed with other separators than it is stored with, or lie in several constants.
# NUL and what is beyond U+FFFF are the characters that modified UTF-8 spells in its own way.
_SPELLED_OTHERWISE: Final = re.compile("[./#:\0\ud800-\udfff\ufffd\U00010000-\U0010ffff]")
_NOT_ASCII: Final = re.compile("[^\x01-\x7f]")
_CASES_BEYOND_ASCII: Final = {"i": "\u0130\u0131", "k": "\u212a", "s": "\u017f"}
_MOST_ALTERNATIVES: Final = 32

_TOKEN: Final = re.compile(
    r"""(?P<plain> \\[^0-9A-Za-z] | [^\\\[().|^$*+?{] )
      | (?P<repeat> (?: [*+?] | \{[0-9,]*\} ) [?+]? )
      | (?P<open> \( (?: \?: | \?P<\w+> | (?!\?) ) )
      | (?P<opaque> \(\? )
      | \[ \^? \]? (?: \\. | [^\]\\] )* \]
      | \\ (?: N\{[^}]*\} | x\w\w | u\w{4} | U\w{8} | [0-9]+ | . )
      | .""",
    re.VERBOSE | re.DOTALL,
)


class Sieve:
    def __init__(self, needs: Needs, ignore_case: bool) -> None:
        self._folds = ignore_case
        self._alternatives = [self._needles(texts) for texts in needs]
        if ignore_case:
            letters = b"".join(needle for each in self._alternatives for needle in each).decode()
            others = "".join(_CASES_BEYOND_ASCII.get(letter, "") for letter in set(letters))
            self._alternatives += [[other.encode()] for other in others]

    def passes(self, data: bytes) -> bool:
        if self._folds:
            data = data.lower()
        for needles in self._alternatives:
            for needle in needles:
                if needle not in data:
                    break
            else:
                return True
        return False

    def entries(self, pool: ConstantPool) -> Iterable[int]:
        """The indices of the entries that may match by themselves."""
        if not all(self._alternatives):
            return range(1, pool.size)
        data = pool.data[: pool.end].lower() if self._folds else pool.data[: pool.end]
        found = set()
        for longest, *_ in self._alternatives:
            at = data.find(longest)
            while at >= 0:
                following = bisect_right(pool.offsets, at)
                found.add(following - 1)
                at = data.find(longest, pool.offsets[following]) if following < pool.size else -1
        return found

    def _needles(self, texts: list[str]) -> list[bytes]:
        if self._folds:
            texts = [piece.lower() for text in texts for piece in _NOT_ASCII.split(text)]
        pieces = {piece for text in texts for piece in _SPELLED_OTHERWISE.split(text) if piece}
        return [piece.encode() for piece in sorted(pieces, key=len, reverse=True)]


def needs_of(pattern: re.Pattern[str]) -> Needs:
    """The plain text that every match holds. What is not understood is taken to need nothing."""
    source = pattern.pattern
    if pattern.flags & re.VERBOSE or re.search(r"\(\?(#|[a-zL]*[ix][a-zL-]*:)", source):
        return [[]]
    return _alternatives(list(_TOKEN.finditer(source))[::-1])


def _alternatives(tokens: list[re.Match[str]]) -> Needs:
    """Read up to the end of the group. The next token is the last."""
    found: Needs = []
    branch: Needs = [[]]
    run = ""
    while True:
        token = tokens.pop() if tokens else None
        repeat = tokens[-1]["repeat"] if tokens else None
        if token is not None and token["plain"] and (not repeat or repeat[0] == "+"):
            run += token["plain"][-1]
            continue
        branch, run = [[*texts, run] if run else texts for texts in branch], ""
        if token is None or token[0] == ")":
            return found + branch
        if token[0] == "|":
            found, branch = found + branch, [[]]
        elif token["open"] or token["opaque"]:
            inner = _alternatives(tokens)
            repeat = tokens[-1]["repeat"] if tokens else None
            is_needed = token["open"] and (not repeat or repeat[0] == "+")
            if is_needed and len(branch) * len(inner) <= _MOST_ALTERNATIVES:
                branch = [texts + more for texts in branch for more in inner]
