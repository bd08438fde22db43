"""The way of a message from the standard input to its feature."""

import asyncio
import functools
import inspect
import os
import threading
from collections.abc import Awaitable, Callable
from typing import Any, BinaryIO, NoReturn, get_type_hints

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from classfile.classpath.errors import SourceError
from classfile_lsp import lifecycle
from classfile_lsp.protocol import transport, uris
from classfile_lsp.protocol.abilities import fit_answer
from classfile_lsp.protocol.uris import UriError
from classfile_lsp.routes import COMMANDS, FEATURES, IN_ASSEMBLY, Feature, load
from classfile_lsp.session import Session
from classfile_lsp.workspace.open_files import NotAListingError

_LAST_ANSWERS = 1.5


def new_session() -> Session:
    session = Session()
    lifecycle.register(session)
    for feature in FEATURES:
        session.feature(feature.method, feature.options)(_handler(feature))
    for name, handler in COMMANDS.items():
        session.command(name)(_command(session, handler))
    return session


def converse(session: Session) -> NoReturn:
    asyncio.run(_until_closed(session, *transport.claim_standard_streams()))


async def _until_closed(session: Session, stdin: BinaryIO, stdout: BinaryIO) -> NoReturn:
    loop = asyncio.get_running_loop()
    bodies: asyncio.Queue[bytes | None] = asyncio.Queue()
    writer = transport.Writer(stdout, on_broken=session.end)
    session.protocol.set_writer(writer, include_headers=False)

    def listen() -> None:
        try:
            for body in transport.read_messages(stdin):
                loop.call_soon_threadsafe(bodies.put_nowait, body)
        finally:
            loop.call_soon_threadsafe(bodies.put_nowait, None)

    threading.Thread(target=listen, name="stdin", daemon=True).start()
    while (body := await bodies.get()) is not None:
        if (message := transport.parse(body, writer)) is not None:
            if message.get("method") == types.SHUTDOWN:
                await _last_answers(session)
            transport.dispatch(message, session.protocol, writer, session.objection)
    await _last_answers(session)
    session.end()


async def _last_answers(session: Session) -> None:
    """A script may send all that it has at once. What is quickly answered is not dropped."""
    await asyncio.sleep(0)  # Requests that have only just come get their start.
    if session.answering:
        await asyncio.wait(session.answering, timeout=_LAST_ANSWERS)


def _handler(feature: Feature) -> Callable[[Session, object], Awaitable[object]]:
    async def handle(session: Session, params: object) -> object:
        if task := asyncio.current_task():
            session.answering.add(task)
            task.add_done_callback(session.answering.discard)
        if feature.method not in types.METHOD_TO_TYPES:
            params = session.structure(params, _parameter_type(feature.handler))
        try:
            handler, named = feature.handler, getattr(params, "text_document", None)
            if session.edits.claims(getattr(named or params, "uri", "")):
                handler = IN_ASSEMBLY.get(feature.method, handler)
            elif named:
                await session.prepare(named.uri)
            result = load(handler)(session, params)
            result = await result if inspect.isawaitable(result) else result
            result = fit_answer(session.client_can, feature.method, params, result)
            return result and await _with_listing_files(session, params, result)
        except (SourceError, UriError, NotAListingError) as error:
            # An editor sends these unasked and would show each failure; there is just no answer.
            if feature.method.startswith("textDocument/"):
                return None
            raise JsonRpcException(str(error), types.LSPErrorCodes.RequestFailed) from error

    return handle


async def _with_listing_files(session: Session, params: object, answer: object) -> object:
    """Whoever asks about a listing that is a file can open no other kind of document."""
    about = getattr(params, "text_document", None) or getattr(params, "item", params)
    uri = getattr(about, "uri", "")
    if path := uris.listing_file(uri):
        folder: str | None = os.path.dirname(path)
    elif session.fetches_text or not (session.listing_folders or uri.endswith(".bytecode")):
        return answer
    else:
        folder = next(reversed(session.listing_folders), None)
    from classfile_lsp.live.listing_files import with_files

    return await with_files(session, folder, answer)


def _command(session: Session, handler: str) -> Callable[..., Awaitable[object]]:
    # Were they annotated as objects, pygls would put the server before the arguments.
    async def execute(*arguments: Any) -> object:
        try:
            return await load(handler)(session, list(arguments))
        except (SourceError, UriError, NotAListingError) as error:
            raise JsonRpcException(str(error), types.LSPErrorCodes.RequestFailed) from error

    return execute


@functools.cache
def _parameter_type(handler: str) -> Any:
    return get_type_hints(load(handler))["params"]
