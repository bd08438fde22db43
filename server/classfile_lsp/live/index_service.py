"""The index as the features see it: kept up in the background, and asked from a request."""

import asyncio
import functools
import logging
import time
from collections.abc import Callable
from typing import Final, TypeVar

from lsprotocol import types

from classfile.classpath.classpath import ClassPath
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.roots import package_root
from classfile.index.chunks import (
    Chunk,
    chunk_of_file,
    chunks_outside_jdk,
    first_jdk_chunk,
    jdk_chunks,
)
from classfile.index.indexer import Indexer
from classfile.index.search import Search, StaleError
from classfile.index.store import Store
from classfile_lsp.protocol.progress import Progress
from classfile_lsp.session import Session
from classfile_lsp.workspace.document import Document

_log = logging.getLogger(__name__)
_T = TypeVar("_T")

_TITLE: Final = "Indexing classes"
_QUIET: Final = 0.5  # Work that ends sooner shows no progress.
_POLL: Final = 1.5
_IDLE_SHARE: Final = 40  # Looking for changes takes at most one part in this many of the time.
_ATTEMPTS: Final = 3
_OPEN_DOCUMENTS_SEARCHED: Final = 20


class IndexService:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._indexer = Indexer(session.launch.jobs, session.launch.use_cache)
        self._asking: set[Progress] = set()
        self._wake = asyncio.Event()
        self._declined: set[int] = set()
        self._wanted_jdk: ClassPath | None = None
        session.on_exit.append(self._indexer.close)
        session.on_project_change.append(self._wake.set)

    async def ask(self, document: Document | None, question: Callable[[Search], _T]) -> _T | None:
        """Answer from the classes that `document` sees, as they are now. None if switched off."""
        session = self._session
        if not session.settings.build_index:
            return None
        async with Progress(session, _TITLE, delay=_QUIET) as progress:
            self._asking.add(progress)
            try:
                answer = await session.background(self._answer, document, question, progress)
            finally:
                self._asking.discard(progress)
            if progress.cancelled():
                session.tell("Indexing was cancelled, so this answer may be incomplete.")
            return answer

    async def keep_up(self) -> None:
        """Index the workspace and the classpath, and whatever a build changes in them."""
        session = self._session
        project, first = session.project, True
        seen: set[int] = set()
        while True:
            if session.project is not project:
                project, first, self._declined = session.project, True, set()
            spent = 0.0
            try:
                if session.settings.build_index and (project.folders or project.settings.classpath):
                    chunks, lacking, spent = await session.background(self._survey, first)
                    # A chunk that is new at each look is still being written.
                    due = [chunk for chunk in lacking if first or chunk.id in seen]
                    due = [chunk for chunk in due if chunk.id not in self._declined]
                    if (due or (first and chunks)) and not await self._build(due, first):
                        self._declined.update(chunk.id for chunk in lacking)
                    seen, first = {chunk.id for chunk in lacking}, False
            except Exception:
                _log.exception("Indexing failed")
                spent = _POLL
            self._wake.clear()
            if session.project is project:
                await _until(self._wake, max(_POLL, spent * _IDLE_SHARE))

    async def _build(self, chunks: list[Chunk], first: bool) -> bool:
        """False if the user cancels."""
        session, indexer = self._session, self._indexer
        project = session.project
        async with Progress(session, _TITLE, delay=0.0 if first else _QUIET) as progress:
            progress.report(0, 1, "")
            work = asyncio.ensure_future(
                session.background(
                    indexer.using_store, lambda store: indexer.build(store, chunks, progress)
                )
            )
            while not (await asyncio.wait([work], timeout=0.05))[0]:
                if session.project is not project:
                    progress.cancel()
                if progress.cancelled_by_user:
                    for waiting in self._asking:
                        waiting.cancel()
            work.result()
        return not progress.cancelled_by_user

    def _survey(self, first: bool) -> tuple[list[Chunk], list[Chunk], float]:
        """All chunks, those that the store lacks, and the time that a look like this one takes."""
        classpath = self._session.project.current(fresh=True).classpath
        started = time.thread_time()
        chunks = chunks_outside_jdk(classpath)
        spent = 0.0 if first else time.thread_time() - started

        def lacking(store: Store) -> list[Chunk]:
            if first and store.is_placed(first_jdk_chunk(classpath)):  # Wanted in the past.
                self._wanted_jdk = ClassPath(classpath.jdk)
            if self._wanted_jdk is not None:
                chunks.extend(jdk_chunks(self._wanted_jdk.renewed()))
            if first:
                store.tidy(chunks)
            return self._indexer.lacking(store, chunks)

        return chunks, self._indexer.using_store(lacking) if chunks else [], spent

    def _answer(
        self, document: Document | None, question: Callable[[Search], _T], progress: Progress
    ) -> _T | None:
        def attempt(store: Store, insist: bool) -> _T:
            survey = self._session.project.resurvey()
            project = survey.hierarchy(None).classpath
            hierarchy = hierarchy_for(self._session, document)
            search = Search(self._indexer, store, hierarchy, progress, insist)
            search.shares = survey.sharing(hierarchy)
            search.add(chunks_outside_jdk(project, hierarchy.classpath) + _stray(document))
            answer = question(search)
            if search.left_out_jdk:
                self._wanted_jdk, self._declined = ClassPath(hierarchy.classpath.jdk), set()
                message = "Uses inside the JDK are left out until it is indexed."
                self._session.tell(message, types.MessageType.Info)
            return answer

        for left in reversed(range(_ATTEMPTS)):
            try:
                return self._indexer.using_store(functools.partial(attempt, insist=left > 0))
            except StaleError:
                continue
        return None


@functools.cache
def index_of(session: Session) -> IndexService:
    return IndexService(session)


def hierarchy_for(session: Session, document: Document | None) -> Hierarchy:
    """What a document sees, and then other modules; without one, all, and the open classes."""
    if document is not None:
        survey = session.project.survey()
        if source_set := survey.builds.membership.owner(document.location.path):
            return survey.widened(source_set).for_class(document.cf, document.location)
        return session.project.hierarchy(document)
    hierarchy = session.project.current()
    for file in list(session.documents.opened.values())[-_OPEN_DOCUMENTS_SEARCHED:]:
        if file.reading is not None:
            around = hierarchy.around(file.location, file.reading.cf.name or "")
            if around.classpath.jdk == hierarchy.classpath.jdk:
                hierarchy = around
    return hierarchy


def _stray(document: Document | None) -> list[Chunk]:
    """A class that lies in no package root is still searched, when the question is about it."""
    if document is None or document.location.entries:
        return []
    location = document.location
    return [] if package_root(location, document.cf.name or "") else chunk_of_file(location.path)


async def _until(event: asyncio.Event, seconds: float) -> None:
    try:
        await asyncio.wait_for(event.wait(), seconds)
    except TimeoutError:
        return
