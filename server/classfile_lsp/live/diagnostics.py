"""Findings as LSP's diagnostics."""

from collections.abc import Sequence
from typing import Final, Protocol

from lsprotocol import types

from classfile.checks.rules import Finding
from classfile.explain.jvms import section_url
from classfile_lsp.workspace.document import Document

LIMIT: Final = 500
SOURCE: Final = "classfile"

_SEVERITIES: Final = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "info": types.DiagnosticSeverity.Information,
}


class Locator(Protocol):
    """What shows each byte of one class: a Document, or the places that a worker found."""

    def range_at(self, offset: int) -> types.Range: ...

    def location_at(self, offset: int) -> types.Location: ...


def to_diagnostics(document: Locator, findings: Sequence[Finding]) -> list[types.Diagnostic]:
    """At most LIMIT. Past that the gravest are kept, and the last says how many are left out."""
    if len(findings) <= LIMIT:
        return [_diagnostic(document, finding) for finding in findings]
    gravest = sorted(findings, key=lambda finding: _SEVERITIES[finding.severity])
    shown = sorted(gravest[: LIMIT - 1], key=lambda finding: finding.offset)
    more = notice(
        f"{len(findings) - len(shown)} more findings are not shown here; "
        "`classfile check` prints them all.",
        types.DiagnosticSeverity.Information,
        document if isinstance(document, Document) else None,
    )
    return [*(_diagnostic(document, finding) for finding in shown), more]


def notice(
    message: str, severity: types.DiagnosticSeverity, document: Document | None
) -> types.Diagnostic:
    """A word about the whole document, on its first line."""
    start = types.Position(0, 0)
    place = document.positions.whole_lines(0, 0) if document else types.Range(start, start)
    return types.Diagnostic(place, message, severity, source=SOURCE)


def _diagnostic(document: Locator, finding: Finding) -> types.Diagnostic:
    related = [
        types.DiagnosticRelatedInformation(document.location_at(place.offset), place.message)
        for place in finding.related
    ]
    consequence = f"{finding.jvm_error}; " if finding.jvm_error else ""
    return types.Diagnostic(
        range=document.range_at(finding.offset),
        message=f"{finding.message} ({consequence}JVMS {finding.jvms}; byte {finding.offset})",
        severity=_SEVERITIES[finding.severity],
        code=finding.rule,
        code_description=types.CodeDescription(section_url(finding.jvms)),
        source=SOURCE,
        related_information=related or None,
        data={"offset": finding.offset, "jvms": finding.jvms, "jvmError": finding.jvm_error},
    )
