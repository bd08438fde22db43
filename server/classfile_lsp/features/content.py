"""`workspace/textDocumentContent`: the text of a class, or of a source file in an archive."""

from lsprotocol import types

from classfile_lsp.protocol import uris
from classfile_lsp.session import Session


async def content(
    session: Session, params: types.TextDocumentContentParams
) -> types.TextDocumentContentResult:
    session.fetches_text = True
    location, view = uris.parse(params.uri)
    reading = session.documents.latest(location)
    text = await session.background(reading.text, view)
    session.documents.fetched(reading, view)
    return types.TextDocumentContentResult(text)
