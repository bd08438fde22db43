"""`textDocument/foldingRange`: the pool, each member, each attribute, each table."""

from collections.abc import Iterator

from lsprotocol import types

from classfile.listing.spans import Region
from classfile_lsp.session import Session


def folding(session: Session, params: types.FoldingRangeParams) -> list[types.FoldingRange]:
    regions = session.document(params.text_document.uri).listing.regions
    ends: dict[int, int] = {}
    for region in _all(regions):
        if region.last > region.first:
            ends.setdefault(region.first, region.last)  # An editor shows one fold on a line.
    return [types.FoldingRange(first, last) for first, last in ends.items()]


def _all(regions: list[Region]) -> Iterator[Region]:
    for region in regions:
        yield region
        yield from _all(region.children)
