"""Tells the client of new text and of diagnostics. Checking runs beside the requests."""

import asyncio
import contextlib
import logging
from collections.abc import Awaitable, Sequence
from typing import TYPE_CHECKING, Final, NamedTuple
from weakref import WeakKeyDictionary

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from classfile_lsp.live.diagnostics import notice, to_diagnostics
from classfile_lsp.protocol import uris
from classfile_lsp.session import Session
from classfile_lsp.workspace.document import Document, Reading, is_source
from classfile_lsp.workspace.open_files import File
from classfile_lsp.workspace.project import Project
from classfile_lsp.workspace.settings import Settings

if TYPE_CHECKING:
    from classfile.checks.rules import Finding
    from classfile.classpath.hierarchy import Hierarchy
    from classfile_lsp.live.gate import Gated

_log = logging.getLogger(__name__)

_REFRESH_PATIENCE: Final = 0.25


class _Verdict(NamedTuple):
    findings: "list[Finding]"
    hierarchy: "Hierarchy | None"
    """It knows the classes whose change could change the findings."""
    failure: str | None = None
    gated: "Gated | None" = None


class Publisher:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._due: dict[str, None] = {}
        self._wanted = asyncio.Event()
        self._writing = asyncio.Lock()
        self._verdicts: WeakKeyDictionary[Reading, _Verdict] = WeakKeyDictionary()
        self._generation = 0
        """Counts the changes that outdate a check which is still running."""
        session.documents.on_change = self._file_changed
        # New text moves the diagnostics that the client holds, so they follow each fetch.
        session.documents.on_fetch = self.request

    async def run(self) -> None:
        while True:
            await self._wanted.wait()
            self._wanted.clear()
            while self._due:
                uri, _ = self._due.popitem()  # The latest first: the user is looking at it.
                try:
                    await self._publish(uri)
                except Exception:
                    _log.exception("No diagnostics for %s", uri)

    def request(self, uri: str) -> None:
        """Publish a document's diagnostics soon, if it is open."""
        if self._session.documents.open_file(uri):
            self._due[uri] = None
            self._wanted.set()

    def refresh(self, uri: str) -> None:
        """Bring the client's text up to date, and then its diagnostics."""
        self._session.spawn(self._refresh(uri))

    def withdraw(self, uri: str) -> None:
        self._due.pop(uri, None)
        self._send(uri, [])

    def recheck_all(self) -> None:
        self._generation += 1
        self._recheck([file.reading for file in self._session.documents.opened.values()])

    async def recheck_dependants(self) -> None:
        """Check again each open class for which a class that it needs has changed."""
        verdicts = list(self._verdicts.items())
        if verdicts:
            self._recheck(await self._session.background(_outdated, verdicts))

    def refresh_hints(self) -> None:
        session = self._session
        wanted = session.client_can("workspace.inlay_hint.refresh_support")
        if wanted and session.documents.opened:
            session.spawn(_answer(session.workspace_inlay_hint_refresh_async(None)))

    def _recheck(self, readings: Sequence[Reading | None]) -> None:
        for reading in filter(None, readings):
            self._verdicts.pop(reading, None)
            reading.memo.frames.clear()
            file = self._session.documents.opened.get(reading.location)
            for uri in file.open_as if file else ():
                self.request(uri)
        if readings and self._session.settings.inlay_hints.stack:
            self.refresh_hints()

    def _file_changed(self, file: File, new_text: bool) -> None:
        for uri in file.open_as:
            if new_text:
                self.refresh(uri)
            else:
                self.request(uri)

    async def _refresh(self, uri: str) -> None:
        """Diagnostics would not fit the old text, so the client gets a moment to fetch the new."""
        session = self._session
        file = session.documents.open_file(uri)
        if not (path := uris.listing_file(uri)):
            params = types.TextDocumentContentRefreshParams(uri)
            await _answer(session.workspace_text_document_content_refresh_async(params))
        elif file and file.reading:
            from classfile_lsp.live.listing_files import keep_current

            async with self._writing:  # In order, so that the latest text is the one that stays.
                await keep_current(session, path, file.reading, uris.parse(uri).view)
        self.request(uri)

    async def _publish(self, uri: str) -> None:
        session = self._session
        file = session.documents.open_file(uri)
        if file is None or file.open_as[uri] == "normalized" or is_source(file.location):
            return
        reading, trouble, generation = file.reading, file.look.trouble, self._generation
        if reading is None:
            self._send(uri, [notice(trouble or "", types.DiagnosticSeverity.Warning, None)])
            return
        document = await session.background(
            Document, uri, file.open_as[uri], reading, session.documents.encoding
        )
        verdict = self._verdicts.get(reading) or await session.background(
            _check, document, session.project, session.settings
        )
        if verdict.findings:
            await session.background(reading.prepare, document.view)
        diagnostics = to_diagnostics(document, verdict.findings)
        if session.documents.open_file(uri) is not file or file.reading is not reading:
            return  # Whatever closed or changed it has seen to what follows.
        if generation != self._generation:
            self.request(uri)
            return
        self._verdicts[reading] = verdict
        if verdict.gated is not None and verdict.gated.trouble:
            diagnostics.append(
                notice(verdict.gated.trouble, types.DiagnosticSeverity.Warning, document)
            )
        stale = trouble and f"{trouble}. This is the text that it last had."
        for message in filter(None, (stale, verdict.failure)):
            diagnostics = [notice(message, types.DiagnosticSeverity.Warning, document)]
        if stale:
            diagnostics[0].data = {"stale": True}
        self._send(uri, diagnostics)

    def _send(self, uri: str, diagnostics: list[types.Diagnostic]) -> None:
        params = types.PublishDiagnosticsParams(uri=uri, diagnostics=diagnostics)
        self._session.text_document_publish_diagnostics(params)


def _check(document: Document, project: Project, settings: Settings) -> _Verdict:
    try:
        from classfile.checks.check import check_class
        from classfile.checks.jars.open_class import check_open_class

        hierarchy = project.hierarchy(document, fresh=True)
        placed = check_open_class(document.cf, hierarchy, settings.ignore)
        if not settings.baseline and not settings.reachable:
            return _Verdict(
                placed + check_class(document.cf, hierarchy, settings.ignore), hierarchy
            )
        from classfile_lsp.live.gate import check_document

        gated = check_document(document, hierarchy, settings, project.folders)
        return _Verdict(placed + gated.findings, hierarchy, gated=gated)
    except Exception as error:  # Silence would read as a clean class.
        _log.exception("Checking %s failed", document.location)
        return _Verdict([], None, f"This class could not be checked: {error!r}")


def _outdated(verdicts: list[tuple[Reading, _Verdict]]) -> list[Reading]:
    return [
        reading
        for reading, verdict in verdicts
        if (verdict.hierarchy is not None and not verdict.hierarchy.is_current())
        or (verdict.gated is not None and not verdict.gated.is_current())
    ]


async def _answer(request: Awaitable[None]) -> None:
    """Wait briefly for the client's answer, which tells us nothing more, even if it refuses."""
    with contextlib.suppress(TimeoutError, JsonRpcException):
        await asyncio.wait_for(request, _REFRESH_PATIENCE)
