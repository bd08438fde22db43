"""The library counts columns in code points, an editor in UTF-8, UTF-16 or UTF-32 units."""

from typing import Final

_CODECS: Final = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


def to_units(text: str, column: int, encoding: str) -> int:
    if text.isascii():
        return min(column, len(text))
    codec, unit = _CODECS[encoding]
    return len(text[:column].encode(codec, "surrogatepass")) // unit


def to_column(text: str, units: int, encoding: str) -> int:
    """A place past the line's end means its end, and one inside a character means its start."""
    if text.isascii():
        return min(units, len(text))
    codec, unit = _CODECS[encoding]
    return len(text[:units].encode(codec, "replace")[: units * unit].decode(codec, "ignore"))
