"""Gets jobs done, and keeps the store usable whatever happens to its file."""

import contextlib
import logging
import os
import shutil
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Final, Protocol, TypeVar

from classfile.bulk.ordered import ordered_map, usable_cores
from classfile.bulk.work import Failure
from classfile.classpath.cachedir import cache_dir
from classfile.index.build import Builder, Job, Place, Read, size_of
from classfile.index.chunks import Chunk
from classfile.index.store import DAMAGE, FILE_NAME, Store, is_busy, remove

_log = logging.getLogger(__name__)
_T = TypeVar("_T")

_MOST_WORKERS: Final = 4
_ATTEMPTS: Final = 4
# Up to here a thread is done before a worker process has started.
_CLASSES_WITHOUT_WORKERS: Final = 200
_PLACING_COST: Final = 3


class Watch(Protocol):
    """Whoever waits for some work."""

    def report(self, done: int, total: int, message: str) -> None: ...

    def cancelled(self) -> bool: ...


class Indexer:
    """Any thread may call these methods, and all of them may take long."""

    def __init__(self, jobs: int | None = None, use_cache: bool = True) -> None:
        self._jobs = jobs or max(2, min(usable_cores(), _MOST_WORKERS))
        self._temporary = None if use_cache else tempfile.mkdtemp(prefix="classfile-index-")
        self._folder = self._temporary or cache_dir()
        self._repairs = 0
        self._repairing = threading.Lock()
        self._turn = threading.Condition()
        self._being_read: set[int] = set()
        self._given_up: set[tuple[type, int]] = set()

    def using_store(self, work: Callable[[Store], _T]) -> _T:
        """Do some work with the store; again with a new one, if this one proves to be damaged."""
        failures = 0
        while True:
            repairs = self._repairs
            try:
                os.makedirs(self._folder, exist_ok=True)
                with Store(self._path()) as store:
                    return work(store)
            except (*DAMAGE, OSError) as error:
                failures += 1
                if failures == _ATTEMPTS:
                    raise
                self._repair(error, repairs, relocate=failures > 1 or is_busy(error))

    def build(self, store: Store, chunks: Sequence[Chunk], watch: Watch) -> None:
        """Index these chunks in full."""
        states = store.states(chunks)
        placing = [Place(chunk) for chunk in chunks if not states.get(chunk.id)]
        later = _PLACING_COST * sum(map(size_of, placing))
        done = self.read(store, chunks, watch, later)
        self._run(placing, watch, done, 0, urgent=False)

    def read(self, store: Store, chunks: Sequence[Chunk], watch: Watch, later: int = 0) -> int:
        """Make these chunks fit for questions, and give the number of classes that this took."""
        with self._turn_to_read({job.chunk.id for job in self._unread(store, chunks)}, watch):
            return self._run(self._unread(store, chunks), watch, 0, later)

    def place(self, jobs: Sequence[Place], watch: Watch) -> None:
        self._run(jobs, watch, 0, 0)

    def lacking(self, store: Store, chunks: Sequence[Chunk]) -> list[Chunk]:
        """Those of `chunks` that `build` would work on."""
        states = store.states(chunks)
        return [
            chunk
            for chunk in chunks
            if not states.get(chunk.id)
            and (Place if chunk.id in states else Read, chunk.id) not in self._given_up
        ]

    def close(self) -> None:
        if self._temporary is not None:
            shutil.rmtree(self._temporary, ignore_errors=True)

    def _path(self) -> str:
        return os.path.join(self._folder, FILE_NAME)

    def _unread(self, store: Store, chunks: Sequence[Chunk]) -> list[Read]:
        states = store.states(chunks)
        unread = [chunk for chunk in chunks if chunk.id not in states]
        return [Read(chunk) for chunk in unread if (Read, chunk.id) not in self._given_up]

    @contextlib.contextmanager
    def _turn_to_read(self, chunks: set[int], watch: Watch) -> Iterator[None]:
        """Wait for any reading of the same chunks that is under way."""
        with self._turn:
            while chunks & self._being_read and not watch.cancelled():
                self._turn.wait(0.05)
            mine = chunks - self._being_read
            self._being_read |= mine
        try:
            yield
        finally:
            with self._turn:
                self._being_read -= mine
                self._turn.notify_all()

    def _run(
        self, jobs: Sequence[Job], watch: Watch, done: int, later: int, urgent: bool = True
    ) -> int:
        """Work that a question may wait for is urgent; other work runs at a low priority."""
        total = done + later + sum(map(_cost_of, jobs))
        if not jobs or watch.cancelled():
            return done
        watch.report(done, total, jobs[0].chunk.home.name)
        few = sum(map(size_of, jobs)) <= _CLASSES_WITHOUT_WORKERS
        outcomes = ordered_map(
            Builder,
            (self._path(), os.getpid()),
            jobs,
            jobs=1 if few else self._jobs,
            cancelled=watch.cancelled,
            background=not (few or urgent),
        )
        with contextlib.closing(outcomes):
            for job, outcome in outcomes:
                if isinstance(outcome, Exception):
                    raise outcome
                if isinstance(outcome, Failure):
                    _log.warning("%s is not indexed in full: %s", job.chunk.home, outcome.message)
                    self._given_up.add((type(job), job.chunk.id))
                done += _cost_of(job)
                watch.report(done, total, job.chunk.home.name)
        return done

    def _repair(self, error: Exception, repairs: int, relocate: bool) -> None:
        with self._repairing:
            if repairs != self._repairs:  # Another thread met the same trouble.
                return
            self._repairs += 1
            if relocate and self._temporary is None:
                _log.warning("The index cannot be kept in %s: %s", self._folder, error)
                self._folder = self._temporary = tempfile.mkdtemp(prefix="classfile-index-")
            else:
                _log.warning("The index in %s is built again: %s", self._folder, error)
                remove(self._path())


def _cost_of(job: Job) -> int:
    return size_of(job) * (_PLACING_COST if isinstance(job, Place) else 1)
