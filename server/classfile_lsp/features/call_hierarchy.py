"""`textDocument/prepareCallHierarchy`, and the calls to and from its items.

A lambda's body is a method like any other, and the method that makes the lambda is its caller.
So is one that makes a method reference.
"""

from lsprotocol import types

from classfile.classpath.hierarchy import Hierarchy
from classfile_lsp.document import Document
from classfile_lsp.index.answers import (
    MOST_ITEMS,
    MOST_LOCATIONS,
    Answers,
    Json,
    Symbol,
    origin_of,
    symbol_at,
    symbols_of,
)
from classfile_lsp.index.search import Hit, Search
from classfile_lsp.index.service import index_of
from classfile_lsp.index.sites import CALLS, sites_of
from classfile_lsp.session import Session
from classfile_lsp.targets import Target, declaration_of, meant_by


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
        lambda: _declared(session.project.hierarchy(document), target)
    )
    return symbol and [Answers(session, document).item(symbol)]


async def incoming(session: Session, params: types.CallHierarchyIncomingCallsParams) -> list[Json]:
    document, origin, target = await session.background(_subject, session, params.item)
    answers = Answers(session, origin, document)

    def question(search: Search) -> list[Json]:
        calls: dict[Hit, list[int]] = {}
        uses = search.uses_from(origin.location, target, MOST_LOCATIONS + 1)
        for use in answers.capped(uses, MOST_LOCATIONS, "calls"):
            if use.role == CALLS:
                site = search.outline(use).site_of_method(use.method)
                calls.setdefault(Hit(use.rank, use.position, site), []).append(use.site)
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
    hierarchy = session.project.hierarchy(document)
    sites: dict[Target, list[int]] = {}
    for site, (called, role, method, _) in enumerate(sites_of(document.cf)):
        if role == CALLS and caller.outline.site_of_method(method) == caller.site:
            sites.setdefault(called, []).append(site)
    calls: dict[Target, Json] = {}
    for called, numbers in sites.items():
        callee = _declared(hierarchy, called)
        if callee is not None:
            call = calls.setdefault(callee.target, {"to": answers.item(callee), "fromRanges": []})
            call["fromRanges"] += [answers.range(caller.places, site) for site in numbers]
    return list(calls.values())


def _subject(session: Session, item: types.CallHierarchyItem) -> tuple[Document, Document, Target]:
    document = session.document(item.uri)
    data = item.data if isinstance(item.data, dict) else {}
    target = Target(document.cf.name or "", str(data.get("name")), str(data.get("descriptor")))
    return document, origin_of(session, data, document), target


def _declared(hierarchy: Hierarchy, target: Target) -> Symbol | None:
    declared = declaration_of(hierarchy, target)
    return declared and symbol_at(*declared)
