"""The work to do on each item, in a form that any process can take over."""

import functools
import os
import sys
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

Settings = TypeVar("Settings")
Item = TypeVar("Item")
Result = TypeVar("Result")


class Failure(NamedTuple):
    """Stands for the result of an item whose work raised, or killed every worker that tried it."""

    message: str


class LazyWork(Generic[Item, Result]):
    """`prepare(settings)`, made on first use; a fault in one item costs only that item."""

    def __init__(
        self, prepare: Callable[[Settings], Callable[[Item], Result]], settings: Settings
    ) -> None:
        self._prepare = functools.partial(prepare, settings)
        self._work: Callable[[Item], Result] | None = None

    @property
    def is_prepared(self) -> bool:
        return self._work is not None

    def __call__(self, item: Item) -> Result | Failure:
        try:
            if self._work is None:
                self._work = self._prepare()
            return self._work(item)
        except Exception as error:
            return Failure(describe(error))

    def __getstate__(self) -> dict[str, object]:
        return {"_prepare": self._prepare, "_work": None}


def describe(error: BaseException) -> str:
    """An unexpected exception and where it was raised, in one line fit for a bug report."""
    if isinstance(error, MemoryError):
        return "out of memory"
    place = ""
    trace = error.__traceback__
    while trace is not None:
        place = f" ({os.path.basename(trace.tb_frame.f_code.co_filename)}:{trace.tb_lineno})"
        trace = trace.tb_next
    return f"internal error: {type(error).__name__}: {error}{place}"


def can_fork() -> bool:
    """Forking is safe only with a single thread, and never with macOS's system libraries."""
    threading = sys.modules.get("threading")
    return sys.platform == "linux" and (threading is None or threading.active_count() == 1)
