"""`classfile/check`: the diagnostics of a class, or of every class in a folder or archive."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Final

import attrs
from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcRequestCancelled

from classfile.bulk.program import Checked, Gate, check_program
from classfile.bulk.verdict import Job, Placed
from classfile.checks.rules import Finding
from classfile.classpath.targets import Unreadable
from classfile.format.escape import escape
from classfile_lsp.live.diagnostics import to_diagnostics
from classfile_lsp.live.gate import gate_of, with_way
from classfile_lsp.protocol import uris
from classfile_lsp.protocol.positions import Positions
from classfile_lsp.protocol.progress import Progress
from classfile_lsp.session import Session
from classfile_lsp.workspace.programs import Program, programs_at

_TROUBLES_SHOWN: Final = 3


@attrs.define
class CheckParams:
    uri: str
    work_done_token: int | str | None = None


@attrs.define
class CheckedFile:
    uri: str
    diagnostics: list[types.Diagnostic]


@attrs.define
class CheckResult:
    classes: int
    files: list[CheckedFile]
    """Only those with diagnostics."""


async def check(session: Session, params: CheckParams) -> CheckResult:
    location = uris.parse(params.uri).location
    title = f"Checking {escape(location.name)}"
    async with Progress(session, title, params.work_done_token) as progress:
        result, troubles = await session.background(_check, session, params.uri, progress)
        if progress.cancelled():
            raise JsonRpcRequestCancelled("The check was cancelled")
    if len(troubles) > _TROUBLES_SHOWN:
        troubles[_TROUBLES_SHOWN:] = [f"and {len(troubles) - _TROUBLES_SHOWN} more"]
    if troubles and not result.classes:
        raise JsonRpcException("; ".join(troubles), types.LSPErrorCodes.RequestFailed)
    if troubles:
        session.tell(f"Not checked: {'; '.join(troubles)}")
    return result


def _check(session: Session, uri: str, progress: Progress) -> tuple[CheckResult, list[str]]:
    troubles: list[str] = []
    gate, trouble = gate_of(session.settings, session.project.folders)
    if trouble:
        session.tell(trouble)
    files: dict[str, list[types.Diagnostic]] = {}
    for program in programs_at(session.project.resurvey(), uris.parse(uri).location):
        for checked in _results(session, program, gate, progress):
            if isinstance(checked, Unreadable):
                troubles.append(escape(checked.message))
            elif checked.findings:
                name = _uri_of(checked, uri)
                places = _Places(name, checked.findings, session.documents.encoding)
                files.setdefault(name, []).extend(to_diagnostics(places, _findings(checked)))
    return CheckResult(len(gate.classes), [CheckedFile(*file) for file in files.items()]), troubles


def _results(
    session: Session, program: Program, gate: Gate, progress: Progress
) -> Iterator[Checked | Unreadable]:
    total = 0

    def expect(count: int) -> None:
        nonlocal total
        total = count
        progress.report(0, total, f"0/{total} classes")

    results = check_program(
        program.targets,
        Job(program.classpath, session.settings.ignore, columns=True),
        gate,
        jobs=session.launch.jobs,
        use_cache=session.launch.use_cache,
        cancelled=progress.cancelled,
        background=True,
        expect=expect,
    )
    with contextlib.closing(results):
        for done, checked in enumerate(results, 1):
            if done <= total:
                progress.report(done, total, f"{done}/{total} classes")
            yield checked


def _findings(checked: Checked) -> list[Finding]:
    """Those about an archive all stand at its start, so each names its own entry."""
    if checked.is_class:
        return [with_way(placed.finding, placed.way) for placed in checked.findings]
    name = escape("!/".join(checked.location.entries) or checked.location.name)
    findings = [placed.finding for placed in checked.findings]
    return [found._replace(message=f"{name}: {found.message}") for found in findings]


def _uri_of(checked: Checked, asked: str) -> str:
    if not checked.is_class:
        return uris.file_uri(checked.location.path)
    if checked.location == uris.parse(asked).location:
        return uris.with_view(asked, "listing")
    return uris.class_uri(checked.location)


class _Places:
    """The few lines of a listing that its findings need, so the server never builds the rest."""

    def __init__(self, uri: str, findings: Sequence[Placed], encoding: str) -> None:
        self._uri = uri
        self._encoding = encoding
        self._places = {placed.finding.offset: placed.place for placed in findings}
        for placed in findings:
            offsets = (note.offset for note in placed.finding.related)
            self._places.update(zip(offsets, placed.related, strict=True))

    def range_at(self, offset: int) -> types.Range:
        line, text, start, end = self._places[offset]
        positions = Positions([text], self._encoding)
        return types.Range(
            *[types.Position(line, positions.character(0, at)) for at in (start, end)]
        )

    def location_at(self, offset: int) -> types.Location:
        return types.Location(self._uri, self.range_at(offset))
