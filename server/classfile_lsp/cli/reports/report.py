"""What the formats share."""

import sys
from collections import Counter
from typing import TYPE_CHECKING

from classfile.bulk.program import Checked
from classfile.classpath.classpath import ClassPath
from classfile.classpath.location import Location
from classfile_lsp.cli import console

if TYPE_CHECKING:
    from classfile.checks.baseline.file import Baseline
    from classfile.sources.source_path import SourceLine, SourcePath


class Report:
    """Takes the classes in order, and counts what it is given."""

    def __init__(self, sources: "SourcePath | None") -> None:
        self.classes = 0
        self.severities: Counter[str] = Counter()
        self.troubles: list[str] = []
        """Why some targets were not checked."""
        self.baseline: Baseline | None = None
        self.stale: list[str] = []
        """The baseline's entries that covered nothing."""
        self.updated = False
        self.classpath = ClassPath(None)
        self._sources = sources
        self._earlier: set[object] = set()
        self._current: set[object] = set()

    def begin(self, classpath: ClassPath) -> None:
        """Start on another program. What it shares with those before is not told again."""
        self.classpath = classpath
        self._earlier |= self._current

    def add(self, checked: Checked) -> None:
        if checked.is_class:
            self.classes += checked.location not in self._earlier
            self._current.add(checked.location)
        if not checked.findings:
            return
        keys = {(checked.location, placed.finding): placed for placed in checked.findings}
        self._current.update(keys)
        if findings := tuple(placed for key, placed in keys.items() if key not in self._earlier):
            self.severities.update(placed.finding.severity for placed in findings)
            sys.stdout.write(self.render(checked._replace(findings=findings)))
            sys.stdout.flush()

    def add_trouble(self, message: str) -> None:
        if message not in self.troubles:
            console.complain(message)
            self.troubles.append(message)

    def settle(self, baseline: "Baseline", update: bool) -> None:
        """A run that could not see everything neither calls an entry stale, nor drops it."""
        self.baseline = baseline
        if self.troubles:
            if update:
                console.complain(f"{baseline.path} is left as it was, since not all was checked")
            return
        self.stale = baseline.stale()
        if update:
            baseline.update()
            self.updated = True

    def finish(self) -> None:
        sys.stdout.write(self.render_end())

    def source_line(self, location: Location, offset: int) -> "SourceLine | None":
        if self._sources is None:
            return None
        return self._sources.line_of(location, offset, self.classpath)

    def render(self, checked: Checked) -> str:
        """What can be written at once for a class or an archive with findings."""
        raise NotImplementedError

    def render_end(self) -> str:
        raise NotImplementedError
