"""The notifications that change what the server knows: start, settings, open, close, exit."""

import asyncio
import contextlib
import os
from collections.abc import Callable, Iterable
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from classfile.explain.hint_kinds import InlayHints
from classfile_lsp.live.edit_publisher import EditPublisher
from classfile_lsp.live.publisher import Publisher
from classfile_lsp.live.watcher import Watcher
from classfile_lsp.protocol import uris
from classfile_lsp.routes import AFTER_START, load
from classfile_lsp.session import Session
from classfile_lsp.workspace.project import Project
from classfile_lsp.workspace.settings import SECTION, Launch, Settings, read_settings, section_of

_QUIET_START = 0.3  # Seconds left to the first document before work that nobody waits for.


def register(session: Session) -> None:
    lifecycle = _Lifecycle(session)
    handlers: dict[str, Callable[[Any], object]] = {
        types.INITIALIZE: lifecycle.initialize,
        types.INITIALIZED: lifecycle.initialized,
        types.WORKSPACE_DID_CHANGE_CONFIGURATION: lifecycle.configuration_changed,
        types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS: lifecycle.folders_changed,
        types.TEXT_DOCUMENT_DID_OPEN: lifecycle.opened,
        types.TEXT_DOCUMENT_DID_CHANGE: lifecycle.changed,
        types.TEXT_DOCUMENT_DID_CLOSE: lifecycle.closed,
        types.SHUTDOWN: lifecycle.shutdown,
        types.EXIT: lambda _: session.end(),
    }
    for method, handler in handlers.items():
        session.on(method, handler)


class _Lifecycle:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._publisher = Publisher(session)
        self._edits = EditPublisher(session)
        session.on_project_change += [self._publisher.recheck_all, self._edits.recheck_all]
        self._initial: object = None
        self._configured: object = None
        self._complaints: list[str] = []

    def initialize(self, params: types.InitializeParams) -> None:
        session = self._session
        session.started = True
        encoding = session.workspace.position_encoding or types.PositionEncodingKind.Utf16
        session.documents.encoding = types.PositionEncodingKind(encoding).value
        session.edits.encoding = session.documents.encoding
        session.fetches_text = session.client_can("workspace.text_document_content") is not None
        if not params.workspace_folders and (root := session.workspace.root_uri):
            session.workspace.add_folder(types.WorkspaceFolder(root, ""))
        self._initial = section_of(params.initialization_options)
        self._apply()
        session.spawn(self._publisher.run())
        Watcher(session, self._publisher).start()
        if params.process_id is not None:
            session.spawn(_end_with(params.process_id, session))

    def initialized(self, _: types.InitializedParams) -> None:
        self._session.spawn(self._start())

    def configuration_changed(self, params: types.DidChangeConfigurationParams) -> None:
        given = params.settings
        if isinstance(given, dict) and given and (SECTION in given or not self._can_pull()):
            self._configured = section_of(given)
            self._apply()
        else:
            self._session.spawn(self._pull())

    def folders_changed(self, _: types.DidChangeWorkspaceFoldersParams) -> None:
        self._apply()

    def opened(self, params: types.DidOpenTextDocumentParams) -> None:
        if self._edits.opened(params):
            return
        uri = params.text_document.uri
        if path := uris.listing_file(uri):
            self._adopt(os.path.dirname(path))
            self._session.documents.open(uri, claimed=True)
            self._publisher.refresh(uri)  # The file may be older than its class.
        elif self._session.documents.open(uri, params.text_document.language_id == "classfile"):
            self._publisher.request(uri)

    def changed(self, params: types.DidChangeTextDocumentParams) -> None:
        """The client has taken a new text, and has moved the old diagnostics along with it."""
        if not self._edits.changed(params):
            self._publisher.request(params.text_document.uri)

    def closed(self, params: types.DidCloseTextDocumentParams) -> None:
        if self._edits.closed(params):
            return
        for uri in self._session.documents.close(params.text_document.uri):
            self._publisher.withdraw(uri)
            self._session.project.trim()

    def shutdown(self, _: None) -> None:
        self._session.shut_down = True

    async def _start(self) -> None:
        self._session.spawn(self._pull(first=True))
        await asyncio.sleep(_QUIET_START)
        for name in AFTER_START:
            self._session.spawn((await self._session.background(load, name))(self._session))

    def _adopt(self, folder: str) -> None:
        """Take on the workspace, classpath and JDK with which `classfile open` wrote there."""
        from classfile.bulk.listing_folder import context_of

        folders = self._session.listing_folders
        folders.pop(folder, None)
        folders[folder] = context_of(folder)
        self._apply()

    def _can_pull(self) -> bool:
        return bool(self._session.client_can("workspace.configuration"))

    async def _pull(self, first: bool = False) -> None:
        if self._can_pull():
            wanted = types.ConfigurationParams([types.ConfigurationItem(section=SECTION)])
            with contextlib.suppress(JsonRpcException):
                answer = await self._session.workspace_configuration_async(wanted)
                configured = answer[0] if answer else None
                if configured or not first:  # A client that has nothing to say may have pushed.
                    self._configured = configured
                    self._apply()

    def _apply(self) -> None:
        session = self._session
        old = session.settings
        new, complaints = read_settings(self._initial, self._configured)
        contexts = list(reversed(session.listing_folders.values()))
        for context in contexts:
            new = Launch(context.classpath, context.jdk).under(new)
        new = session.launch.under(new)
        for complaint in complaints:
            if complaint not in self._complaints:
                session.tell(complaint)
        self._complaints = complaints
        given = _paths(folder.uri for folder in session.workspace.folders.values())
        adopted = [context.workspace for context in contexts if context.workspace]
        adopted += [session.launch.project] if session.launch.project else []
        # An editor takes the folder of a listing for the project.
        given = tuple(path for path in given if path not in session.listing_folders)
        folders = tuple(dict.fromkeys([*given, *sorted(adopted)]))
        session.settings = new
        if folders != session.folders or _of_project(new) != _of_project(old):
            session.folders = folders
            session.project = Project(new, folders, session.tell, session.launch.use_cache)
            session.project_changed()
        elif new._replace(inlay_hints=old.inlay_hints) != old:
            self._publisher.recheck_all()
            self._edits.recheck_all()
        if new.ignore and new.ignore != old.ignore:
            session.spawn(self._vet_rules(new.ignore))
        if new.inlay_hints != old.inlay_hints:
            self._publisher.refresh_hints()

    async def _vet_rules(self, ignore: tuple[str, ...]) -> None:
        for message in await self._session.background(_unknown_rules, ignore):
            self._session.tell(f"The setting {SECTION}.ignore has an {message}")


def _unknown_rules(ignore: tuple[str, ...]) -> list[str]:
    from classfile.checks.catalog import unknown_rules

    return unknown_rules(ignore)


def _of_project(settings: Settings) -> object:
    """Without the settings that only choose among findings or hints."""
    return settings._replace(
        ignore=(), baseline=None, reachable=False, inlay_hints=InlayHints(), fold_pool=True
    )


def _paths(folder_uris: Iterable[str]) -> tuple[str, ...]:
    paths = []
    for uri in folder_uris:
        with contextlib.suppress(uris.UriError):  # A virtual folder holds nothing that we can read.
            paths.append(uris.parse(uri).location.path)
    return tuple(paths)


async def _end_with(editor: int, session: Session) -> None:
    """End when the editor does, even if some child of its own still holds our input open."""
    # On Windows, signal 0 is Ctrl-C. In a container, the editor's number means nothing.
    if os.name == "nt" or editor <= 0 or not _exists(editor):
        return
    parent = os.getppid()
    while _exists(editor) and (parent != editor or os.getppid() == parent):
        await asyncio.sleep(1)
    session.end()


def _exists(process: int) -> bool:
    try:
        os.kill(process, 0)
    except PermissionError:
        return True
    except OSError:
        return False
    return True
