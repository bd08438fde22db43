"""The assembly texts that a client has open. Unlike listings, their text is the client's."""

import asyncio
import contextlib
import re
from collections.abc import Sequence
from typing import Final, NamedTuple

from lsprotocol import types

from classfile.classpath.location import Location
from classfile_lsp.protocol import uris
from classfile_lsp.protocol.positions import Positions

LANGUAGE: Final = "bytecode"

_LINE_END: Final = re.compile(r"\r\n?|\n")
_CLOSED_KEPT: Final = 32


class Text:
    """One state of a document. It never changes, so any thread may work on it."""

    __slots__ = ("lines", "positions", "version", "whole")

    def __init__(self, lines: list[str], version: int | None, encoding: str) -> None:
        self.lines = lines
        self.whole = "\n".join(lines)
        self.version = version
        self.positions = Positions(lines, encoding)


class Pair(NamedTuple):
    """A text, and the class that it says."""

    text: str
    data: bytes


class ClassEdit:
    """Which bytes the editor's text of one class was made from, so as to notice a rebuild."""

    def __init__(self, location: Location) -> None:
        self.location = location
        self.base: bytes | None = None
        """None where the text is older than this server."""
        self.offered: Pair | None = None
        """Given to the client, which does not take it while it has changes of its own."""
        self.saved: Pair | None = None
        """It stands for the class for as long as it can, since it has the user's comments."""

    def notice(self, text: Text) -> None:
        offered = self.offered
        if offered is not None and offered.text.rstrip("\n") == text.whole.rstrip("\n"):
            self.base, self.offered = offered.data, None


class OpenText:
    __slots__ = ("__weakref__", "edit", "text", "uri")

    def __init__(self, uri: str, text: Text, edit: ClassEdit | None) -> None:
        self.uri = uri
        self.text = text
        self.edit = edit
        """None for a `.bytecode` file."""


class Edits:
    """For the event loop's thread."""

    def __init__(self) -> None:
        self.encoding = "utf-16"
        self.opened: dict[str, OpenText] = {}
        self.turn = asyncio.Lock()
        """Held while a class is written, or its text is made: two saves may be for one jar."""
        self._classes: dict[Location, ClassEdit] = {}

    def claims(self, uri: str) -> bool:
        return uri in self.opened or uri.lower().endswith(".bytecode") or bool(_class_at(uri))

    def of_class(self, location: Location) -> ClassEdit:
        edit = self._classes.pop(location, None) or ClassEdit(location)
        closed = [at for at in self._classes if not self.texts_of(at)]
        for oldest in closed[:-_CLOSED_KEPT]:
            del self._classes[oldest]
        self._classes[location] = edit
        return edit

    def texts_of(self, location: Location) -> list[OpenText]:
        return [
            each for each in self.opened.values() if each.edit and each.edit.location == location
        ]

    def text(self, whole: str, version: int | None = None) -> Text:
        return Text(_LINE_END.split(whole), version, self.encoding)

    def open(self, item: types.TextDocumentItem) -> OpenText | None:
        if item.language_id != LANGUAGE and not self.claims(item.uri):
            return None
        location = _class_at(item.uri)
        edit = location and self.of_class(location)
        opened = self.opened[item.uri] = OpenText(
            item.uri, self.text(item.text, item.version), edit
        )
        if edit is not None:
            edit.notice(opened.text)
        return opened

    def change(self, params: types.DidChangeTextDocumentParams) -> OpenText | None:
        opened = self.opened.get(params.text_document.uri)
        if opened is not None:
            lines = self._changed(opened.text.lines, params.content_changes)
            opened.text = Text(lines, params.text_document.version, self.encoding)
            if opened.edit is not None:
                opened.edit.notice(opened.text)
        return opened

    def _changed(
        self, lines: list[str], changes: Sequence[types.TextDocumentContentChangeEvent]
    ) -> list[str]:
        lines = lines.copy()
        for change in changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                positions, end_of_text = Positions(lines, self.encoding), (len(lines) - 1, None)
                first, start = positions.decode(change.range.start) or end_of_text
                last, end = positions.decode(change.range.end) or end_of_text
                after = "" if end is None else lines[last][end:]
                lines[first : last + 1] = _LINE_END.split(
                    lines[first][:start] + change.text + after
                )
            else:
                lines = _LINE_END.split(change.text)
        return lines


def _class_at(uri: str) -> Location | None:
    if "?" in uri:
        with contextlib.suppress(uris.UriError):
            location, view = uris.parse(uri)
            return location if view == "assembly" else None
    return None
