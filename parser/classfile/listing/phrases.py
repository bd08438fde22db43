"""Plain text that comes up again and again, in one class and from one class to the next."""

from typing import Final

_MOST_KEPT: Final = 4096
_LONGEST_KEY: Final = 400
_DECIMALS: Final = [str(number) for number in range(1000)]
_IN_FIVE: Final = [text.rjust(5) for text in _DECIMALS]


def decimal(number: int) -> str:
    return _DECIMALS[number] if 0 <= number < 1000 else str(number)


def in_five(number: int) -> str:
    """At the right of five columns."""
    return _IN_FIVE[number] if 0 <= number < 1000 else str(number).rjust(5)


def keep(phrases: dict[str, list[str]], key: str, parts: list[str]) -> None:
    """A full memory starts afresh. Text with marks must never be kept: they are one writer's."""
    if len(phrases) >= _MOST_KEPT:
        phrases.clear()
    if len(key) <= _LONGEST_KEY:
        phrases[key] = parts
