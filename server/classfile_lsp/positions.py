"""The library counts columns in code points, a client in UTF-8, UTF-16 or UTF-32 units."""

from collections.abc import Sequence

from lsprotocol import types

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Positions:
    """Converts places in one text. Whatever comes out lies inside that text."""

    __slots__ = ("_codec", "_lines", "_unit")

    def __init__(self, lines: Sequence[str], encoding: str) -> None:
        self._lines = lines or [""]
        self._codec, self._unit = _CODECS[encoding]

    def decode(self, position: types.Position) -> tuple[int, int] | None:
        """The line and column meant, or None below the last line.

        A column past the line's end means its end, and one inside a character means its start.
        """
        if position.line >= len(self._lines):
            return None
        text = self._lines[position.line]
        if text.isascii():
            return position.line, min(position.character, len(text))
        units = text[: position.character].encode(self._codec, "replace")
        return position.line, len(
            units[: position.character * self._unit].decode(self._codec, "ignore")
        )

    def character(self, line: int, column: int) -> int:
        text = self._lines[line]
        if text.isascii():
            return min(column, len(text))
        return len(text[:column].encode(self._codec, "surrogatepass")) // self._unit

    def position(self, line: int, column: int) -> types.Position:
        line = min(line, len(self._lines) - 1)
        return types.Position(line, self.character(line, column))

    def range(self, line: int, start: int, end: int) -> types.Range:
        return types.Range(self.position(line, start), self.position(line, end))

    def line_end(self, line: int) -> types.Position:
        line = min(line, len(self._lines) - 1)
        return self.position(line, len(self._lines[line]))

    def whole_lines(self, first: int, last: int) -> types.Range:
        return types.Range(self.position(first, 0), self.line_end(last))
