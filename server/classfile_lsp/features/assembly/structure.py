"""Outline, folding and colours."""

from typing import Final

from lsprotocol import types

from classfile.assembly import roles
from classfile.assembly.tokens import MemberSpan
from classfile_lsp.answers import shown
from classfile_lsp.features.assembly.asked import Asked
from classfile_lsp.protocol.legend import TOKEN_MODIFIERS, TOKEN_TYPES
from classfile_lsp.protocol.symbol_kinds import member_kind
from classfile_lsp.session import Session

_NAMES: Final = {
    roles.DIRECTIVE: "macro",
    roles.OPCODE: "keyword",
    roles.KEYWORD: "keyword",
    roles.FLAG: "modifier",
    roles.LABEL_DEFINITION: "label",
    roles.LABEL: "label",
    roles.CLASS: "class",
    roles.FIELD: "property",
    roles.METHOD: "method",
    roles.DESCRIPTOR: "type",
    roles.NAME: "variable",
    roles.STRING: "string",
    roles.NUMBER: "number",
    roles.SLOT: "parameter",
    roles.COMMENT: "comment",
}
_TYPES: Final = {role: TOKEN_TYPES.index(name) for role, name in _NAMES.items()}
_DECLARATION: Final = 1 << TOKEN_MODIFIERS.index("declaration")


def outline(session: Session, params: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
    asked = Asked(session, params.text_document)
    symbols: list[types.DocumentSymbol] = []
    inside = symbols
    for member in asked.words.members:
        symbol = _symbol(asked, member)
        if member.kind == "class":
            symbols.append(symbol)
            inside = symbol.children = []
        else:
            inside.append(symbol)
            if inside is not symbols:
                symbols[-1].range.end = symbol.range.end
    return symbols


def folding(session: Session, params: types.FoldingRangeParams) -> list[types.FoldingRange]:
    members = Asked(session, params.text_document).words.members
    return [types.FoldingRange(m.line, m.end_line) for m in members if m.end_line > m.line]


async def colours(session: Session, params: types.SemanticTokensParams) -> types.SemanticTokens:
    asked = Asked(session, params.text_document)
    return await session.background(_encode, asked, 0, len(asked.text.lines))


def colours_in_range(
    session: Session, params: types.SemanticTokensRangeParams
) -> types.SemanticTokens:
    asked, end = Asked(session, params.text_document), params.range.end
    return _encode(asked, params.range.start.line, end.line - (end.character == 0))


def _symbol(asked: Asked, member: MemberSpan) -> types.DocumentSymbol:
    positions, name = asked.text.positions, asked.words.name_of(member)
    kind = member_kind(member.name, 0, member.kind == "method")
    return types.DocumentSymbol(
        name=shown(member.name),
        detail=shown(member.descriptor) if member.descriptor else None,
        kind=types.SymbolKind.Class if member.kind == "class" else kind,
        range=positions.whole_lines(member.line, member.end_line),
        selection_range=asked.range_of(name) if name else positions.range(member.line, 0, 0),
    )


def _encode(asked: Asked, first: int, last: int) -> types.SemanticTokens:
    lines, character = asked.text.lines, asked.text.positions.character
    data: list[int] = []
    last_line = last_start = 0
    for line, start, end, role, _ in asked.words.on_lines(first, last):
        if not lines[line].isascii():
            start, end = character(line, start), character(line, end)
        gap = start - last_start if line == last_line else start
        modifiers = _DECLARATION if role == roles.LABEL_DEFINITION else 0
        data += (line - last_line, gap, end - start, _TYPES[role], modifiers)
        last_line, last_start = line, start
    return types.SemanticTokens(data)
