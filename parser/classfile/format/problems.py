"""What reading can meet in place of well-formed bytes."""

from typing import Final, NamedTuple

NOT_A_CLASS: Final = "not-a-class"
"""Another kind of file, or a class that was mangled as text. Nothing was read."""
TOO_LARGE: Final = "too-large"
"""Past MAX_CLASS_SIZE. Nothing was read."""
BAD_MAGIC: Final = "magic"
"""The first four bytes are wrong, and the rest reads as a class."""
TRUNCATED: Final = "truncated"
TRAILING_BYTES: Final = "trailing-bytes"
POOL_TAG: Final = "pool-tag"
"""A constant of no known kind."""
MISFRAMED: Final = "misframed"
"""An attribute_length that would derail all that follows. The content's own length was used."""
CONTENT_OVERRUNS: Final = "content-overruns"
"""An attribute's content needs more bytes than attribute_length gives it."""
CONTENT_LEFT_OVER: Final = "content-left-over"
"""An attribute's content ends before attribute_length does."""
CONTENT_TAG: Final = "content-tag"
"""A frame, verification type, element value or annotation target of no known kind."""
TOO_DEEP: Final = "too-deep"
"""Annotation values nested past MAX_NESTING."""


class Problem(NamedTuple):
    kind: str
    offset: int
    message: str


def count_of(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"
