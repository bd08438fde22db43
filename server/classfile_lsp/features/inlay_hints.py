"""`textDocument/inlayHint`: at the end of an instruction's line, so that columns stay aligned."""

from lsprotocol import types

from classfile.explain.hints import Hinter
from classfile.listing import kinds
from classfile_lsp.features.hover import subject_of
from classfile_lsp.session import Session
from classfile_lsp.workspace.document import Document


async def inlay_hints(session: Session, params: types.InlayHintParams) -> list[types.InlayHint]:
    document = session.document(params.text_document.uri)
    hinter = Hinter(subject_of(session.project, document), session.settings.inlay_hints)
    return await session.background(_hints, document, hinter, params.range)


def _hints(document: Document, hinter: Hinter, wanted: types.Range) -> list[types.InlayHint]:
    hints = []
    for span in document.listing.spans_in(wanted.start.line, wanted.end.line):
        if span.kind == kinds.INSTRUCTION and span.member is not None:
            position = document.positions.line_end(span.line)
            if position <= wanted.end:
                hints += [
                    types.InlayHint(position, label, padding_left=True)
                    for label in hinter.labels(span.member, span.pc)
                ]
    return hints
