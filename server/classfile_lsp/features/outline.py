"""`textDocument/documentSymbol`: the class, its pool, its members and its attributes."""

from typing import Final

from lsprotocol import types

from classfile.listing import kinds
from classfile.listing.spans import Region
from classfile_lsp.protocol.symbol_kinds import class_kind, member_kind
from classfile_lsp.session import Session
from classfile_lsp.workspace.document import Document

_KINDS: Final = {
    kinds.POOL: types.SymbolKind.Array,
    kinds.COMPONENT: types.SymbolKind.Field,
    kinds.ATTRIBUTE: types.SymbolKind.Property,
}


async def outline(
    session: Session, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol]:
    document = session.document(params.text_document.uri)
    return await session.background(lambda: _symbols(document, document.listing.regions))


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
        return class_kind(document.cf.access_flags)
    if member is not None and region.kind in (kinds.FIELD, kinds.METHOD):
        return member_kind(member.name or "", member.access_flags, region.kind == kinds.METHOD)
    return _KINDS[region.kind]
