"""What the formats share."""

import sys
from collections import Counter
from typing import TYPE_CHECKING

from classfile.bulk.program import Checked, update_baseline
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile_lsp.cli import console

if TYPE_CHECKING:
    from classfile.checks.baseline.file import Baseline
    from classfile.sources.source_path import SourceLine, SourcePath


class Report:
    """Takes the findings in order, and counts what it is given."""

    def __init__(self, sources: "SourcePath | None") -> None:
        self.classes = 0
        self.severities: Counter[str] = Counter()
        self.troubles: list[str] = []
        """Why not all was checked."""
        self.unreadable = 0
        self.baseline: Baseline | None = None
        self.stale: list[str] = []
        """The baseline's entries that covered nothing."""
        self.updated = False
        self.classpath = ClassPath(None)
        """That of the program in hand."""
        self._sources = sources

    def add(self, checked: Checked) -> None:
        """For a class or an archive with findings."""
        self.severities.update(placed.finding.severity for placed in checked.findings)
        sys.stdout.write(self.render(checked))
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
            try:
                update_baseline(baseline)
                self.updated = True
            except SourceError as error:
                self.add_trouble(str(error))

    def finish(self, classes: int) -> None:
        self.classes = classes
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
