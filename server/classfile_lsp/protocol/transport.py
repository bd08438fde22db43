"""JSON-RPC over the standard streams.

pygls's own loop leaves a malformed request unanswered, cannot end while it waits for input, and
changes threads three times for each message. This one hands pygls whole, well-formed messages.
"""

import json
import logging
import os
import re
import sys
import threading
from collections.abc import Callable, Iterator
from typing import BinaryIO, Final

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.protocol import JsonRPCProtocol

_log = logging.getLogger(__name__)

_MAX_MESSAGE: Final = 1 << 30
# Searched for, not matched, to find the next message after a body with a wrong length.
_CONTENT_LENGTH: Final = re.compile(rb"content-length: *(\d{1,10})\s*$", re.IGNORECASE)
_ESCAPE: Final = re.compile(rb"\\\\|\\ud[89ab]..\\ud[c-f]..|(\\ud[89a-f]..)")


def claim_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Take stdin and stdout for the protocol, so that no print or child process can disturb it."""
    streams = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "r+b") as nothing:
        os.dup2(nothing.fileno(), 0)
        os.dup2(nothing.fileno() if sys.stderr is None else 2, 1)
    return streams


def read_messages(stream: BinaryIO) -> Iterator[bytes]:
    """The body of each message until the stream ends. What has no valid header is passed over."""
    length = None
    while line := stream.readline():
        if header := _CONTENT_LENGTH.search(line):
            length = int(header[1]) if int(header[1]) <= _MAX_MESSAGE else None
        elif length is not None and not line.strip():
            yield stream.read(length)
            length = None


class Writer:
    """Frames the messages that pygls has serialised. Any thread may write."""

    def __init__(self, stream: BinaryIO, on_broken: Callable[[], None]) -> None:
        self._stream = stream
        self._on_broken = on_broken
        self._lock = threading.Lock()

    def write(self, data: bytes) -> None:
        if b"\\ud" in data:  # Neovim, like most JSON parsers, refuses a lone surrogate.
            data = _ESCAPE.sub(lambda escape: rb"\ufffd" if escape[1] else escape[0], data)
        try:
            with self._lock:
                self._stream.write(b"Content-Length: %d\r\n\r\n%b" % (len(data), data))
                self._stream.flush()
        except OSError:
            self._on_broken()

    def close(self) -> None:
        """The stream ends with the process."""

    def refuse(self, request_id: int | str | None, code: int, message: str) -> None:
        error = {"code": int(code), "message": message}
        self.write(json.dumps({"jsonrpc": "2.0", "id": request_id, "error": error}).encode())


def parse(body: bytes, writer: Writer) -> dict[str, object] | None:
    """The message, or None once the client has been told that it is none."""
    try:
        # Neovim sends a file's name as its bytes, which need not be UTF-8.
        message = json.loads(body.decode("utf-8", "surrogateescape"))
    except (ValueError, RecursionError) as error:
        writer.refuse(None, types.ErrorCodes.ParseError, f"The message is not JSON: {error}")
        return None
    if isinstance(message, dict):
        return message
    writer.refuse(None, types.ErrorCodes.InvalidRequest, "The message is not a JSON object")
    return None


def dispatch(
    message: dict[str, object],
    protocol: JsonRPCProtocol,
    writer: Writer,
    objection: Callable[[str], tuple[int, str] | None],
) -> None:
    """Hand one message to pygls, or tell the client what is wrong with it."""
    request_id = message.get("id")
    if not isinstance(request_id, int | str):
        request_id = None
    method = message.get("method")
    if method is None and ("result" in message or "error" in message):
        fault = _deliver(message, protocol)
    elif message.get("jsonrpc") != "2.0" or not isinstance(method, str):
        fault = types.ErrorCodes.InvalidRequest, 'A message needs "jsonrpc": "2.0" and a method'
        writer.refuse(request_id, *fault)
    else:
        if protocol.get_message_type(method) is None:
            message.setdefault("params", None)  # JSON-RPC lets them be left out; pygls does not.
        fault = objection(method) or _deliver(message, protocol)
        if fault and "id" in message:
            writer.refuse(request_id, *fault)
    if fault:
        _log.warning("%s", fault[1])


def _deliver(message: dict[str, object], protocol: JsonRPCProtocol) -> tuple[int, str] | None:
    method = message.get("method", "a response")
    try:
        protocol.handle_message(protocol.structure_message(message))
    except JsonRpcException as error:
        return types.ErrorCodes.InvalidParams, f"Bad parameters in {method}: {_causes(error)}"
    except Exception as error:  # Such as a notification's method sent as a request.
        return types.ErrorCodes.InvalidRequest, f"Cannot handle {method}: {error}"
    return None


def _causes(error: JsonRpcException) -> str:
    from cattrs import transform_error

    return "; ".join(transform_error(error.__cause__ or error))
