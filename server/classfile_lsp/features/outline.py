"""`textDocument/documentSymbol`: the class, its pool, its members and its attributes."""

from collections.abc import Iterator, Sequence
from typing import Final

from lsprotocol import types

from classfile.format.flags import ACC_ENUM, ACC_FINAL, ACC_INTERFACE, ACC_MODULE, ACC_STATIC
from classfile.listing import kinds
from classfile.listing.spans import Region
from classfile_lsp.document import Document
from classfile_lsp.session import Session

_KINDS: Final = {
    kinds.POOL: types.SymbolKind.Array,
    kinds.COMPONENT: types.SymbolKind.Field,
    kinds.ATTRIBUTE: types.SymbolKind.Property,
}


def outline(
    session: Session, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    document = session.document(params.text_document.uri)
    symbols = _symbols(document, document.listing.regions)
    if session.client_can("text_document.document_symbol.hierarchical_document_symbol_support"):
        return symbols
    return list(_flattened(document.uri, symbols, None))


def _symbols(document: Document, regions: list[Region]) -> list[types.DocumentSymbol]:
    symbols = []
    for region in regions:
        children = _symbols(document, region.children)
        if region.kind == kinds.BLOCK:
            symbols.extend(children)
            continue
        symbols.append(
            types.DocumentSymbol(
                name=region.name,
                detail=region.detail or None,
                kind=_kind(document, region),
                range=document.positions.whole_lines(region.first, region.last),
                selection_range=document.range_of(region.selection),
                children=children or None,
            )
        )
    return symbols


def _kind(document: Document, region: Region) -> types.SymbolKind:
    member = region.member
    if region.kind == kinds.CLASS:
        flags = document.cf.access_flags
        if flags & ACC_MODULE:
            return types.SymbolKind.Module
        if flags & ACC_INTERFACE:
            return types.SymbolKind.Interface
        return types.SymbolKind.Enum if flags & ACC_ENUM else types.SymbolKind.Class
    if region.kind == kinds.METHOD:
        constructs = member is not None and member.name == "<init>"
        return types.SymbolKind.Constructor if constructs else types.SymbolKind.Method
    if region.kind == kinds.FIELD:
        flags = member.access_flags if member else 0
        if flags & ACC_ENUM:
            return types.SymbolKind.EnumMember
        constant = flags & ACC_STATIC and flags & ACC_FINAL
        return types.SymbolKind.Constant if constant else types.SymbolKind.Field
    return _KINDS[region.kind]


def _flattened(
    uri: str, symbols: Sequence[types.DocumentSymbol], container: str | None
) -> Iterator[types.SymbolInformation]:
    for symbol in symbols:
        yield types.SymbolInformation(
            types.Location(uri, symbol.range), symbol.name, symbol.kind, container_name=container
        )
        yield from _flattened(uri, symbol.children or (), symbol.name)
