"""`textDocument/hover`."""

from lsprotocol import types

from classfile.explain.hover import explain
from classfile.explain.subject import Subject
from classfile_lsp.session import Session
from classfile_lsp.workspace.document import Document
from classfile_lsp.workspace.project import Project

_PATIENCE = 1.0  # With the first scan of a very large workspace.


async def hover(session: Session, params: types.HoverParams) -> types.Hover | None:
    document = session.document(params.text_document.uri)
    return await session.consult(_hover, session.project, document, params.position)


def subject_of(project: Project, document: Document) -> Subject:
    return Subject(
        document.cf,
        lambda: project.hierarchy(document, patience=_PATIENCE),
        document.reading.memo,
    )


def _hover(project: Project, document: Document, position: types.Position) -> types.Hover | None:
    span = document.span_at(position)
    explained = explain(subject_of(project, document), document.listing, span) if span else None
    if explained is None:
        return None
    content = types.MarkupContent(types.MarkupKind.Markdown, explained.markdown)
    return types.Hover(content, document.range_of(explained.span))
