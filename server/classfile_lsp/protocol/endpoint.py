"""Our end of the connection: the client's abilities, messages to it, and work beside requests."""

import asyncio
import collections
import enum
import json
import logging
import time
from collections.abc import Awaitable, Callable, Coroutine, Generator
from typing import Any, ParamSpec, TypeVar

import attrs
import cattrs
from lsprotocol import converters, types
from pygls.exceptions import FeatureRequestError, JsonRpcException, JsonRpcInvalidParams, PyglsError
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method

from classfile.version import VERSION
from classfile_lsp.protocol import uris
from classfile_lsp.protocol.abilities import fit_diagnostic

_log = logging.getLogger(__name__)
_P = ParamSpec("_P")
_T = TypeVar("_T")

_IDLE_RATIO = 20
_COSTS_KEPT = 5


class Endpoint(LanguageServer):
    protocol: "_Protocol"

    def __init__(self) -> None:
        self._converter = converters.get_converter()
        for kind in types.ALL_TYPES_MAP.values():
            if isinstance(kind, enum.EnumType):
                self._converter.register_structure_hook(kind, _known_or_raw)
        super().__init__(
            "classfile", VERSION, protocol_cls=_Protocol, converter_factory=lambda: self._converter
        )
        self.protocol.document_handlers = {}
        self.started = False
        self.shut_down = False
        self._tasks: set[asyncio.Task[None]] = set()

    def on(self, method: str, handler: Callable[[Any], object]) -> None:
        """Handle a notification, or a request of the server's life."""
        if method.startswith("textDocument/did"):
            self.protocol.document_handlers[method] = handler
        # pygls marks each handler with attributes, which a bound method cannot take.
        self.feature(method)(lambda params: handler(params))

    async def background(
        self, function: Callable[_P, _T], *args: _P.args, **kwargs: _P.kwargs
    ) -> _T:
        """Do slow work in a thread. Other requests go on, and cancelling is answered at once."""
        return await asyncio.to_thread(function, *args, **kwargs)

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

    def as_json(self, answer: object) -> Any:
        """An answer as the plain values that the client will get."""

        def plain(value: Any) -> Any:
            return self._converter.unstructure(value) if attrs.has(type(value)) else vars(value)

        return json.loads(json.dumps(answer, default=plain))

    def text_document_publish_diagnostics(self, params: types.PublishDiagnosticsParams) -> None:
        fitted = [fit_diagnostic(self.client_can, each) for each in params.diagnostics]
        super().text_document_publish_diagnostics(attrs.evolve(params, diagnostics=fitted))

    def client_can(self, capability: str) -> Any:
        """A capability by its dotted path, such as `workspace.configuration`; None if absent."""
        value: Any = self.client_capabilities
        for name in capability.split("."):
            value = getattr(value, name, None)
        return value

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

    def _task_done(self, task: "asyncio.Task[None]") -> None:
        self._tasks.discard(task)
        if not task.cancelled() and task.exception() is not None:
            _log.error("A background task failed", exc_info=task.exception())


def _known_or_raw(value: object, kind: type[enum.Enum]) -> object:
    """LSP's enumerations grow, and a value from a later version must not fail the message."""
    try:
        return kind(value)
    except ValueError:
        if isinstance(value, int | str):
            return value
        raise


class _Protocol(LanguageServerProtocol):
    """pygls without its copies of the documents: our text comes from the disk, not the client."""

    document_handlers: dict[str, Callable[[Any], object]]

    @lsp_method(types.INITIALIZE)
    def lsp_initialize(
        self, params: types.InitializeParams
    ) -> Generator[Any, Any, types.InitializeResult]:
        result = yield from super().lsp_initialize(params)
        workspace = result.capabilities.workspace or types.WorkspaceOptions()
        workspace.text_document_content = types.TextDocumentContentOptions([uris.SCHEME])
        result.capabilities.workspace = workspace
        return result

    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: types.DidOpenTextDocumentParams) -> None:
        self.document_handlers[types.TEXT_DOCUMENT_DID_OPEN](params)

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: types.DidChangeTextDocumentParams) -> None:
        self.document_handlers[types.TEXT_DOCUMENT_DID_CHANGE](params)

    @lsp_method(types.TEXT_DOCUMENT_DID_CLOSE)
    def lsp_text_document__did_close(self, params: types.DidCloseTextDocumentParams) -> None:
        self.document_handlers[types.TEXT_DOCUMENT_DID_CLOSE](params)
