"""`textDocument/references` and `textDocument/documentHighlight`."""

from collections.abc import Sequence

from lsprotocol import types

from classfile.explain.occurrences import meant_span, uses_of_name, uses_of_number, writes
from classfile.explain.referents import (
    NUMBERS,
    meant_by,
)
from classfile.listing.spans import Span
from classfile_lsp.session import Session


async def highlights(
    session: Session, params: types.DocumentHighlightParams
) -> list[types.DocumentHighlight] | None:
    document = session.document(params.text_document.uri)
    span = document.span_at(params.position)
    if span is None:
        return None
    meant = meant_span(document.listing, span)
    found = await session.background(document.listing.occurrences, meant)
    return [
        types.DocumentHighlight(document.range_of(each), _access(each)) for each in found
    ] or None


async def references(session: Session, params: types.ReferenceParams) -> Sequence[object] | None:
    document = session.document(params.text_document.uri)
    span = document.span_at(params.position)
    if span is None:
        return None
    span = meant_span(document.listing, span)
    with_declaration = params.context.include_declaration
    target = None if span.kind in NUMBERS or span.slot >= 0 else meant_by(document.cf, span)

    def in_document() -> list[types.Location]:
        if target is None:
            places = uses_of_number(document.cf, document.listing, span, with_declaration)
        else:
            hierarchy = session.project.hierarchy(document)
            places = uses_of_name(document.listing, hierarchy, target, with_declaration)
        return [document.location_of(place) for place in places]

    here = await session.background(in_document)
    if target is None or not session.settings.build_index:
        return here or None
    from classfile_lsp.features.workspace_references import find

    return [*here, *await find(session, document, target, with_declaration)] or None


def _access(span: Span) -> types.DocumentHighlightKind:
    if span.defines:
        return types.DocumentHighlightKind.Text
    return types.DocumentHighlightKind.Write if writes(span) else types.DocumentHighlightKind.Read
