"""The language server's process."""

import contextlib
import gc
import logging
import signal
import sys
from typing import NoReturn

from classfile_lsp.workspace.settings import Launch

_M_ARENA_MAX = -8


def serve(launch: Launch | None = None) -> NoReturn:
    """Speak LSP on stdin and stdout until the client exits, leaves or dies."""
    # The imports make a great many objects that live for ever; collecting among them is wasted.
    gc.disable()
    _share_one_heap()
    from classfile_lsp.conversation import converse, new_session

    logging.basicConfig(level=logging.WARNING, format="%(levelname)s %(name)s: %(message)s")
    logging.getLogger("pygls").setLevel(logging.CRITICAL)  # It logs each refusal as a crash.
    session = new_session()
    session.launch = launch or Launch()
    gc.freeze()
    gc.set_threshold(20_000)
    gc.enable()
    sys.setswitchinterval(0.001)  # A request should not wait long for a thread that is checking.
    for stop in (signal.SIGTERM, signal.SIGINT):
        signal.signal(stop, lambda *_: session.end())
    converse(session)


def _share_one_heap() -> None:
    """glibc gives each thread a heap, and each would keep the room of the largest class it saw."""
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, AttributeError, OSError):
            import ctypes

            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
