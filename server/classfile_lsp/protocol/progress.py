"""Work-done progress, reported from any thread."""

import asyncio
import contextlib
import threading
import time
import uuid
from typing import Final

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from classfile.format.escape import escape
from classfile_lsp.protocol.endpoint import Endpoint

_REPORT_INTERVAL: Final = 0.1


class Progress:
    """`async with Progress(...) as progress`, around work that calls `report` and `cancelled`.

    Without a token of the client's, it asks for one. It shows from the first report that comes
    after `delay` seconds, so that quick work shows nothing.
    """

    def __init__(
        self,
        session: Endpoint,
        title: str,
        token: types.ProgressToken | None = None,
        delay: float = 0.0,
    ) -> None:
        self._session = session
        self._title = title
        self._token = token
        self._loop = asyncio.get_running_loop()
        self._due = time.monotonic() + delay
        self._latest = 0, ""
        self._starting: asyncio.Task[None] | None = None
        self._shown = False
        self._over = threading.Event()
        self.cancelled_by_user = False

    async def __aenter__(self) -> "Progress":
        return self

    async def __aexit__(self, *_: object) -> None:
        self._over.set()  # When a request is cancelled, this is what stops its thread.
        self._session.spawn(self._end())

    def cancelled(self) -> bool:
        return self._over.is_set()

    def cancel(self) -> None:
        self._over.set()

    def report(self, done: int, total: int, message: str) -> None:
        self._latest = max(self._latest[0], 100 * done // max(total, done, 1)), escape(message)
        now = time.monotonic()
        if now >= self._due and not self._over.is_set():
            self._due = now + _REPORT_INTERVAL
            self._loop.call_soon_threadsafe(self._show)

    def _show(self) -> None:
        if self._starting is None:
            self._starting = asyncio.ensure_future(self._begin())
        elif self._shown and self._token is not None:
            percentage, message = self._latest
            report = types.WorkDoneProgressReport(message=message, percentage=percentage)
            self._session.work_done_progress.report(self._token, report)

    async def _begin(self) -> None:
        bars = self._session.work_done_progress
        if self._token is None and self._session.client_can("window.work_done_progress"):
            token = str(uuid.uuid4())
            with contextlib.suppress(JsonRpcException):
                await bars.create_async(token)
                self._token = token
        if self._token is not None:
            percentage, message = self._latest
            begin = types.WorkDoneProgressBegin(
                self._title, cancellable=True, message=message, percentage=percentage
            )
            bars.begin(self._token, begin)
            bars.tokens[self._token].add_done_callback(self._cancel_pressed)
            self._shown = True

    def _cancel_pressed(self, _: object) -> None:
        self.cancelled_by_user = True
        self._over.set()

    async def _end(self) -> None:
        if self._starting is not None:
            await self._starting
        if self._shown and self._token is not None:
            self._shown = False
            end = types.WorkDoneProgressEnd(message="Cancelled" if self.cancelled_by_user else None)
            self._session.work_done_progress.end(self._token, end)
