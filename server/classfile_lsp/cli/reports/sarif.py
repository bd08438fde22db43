"""Findings as a SARIF 2.1.0 log, written as they come, with what GitHub's code scanning reads."""

import functools
import hashlib
import json
import os
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Final
from urllib.parse import quote

from classfile import __version__
from classfile.bulk.placing import Placer
from classfile.bulk.program import Checked
from classfile.bulk.verdict import NOWHERE, Place, Placed, Step
from classfile.checks.catalog import GROUPS, RULES, group_of
from classfile.checks.jars.rules import ABSENT_ENTRY
from classfile.checks.rules import Rule
from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.explain.jvms import cite, section_url
from classfile.format.escape import escape
from classfile.format.reader import read_class
from classfile_lsp.cli.reports.report import Report

if TYPE_CHECKING:
    from classfile.sources.source_path import SourcePath

_SCHEMA: Final = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_START: Final = f'{{"$schema": "{_SCHEMA}", "version": "2.1.0", "runs": [{{"results": ['
_LEVELS: Final = {"error": "error", "warning": "warning", "info": "note"}
_BAD_ENTRIES: Final = (ABSENT_ENTRY.id, "jar/unreadable")

_Json = dict[str, object]


class SarifReport(Report):
    def __init__(self, sources: "SourcePath | None") -> None:
        super().__init__(sources)
        self._rule_indexes: dict[str, int] = {}
        self._fingerprints: Counter[str] = Counter()
        self._notifications: list[_Json] = []

    def render(self, checked: Checked) -> str:
        before = "," if self._rule_indexes else _START
        results = [self._result(checked, placed) for placed in checked.findings]
        return before + ",".join(f"\n  {json.dumps(result)}" for result in results)

    def render_end(self) -> str:
        rules = [_rule(RULES[rule_id]) for rule_id in self._rule_indexes]
        notifications = [_notification("error", trouble) for trouble in self.troubles]
        notifications += self._notifications
        if not self.updated:
            notifications += [
                _notification("note", f"a stale entry of the baseline: {entry}")
                for entry in self.stale
            ]
        rest = {
            "tool": {"driver": {"name": "classfile", "version": __version__, "rules": rules}},
            "invocations": [
                {
                    "executionSuccessful": not self.troubles,
                    "toolExecutionNotifications": notifications,
                }
            ],
            "columnKind": "unicodeCodePoints",
            "properties": {"classes": self.classes},
        }
        before = "" if self._rule_indexes else _START
        return f"{before}\n], {json.dumps(rest, indent=2).removeprefix('{')}]}}\n"

    def _result(self, checked: Checked, placed: Placed) -> _Json:
        found = placed.finding
        if found.rule in _BAD_ENTRIES:
            self._notifications.append(_notification("warning", f"{checked.file}: {found.message}"))
        source = self._in_source(checked.location, found.offset) if checked.is_class else None
        location = source or _in_listing(checked.file, placed.place, found.offset)
        if placed.member:
            location["logicalLocations"] = [{"fullyQualifiedName": placed.member, "kind": "member"}]
        result: _Json = {
            "ruleId": found.rule,
            "ruleIndex": self._rule_indexes.setdefault(found.rule, len(self._rule_indexes)),
            "level": _LEVELS[found.severity],
            "message": _message(found.message),
            "locations": [location],
            "partialFingerprints": {"primaryLocationLineHash": self._fingerprint(placed.entry)},
            "properties": {"jvms": found.jvms, "jvmError": found.jvm_error},
        }
        notes = [
            (place, note.offset, note.message)
            for note, place in zip(found.related, placed.related, strict=True)
        ]
        if source is not None:
            notes.append((placed.place, found.offset, "the bytecode"))
        if notes:
            result["relatedLocations"] = [
                {"id": number, **_in_listing(checked.file, place, at), "message": _message(text)}
                for number, (place, at, text) in enumerate(notes)
            ]
        if placed.way:
            steps = [{"location": self._step(step)} for step in placed.way]
            result["codeFlows"] = [{"threadFlows": [{"locations": steps}]}]
        return result

    def _fingerprint(self, entry: str) -> str:
        """It lasts as a baseline's entry does. A count tells equal ones apart."""
        place, _, rest = entry.split(" ", 2)
        digest = hashlib.sha256(f"{place} {rest}".encode()).hexdigest()[:16]
        self._fingerprints[digest] += 1
        return f"{digest}:{self._fingerprints[digest]}"

    def _step(self, step: Step) -> _Json:
        location = self._in_source(step.location, step.offset)
        if location is None:
            placer = _placer(step.location)
            place = NOWHERE if placer is None else placer.place(step.offset)
            location = _in_listing(step.file, place, step.offset)
        return {**location, "message": _message(step.text)}

    def _in_source(self, location: Location, offset: int) -> _Json | None:
        source = self.source_line(location, offset)
        return source and _location(source.file, _region(source.line, source.text))


def _rule(rule: Rule) -> _Json:
    group = group_of(rule.id)
    consequence = f" Otherwise the JVM raises {rule.jvm_error}." if rule.jvm_error else ""
    described = f"{rule.summary}{consequence}"
    advice = (
        f"The {group} rules judge: {GROUPS[group]}\n\nTo accept what is found today, run with "
        f"`--baseline FILE --update-baseline`. To drop the rule, add `--ignore {rule.id}`."
    )
    return {
        "id": rule.id,
        "name": "".join(word.title() for word in rule.id.replace("/", "-").split("-")),
        "shortDescription": {"text": rule.summary},
        "fullDescription": {"text": described},
        "help": {
            "text": f"{described} See JVMS {rule.jvms}.\n\n{advice}",
            "markdown": f"{described} See {cite(rule.jvms)}.\n\n{advice}",
        },
        "helpUri": section_url(rule.jvms),
        "defaultConfiguration": {"level": _LEVELS[rule.severity]},
        "properties": {
            "jvms": rule.jvms,
            "jvmError": rule.jvm_error,
            "tags": [group],
            "precision": "very-high" if rule.severity == "error" else "high",
            "problem.severity": "recommendation" if rule.severity == "info" else rule.severity,
        },
    }


@functools.lru_cache(maxsize=64)
def _placer(location: Location) -> Placer | None:
    try:
        return Placer(read_class(storage.read(location)), location)
    except SourceError:
        return None


def _in_listing(file: str, place: Place, offset: int) -> _Json:
    return _location(file, {**_region(place.line + 1, place.text), "byteOffset": offset})


def _region(line: int, text: str) -> _Json:
    """A line without its indentation."""
    end = len(text.rstrip()) + 1
    start = end - len(text.strip())
    region: _Json = {"startLine": line, "startColumn": start, "endLine": line, "endColumn": end}
    return {**region, "snippet": {"text": text}} if text else region


def _location(file: str, region: _Json) -> _Json:
    return {"physicalLocation": {"artifactLocation": {"uri": _uri(file)}, "region": region}}


def _notification(level: str, text: str) -> _Json:
    return {"level": level, "message": _message(escape(text))}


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
