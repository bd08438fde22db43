"""`classfile/movedLines`: where lines of the text fetched before are in the one fetched last."""

import attrs

from classfile.explain.moved_lines import moved_lines, moved_rows
from classfile_lsp.protocol import uris
from classfile_lsp.session import Session
from classfile_lsp.workspace.document import Reading, is_source


@attrs.define
class MovedParams:
    uri: str
    lines: list[int]


async def moved(session: Session, params: MovedParams) -> dict[str, list[int]]:
    location, view = uris.parse(params.uri)
    readings = session.documents.last_fetched(location, view)
    if len(readings) < 2 or view not in ("listing", "bytes") or is_source(location):
        return {"lines": params.lines}
    return {"lines": await session.background(_moved, readings[0], readings[1], view, params.lines)}


def _moved(old: Reading, new: Reading, view: uris.View, lines: list[int]) -> list[int]:
    before, after = old.listing("listing"), new.listing("listing")
    if view == "listing":
        return moved_lines(old.cf, before, new.cf, after, lines)
    return moved_rows(
        old.cf, (before, old.listing(view)), new.cf, (after, new.listing(view)), lines
    )
