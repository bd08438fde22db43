"""Markdown in which text from a class stays text: it only ever stands in code spans and blocks."""

import re
from typing import Final

from classfile.format.escape import escape

_BACKTICKS: Final = re.compile("`+")
_LONGEST_SPAN: Final = 300
_LONGEST_LINE: Final = 2000


def code(text: str) -> str:
    text = _shortened(text, _LONGEST_SPAN)
    if not text:
        return "(empty)"
    fence = _fence(text, 1)
    # CommonMark drops one space at each end, which is how a backtick or space gets to stand there.
    padding = " " if text[0] in "` " or text[-1] in "` " else ""
    return f"{fence}{padding}{text}{padding}{fence}"


def block(*lines: str, language: str = "") -> str:
    # Neovim's hover takes any line that starts with three backticks for a fence, however long.
    shown = [
        re.sub(r"^(\s*)`", r"\1\\u0060", _shortened(line, _LONGEST_LINE), count=1) for line in lines
    ]
    text = "\n".join(shown)
    fence = _fence(text, 3)
    return f"{fence}{language}\n{text}\n{fence}"


def java(*lines: str) -> str:
    return block(*lines, language="java")


def paragraphs(*parts: str | None) -> str:
    return "\n\n".join(part for part in parts if part)


def bullets(items: list[str]) -> str:
    return "\n".join(f"- {item}" for item in items)


def _shortened(text: str, limit: int) -> str:
    return escape(text) if len(text) <= limit else escape(text[:limit]) + "…"


def _fence(text: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in _BACKTICKS.findall(text))])
