"""From a file's bytes to its text, its classes, and each class's header and members."""

import codecs
import re
from typing import Final, NamedTuple

from classfile.assembly.parsing.words import split_words
from classfile.assembly.spelling import word_value
from classfile.format.model import MAGIC

_MARKS: Final = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MEMBER: Final = re.compile(r"\.(?:field|method)(?!\S).*")
_CLASS: Final = re.compile(r"\.(?:bytecode|class)(?!\S).*")
_BYTE_ORDER_MARK: Final = "\ufeff"


class ClassText(NamedTuple):
    name: str
    """Empty if it has no `.class` line."""
    line: int
    text: str


def decode_text(data: bytes) -> str:
    """UTF-8, unless the bytes show UTF-16 or UTF-32. A ValueError says what else they are."""
    if data.startswith((MAGIC, b"PK\3\4")):
        raise ValueError("this is not assembly text; 'classfile show --assembly' makes it")
    encoding = "utf-8-sig"
    if data[:2].count(0) == 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    for mark, marked in _MARKS:
        if data.startswith(mark):
            encoding = marked
            break
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        name = encoding.removesuffix("-sig").upper()
        raise ValueError(f"line {line} is not {name}; save the file as UTF-8") from None


def with_plain_lines(text: str) -> str:
    """Lines end as they do in LSP. Every word keeps its line and column."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if _BYTE_ORDER_MARK in text:  # Files that were joined have one at each start.
        text = ("\n" + text).replace("\n" + _BYTE_ORDER_MARK, "\n ")[1:]
    return text


def split_classes(text: str) -> list[ClassText]:
    """At least one. Each starts at its `.bytecode` line, or else at its `.class` line."""
    text = with_plain_lines(text)
    starts, names = [0], [""]
    declared = False
    for start, line in _lines_that_start(_CLASS, text):
        if declared:
            starts.append(start)
            names.append("")
        words = split_words(line)
        declared = words[0] == ".class"
        if declared and len(words) > 1:
            names[-1] = word_value(words[-1])
    pieces = _cut(text, starts)
    return [ClassText(names[n], pieces[n][0], pieces[n][1]) for n in range(len(names))]


def split_members(text: str) -> list[tuple[int, str]]:
    """The first line and the text of the header, and then of each member."""
    text = with_plain_lines(text)
    return _cut(text, [0, *[start for start, _ in _lines_that_start(_MEMBER, text)]])


def _lines_that_start(pattern: re.Pattern[str], text: str) -> list[tuple[int, str]]:
    """Looking for the directive is several times faster than looking at every line."""
    found: list[tuple[int, str]] = []
    for match in pattern.finditer(text):
        start = text.rfind("\n", 0, match.start()) + 1
        if not text[start : match.start()].strip():
            found.append((start, match.group()))
    return found


def _cut(text: str, starts: list[int]) -> list[tuple[int, str]]:
    pieces: list[tuple[int, str]] = []
    line = 0
    for number in range(len(starts)):
        end = starts[number + 1] if number + 1 < len(starts) else len(text)
        piece = text[starts[number] : end]
        pieces.append((line, piece))
        line += piece.count("\n")
    return pieces
