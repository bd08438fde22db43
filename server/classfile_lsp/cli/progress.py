"""A progress bar on one line of the terminal, for work that turns out to take a while."""

import os
import sys
import time
from typing import Final

_FIRST_AFTER: Final = 0.3
_REDRAW_AFTER: Final = 0.1
_WIDEST_BAR: Final = 40
_ERASE_LINE: Final = "\r\x1b[K"


class ProgressBar:
    """Drawn on standard error. It never is before `expect`."""

    def __init__(self) -> None:
        self._total = 0
        self._done = 0
        self._due = time.monotonic() + _FIRST_AFTER
        self._visible = False

    def expect(self, total: int) -> None:
        self._total = total

    def advance(self) -> None:
        self._done += 1
        if self._done <= self._total and time.monotonic() >= self._due:
            self._due = time.monotonic() + _REDRAW_AFTER
            count = f"{self._done:{len(str(self._total))}}/{self._total} classes"
            # A line that wrapped could not be erased.
            room = (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1
            width = max(min(_WIDEST_BAR, room - len(count) - 3), 0)
            bar = "=" * (width * self._done // self._total)
            self._write(f"[{bar:{width}}] {count}"[:room])

    def erase(self) -> None:
        """Call before any other output."""
        if self._visible:
            self._write("")

    def _write(self, line: str) -> None:
        self._visible = bool(line)
        sys.stderr.write(_ERASE_LINE + line)
        sys.stderr.flush()
