"""`textDocument/foldingRange`: the pool, each member, each attribute, each table."""

from collections.abc import Iterator

from lsprotocol import types

from classfile.listing import kinds
from classfile.listing.spans import Region
from classfile_lsp.session import Session


async def folding(session: Session, params: types.FoldingRangeParams) -> list[types.FoldingRange]:
    listing = session.document(params.text_document.uri).listing
    return await session.background(lambda: _ranges(listing.regions, session.settings.fold_pool))


def _ranges(regions: list[Region], fold_pool: bool) -> list[types.FoldingRange]:
    ranges: dict[int, types.FoldingRange] = {}
    for region in _all(regions):
        if region.last > region.first and region.first not in ranges:  # One fold on a line.
            # Editors know how to close a file's imports when they open it.
            closed = region.kind == kinds.POOL and fold_pool
            kind = types.FoldingRangeKind.Imports if closed else None
            ranges[region.first] = types.FoldingRange(region.first, region.last, kind=kind)
    return list(ranges.values())


def _all(regions: list[Region]) -> Iterator[Region]:
    for region in regions:
        yield region
        yield from _all(region.children)
