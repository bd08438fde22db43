"""The text that a request is about, as it was when the request came."""

import functools

from lsprotocol import types

from classfile.assembly.roles import Token
from classfile.explain.assembly.words import Words
from classfile_lsp.session import Session
from classfile_lsp.workspace.analysis import Analysis, analyser_of
from classfile_lsp.workspace.edits import Text
from classfile_lsp.workspace.open_files import NotAListingError


class Asked:
    def __init__(self, session: Session, document: types.TextDocumentIdentifier) -> None:
        opened = session.edits.opened.get(document.uri)
        if opened is None:
            raise NotAListingError(f"{document.uri} is not open")
        self._session = session
        self._analyser = analyser_of(opened)
        self.uri = document.uri
        self.text = opened.text
        self.words = _words(opened.text)

    def analysis(self) -> Analysis:
        """This may take long, and is not for the event loop's thread."""
        session = self._session
        return self._analyser.analyse(self.text, session.project, session.settings.ignore)

    def word_at(self, position: types.Position) -> tuple[Token, int] | None:
        """With the column meant."""
        place = self.text.positions.decode(position)
        token = place and self.words.at(*place)
        return (token, place[1]) if place and token else None

    def range_of(self, token: Token) -> types.Range:
        return self.text.positions.range(token.line, token.start, token.end)

    def location_of(self, token: Token) -> types.Location:
        return types.Location(self.uri, self.range_of(token))


@functools.lru_cache(2)
def _words(text: Text) -> Words:
    return Words(text.lines)
