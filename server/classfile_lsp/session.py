"""What the server knows while an editor is connected. Every feature starts from here."""

import asyncio
import collections
import contextlib
import logging
import os
import sys
import time
from collections.abc import Awaitable, Callable, Coroutine, Generator
from typing import Any, NoReturn, ParamSpec, TypeVar

import cattrs
from lsprotocol import converters, types
from pygls.capabilities import get_capability  # type: ignore[attr-defined]
from pygls.exceptions import (
    FeatureRequestError,
    JsonRpcException,
    JsonRpcInvalidParams,
    PyglsError,
)
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method

from classfile import __version__
from classfile.classpath.location import Location
from classfile_lsp import uris
from classfile_lsp.document import Document
from classfile_lsp.documents import Documents, NotAListingError
from classfile_lsp.project import Project
from classfile_lsp.settings import Launch, Settings

_log = logging.getLogger(__name__)
_P = ParamSpec("_P")
_T = TypeVar("_T")

_IDLE_RATIO = 20
_COSTS_KEPT = 5


class Session(LanguageServer):
    def __init__(self) -> None:
        self._converter = converters.get_converter()
        super().__init__(
            "classfile",
            __version__,
            protocol_cls=_Protocol,
            converter_factory=lambda: self._converter,
        )
        self.launch = Launch()
        self.settings = Settings()
        self.folders: tuple[str, ...] = ()
        self.documents = Documents()
        self.project = Project(self.settings, self.folders, self.tell)
        """Replaced when the folders or the settings that bear on it change."""
        self.on_project_change: list[Callable[[], None]] = []
        """Called when `project` was replaced, or has gained or lost a folder or an archive."""
        self.on_exit: list[Callable[[], None]] = []
        self.started = False
        self.shut_down = False
        self.answering: set[asyncio.Task[object]] = set()
        """The requests that are under way."""
        self._tasks: set[asyncio.Task[None]] = set()

    def document(self, uri: str) -> Document:
        """The class that a client names, open or not, in the client's spelling."""
        return self.documents.document(uri)

    def document_at(self, location: Location) -> Document:
        """The listing of a class that the client has not named."""
        return self.documents.document(uris.class_uri(location))

    async def prepare(self, uri: str) -> None:
        """Do the one slow step of any request about a listing off the event loop."""
        with contextlib.suppress(NotAListingError):
            reading, view = self.documents.reading(uri)
            if view not in reading.prepared:
                await self.background(reading.prepare, view)

    def project_changed(self) -> None:
        for callback in self.on_project_change:
            callback()

    async def background(
        self, function: Callable[_P, _T], *args: _P.args, **kwargs: _P.kwargs
    ) -> _T:
        """Do slow work in a thread. Other requests go on, and cancelling is answered at once."""
        return await asyncio.to_thread(function, *args, **kwargs)

    async def consult(self, function: Callable[_P, _T], *args: _P.args, **kwargs: _P.kwargs) -> _T:
        """Do work that is brief once the classpath is open; changing threads would cost more."""
        if self.project.warm:
            return function(*args, **kwargs)
        return await self.background(function, *args, **kwargs)

    def spawn(self, work: Coroutine[Any, Any, None]) -> None:
        """Run a coroutine beside the requests."""
        task = asyncio.ensure_future(work)
        self._tasks.add(task)
        task.add_done_callback(self._task_done)

    def every(self, seconds: float, work: Callable[[], Awaitable[None]]) -> None:
        """Repeat some work for as long as the server runs, even if it fails at times.

        Work that is always slow comes less often, so that an idle server stays idle.
        """

        async def repeat() -> None:
            costs = collections.deque([0.0], maxlen=_COSTS_KEPT)
            while True:
                await asyncio.sleep(max(seconds, _IDLE_RATIO * min(costs)))
                start = time.monotonic()
                try:
                    await work()
                except Exception:
                    _log.exception("A background task failed")
                costs.append(time.monotonic() - start)

        self.spawn(repeat())

    def structure(self, value: object, kind: type[_T]) -> _T:
        """The typed parameters of one of our own requests."""
        try:
            return self._converter.structure(value, kind)
        except Exception as error:
            causes = "; ".join(cattrs.transform_error(error))
            raise JsonRpcInvalidParams(f"Bad parameters: {causes}") from error

    def client_can(self, capability: str) -> Any:
        """A capability by its dotted path, such as `workspace.configuration`; None if absent."""
        return get_capability(self.client_capabilities, capability)

    def tell(self, message: str, kind: types.MessageType = types.MessageType.Warning) -> None:
        self.window_show_message(types.ShowMessageParams(kind, message))

    def objection(self, method: str) -> tuple[int, str] | None:
        """Why a message may not be sent at this point of the conversation, if so."""
        if method == types.EXIT:
            return None
        if self.shut_down:
            return types.ErrorCodes.InvalidRequest, f"{method} came after shutdown"
        if method == types.INITIALIZE:
            again = types.ErrorCodes.InvalidRequest, "initialize came a second time"
            return again if self.started else None
        if not self.started:
            return types.ErrorCodes.ServerNotInitialized, f"{method} came before initialize"
        return None

    def report_server_error(
        self, error: Exception, source: type[PyglsError | JsonRpcException]
    ) -> None:
        """Log our own faults. A request's error reaches the client in the response."""
        refusal = getattr(error, "code", None) not in (None, types.ErrorCodes.InternalError)
        if source is not FeatureRequestError or not refusal:
            _log.error("%s", error, exc_info=True)

    def end(self) -> NoReturn:
        """Leave at once, without waiting for threads that are still at work."""
        try:
            for callback in self.on_exit:
                callback()
            if "multiprocessing" in sys.modules:
                for worker in sys.modules["multiprocessing"].active_children():
                    worker.kill()
        finally:
            os._exit(0 if self.shut_down else 1)

    def _task_done(self, task: "asyncio.Task[None]") -> None:
        self._tasks.discard(task)
        if not task.cancelled() and task.exception() is not None:
            _log.error("A background task failed", exc_info=task.exception())


class _Protocol(LanguageServerProtocol):
    """pygls without its copies of the documents: our text comes from the disk, not the client."""

    @lsp_method(types.INITIALIZE)
    def lsp_initialize(
        self, params: types.InitializeParams
    ) -> Generator[Any, Any, types.InitializeResult]:
        result = yield from super().lsp_initialize(params)
        workspace = result.capabilities.workspace or types.WorkspaceOptions()
        workspace.text_document_content = types.TextDocumentContentOptions([uris.SCHEME])
        result.capabilities.workspace = workspace
        result.capabilities.execute_command_provider = None
        return result

    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: types.DidOpenTextDocumentParams) -> None:
        self.fm.features[types.TEXT_DOCUMENT_DID_OPEN](params)

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: types.DidChangeTextDocumentParams) -> None:
        self.fm.features[types.TEXT_DOCUMENT_DID_CHANGE](params)

    @lsp_method(types.TEXT_DOCUMENT_DID_CLOSE)
    def lsp_text_document__did_close(self, params: types.DidCloseTextDocumentParams) -> None:
        self.fm.features[types.TEXT_DOCUMENT_DID_CLOSE](params)
