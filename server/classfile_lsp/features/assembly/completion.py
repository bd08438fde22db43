"""`textDocument/completion`."""

from typing import Final

from lsprotocol import types

from classfile.classpath.hierarchy import Hierarchy
from classfile.explain.assembly.completion import offers
from classfile.index.names import Query, find_classes
from classfile_lsp.features.assembly.asked import Asked
from classfile_lsp.session import Session

_MOST_CLASSES: Final = 100
_KINDS: Final = {
    "opcode": types.CompletionItemKind.Operator,
    "keyword": types.CompletionItemKind.Keyword,
    "label": types.CompletionItemKind.Reference,
    "class": types.CompletionItemKind.Class,
    "field": types.CompletionItemKind.Field,
    "method": types.CompletionItemKind.Method,
}


async def completion(session: Session, params: types.CompletionParams) -> types.CompletionList:
    asked = Asked(session, params.text_document)
    return await session.background(_complete, asked, params.position)


def _complete(asked: Asked, position: types.Position) -> types.CompletionList:
    searched = False

    def hierarchy() -> Hierarchy:
        analysis = asked.analysis()
        return analysis.subject.hierarchy if analysis.subject else analysis.hierarchy

    def classes(part: str) -> list[str]:
        nonlocal searched
        searched = True
        matches = find_classes(hierarchy().classpath, Query(part), _MOST_CLASSES) if part else []
        return [match.name.replace(".", "/") for match in matches]

    positions = asked.text.positions
    place = positions.decode(position)
    if place is None:
        return types.CompletionList(False, [])
    line, column = place
    items = [
        types.CompletionItem(
            offer.label,
            kind=_KINDS[offer.kind],
            detail=offer.detail or None,
            sort_text=f"{rank:05}",
            filter_text=offer.matches,
            text_edit=types.TextEdit(positions.range(line, offer.start, column), offer.text),
        )
        for rank, offer in enumerate(offers(asked.words, line, column, hierarchy, classes))
    ]
    return types.CompletionList(searched, items)  # Each further letter finds other classes.
