"""Diagnostics for assembly texts as they are typed, and word of a class that changes under one."""

import asyncio
import logging
from typing import TYPE_CHECKING, Final

from lsprotocol import types

from classfile.classpath import storage
from classfile_lsp.live.diagnostics import LIMIT, SOURCE, notice
from classfile_lsp.protocol.abilities import fit_diagnostic
from classfile_lsp.session import Session
from classfile_lsp.workspace.disk import Look, look_at
from classfile_lsp.workspace.edits import OpenText, Text

if TYPE_CHECKING:
    from classfile.assembly.problems import TextProblem

_log = logging.getLogger(__name__)

_INTERVAL: Final = 0.4
_SEVERITIES: Final = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "info": types.DiagnosticSeverity.Information,
}
_REBUILT: Final = "The class has changed since this text was made. Saving would overwrite that."


class EditPublisher:
    """Its `opened`, `changed` and `closed` say whether the document is an assembly text."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._busy: set[OpenText] = set()
        self._due: set[OpenText] = set()
        self._looks: dict[OpenText, Look] = {}
        self._warned: set[OpenText] = set()
        self._following = False

    def opened(self, params: types.DidOpenTextDocumentParams) -> bool:
        opened = self._session.edits.open(params.text_document)
        if opened is not None and not self._following:
            self._following = True
            self._session.every(_INTERVAL, self._follow)
        return self._request(opened)

    def changed(self, params: types.DidChangeTextDocumentParams) -> bool:
        return self._request(self._session.edits.change(params))

    def closed(self, params: types.DidCloseTextDocumentParams) -> bool:
        opened = self._session.edits.opened.pop(params.text_document.uri, None)
        if opened is not None:
            self._looks.pop(opened, None)
            self._warned.discard(opened)
            self._send(opened, [], None)
        return opened is not None

    def recheck_all(self) -> None:
        for opened in self._session.edits.opened.values():
            from classfile_lsp.workspace.analysis import analyser_of

            analyser_of(opened).forget()
            self._request(opened)

    def _request(self, opened: OpenText | None) -> bool:
        if opened is not None:
            self._due.add(opened)
            if opened not in self._busy:
                self._busy.add(opened)
                self._session.spawn(self._publish(opened))
        return opened is not None

    async def _publish(self, opened: OpenText) -> None:
        """Keystrokes that come during one analysis share the next."""
        session = self._session
        while opened in self._due:
            self._due.remove(opened)
            text = opened.text
            try:
                problems = await self._problems(opened, text)
                diagnostics = [_diagnostic(opened.uri, text, each) for each in problems]
            except Exception as error:  # Silence would read as a sound text.
                _log.exception("Checking %s failed", opened.uri)
                message = f"This text could not be checked: {error!r}"
                diagnostics = [notice(message, types.DiagnosticSeverity.Warning, None)]
            if opened in self._warned:
                diagnostics.append(notice(_REBUILT, types.DiagnosticSeverity.Warning, None))
            if opened.text is text and session.edits.opened.get(opened.uri) is opened:
                self._send(opened, diagnostics, text.version)
        self._busy.remove(opened)

    async def _problems(self, opened: OpenText, text: Text) -> "list[TextProblem]":
        from classfile_lsp.workspace.analysis import analyser_of

        session = self._session
        analyse = analyser_of(opened).analyse
        analysis = await session.background(analyse, text, session.project, session.settings.ignore)
        return sorted(analysis.assembly.problems, key=lambda p: _SEVERITIES[p.severity])[:LIMIT]

    async def _follow(self) -> None:
        from classfile_lsp.workspace.analysis import analyser_of

        for opened in list(self._session.edits.opened.values()):
            analyser = analyser_of(opened)
            if opened not in self._busy and await self._session.background(analyser.is_outdated):
                analyser.forget()
                self._request(opened)
            await self._follow_class(opened)

    async def _follow_class(self, opened: OpenText) -> None:
        session, edit, before = self._session, opened.edit, self._looks.get(opened)
        if edit is None:
            return
        look, base = before, edit.base
        if look is None or not look.trusted or look.stamp != storage.stamp(edit.location):
            look = await session.background(look_at, edit.location)
        if edit.base is not base or session.edits.opened.get(opened.uri) is not opened:
            return  # It was saved or closed meanwhile.
        self._looks[opened] = look
        rebuilt = base is not None and look.data != base
        if rebuilt and look.data is not None and (before is None or before.data != look.data):
            # A client with no changes of its own takes the new text, and needs no warning.
            params = types.TextDocumentContentRefreshParams(opened.uri)
            asked = session.workspace_text_document_content_refresh_async(params)
            await asyncio.gather(asyncio.wait_for(asked, _INTERVAL), return_exceptions=True)
        elif rebuilt != (opened in self._warned):
            self._warned ^= {opened}
            self._request(opened)

    def _send(
        self, opened: OpenText, diagnostics: list[types.Diagnostic], version: int | None
    ) -> None:
        fitted = [fit_diagnostic(self._session.client_can, each) for each in diagnostics]
        params = types.PublishDiagnosticsParams(opened.uri, fitted, version)
        self._session.text_document_publish_diagnostics(params)


def _diagnostic(uri: str, text: Text, problem: "TextProblem") -> types.Diagnostic:
    def place(of: "TextProblem") -> types.Range:
        return text.positions.range(of.line, of.start, of.end)

    related = [
        types.DiagnosticRelatedInformation(types.Location(uri, place(note)), note.message)
        for note in problem.related
    ]
    return types.Diagnostic(
        place(problem),
        problem.message,
        _SEVERITIES[problem.severity],
        problem.rule,
        source=SOURCE,
        related_information=related or None,
    )
