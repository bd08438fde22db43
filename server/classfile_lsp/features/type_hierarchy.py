"""`textDocument/prepareTypeHierarchy`, and the supertypes and subtypes of its items."""

from lsprotocol import types

from classfile.classpath.hierarchy import Hierarchy
from classfile.explain.referents import Target, meant_by
from classfile.format.flags import ACC_FINAL
from classfile.index.search import Search
from classfile.index.symbols import symbol_at, symbols_of
from classfile_lsp.answers import MOST_ITEMS, Answers, Json, origin_of
from classfile_lsp.live.index_service import index_of
from classfile_lsp.session import Session


async def prepare(session: Session, params: types.TypeHierarchyPrepareParams) -> list[Json] | None:
    """The class named at the cursor, or else the document's own."""
    document = session.document(params.text_document.uri)
    target = meant_by(document.cf, document.span_at(params.position))
    name = target.owner if target else document.cf.name

    def work() -> list[Json]:
        return _items(Answers(session, document), session.project.hierarchy(document), [name])

    return await session.background(work) or None


async def supertypes(session: Session, params: types.TypeHierarchySupertypesParams) -> list[Json]:
    def work() -> list[Json]:
        document = session.document(params.item.uri)
        origin = origin_of(session, params.item.data, document)
        cf = document.cf
        names = [cf.super_name, *[cf.pool.class_name(cell.value) for cell in cf.interfaces]]
        answers = Answers(session, origin, document)
        return _items(answers, session.project.hierarchy(document), names)

    return await session.background(work)


async def subtypes(session: Session, params: types.TypeHierarchySubtypesParams) -> list[Json]:
    document = await session.background(session.document, params.item.uri)
    origin = await session.background(origin_of, session, params.item.data, document)
    answers = Answers(session, origin, document)

    def question(search: Search) -> list[Json]:
        if search.hierarchy.classpath.in_jdk(document.location):
            search.add_jdk()
        hits = list(search.subtypes(document.cf.name or "", direct=True))
        hits = answers.capped(hits, MOST_ITEMS, "subtypes")
        return [answers.item(symbol) for _, symbol in symbols_of(search, hits)]

    if document.cf.access_flags & ACC_FINAL:
        return []
    return await index_of(session).ask(origin, question) or []


def _items(answers: Answers, hierarchy: Hierarchy, names: list[str | None]) -> list[Json]:
    found = [hierarchy.lookup(name) for name in dict.fromkeys(names) if name]
    symbols = [
        symbol_at(info.location, Target(info.name)) for info in found if info and info.location
    ]
    return [answers.item(symbol) for symbol in symbols if symbol]
