"""The words of an assembly text by their place, and the labels and members that they name."""

import bisect
import re
from functools import cached_property
from typing import Final

from classfile.assembly import roles
from classfile.assembly.roles import Token
from classfile.assembly.tokens import MemberSpan, members, tokens
from classfile.explain.referents import Target
from classfile.format.descriptors import element_class

LABELS: Final = (roles.LABEL, roles.LABEL_DEFINITION)

_MEMBERS: Final = (roles.FIELD, roles.METHOD)
_CLASS_IN_DESCRIPTOR: Final = re.compile(r"L([^;<]+)")


class Words:
    def __init__(self, lines: list[str]) -> None:
        self.lines = lines
        self._text = "\n".join(lines)

    @cached_property
    def tokens(self) -> list[Token]:
        return tokens(self._text)

    @cached_property
    def members(self) -> list[MemberSpan]:
        return members(self._text)

    @property
    def class_name(self) -> str:
        return next((member.name for member in self.members if member.kind == "class"), "")

    def on_lines(self, first: int, last: int) -> list[Token]:
        start = bisect.bisect_left(self.tokens, first, key=_line)
        return self.tokens[start : bisect.bisect_right(self.tokens, last, key=_line)]

    def at(self, line: int, column: int) -> Token | None:
        """The word under a cursor, or else the one that ends there."""
        touching = [each for each in self.on_lines(line, line) if each.start <= column <= each.end]
        return touching[-1] if touching else None

    def member_at(self, line: int) -> MemberSpan | None:
        return next((member for member in reversed(self.members) if member.line <= line), None)

    def labels(self, line: int) -> list[Token]:
        """Each definition and use of a label in the method at `line`."""
        member = self.member_at(line)
        within = self.on_lines(member.line, member.end_line) if member else []
        return [token for token in within if token.role in LABELS]

    def same_label(self, label: Token) -> list[Token]:
        return [token for token in self.labels(label.line) if token.value == label.value]

    def target(self, token: Token, column: int) -> Target | None:
        """The class or member that a word names; in a descriptor, the class at `column`."""
        if token.role == roles.CLASS:
            name = element_class(token.value)
            return Target(name) if name else None
        if token.role == roles.DESCRIPTOR:
            for found in _CLASS_IN_DESCRIPTOR.finditer(token.value):
                if found.start() <= column - token.start <= found.end():
                    return Target(found[1])
        if token.role not in _MEMBERS:
            return None
        row = self.on_lines(token.line, token.line)
        at = row.index(token)
        descriptor = next((t.value for t in row[at:] if t.role == roles.DESCRIPTOR), "")
        if at and row[at - 1].role == roles.CLASS:
            return Target(row[at - 1].value, token.value, descriptor)
        member = self.member_at(token.line)
        declares = member is not None and member.line == token.line
        return Target(self.class_name, token.value, descriptor) if declares else None

    def name_of(self, member: MemberSpan) -> Token | None:
        row = self.on_lines(member.line, member.line)
        return next((token for token in row if token.role in (roles.CLASS, *_MEMBERS)), None)

    def declaration(self, target: Target) -> Token | None:
        """Where the text itself declares a target."""
        if target.owner == self.class_name:
            for member in self.members:
                named = ("", "") if member.kind == "class" else (member.name, member.descriptor)
                if named == target[1:]:
                    return self.name_of(member)
        return None


def _line(token: Token) -> int:
    return token.line
