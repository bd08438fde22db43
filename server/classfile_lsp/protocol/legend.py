"""The semantic token types and modifiers that the server uses. All are LSP's own."""

from lsprotocol import types

TOKEN_TYPES = (
    "namespace",
    "class",
    "type",
    "typeParameter",
    "method",
    "property",
    "variable",
    "parameter",
    "keyword",
    "modifier",
    "string",
    "number",
    "comment",
    "enumMember",
    "label",
    "macro",
)
TOKEN_MODIFIERS = ("declaration", "static")

LEGEND = types.SemanticTokensLegend(TOKEN_TYPES, TOKEN_MODIFIERS)
