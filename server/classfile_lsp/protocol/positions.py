"""Lines and columns of a text, to and from LSP's positions."""

from collections.abc import Sequence

from lsprotocol import types

from classfile.listing.columns import to_column, to_units


class Positions:
    """Converts places in one text. Whatever comes out lies inside that text."""

    __slots__ = ("_encoding", "_lines")

    def __init__(self, lines: Sequence[str], encoding: str) -> None:
        self._lines = lines or [""]
        self._encoding = encoding

    def decode(self, position: types.Position) -> tuple[int, int] | None:
        """The line and column meant, or None below the last line."""
        line = position.line
        if line >= len(self._lines):
            return None
        return line, to_column(self._lines[line], position.character, self._encoding)

    def character(self, line: int, column: int) -> int:
        return to_units(self._lines[line], column, self._encoding)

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
