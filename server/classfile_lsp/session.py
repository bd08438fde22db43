"""What the server knows while an editor is connected. Every feature starts from here."""

import asyncio
import contextlib
import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, NoReturn, ParamSpec, TypeVar

from classfile.classpath.location import Location
from classfile_lsp.protocol import uris
from classfile_lsp.protocol.endpoint import Endpoint
from classfile_lsp.workspace.document import Document
from classfile_lsp.workspace.edits import Edits
from classfile_lsp.workspace.open_files import Documents, NotAListingError
from classfile_lsp.workspace.project import Project
from classfile_lsp.workspace.settings import Launch, Settings

if TYPE_CHECKING:
    from classfile.bulk.listing_folder import Context

_P = ParamSpec("_P")
_T = TypeVar("_T")


class Session(Endpoint):
    def __init__(self) -> None:
        super().__init__()
        self.launch = Launch()
        self.settings = Settings()
        self.folders: tuple[str, ...] = ()
        self.documents = Documents()
        self.edits = Edits()
        self.project = Project(self.settings, self.folders, self.tell)
        """Replaced when the folders or the settings that bear on it change."""
        self.on_project_change: list[Callable[[], None]] = []
        """Called when `project` was replaced, or has gained or lost a folder or an archive."""
        self.fetches_text = False
        """Whether the client can open `classfile:` URIs."""
        self.listing_folders: dict[str, Context] = {}
        """The folders of the cache from which it has opened a listing, the latest last."""
        self.on_exit: list[Callable[[], None]] = []
        self.answering: set[asyncio.Task[object]] = set()
        """The requests that are under way."""

    def document(self, uri: str) -> Document:
        """The class that a client names, open or not, in the client's spelling."""
        return self.documents.document(uri)

    def document_at(self, location: Location) -> Document:
        """The listing of a class that the client has not named."""
        return self.documents.document(uris.class_uri(location))

    async def prepare(self, uri: str) -> None:
        """Do the one slow step of any request about a listing off the event loop."""
        with contextlib.suppress(NotAListingError):
            reading, view = self.documents.reading(uri)
            if view not in reading.prepared:
                await self.background(reading.prepare, view)

    def project_changed(self) -> None:
        for callback in self.on_project_change:
            callback()

    async def consult(self, function: Callable[_P, _T], *args: _P.args, **kwargs: _P.kwargs) -> _T:
        """Do work that is brief once the classpath is open; changing threads would cost more."""
        if self.project.warm:
            return function(*args, **kwargs)
        return await self.background(function, *args, **kwargs)

    def end(self) -> NoReturn:
        """Leave at once, without waiting for threads that are still at work."""
        try:
            for callback in self.on_exit:
                callback()
            if "multiprocessing" in sys.modules:
                for worker in sys.modules["multiprocessing"].active_children():
                    worker.kill()
        finally:
            os._exit(0 if self.shut_down else 1)
