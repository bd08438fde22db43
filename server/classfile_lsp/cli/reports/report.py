"""What the formats share."""

import sys
from collections import Counter
from collections.abc import Sequence

from classfile.bulk.verdict import Placed


class Report:
    """Takes the classes in order, and counts what it is given."""

    def __init__(self) -> None:
        self.classes = 0
        self.severities: Counter[str] = Counter()
        self.troubles: list[str] = []
        """Why some targets were not checked."""

    def add(self, file: str, findings: Sequence[Placed]) -> None:
        self.classes += 1
        if findings:
            self.severities.update(placed.finding.severity for placed in findings)
            sys.stdout.write(self.render(file, findings))
            sys.stdout.flush()

    def finish(self) -> None:
        sys.stdout.write(self.render_end())

    def render(self, file: str, findings: Sequence[Placed]) -> str:
        """What can be written at once for a class with findings."""
        raise NotImplementedError

    def render_end(self) -> str:
        raise NotImplementedError
