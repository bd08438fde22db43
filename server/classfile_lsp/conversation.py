"""The way of a message from the standard input to its feature."""

import asyncio
import functools
import inspect
import threading
from collections.abc import Awaitable, Callable
from typing import Any, BinaryIO, NoReturn, get_type_hints

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from classfile.classpath.errors import SourceError
from classfile_lsp import lifecycle, transport
from classfile_lsp.catalog import FEATURES, Feature, load
from classfile_lsp.documents import NotAListingError
from classfile_lsp.session import Session
from classfile_lsp.uris import UriError


def new_session() -> Session:
    session = Session()
    lifecycle.register(session)
    for feature in FEATURES:
        session.feature(feature.method, feature.options)(_handler(feature))
    return session


def converse(session: Session) -> NoReturn:
    asyncio.run(_until_closed(session, *transport.claim_standard_streams()))


async def _until_closed(session: Session, stdin: BinaryIO, stdout: BinaryIO) -> NoReturn:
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
        if feature.method not in types.METHOD_TO_TYPES:
            params = session.structure(params, _parameter_type(feature.handler))
        try:
            if named := getattr(params, "text_document", None):
                await session.prepare(named.uri)
            result = load(feature.handler)(session, params)
            return await result if inspect.isawaitable(result) else result
        except (SourceError, UriError, NotAListingError) as error:
            # An editor sends these unasked and would show each failure; there is just no answer.
            if feature.method.startswith("textDocument/"):
                return None
            raise JsonRpcException(str(error), types.LSPErrorCodes.RequestFailed) from error

    return handle


@functools.cache
def _parameter_type(handler: str) -> Any:
    return get_type_hints(load(handler))["params"]
