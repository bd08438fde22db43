"""Text from a class, made safe to show on one line."""

import re
from typing import Final

# Controls, line and paragraph separators, bidirectional controls and lone surrogates.
_UNSAFE: Final = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
)


def escape(text: str) -> str:
    r"""`text`, with whatever would break a line or mislead a reader written as \uXXXX."""
    if text.isprintable():
        return text
    return _UNSAFE.sub(_code_unit, text)


def _code_unit(match: re.Match[str]) -> str:
    return f"\\u{ord(match.group()):04x}"
