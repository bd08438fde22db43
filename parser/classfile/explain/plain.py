"""Our own Markdown as plain text, for a client that would show the marks."""

import re
from typing import Final

_FENCE: Final = re.compile(r"`{3,}\w*")
_MARK: Final = re.compile(
    r"(?<!`)(?P<ticks>`+)(?!`)(?P<code>.+?)(?<!`)(?P=ticks)(?!`)"
    r"|\[(?P<label>[^\]`]*)\]\([^)]*\)"
    r"|\\(?P<escaped>[^\w\s])"
    r"|\*\*|(?<![\w*])\*(?=\w)|(?<=[\w.)])\*(?![\w*])|^#+ "
)


def plain_text(markdown: str) -> str:
    lines = []
    fence = ""
    for line in markdown.split("\n"):
        if fence and line == fence:
            fence = ""
        elif fence:
            lines.append(line)
        elif _FENCE.fullmatch(line):
            fence = "`" * line.count("`")
        else:
            lines.append(_MARK.sub(_unmarked, line))
    return "\n".join(lines)


def _unmarked(mark: re.Match[str]) -> str:
    code = mark["code"]
    if code is None:
        return mark["label"] or mark["escaped"] or ""
    return code[1:-1] if code[0] == code[-1] == " " and code.strip() else code
