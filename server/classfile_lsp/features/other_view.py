"""`classfile/otherView`: the same item in the byte view, or back in the listing."""

from lsprotocol import types

from classfile_lsp.protocol import uris
from classfile_lsp.session import Session


async def other_view(session: Session, params: types.TextDocumentPositionParams) -> types.Location:
    document = session.document(params.text_document.uri)
    view: uris.View = "listing" if document.view == "bytes" else "bytes"
    already_open = session.documents.spellings(document.location, view)
    uri = already_open[0] if already_open else uris.with_view(document.uri, view)
    await session.prepare(uri)
    return session.document(uri).location_at(document.offset_at(params.position))
