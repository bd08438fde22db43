"""Findings as a SARIF 2.1.0 log, written as they come."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Final
from urllib.parse import quote

from classfile import __version__
from classfile.bulk.verdict import Place, Placed
from classfile.checks.catalog import RULES
from classfile.checks.rules import Rule
from classfile.explain.jvms import section_url
from classfile.format.escape import escape
from classfile_lsp.cli.reports.report import Report

_SCHEMA: Final = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_START: Final = f'{{"$schema": "{_SCHEMA}", "version": "2.1.0", "runs": [{{"results": ['
_LEVELS: Final = {"error": "error", "warning": "warning", "info": "note"}


class SarifReport(Report):
    def __init__(self) -> None:
        super().__init__()
        self._rule_indexes: dict[str, int] = {}

    def render(self, file: str, findings: Sequence[Placed]) -> str:
        before = "," if self._rule_indexes else _START
        uri = _uri(file)
        return before + ",".join(f"\n  {json.dumps(self._result(uri, one))}" for one in findings)

    def render_end(self) -> str:
        rules = [_rule(RULES[rule_id]) for rule_id in self._rule_indexes]
        notifications = [
            {"level": "error", "message": _message(escape(trouble))} for trouble in self.troubles
        ]
        rest = {
            "tool": {"driver": {"name": "classfile", "version": __version__, "rules": rules}},
            "invocations": [
                {
                    "executionSuccessful": not self.troubles,
                    "toolExecutionNotifications": notifications,
                }
            ],
            "properties": {"classes": self.classes},
        }
        before = "" if self._rule_indexes else _START
        return f"{before}\n], {json.dumps(rest, indent=2).removeprefix('{')}]}}\n"

    def _result(self, uri: str, placed: Placed) -> dict[str, object]:
        found = placed.finding
        location = _location(uri, placed.place, found.offset)
        if placed.member:
            location["logicalLocations"] = [{"fullyQualifiedName": placed.member, "kind": "member"}]
        result: dict[str, object] = {
            "ruleId": found.rule,
            "ruleIndex": self._rule_indexes.setdefault(found.rule, len(self._rule_indexes)),
            "level": _LEVELS[found.severity],
            "message": _message(found.message),
            "locations": [location],
            "properties": {"jvms": found.jvms, "jvmError": found.jvm_error},
        }
        if found.related:
            notes = enumerate(zip(found.related, placed.related, strict=True))
            result["relatedLocations"] = [
                {
                    "id": number,
                    **_location(uri, place, note.offset),
                    "message": _message(note.message),
                }
                for number, (note, place) in notes
            ]
        return result


def _rule(rule: Rule) -> dict[str, object]:
    return {
        "id": rule.id,
        "shortDescription": {"text": rule.summary},
        "helpUri": section_url(rule.jvms),
        "defaultConfiguration": {"level": _LEVELS[rule.severity]},
        "properties": {"jvms": rule.jvms, "jvmError": rule.jvm_error},
    }


def _location(uri: str, place: Place, offset: int) -> dict[str, object]:
    region = {"startLine": place.line + 1, "byteOffset": offset, "snippet": {"text": place.text}}
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}


def _message(text: str) -> dict[str, str]:
    """In SARIF, `[text](target)` is a link even in plain text, and `{0}` a placeholder."""
    if "](" in text:
        text = text.replace("\\", "\\\\").replace("[", "\\[").replace("]", "\\]")
    return {"text": text.replace("{", "{{").replace("}", "}}")}


def _uri(file: str) -> str:
    """A relative path stays relative, as code-scanning services want it."""
    path, separator, entry = file.partition("!/")
    inside = separator + quote(entry, safe="/!$", errors="surrogatepass")
    if os.path.isabs(path):
        return Path(path).as_uri().replace("%24", "$") + inside
    return quote(os.fsencode(path.replace(os.sep, "/")), safe="/$") + inside
