"""`textDocument/references` and `textDocument/documentHighlight`."""

from collections.abc import Sequence
from typing import Final

from lsprotocol import types

from classfile.classpath.hierarchy import Hierarchy
from classfile.format import items, layout
from classfile.listing import kinds
from classfile.listing.spans import Range, Span
from classfile_lsp.document import Document
from classfile_lsp.explain.debug import instruction_at, is_store
from classfile_lsp.session import Session
from classfile_lsp.targets import NUMBERS, Target, declaration_of, meant_by, named_by, value_in_row

_WRITES: Final = ("putfield", "putstatic", "iinc")


def highlights(
    session: Session, params: types.DocumentHighlightParams
) -> list[types.DocumentHighlight] | None:
    document = session.document(params.text_document.uri)
    span = document.span_at(params.position)
    found = document.listing.occurrences(_meant(document, span)) if span else []
    return [
        types.DocumentHighlight(document.range_of(each), _access(each)) for each in found
    ] or None


async def references(session: Session, params: types.ReferenceParams) -> Sequence[object] | None:
    document = session.document(params.text_document.uri)
    span = document.span_at(params.position)
    if span is None:
        return None
    span = _meant(document, span)
    with_declaration = params.context.include_declaration
    target = None if span.kind in NUMBERS or span.slot >= 0 else meant_by(document.cf, span)
    here = await session.background(_in_document, session, document, span, target, with_declaration)
    if target is None or not session.settings.build_index:
        return here or None
    from classfile_lsp.features.workspace_references import find

    return [*here, *await find(session, document, target, with_declaration)] or None


def _meant(document: Document, span: Span) -> Span:
    """Anywhere on a pool entry but on a name or an index, the entry itself is meant."""
    span = value_in_row(document.listing, span) or span
    entry = span.within(kinds.POOL_ENTRY) or span.within(kinds.CONSTANT)
    if entry is None or span.kind in NUMBERS or span.slot >= 0 or named_by(span):
        return span
    return document.listing.pool_entry(entry.value) or span


def _in_document(
    session: Session, document: Document, span: Span, target: Target | None, with_declaration: bool
) -> list[types.Location]:
    if target is None:
        spans = document.listing.occurrences(span)
    else:
        spans = _naming(document, session.project.hierarchy(document), target)
    places = {each.range for each in spans if with_declaration or not each.defines}
    if span.kind == kinds.POOL_INDEX and span.value:
        shown = {each.line for each in spans}
        places |= {use for use in _uses(document, span.value) if use.line not in shown}
    return [document.location_of(place) for place in sorted(places)]


def _naming(document: Document, hierarchy: Hierarchy, target: Target) -> list[Span]:
    """The names of a target, also those that reach a member through a subclass."""
    declared = declaration_of(hierarchy, target) if target.name else None
    same = {target: True}
    spans = []
    for span in document.listing.spans:
        other = named_by(span)
        if other is not None and other.name == target.name:
            if other not in same:
                same[other] = declared is not None and declaration_of(hierarchy, other) == declared
            if same[other]:
                spans.append(span)
    return spans


def _uses(document: Document, index: int) -> set[Range]:
    """By the file's own bytes, since the listing does not show every index that is stored."""
    return {
        document.listing.range_at(item.offset)
        for item in items.items(document.cf)
        if item.value == index
        and item.element is not None
        and item.element.role == layout.POOL_INDEX
    }


def _access(span: Span) -> types.DocumentHighlightKind:
    if span.defines:
        return types.DocumentHighlightKind.Text
    is_variable = span.slot >= 0 or span.kind == kinds.FIELD_NAME
    if is_variable and span.member is not None and span.within(kinds.INSTRUCTION):
        instruction = instruction_at(span.member, span.pc)
        if instruction and (is_store(instruction) or instruction.op.name in _WRITES):
            return types.DocumentHighlightKind.Write
    return types.DocumentHighlightKind.Read
