"""The ways in which javap writes text from a class. Each leaves it safe to show."""

import re
from typing import Final

from classfile.format.escape import escape
from classfile.listing.phrases import keep

# Styles of writing.
BARE: Final = 0
LITERAL: Final = 1  # as between the quotes of a Java string
QUOTED: Final = 2  # as between the quotes around an odd name

_NEEDS_BACKSLASH: Final = re.compile(r"""[\t\n\r\x08\f"'\\]""")
_BACKSLASHED: Final = {
    "\t": r"\t",
    "\n": r"\n",
    "\r": r"\r",
    "\b": r"\b",
    "\f": r"\f",
    '"': r"\"",
    "'": r"\'",
    "\\": r"\\",
}
_ASCII_NAME: Final = re.compile(r"(?:[A-Za-z_$][A-Za-z0-9_$]*+/?)++")
_PLAIN_NAMES: Final[dict[str, list[str]]] = {}
_START_CATEGORIES: Final = ("Lu", "Ll", "Lt", "Lm", "Lo", "Nl", "Sc", "Pc")
_PART_CATEGORIES: Final = (*_START_CATEGORIES, "Nd", "Mn", "Mc", "Cf", "Cc")
_SEPARATING_CONTROLS: Final = "\t\n\v\f\r\x1c\x1d\x1e\x1f"


def styled(text: str, style: int) -> str:
    if style == LITERAL:
        return literal(text)
    if style == QUOTED:
        for special in '\\"\n\t':
            text = text.replace(special, _BACKSLASHED[special])
    return escape(text)


def literal(text: str) -> str:
    return text if is_tame(text) else escape(_NEEDS_BACKSLASH.sub(_backslashed, text))


def is_tame(text: str) -> bool:
    """Whether every style writes it as it is."""
    return text.isprintable() and "\\" not in text and '"' not in text and "'" not in text


def needs_quotes(name: str) -> bool:
    """Whether a name is anything but Java identifiers between slashes."""
    if name in _PLAIN_NAMES:
        return False
    if _ASCII_NAME.fullmatch(name) is not None:
        keep(_PLAIN_NAMES, name, [])
        return False
    if name.isascii() and name.isprintable():
        return True
    from unicodedata import category

    previous = "/"
    for character in name:
        if character != "/" or previous == "/":
            allowed = _START_CATEGORIES if previous == "/" else _PART_CATEGORIES
            if category(character) not in allowed or character in _SEPARATING_CONTROLS:
                return True
        previous = character
    return False


def java_length(text: str) -> int:
    """What `text` counts for in javap's columns: its length in UTF-16."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def _backslashed(match: re.Match[str]) -> str:
    return _BACKSLASHED[match.group()]
