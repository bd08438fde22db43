"""`textDocument/semanticTokens`, for a whole document and for a range of its lines."""

from typing import Final

from lsprotocol import types

from classfile.listing import kinds
from classfile.listing.spans import Span
from classfile_lsp.protocol.legend import TOKEN_MODIFIERS, TOKEN_TYPES
from classfile_lsp.session import Session
from classfile_lsp.workspace.document import Document

_NAMES: Final = {
    kinds.POOL_INDEX: "variable",
    kinds.BOOTSTRAP_INDEX: "variable",
    kinds.PC: "label",
    kinds.LOCAL_SLOT: "parameter",
    kinds.LOCAL_NAME: "parameter",
    kinds.CLASS_NAME: "class",
    kinds.FIELD_NAME: "property",
    kinds.METHOD_NAME: "method",
    kinds.TYPE_VARIABLE: "typeParameter",
    kinds.MODULE_NAME: "namespace",
    kinds.PACKAGE_NAME: "namespace",
    kinds.SOURCE_FILE: "string",
    kinds.OPCODE: "keyword",
    kinds.FLAG: "enumMember",
    kinds.FLAGS: "number",
    kinds.ATTRIBUTE_NAME: "macro",
    kinds.CONSTANT_KIND: "type",
    kinds.REFERENCE_KIND: "enumMember",
    kinds.LINE_NUMBER: "number",
    kinds.KEYWORD: "keyword",
    kinds.PRIMITIVE: "type",
    kinds.NUMBER: "number",
    kinds.STRING: "string",
    kinds.BYTES: "number",
    kinds.COMMENT: "comment",
}
_TYPES: Final = {kind: TOKEN_TYPES.index(name) for kind, name in _NAMES.items()}
_MODIFIER: Final = TOKEN_TYPES.index("modifier")
_COMMENT: Final = TOKEN_TYPES.index("comment")
_DECLARATION: Final = 1 << TOKEN_MODIFIERS.index("declaration")


async def full(session: Session, params: types.SemanticTokensParams) -> types.SemanticTokens:
    document = session.document(params.text_document.uri)
    return await session.background(_encode, document, 0, len(document.listing.lines))


def in_range(session: Session, params: types.SemanticTokensRangeParams) -> types.SemanticTokens:
    document = session.document(params.text_document.uri)
    end = params.range.end
    return _encode(document, params.range.start.line, end.line - (end.character == 0))


def _encode(document: Document, first: int, last: int) -> types.SemanticTokens:
    lines, character = document.listing.lines, document.positions.character
    data: list[int] = []
    last_line = last_start = 0
    runs = document.listing.part_ranges(first, last)
    tokens = (each for run in runs for each in document.listing.tokens(*run, keep=len(runs) < 3))
    for line, start, end, span in tokens:
        token_type = _token_type(span, lines[line], start)
        if token_type is None or start == end:
            continue
        if not lines[line].isascii():
            start, end = character(line, start), character(line, end)
        gap = start - last_start if line == last_line else start
        modifiers = _DECLARATION if span.defines else 0
        data += (line - last_line, gap, end - start, token_type, modifiers)
        last_line, last_start = line, start
    return types.SemanticTokens(data)


def _token_type(span: Span, line: str, start: int) -> int | None:
    if span.kind == kinds.FLAG and not line.startswith("ACC_", start):
        return _MODIFIER
    token_type = _TYPES.get(span.kind)
    if token_type is None and span.within(kinds.COMMENT):
        return _COMMENT
    return token_type
