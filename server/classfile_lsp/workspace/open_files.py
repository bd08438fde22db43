"""The documents that clients name. Their content always comes from the disk."""

import threading
from collections.abc import Callable
from typing import Final

from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile_lsp.protocol import uris
from classfile_lsp.protocol.uris import UriError, View
from classfile_lsp.workspace.disk import Look, look_at
from classfile_lsp.workspace.document import Document, Reading, is_source

_KEPT_UNOPENED: Final = 8


class NotAListingError(Exception):
    """The document is plain text, in which nothing stands for a part of a class."""


class File:
    """A location, the last that could be read from it, and the URIs under which it is open."""

    __slots__ = ("fetched", "location", "look", "open_as", "reading")

    def __init__(self, location: Location) -> None:
        self.location = location
        self.look = Look(None, None, None, None, trusted=False)
        self.reading: Reading | None = None
        self.open_as: dict[str, View] = {}
        self.fetched: dict[View, list[Reading]] = {}
        """The last two states whose text the client has taken, the older first."""

    def may_have_changed(self) -> bool:
        return not self.look.trusted or storage.stamp(self.location) != self.look.stamp


class Documents:
    """Only the event loop's thread may open and close; any thread may ask for a document."""

    def __init__(self) -> None:
        self.encoding = "utf-16"
        self.opened: dict[Location, File] = {}
        self.on_change: Callable[[File, bool], None] = lambda file, new_text: None
        """Told when an open file has new text, or becomes readable or unreadable."""
        self.on_fetch: Callable[[str], None] = lambda uri: None
        self._file_by_uri: dict[str, File] = {}
        self._unopened: dict[Location, File] = {}
        self._lock = threading.Lock()

    def document(self, uri: str) -> Document:
        reading, view = self.reading(uri)
        return Document(uri, view, reading, self.encoding)

    def reading(self, uri: str) -> tuple[Reading, View]:
        """An open class stays as the watcher last saw it; any other is as the disk has it now."""
        file = self._file_by_uri.get(uri)
        view = file.open_as.get(uri) if file else None
        location, view = (file.location, view) if file and view else uris.parse(uri)
        if view in ("normalized", "assembly") or _is_text(location):
            raise NotAListingError(f"{uri} is not the listing or the byte view of a class")
        return _last_reading(self.opened.get(location) or self._current(location)), view

    def latest(self, location: Location) -> Reading:
        """As the disk has it now, even if it is open."""
        return _last_reading(self._current(location))

    def last_fetched(self, location: Location, view: View) -> list[Reading]:
        file = self.opened.get(location) or self._unopened.get(location)
        return file.fetched.get(view, []) if file else []

    def fetched(self, reading: Reading, view: View) -> None:
        location = reading.location
        file = self.opened.get(location) or self._unopened.get(location)
        last = self.last_fetched(location, view)[-1:]
        if file and last != [reading]:
            file.fetched[view] = [*last, reading]
        for uri in self.spellings(location, view):
            self.on_fetch(uri)

    def open_file(self, uri: str) -> File | None:
        return self._file_by_uri.get(uri)

    def spellings(self, location: Location, view: View) -> list[str]:
        """The URIs under which the client has a view open."""
        file = self.opened.get(location)
        open_as = list(file.open_as.items()) if file else []
        return [uri for uri, its_view in open_as if its_view == view]

    def open(self, uri: str, claimed: bool) -> bool:
        """Start to follow a document, if it is ours or the client has `claimed` that it is."""
        try:
            location, view = uris.parse(uri)
        except UriError:
            return False
        if not (claimed or uri.startswith(uris.SCHEME) or str(location).lower().endswith(".class")):
            return False
        with self._lock:
            file = self.opened.get(location) or self._unopened.pop(location, None)
        if file is None:
            file = File(location)
            self.take(file, look_at(location))
        # Where the text was fetched before, that reading stays: a change since must be told.
        file.open_as[uri] = view
        self.opened[location] = self._file_by_uri[uri] = file
        return True

    def close(self, uri: str) -> list[str]:
        """Stop following a document, and give the spellings under which it was open."""
        try:
            closed = [uri] if uri in self._file_by_uri else self.spellings(*uris.parse(uri))
        except UriError:
            return []
        for each in closed:
            file = self._file_by_uri.pop(each)
            del file.open_as[each]
            if not file.open_as:
                del self.opened[file.location]
        return closed

    def take(self, file: File, look: Look) -> None:
        """Bring a file up to date. While it cannot be read, its last reading stays."""
        before, file.look = file.look, look
        new_text = look.data is not None and not (file.reading and file.reading.matches(look))
        if new_text:
            file.reading = Reading(file.location, look)
        if file.open_as and (new_text or look.trouble != before.trouble):
            self.on_change(file, new_text)

    def _current(self, location: Location) -> File:
        file = self.opened.get(location)
        if file is None:
            with self._lock:
                file = self._unopened.pop(location, None) or File(location)
                self._unopened[location] = file
                if len(self._unopened) > _KEPT_UNOPENED:
                    del self._unopened[next(iter(self._unopened))]
        if file.look.trouble or file.may_have_changed():  # The trouble may have been passing.
            self.take(file, look_at(location))
        return file


def _is_text(location: Location) -> bool:
    return is_source(location) or location.name.lower().endswith(".bytecode")


def _last_reading(file: File) -> Reading:
    if file.reading is None or (file.look.trouble and not file.open_as):
        raise SourceError(file.look.trouble)
    return file.reading
