"""What a word of assembly text can be."""

from typing import Final, NamedTuple

DIRECTIVE: Final = "directive"
OPCODE: Final = "opcode"
KEYWORD: Final = "keyword"
FLAG: Final = "flag"
LABEL_DEFINITION: Final = "label-definition"
LABEL: Final = "label"
CLASS: Final = "class"
FIELD: Final = "field"
METHOD: Final = "method"
DESCRIPTOR: Final = "descriptor"
NAME: Final = "name"
STRING: Final = "string"
NUMBER: Final = "number"
SLOT: Final = "slot"
COMMENT: Final = "comment"


class Token(NamedTuple):
    line: int
    start: int
    end: int
    role: str
    value: str
    """Without quotes and escapes."""
