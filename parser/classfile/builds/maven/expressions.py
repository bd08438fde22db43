"""`${name}` in POMs and settings."""

import re
from collections.abc import Callable
from typing import Final

_EXPRESSION: Final = re.compile(r"\$\{([^}$]+)\}")
_MAX_DEPTH: Final = 64
_MAX_LENGTH: Final = 4096


class Expander:
    """What has no value, refers to itself or grows past all reason stays as it is written."""

    def __init__(self, value_of: Callable[[str], str | None]) -> None:
        self._value_of = value_of
        self._known: dict[str, str] = {}
        self._depth = 0

    def __call__(self, text: str) -> str:
        if "${" not in text or len(text) > _MAX_LENGTH:
            return text
        expanded = _EXPRESSION.sub(self._expanded, text)
        return expanded if len(expanded) <= _MAX_LENGTH else text

    def _expanded(self, match: re.Match[str]) -> str:
        name = match[1]
        if name not in self._known:
            self._known[name] = match[0]  # What a cycle finds when it comes back here.
            value = self._value_of(name)
            if value is not None and len(value) <= _MAX_LENGTH and self._depth < _MAX_DEPTH:
                self._depth += 1
                self._known[name] = self(value)
                self._depth -= 1
        return self._known[name]
