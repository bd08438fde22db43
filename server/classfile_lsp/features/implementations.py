"""`textDocument/implementation`: subtypes, overriding methods, lambdas and method references."""

from lsprotocol import types

from classfile.explain.referents import declaration_of, meant_by
from classfile.index.implementers import implementers
from classfile.index.search import Search
from classfile_lsp.answers import MOST_ITEMS, Answers
from classfile_lsp.live.index_service import index_of
from classfile_lsp.session import Session


async def implementations(
    session: Session, params: types.ImplementationParams
) -> list[object] | None:
    document = session.document(params.text_document.uri)
    target = meant_by(document.cf, document.span_at(params.position))
    if target is None:
        return None
    answers = Answers(session, document)

    def question(search: Search) -> list[object]:
        _, declared = declaration_of(search.hierarchy, target) or (None, target)
        hits = implementers(search, declared, MOST_ITEMS + 1)
        return answers.locations(search, answers.capped(hits, MOST_ITEMS, "implementations"))

    return await index_of(session).ask(document, question) or None
