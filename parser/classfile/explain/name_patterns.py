"""Names that a compiler makes up, each kind with what it means."""

import re

from classfile.explain.markdown import code


def meaning(patterns: dict[str, str], name: str) -> str | None:
    """The words for the first pattern that is the whole name, with its groups filled in as code."""
    for pattern, words in patterns.items():
        if match := re.fullmatch(pattern, name[:1000]):
            return words.format(*[code(group or "") for group in match.groups()])
    return None
