"""`workspace/textDocumentContent`: the text of a class, or of a source file in an archive."""

from lsprotocol import types

from classfile_lsp.session import Session


def content(
    session: Session, params: types.TextDocumentContentParams
) -> types.TextDocumentContentResult:
    return types.TextDocumentContentResult(session.documents.text(params.uri))
