"""The words of a text with their roles, and its members. Both work on a text with errors."""

import functools
from typing import NamedTuple

from classfile.assembly import roles
from classfile.assembly.parsing.constants import Scope
from classfile.assembly.parsing.parts import parse_header, parse_member
from classfile.assembly.parsing.words import word_spans
from classfile.assembly.pool_writer import PoolWriter
from classfile.assembly.roles import Token
from classfile.assembly.texts import split_members


class MemberSpan(NamedTuple):
    kind: str
    """The role of its name: CLASS for the header, FIELD or METHOD."""
    name: str
    descriptor: str
    line: int
    end_line: int
    """The last that is not blank."""


def tokens(text: str) -> list[Token]:
    """In order. The words that follow an error in their statement have none."""
    found: list[Token] = []
    for number, (first, piece) in enumerate(split_members(text)):
        for token in part_tokens(piece, number == 0):
            found.append(Token(first + token.line, token.start, token.end, token.role, token.value))
    return found


def members(text: str) -> list[MemberSpan]:
    """The header, and then each field and method."""
    found: list[MemberSpan] = []
    for number, (first, piece) in enumerate(split_members(text)):
        is_field = piece.lstrip().startswith(".field")
        kind = roles.CLASS if number == 0 else roles.FIELD if is_field else roles.METHOD
        own = part_tokens(piece if number == 0 else piece.partition("\n")[0], number == 0)
        name = next((token for token in own if token.role == kind), Token(0, 0, 0, kind, ""))
        descriptor = own[own.index(name) + 1 :][:1] if number and name.value else []
        last = first + piece.rstrip().count("\n")
        text = descriptor[0].value if descriptor and descriptor[0].role == roles.DESCRIPTOR else ""
        found.append(MemberSpan(kind, name.value, text, first + name.line, last))
    return found


@functools.lru_cache(maxsize=4096)
def part_tokens(text: str, is_header: bool) -> list[Token]:
    """Their lines count from the part's first."""
    found: list[Token] = []
    scope = Scope(PoolWriter())
    scope.undefined = {}
    part = parse_header(text, scope, found) if is_header else parse_member(text, scope, found)
    for number, line in enumerate(part.lines):
        if "//" in line:
            start, end = word_spans(line)[-1]
            if line.startswith("//", start):
                found.append(Token(number, start, end, roles.COMMENT, line[start:end]))
    return sorted(set(found))
