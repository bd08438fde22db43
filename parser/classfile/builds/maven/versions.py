"""The order of Maven's versions, and ranges of them."""

import functools
import re
from typing import Final

# A part is (kind, value), and the kinds are in their order.
_Part = tuple[int, int | str]
_LEAST, _QUALIFIER, _WORD, _NUMBER, _GREATEST = range(5)

_QUALIFIERS: Final = {"alpha": -5, "beta": -4, "milestone": -3, "cr": -2, "rc": -2, "snapshot": -1}
_QUALIFIERS.update({"ga": 0, "final": 0, "release": 0, "sp": 1})
_INITIALS: Final = {"a": "alpha", "b": "beta", "m": "milestone"}
_ENDS: Final = {"min": _LEAST, "max": _GREATEST}
_INTERVAL: Final = re.compile(r"([\[(])([^,\[\]()]*)(?:,([^,\[\]()]*))?([\])])")


def compare(one: str, other: str) -> int:
    """Below, at or above 0. `1` equals `1.0.0` and `1-final`; `1-rc1` is less and `1-sp1` more."""
    left, right = _runs(one), _runs(other)
    for position in range(max(len(left), len(right))):
        ours = left[position] if position < len(left) else []
        theirs = right[position] if position < len(right) else []
        nothing = (_QUALIFIER if position % 2 else _NUMBER, 0)
        length = max(len(ours), len(theirs))
        ours, theirs = ([*run, *[nothing] * (length - len(run))] for run in (ours, theirs))
        if ours != theirs:
            return -1 if ours < theirs else 1
    return 0


in_order: Final = functools.cmp_to_key(compare)


def is_range(text: str) -> bool:
    return text.startswith(("[", "("))


def in_range(version: str, text: str) -> bool:
    """Whether `version` lies in one of the intervals of `[1,2),[3,)`."""
    for interval in _INTERVAL.finditer(text.replace(" ", "")):
        opening, low, high, closing = interval.groups()
        if high is None:
            low, high = (f"{low[:-1]}min", f"{low[:-1]}max") if low.endswith(".*") else (low, low)
        above = not low or compare(version, low) >= (0 if opening == "[" else 1)
        if above and (not high or compare(high, version) >= (0 if closing == "]" else 1)):
            return True
    return False


@functools.lru_cache(maxsize=4096)
def _runs(version: str) -> list[list[_Part]]:
    """Numbers, then words, then numbers again: each run is compared as if padded with zeros."""
    runs: list[list[_Part]] = [[]]
    segments = re.split(r"[._-]", version.lower())
    for segment in segments:
        tokens = re.findall(r"[0-9]{1,100}|[^0-9]+", segment) or ["0"]
        for count, token in enumerate(tokens, 1):
            if count < len(tokens):
                token = _INITIALS.get(token, token)
            part: _Part = _WORD, token
            if token[0] in "0123456789":
                part = _NUMBER, int(token)
            elif token in _QUALIFIERS:
                part = _QUALIFIER, _QUALIFIERS[token]
            elif token in _ENDS and segments[-1] == token:
                part = _ENDS[token], 0
            if (part[0] in (_QUALIFIER, _WORD)) != (len(runs) % 2 == 0):
                runs.append([])
            runs[-1].append(part)
    return runs
