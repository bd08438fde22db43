"""Findings as one JSON object."""

import json
import re
from collections.abc import Sequence

from classfile.bulk.verdict import Placed
from classfile.format.escape import escape
from classfile_lsp.cli.reports.report import Report


class JsonReport(Report):
    """Written at the end, since it starts with the count."""

    def __init__(self) -> None:
        super().__init__()
        self._rows: list[str] = []

    def render(self, file: str, findings: Sequence[Placed]) -> str:
        file = _without_surrogates(file)
        for found, place, *_ in findings:
            row = {
                "file": file,
                "rule": found.rule,
                "severity": found.severity,
                "message": found.message,
                "jvms": found.jvms,
                "jvm_error": found.jvm_error,
                "offset": found.offset,
                "line": place.line + 1,
            }
            self._rows.append(f"\n  {json.dumps(row)}")
        return ""

    def render_end(self) -> str:
        rows = ",".join(self._rows) + "\n" if self._rows else ""
        return f'{{"classes": {self.classes}, "findings": [{rows}]}}\n'


def _without_surrogates(name: str) -> str:
    """A file name's undecodable bytes come as lone surrogates, which strict JSON readers refuse."""
    return re.sub(r"[\ud800-\udfff]", lambda lone: escape(lone.group()), name)
