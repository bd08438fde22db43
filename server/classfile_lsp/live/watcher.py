"""Follows the open files, and the classes that they depend on, by asking the disk.

Asking works alike on every system, on network shares and in containers, and is not put off by a
folder that is deleted and made again. It costs one `stat` for each open file.
"""

import asyncio
from typing import Final

from classfile_lsp.live.publisher import Publisher
from classfile_lsp.session import Session
from classfile_lsp.workspace.disk import Look, look_at
from classfile_lsp.workspace.open_files import File

_INTERVAL: Final = 0.15
_SETTLE: Final = 0.05
_SETTLE_TRIES: Final = 4
_CLASSPATH_INTERVAL: Final = 0.4


class Watcher:
    def __init__(self, session: Session, publisher: Publisher) -> None:
        self._session = session
        self._publisher = publisher

    def start(self) -> None:
        self._session.every(_INTERVAL, self._follow_files)
        self._session.every(_CLASSPATH_INTERVAL, self._publisher.recheck_dependants)
        self._session.every(_CLASSPATH_INTERVAL, self._follow_classpath)

    async def _follow_files(self) -> None:
        documents = self._session.documents
        known = {file: file.look for file in documents.opened.values()}
        if not known:
            return
        looks = await self._session.background(_changed, list(known))
        for _ in range(_SETTLE_TRIES):
            # A compiler deletes, then writes in pieces: wait a little for the finished file.
            unsettled = [file for file, look in looks.items() if _differ(look, known[file])]
            if not unsettled:
                break
            await asyncio.sleep(_SETTLE)
            again = await self._session.background(_look_again, unsettled)
            settled = all(
                look.data is not None and not _differ(look, looks[file])
                for file, look in again.items()
            )
            looks.update(again)
            if settled:
                break
        for file, look in looks.items():
            if file.look is known[file]:  # Otherwise a request has seen a later state meanwhile.
                documents.take(file, look)

    async def _follow_classpath(self) -> None:
        session = self._session
        project = session.project
        if project.in_use and await session.background(project.rescan):
            session.project_changed()


def _changed(files: list[File]) -> dict[File, Look]:
    return _look_again([file for file in files if file.may_have_changed()])


def _look_again(files: list[File]) -> dict[File, Look]:
    return {file: look_at(file.location) for file in files}


def _differ(one: Look, other: Look) -> bool:
    return (one.data, one.trouble) != (other.data, other.trouble)
