"""The language server's process: its start, and its messages' way to the features."""

import asyncio
import gc
import inspect
import logging
import signal
import sys
import threading
from collections.abc import Awaitable, Callable
from typing import BinaryIO, NoReturn, get_type_hints

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from classfile.classpath.errors import SourceError
from classfile_lsp import lifecycle, transport
from classfile_lsp.catalog import FEATURES, Feature, load
from classfile_lsp.documents import NotAListingError
from classfile_lsp.session import Session
from classfile_lsp.uris import UriError


def serve() -> NoReturn:
    """Speak LSP on stdin and stdout until the client exits, leaves or dies."""
    stdin, stdout = transport.claim_standard_streams()
    logging.basicConfig(level=logging.WARNING, format="%(levelname)s %(name)s: %(message)s")
    logging.getLogger("pygls").setLevel(logging.CRITICAL)  # It logs each refusal as a crash.
    session = Session()
    lifecycle.register(session)
    for feature in FEATURES:
        session.feature(feature.method, feature.options)(_handler(feature))
    gc.freeze()  # lsprotocol's many objects live for ever: collections need not visit them.
    gc.set_threshold(20_000)
    sys.setswitchinterval(0.001)  # A request should not wait long for a thread that is checking.
    for stop in (signal.SIGTERM, signal.SIGINT):
        signal.signal(stop, lambda *_: session.end())
    asyncio.run(_converse(session, stdin, stdout))
    session.end()


async def _converse(session: Session, stdin: BinaryIO, stdout: BinaryIO) -> None:
    loop = asyncio.get_running_loop()
    closed = asyncio.Event()
    writer = transport.Writer(stdout, on_broken=session.end)
    session.protocol.set_writer(writer, include_headers=False)

    def listen() -> None:
        try:
            for body in transport.read_messages(stdin):
                loop.call_soon_threadsafe(
                    transport.dispatch, body, session.protocol, writer, session.objection
                )
        finally:
            loop.call_soon_threadsafe(closed.set)

    threading.Thread(target=listen, name="stdin", daemon=True).start()
    await closed.wait()
    session.end()


def _handler(feature: Feature) -> Callable[[Session, object], Awaitable[object]]:
    async def handle(session: Session, params: object) -> object:
        function = load(feature.handler)
        if feature.method not in types.METHOD_TO_TYPES:
            params = session.structure(params, get_type_hints(function)["params"])
        try:
            result = function(session, params)
            return await result if inspect.isawaitable(result) else result
        except (SourceError, UriError, NotAListingError) as error:
            # An editor sends these unasked and would show each failure; there is just no answer.
            if feature.method.startswith("textDocument/"):
                return None
            raise JsonRpcException(str(error), types.LSPErrorCodes.RequestFailed) from error

    return handle
