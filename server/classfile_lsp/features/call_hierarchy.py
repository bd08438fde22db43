"""`textDocument/prepareCallHierarchy`, and the calls to and from its items.

A lambda's body is a method like any other, and the method that makes the lambda is its caller.
So is one that makes a method reference. A call that may arrive through a supertype is marked.
"""

from lsprotocol import types

from classfile.explain.referents import Target, meant_by
from classfile.format.descriptors import java_class
from classfile.format.escape import escape
from classfile.index.calls import by_caller, callees, calls_through_supertypes
from classfile.index.search import Hit, Search
from classfile.index.symbols import declared_symbol, symbol_at, symbols_of
from classfile_lsp.answers import (
    MOST_ITEMS,
    MOST_LOCATIONS,
    Answers,
    Json,
    origin_of,
)
from classfile_lsp.live.index_service import index_of
from classfile_lsp.session import Session
from classfile_lsp.workspace.document import Document


async def prepare(session: Session, params: types.CallHierarchyPrepareParams) -> list[Json] | None:
    """The method named at the cursor, or else the one that the cursor is in."""
    document = session.document(params.text_document.uri)
    span = document.span_at(params.position)
    target = meant_by(document.cf, span)
    if target is None or not target.descriptor.startswith("("):
        line = params.position.line
        members = (each.member for each in document.listing.spans_in(line, line))
        method = next((member for member in members if member in document.cf.methods), None)
        if method is None:
            return None
        target = Target(document.cf.name or "", method.name or "", method.descriptor or "")
    symbol = await session.background(
        lambda: declared_symbol(session.project.hierarchy(document), target)
    )
    return symbol and [Answers(session, document).item(symbol)]


async def incoming(session: Session, params: types.CallHierarchyIncomingCallsParams) -> list[Json]:
    document, origin, target = await session.background(_subject, session, params.item)
    answers = Answers(session, origin, document)

    def question(search: Search) -> list[Json]:
        uses = search.uses_from(origin.location, target, MOST_LOCATIONS + 1)
        method = symbol_at(document.location, target)
        room = MOST_LOCATIONS + 1 - len(uses)
        through = calls_through_supertypes(search, method, room) if method else {}
        groups: dict[str, list[Hit]] = {}
        for use in answers.capped([*uses, *through], MOST_LOCATIONS, "calls"):
            groups.setdefault(through.get(use, ""), []).append(use)
        calls = {supertype: by_caller(search, hits) for supertype, hits in groups.items()}
        callers = [(supertype, hit) for supertype in calls for hit in calls[supertype]]
        hits = [hit for _, hit in callers]
        if len(uses) + len(through) <= MOST_LOCATIONS:
            hits = answers.capped(hits, MOST_ITEMS, "callers")
        symbols = dict(symbols_of(search, hits))
        return [
            {
                "from": _marked(answers.item(caller), supertype),
                "fromRanges": [answers.range(caller.places, at) for at in calls[supertype][hit]],
            }
            for supertype, hit in callers[: len(hits)]
            if (caller := symbols.get(hit))
        ]

    return await index_of(session).ask(origin, question) or []


def _marked(item: Json, supertype: str) -> Json:
    """The mark comes first, since editors cut a long detail short."""
    if supertype:
        item["data"]["through"] = escape(java_class(supertype))
        item["detail"] = f"through {item['data']['through']}: {item['detail']}"
    return item


async def outgoing(session: Session, params: types.CallHierarchyOutgoingCallsParams) -> list[Json]:
    return await session.background(_outgoing, session, params.item)


def _outgoing(session: Session, item: types.CallHierarchyItem) -> list[Json]:
    document, origin, target = _subject(session, item)
    caller = symbol_at(document.location, target)
    if caller is None:
        return []
    answers = Answers(session, origin, document)
    return [
        {
            "to": answers.item(callee),
            "fromRanges": [answers.range(caller.places, site) for site in sites],
        }
        for callee, sites in callees(document.cf, caller, session.project.hierarchy(document))
    ]


def _subject(session: Session, item: types.CallHierarchyItem) -> tuple[Document, Document, Target]:
    document = session.document(item.uri)
    data = item.data if isinstance(item.data, dict) else {}
    target = Target(document.cf.name or "", str(data.get("name")), str(data.get("descriptor")))
    return document, origin_of(session, data, document), target
