"""Hits and declarations as LSP's locations and items.

Long answers are built as plain JSON: lsprotocol's objects take far longer to make and send.
"""

import contextlib
from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any, Final

from lsprotocol import types

from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.format.descriptors import java_class, java_member
from classfile.format.escape import escape
from classfile.index.places import Places
from classfile.index.search import Hit, Search
from classfile.index.symbols import Symbol
from classfile_lsp.protocol import uris
from classfile_lsp.protocol.symbol_kinds import class_kind, member_kind
from classfile_lsp.session import Session
from classfile_lsp.workspace.document import Document

Json = dict[str, Any]

MOST_LOCATIONS: Final = 10_000
MOST_ITEMS: Final = 2_000


class Answers:
    """For one request. `origin` is the document from which it, or its hierarchy, was started."""

    def __init__(self, session: Session, origin: Document | None, *also: Document) -> None:
        self._session = session
        self._origin = origin
        self._encoding = session.documents.encoding
        self._uris = {
            document.location: uris.with_view(document.uri, "listing")
            for document in filter(None, (origin, *also))
        }

    def uri(self, location: Location) -> str:
        uri = self._uris.get(location)
        if uri is None:
            uri = self._uris[location] = uris.class_uri(location)
        return uri

    def range(self, places: Places, site: int) -> Json:
        line, start, end = places.range(site, self._encoding)
        return {
            "start": {"line": line, "character": start},
            "end": {"line": line, "character": end},
        }

    def locations(
        self, search: Search, hits: Sequence[Hit], apart_from: Location | None = None
    ) -> list[object]:
        """In the order of the classes and of their lines, each line once."""
        by_class: dict[tuple[int, int], list[Hit]] = {}
        for hit in hits:
            by_class.setdefault((hit.rank, hit.position), []).append(hit)
        found: list[object] = []
        places_by_class = search.places(hits)
        for key in sorted(places_by_class):
            location, places = search.location(by_class[key][0]), places_by_class[key]
            if location != apart_from:
                uri = self.uri(location)
                sites = {places.line(hit.site): hit.site for hit in reversed(by_class[key])}
                for line in sorted(sites):
                    # pygls walks through every dict, but sends an object's fields as they are.
                    found.append(SimpleNamespace(uri=uri, range=self.range(places, sites[line])))
        return found

    def location(self, symbol: Symbol) -> Json:
        return {"uri": self.uri(symbol.location), "range": self.range(symbol.places, symbol.site)}

    def item(self, symbol: Symbol) -> Json:
        """An item of a type or call hierarchy. The client gives `data` back with it."""
        owner, name, descriptor = symbol.target
        package, _, simple = java_class(owner).rpartition(".")
        detail = java_member(owner, name, descriptor) if symbol.site else package
        where = self.location(symbol)
        return {
            "name": shown(name if symbol.site else simple),
            "kind": kind_of(symbol),
            "detail": escape(detail),
            **where,
            "selectionRange": where["range"],
            "data": {
                "name": name,
                "descriptor": descriptor,
                "origin": self._origin and self._origin.uri,
            },
        }

    def capped(self, hits: list[Hit], most: int, what: str) -> list[Hit]:
        if len(hits) > most:
            message = f"These are the first {most:,} {what}, in the order of the classpath."
            self._session.tell(message, types.MessageType.Info)
        return hits[:most]


def origin_of(session: Session, data: object, otherwise: Document) -> Document:
    """The document from which an item's hierarchy was started, if it is still there."""
    uri = data.get("origin") if isinstance(data, dict) else None
    if isinstance(uri, str):
        with contextlib.suppress(SourceError, uris.UriError):
            return session.document(uri)
    return otherwise


def shown(name: str) -> str:
    """Editors refuse a symbol whose name is blank."""
    return escape(name) if name.strip() else f'"{escape(name)}"'


def kind_of(symbol: Symbol) -> int:
    outline = symbol.outline
    if not symbol.site:
        return int(class_kind(outline.flags))
    member = outline.members[symbol.site - 1]
    return int(member_kind(member.name, member.flags, symbol.site > outline.field_count))
