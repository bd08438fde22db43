"""Findings as one JSON object."""

import json
import re
from typing import TYPE_CHECKING

from classfile.bulk.program import Checked
from classfile.format.escape import escape
from classfile_lsp.cli.reports.report import Report

if TYPE_CHECKING:
    from classfile.sources.source_path import SourcePath


class JsonReport(Report):
    """Written at the end, since it starts with the count."""

    def __init__(self, sources: "SourcePath | None") -> None:
        super().__init__(sources)
        self._rows: list[str] = []

    def render(self, checked: Checked) -> str:
        for placed in checked.findings:
            found = placed.finding
            row: dict[str, object] = {
                "file": _without_surrogates(checked.file),
                "rule": found.rule,
                "severity": found.severity,
                "message": found.message,
                "jvms": found.jvms,
                "jvm_error": found.jvm_error,
                "offset": found.offset,
                "line": placed.place.line + 1,
            }
            if placed.way:
                row["way"] = [step.text for step in placed.way]
            if checked.is_class and (source := self.source_line(checked.location, found.offset)):
                row["source"] = {"file": _without_surrogates(source.file), "line": source.line}
            self._rows.append(f"\n  {json.dumps(row)}")
        return ""

    def render_end(self) -> str:
        rows = ",".join(self._rows) + "\n" if self._rows else ""
        baseline = ""
        if self.baseline is not None:
            outcome = {"accepted": self.baseline.accepted, "stale": self.stale}
            baseline = f', "baseline": {json.dumps(outcome)}'
        return f'{{"classes": {self.classes}, "findings": [{rows}]{baseline}}}\n'


def _without_surrogates(name: str) -> str:
    """A file name's undecodable bytes come as lone surrogates, which strict JSON readers refuse."""
    return re.sub(r"[\ud800-\udfff]", lambda lone: escape(lone.group()), name)
