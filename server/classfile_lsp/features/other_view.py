"""`classfile/otherView`: the same item in the byte view, or back in the listing."""

from lsprotocol import types

from classfile_lsp import uris
from classfile_lsp.session import Session


def other_view(session: Session, params: types.TextDocumentPositionParams) -> types.Location:
    document = session.document(params.text_document.uri)
    view: uris.View = "listing" if document.view == "bytes" else "bytes"
    uri = session.documents.spelling(document.location, view) or uris.with_view(document.uri, view)
    return session.document(uri).location_at(document.offset_at(params.position))
