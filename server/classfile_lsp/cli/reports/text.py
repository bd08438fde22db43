"""Findings for a person to read, each over its line of the listing."""

import os
from collections import Counter
from typing import TYPE_CHECKING, Final

from classfile.bulk.program import Checked
from classfile.bulk.verdict import Place, Placed
from classfile.classpath.location import is_archive_name
from classfile.format.escape import escape
from classfile_lsp.cli.reports.report import Report

if TYPE_CHECKING:
    from classfile.sources.source_path import SourcePath

_BOLD: Final = "1"
_FAINT: Final = "2"
_GREEN: Final = "1;32"
_COLOURS: Final = {"error": "1;31", "warning": "1;33", "info": "1;36"}
_WIDEST_LINE: Final = 200
_GUTTER: Final = 6
_STALE_SHOWN: Final = 10


class TextReport(Report):
    def __init__(self, sources: "SourcePath | None", colour: bool) -> None:
        super().__init__(sources)
        self._colour = colour
        self._missed: Counter[tuple[str, str]] = Counter()
        self._counts: dict[str, Counter[tuple[str, str]]] = {}
        """By jar, then by severity and rule."""

    def render(self, checked: Checked) -> str:
        counts = self._counts.setdefault(escape(self._holder(checked)), Counter())
        blocks = []
        for placed in checked.findings:
            found = placed.finding
            counts[found.severity, found.rule] += 1
            if found.missing:
                # One absent jar would fill the screen: only its first user is shown.
                self._missed[found.missing, found.severity] += 1
                if self._missed[found.missing, found.severity] > 1:
                    continue
            blocks.append(self._block(checked, placed))
        return "".join(blocks)

    def render_end(self) -> str:
        return "".join(f"{line}\n" for line in (*self._of_baseline(), *self._table(), self._sum()))

    def _holder(self, checked: Checked) -> str:
        """The jar, or the folder of packages, that a finding is counted under."""
        location = checked.location
        if location.entries and not is_archive_name(location.entries[-1]):
            archive = checked.file.removesuffix(f"!/{location.entries[-1]}")
            return location.container.name if archive == checked.file else archive
        for root in self.classpath.roots():
            if location.path.startswith(prefix := os.path.join(root.location.path, "")):
                inside = location.path.removeprefix(prefix)
                if not is_archive_name(inside) and checked.file.endswith(inside):
                    return checked.file.removesuffix(inside).rstrip("/" + os.sep) or "."
        return checked.file

    def _of_baseline(self) -> list[str]:
        baseline = self.baseline
        if baseline is None or not (self.stale or self.updated):
            return []
        file = escape(baseline.path)
        if self.updated:
            gone = f"; {_entries(len(self.stale))} went" if self.stale else ""
            return [f"The baseline {file} now has {_entries(len(baseline.entries))}{gone}.", ""]
        lines = [f"  {escape(entry)}" for entry in self.stale[:_STALE_SHOWN]]
        if len(self.stale) > _STALE_SHOWN:
            lines.append(f"  and {len(self.stale) - _STALE_SHOWN} more")
        count = _entries(len(self.stale), "stale ")
        return [f"The baseline {file} has {count}, which --update-baseline removes:", *lines, ""]

    def _table(self) -> list[str]:
        lines = []
        for holder, counts in sorted(self._counts.items()):
            lines.append(self._paint(_BOLD, holder))
            for severity, colour in _COLOURS.items():
                lines += [
                    f"{count:{_GUTTER}} {self._paint(colour, f'{severity:7}')} {rule}"
                    for (level, rule), count in counts.most_common()
                    if level == severity
                ]
        return lines

    def _sum(self) -> str:
        counts = [
            self._paint(colour, _count(self.severities[severity], severity))
            for severity, colour in _COLOURS.items()
            if self.severities[severity]
        ]
        classes = "1 class" if self.classes == 1 else f"{self.classes} classes"
        nothing = "no findings" if self.baseline is None else "no new findings"
        summary = f"Checked {classes}: {', '.join(counts) or self._paint(_GREEN, nothing)}"
        if repeats := self._missed.total() - len(self._missed):
            summary += f" ({repeats} not shown: each repeats a missing class named above)"
        if self.baseline is not None and self.baseline.accepted:
            summary += f"; {self.baseline.accepted} accepted by the baseline"
        if self.unreadable:
            summary += f"; {self._paint(_COLOURS['error'], str(self.unreadable))} not readable"
        return f"{summary}."

    def _block(self, checked: Checked, placed: Placed) -> str:
        found = placed.finding
        colour = _COLOURS[found.severity]
        where = escape(checked.file) + (f":{placed.place.line + 1}:" if checked.is_class else ":")
        lines = [
            f"{self._paint(_BOLD, where)} "
            f"{self._paint(colour, f'{found.severity}:')} {found.message} "
            f"{self._paint(_FAINT, f'[{found.rule}]')}"
        ]
        if not checked.is_class:
            lines += [self._aside(found.jvm_error)] if found.jvm_error else []
            return "\n".join(lines) + "\n\n"
        if placed.member:
            lines.append(self._aside(f"in {placed.member}"))
        if source := self.source_line(checked.location, found.offset):
            lines.append(self._aside(f"at {escape(source.file)}:{source.line}"))
        lines.append(self._quote(placed.place, colour))
        for note, place in zip(found.related, placed.related, strict=True):
            lines += [self._aside(f"note: {note.message}"), self._quote(place, _FAINT)]
        for number, step in enumerate(placed.way):
            lines.append(self._aside(f"{'through' if number else 'reached from':>12} {step.text}"))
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


def _entries(number: int, kind: str = "") -> str:
    return f"{number} {kind}{'entry' if number == 1 else 'entries'}"
