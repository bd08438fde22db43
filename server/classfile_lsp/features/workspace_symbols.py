"""`workspace/symbol`: classes, fields and methods by name."""

import operator
import re
from typing import Final

from lsprotocol import types

from classfile.classpath.hierarchy import Hierarchy
from classfile.format.descriptors import java_class
from classfile.format.escape import escape
from classfile.format.flags import ACC_SYNTHETIC
from classfile_lsp.index.answers import Answers, Json, Symbol, kind_of, shown, symbol_at, symbols_of
from classfile_lsp.index.names import EXACT, Match, Query, Score, find_classes
from classfile_lsp.index.search import Search
from classfile_lsp.index.service import hierarchy_for, index_of
from classfile_lsp.session import Session
from classfile_lsp.targets import Target

_MOST: Final = 100
_OWNERS_TRIED: Final = 4


async def workspace_symbols(session: Session, params: types.WorkspaceSymbolParams) -> list[Json]:
    query = Query(re.sub(r"#|::", ".", params.query.partition("(")[0]))

    def members(search: Search) -> list[tuple[Score, Symbol]]:
        scores = {hit: score for score, hit in search.members(query, _MOST)}
        return [(scores[hit], symbol) for hit, symbol in symbols_of(search, list(scores))]

    is_simple_name = query.text and "." not in query.text
    found = await index_of(session).ask(None, members) if is_simple_name else None
    symbols = await session.background(_with_classes, session, query, found or [])
    answers = Answers(session, None)
    return [_information(answers, symbol) for symbol in symbols]


def _with_classes(
    session: Session, query: Query, members: list[tuple[Score, Symbol]]
) -> list[Symbol]:
    hierarchy = hierarchy_for(session, None)
    members = members + _qualified_members(hierarchy, query)
    classes = find_classes(hierarchy.classpath, query, _MOST)
    # The sort is stable: at equal scores, classes come first.
    ranked: list[tuple[Score, Match | Symbol]] = [(match.score, match) for match in classes]
    ranked = sorted([*ranked, *members], key=operator.itemgetter(0))
    symbols = [
        each if isinstance(each, Symbol) else symbol_at(each.location, Target(""))
        for _, each in ranked[:_MOST]
    ]
    return [symbol for symbol in symbols if symbol and symbol.outline.name]


def _qualified_members(hierarchy: Hierarchy, query: Query) -> list[tuple[Score, Symbol]]:
    """`String.len` looks in the classes called String, the JDK's among them."""
    owner, _, name = query.text.rpartition(".")
    if not owner:
        return []
    found: list[tuple[Score, Symbol]] = []
    for match in find_classes(hierarchy.classpath, Query(owner), _OWNERS_TRIED):
        symbol = symbol_at(match.location, Target("")) if match.score[0] == EXACT else None
        if symbol is not None:
            members = symbol.outline.members
            for score, at in Query(name).best([member.name for member in members], _MOST):
                if not members[at].flags & ACC_SYNTHETIC:
                    found.append((score, symbol._replace(site=at + 1)))
    return found


def _information(answers: Answers, symbol: Symbol) -> Json:
    owner, name, _ = symbol.target
    container = java_class(owner)
    if not symbol.site:
        container, _, name = container.rpartition(".")
    return {
        "name": shown(name),
        "kind": kind_of(symbol),
        "containerName": escape(container),
        "location": answers.location(symbol),
    }
