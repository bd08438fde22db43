"""The part of `textDocument/references` that lies in other classes."""

from classfile.explain.referents import Target, declaration_of
from classfile.index.search import Search
from classfile.index.symbols import symbol_at
from classfile_lsp.answers import MOST_LOCATIONS, Answers
from classfile_lsp.live.index_service import index_of
from classfile_lsp.session import Session
from classfile_lsp.workspace.document import Document


async def find(
    session: Session, document: Document, target: Target, with_declaration: bool
) -> list[object]:
    answers = Answers(session, document)

    def question(search: Search) -> list[object]:
        home, declared = declaration_of(search.hierarchy, target) or (None, target)
        hits = search.uses_from(document.location, declared, MOST_LOCATIONS + 1)
        hits = answers.capped(hits, MOST_LOCATIONS, "references")
        found = answers.locations(search, hits, apart_from=document.location)
        if with_declaration and home is not None and home != document.location:
            symbol = symbol_at(home, declared)
            if symbol is not None:
                found.insert(0, answers.location(symbol))
        return found

    return await index_of(session).ask(document, question) or []
