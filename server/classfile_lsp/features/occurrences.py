"""`textDocument/references` and `textDocument/documentHighlight`."""

from typing import Final

from lsprotocol import types

from classfile.classpath.hierarchy import Hierarchy
from classfile.format import items, layout
from classfile.listing import kinds
from classfile.listing.spans import Range, Span
from classfile_lsp.document import Document
from classfile_lsp.explain.debug import instruction_at, is_store
from classfile_lsp.session import Session
from classfile_lsp.targets import Target, declaration_of, meant_by, named_by

_NUMBERS: Final = (kinds.POOL_INDEX, kinds.BOOTSTRAP_INDEX, kinds.PC)
_WRITES: Final = ("putfield", "putstatic", "iinc")


def highlights(
    session: Session, params: types.DocumentHighlightParams
) -> list[types.DocumentHighlight] | None:
    document = session.document(params.text_document.uri)
    span = document.span_at(params.position)
    found = document.listing.occurrences(span) if span else []
    return [
        types.DocumentHighlight(document.range_of(each), _access(each)) for each in found
    ] or None


async def references(
    session: Session, params: types.ReferenceParams
) -> list[types.Location] | None:
    document = session.document(params.text_document.uri)
    span = document.span_at(params.position)
    if span is None:
        return None
    span = _labelled(document, span)
    with_declaration = params.context.include_declaration
    target = None if span.kind in _NUMBERS or span.slot >= 0 else meant_by(document.cf, span)
    here = await session.background(_in_document, session, document, span, target, with_declaration)
    return here or None


def _labelled(document: Document, span: Span) -> Span:
    """Anywhere on a pool entry but on a name or an index, the entry itself is meant."""
    entry = span.within(kinds.POOL_ENTRY)
    if entry is None or span.kind in _NUMBERS or named_by(span):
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
        places |= _unnumbered_uses(document, span.value, {each.offset for each in spans})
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


def _unnumbered_uses(document: Document, index: int, shown: set[int]) -> set[Range]:
    """Where the listing spells an entry out without its index, as it does a method's name."""
    return {
        document.listing.range_at(item.offset)
        for item in items.items(document.cf)
        if item.value == index
        and item.element is not None
        and item.element.role == layout.POOL_INDEX
        and item.offset not in shown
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
