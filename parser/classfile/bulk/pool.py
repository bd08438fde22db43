"""Deals items to worker processes in batches, and puts their results back in order."""

import queue
from collections import deque
from collections.abc import Callable, Iterator
from typing import Final, Generic, cast

from classfile.bulk.process import Inbox, WorkerProcess
from classfile.bulk.work import Failure, Item, LazyWork, Result, can_fork

_LARGEST_BATCH: Final = 24
_BATCHES_IN_HAND: Final = 2  # A worker has its next batch before it ends the current one.
_WINDOW: Final = 8 * _LARGEST_BATCH  # Items held for each worker, waiting or done out of turn.
_ATTEMPTS: Final = 3
_POLL_SECONDS: Final = 0.05  # How soon cancellation is seen, and Ctrl-C on Windows.


class _Slot(Generic[Item, Result]):
    """An item's place in the output."""

    __slots__ = ("attempts", "done", "item", "result")
    result: Result | Failure

    def __init__(self, item: Item) -> None:
        self.item = item
        self.done = False
        self.attempts = 0

    def settle(self, result: Result | Failure) -> None:
        self.result = result
        self.done = True


class Pool(Generic[Item, Result]):
    """One run of `ordered_map` that has outgrown its own process."""

    def __init__(
        self,
        work: LazyWork[Item, Result],
        jobs: int,
        known: Callable[[Item], Result | None] | None,
        cancelled: Callable[[], bool] | None,
        background: bool,
    ) -> None:
        self._work = work
        self._jobs = jobs
        self._known = known
        self._cancelled = cancelled
        self._background = background
        self._inbox: Inbox = queue.SimpleQueue()
        self._window: deque[_Slot[Item, Result]] = deque()
        self._waiting: deque[_Slot[Item, Result]] = deque()
        self._in_hand: dict[WorkerProcess, deque[list[_Slot[Item, Result]]]] = {}

    def map(self, items: Iterator[Item]) -> Iterator[tuple[Item, Result | Failure]]:
        window = self._window
        try:
            self._take(items)
            is_all = len(window) < _WINDOW * self._jobs
            self._start(min(self._jobs, 1 + len(self._waiting) // 4) if is_all else self._jobs)
            while window and not (self._cancelled is not None and self._cancelled()):
                self._deal()
                self._collect(wait=not window[0].done)
                self._deal()
                # A short run at a time, so that a slow consumer does not leave workers idle.
                for _ in range(_LARGEST_BATCH):
                    if not (window and window[0].done):
                        break
                    slot = window.popleft()
                    yield slot.item, slot.result
                self._take(items)
        finally:
            for worker in self._in_hand:
                worker.kill()
            for worker in self._in_hand:
                worker.reap()

    def _take(self, items: Iterator[Item]) -> None:
        while len(self._window) < _WINDOW * self._jobs:
            try:
                slot: _Slot[Item, Result] = _Slot(next(items))
            except StopIteration:
                return
            self._window.append(slot)
            result = None if self._known is None else self._known(slot.item)
            if result is None:
                self._waiting.append(slot)
            else:
                slot.settle(result)

    def _start(self, count: int) -> None:
        fork = can_fork()
        started: list[WorkerProcess] = []
        for _ in range(count):
            try:
                worker = WorkerProcess(self._work, self._background, fork, started)
            except OSError:  # No more processes to be had: do with those that there are.
                break
            started.append(worker)
            self._in_hand[worker] = deque()
        # Threads start only now, when no fork is to follow.
        for worker in started:
            if not worker.listen(self._inbox):
                self._bury(worker)

    def _deal(self) -> None:
        waiting = self._waiting
        if waiting and not self._in_hand:
            slot = waiting.popleft()
            slot.settle(self._work(slot.item))
        for depth in range(_BATCHES_IN_HAND):
            for worker, batches in self._in_hand.items():
                if waiting and len(batches) <= depth:
                    batches.append(self._next_batch())
                    worker.send([slot.item for slot in batches[-1]])

    def _next_batch(self) -> list[_Slot[Item, Result]]:
        waiting = self._waiting
        batch = [waiting.popleft()]
        # Batches shrink towards the end, so that all workers end together. An item that was in
        # hand when a worker died goes alone, so that only the guilty one is given up.
        size = min(_LARGEST_BATCH, len(waiting) // (4 * len(self._in_hand)))
        while len(batch) < size and not batch[0].attempts and not waiting[0].attempts:
            batch.append(waiting.popleft())
        return batch

    def _collect(self, wait: bool) -> None:
        while self._in_hand:
            try:
                worker, results = self._inbox.get(wait, _POLL_SECONDS)
            except queue.Empty:
                return
            wait = False
            if results is None:
                self._bury(worker)
            else:
                for slot, result in zip(self._in_hand[worker].popleft(), results, strict=True):
                    slot.settle(cast("Result | Failure", result))

    def _bury(self, worker: WorkerProcess) -> None:
        """Hand a dead worker's items to others, and replace it unless it never came to life."""
        batches = self._in_hand.pop(worker)
        worker.kill()
        ending = worker.reap()
        if batches and worker.came_to_life:
            for slot in batches[0]:
                slot.attempts += 1
                if slot.attempts == _ATTEMPTS:
                    slot.settle(Failure(f"the worker process {ending}, {_ATTEMPTS} times over"))
        unsettled = [slot for batch in batches for slot in batch if not slot.done]
        self._waiting.extendleft(reversed(unsettled))
        if worker.came_to_life:
            self._start(1)
