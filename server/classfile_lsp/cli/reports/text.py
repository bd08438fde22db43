"""Findings for a person to read, each over its line of the listing."""

from collections import Counter
from collections.abc import Sequence
from typing import Final

from classfile.bulk.verdict import Place, Placed
from classfile.format.escape import escape
from classfile_lsp.cli.reports.report import Report

_BOLD: Final = "1"
_FAINT: Final = "2"
_GREEN: Final = "1;32"
_COLOURS: Final = {"error": "1;31", "warning": "1;33", "info": "1;36"}
_WIDEST_LINE: Final = 200
_GUTTER: Final = 6


class TextReport(Report):
    def __init__(self, colour: bool) -> None:
        super().__init__()
        self._colour = colour
        self._missed: Counter[tuple[str, str]] = Counter()

    def render(self, file: str, findings: Sequence[Placed]) -> str:
        blocks = []
        for placed in findings:
            found = placed.finding
            if found.missing:
                # One absent jar would fill the screen: only its first user is shown.
                self._missed[found.missing, found.severity] += 1
                if self._missed[found.missing, found.severity] > 1:
                    continue
            blocks.append(self._block(escape(file), placed))
        return "".join(blocks)

    def render_end(self) -> str:
        counts = [
            self._paint(colour, _count(self.severities[severity], severity))
            for severity, colour in _COLOURS.items()
            if self.severities[severity]
        ]
        classes = "1 class" if self.classes == 1 else f"{self.classes} classes"
        summary = f"Checked {classes}: {', '.join(counts) or self._paint(_GREEN, 'no findings')}"
        if repeats := self._missed.total() - len(self._missed):
            summary += f" ({repeats} not shown: each repeats a missing class named above)"
        if self.troubles:
            summary += f"; {self._paint(_COLOURS['error'], str(len(self.troubles)))} not readable"
        return f"{summary}.\n"

    def _block(self, file: str, placed: Placed) -> str:
        found = placed.finding
        colour = _COLOURS[found.severity]
        lines = [
            f"{self._paint(_BOLD, f'{file}:{placed.place.line + 1}:')} "
            f"{self._paint(colour, f'{found.severity}:')} {found.message} "
            f"{self._paint(_FAINT, f'[{found.rule}]')}"
        ]
        if placed.member:
            lines.append(self._aside(f"in {placed.member}"))
        lines.append(self._quote(placed.place, colour))
        for note, place in zip(found.related, placed.related, strict=True):
            lines += [self._aside(f"note: {note.message}"), self._quote(place, _FAINT)]
        consequence = f"{found.jvm_error}; " if found.jvm_error else ""
        lines.append(self._aside(f"{consequence}JVMS {found.jvms}; byte {found.offset}"))
        return "\n".join(lines) + "\n\n"

    def _quote(self, place: Place, colour: str) -> str:
        text = place.text.strip()
        if len(text) > _WIDEST_LINE:
            text = text[:_WIDEST_LINE] + "..."
        return f"{self._paint(colour, f'{place.line + 1:{_GUTTER}} |')} {text}"

    def _aside(self, text: str) -> str:
        return f"{'':{_GUTTER}} {self._paint(_FAINT, f'= {text}')}"

    def _paint(self, style: str, text: str) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if self._colour else text


def _count(number: int, severity: str) -> str:
    return f"{number} {severity}" if number == 1 or severity == "info" else f"{number} {severity}s"
