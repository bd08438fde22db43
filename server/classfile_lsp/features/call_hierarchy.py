"""`textDocument/prepareCallHierarchy`, and the calls to and from its items.

A lambda's body is a method like any other, and the method that makes the lambda is its caller.
So is one that makes a method reference.
"""

from lsprotocol import types

from classfile.explain.referents import Target, meant_by
from classfile.index.calls import by_caller, callees
from classfile.index.search import Search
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
        calls = by_caller(search, answers.capped(uses, MOST_LOCATIONS, "calls"))
        callers = list(calls)
        if len(uses) <= MOST_LOCATIONS:
            callers = answers.capped(callers, MOST_ITEMS, "callers")
        return [
            {
                "from": answers.item(caller),
                "fromRanges": [answers.range(caller.places, site) for site in calls[hit]],
            }
            for hit, caller in symbols_of(search, callers)
        ]

    return await index_of(session).ask(origin, question) or []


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
