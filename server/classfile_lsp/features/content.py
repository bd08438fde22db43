"""`workspace/textDocumentContent`: the text of a class, or of a source file in an archive."""

from lsprotocol import types

from classfile_lsp.protocol import uris
from classfile_lsp.session import Session


async def content(
    session: Session, params: types.TextDocumentContentParams
) -> types.TextDocumentContentResult:
    location, view = uris.parse(params.uri)
    text = await session.background(session.documents.latest(location).text, view)
    session.documents.fetched(location, view)
    return types.TextDocumentContentResult(text)
