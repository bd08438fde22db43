"""`workspace/symbol`: classes, fields and methods by name."""

from lsprotocol import types

from classfile.format.descriptors import java_class
from classfile.format.escape import escape
from classfile.index.symbol_search import best_symbols, indexed_members, name_as_typed, symbol_query
from classfile.index.symbols import Symbol
from classfile_lsp.answers import Answers, Json, kind_of, shown
from classfile_lsp.live.index_service import hierarchy_for, index_of
from classfile_lsp.session import Session


async def workspace_symbols(session: Session, params: types.WorkspaceSymbolParams) -> list[Json]:
    query = symbol_query(params.query)
    found = None
    if query.text and "." not in query.text:
        found = await index_of(session).ask(None, lambda search: indexed_members(search, query))
    symbols = await session.background(
        lambda: best_symbols(hierarchy_for(session, None), query, found or [])
    )
    answers = Answers(session, None)
    return [_information(answers, symbol, params.query) for symbol in symbols]


def _information(answers: Answers, symbol: Symbol, query: str) -> Json:
    container = java_class(symbol.outline.name)
    if not symbol.site:
        container = container.rpartition(".")[0]
    return {
        "name": shown(name_as_typed(query, symbol)),
        "kind": kind_of(symbol),
        "containerName": escape(container),
        "location": answers.location(symbol),
    }
