"""Finds the text that a byte of an assembled class was made from."""

import bisect
from typing import Final, TypeAlias

from classfile.assembly.parsing.attributes import Piece
from classfile.assembly.parsing.parts import Part
from classfile.assembly.parsing.words import split_words, word_spans
from classfile.assembly.spelling import string_text
from classfile.assembly.tokens import part_tokens
from classfile.format import constants as c
from classfile.format.attribute import HEADER_SIZE, Attribute
from classfile.format.model import POOL_COUNT_OFFSET, ClassFile, Member
from classfile.format.structures import CODE_START, Code

Span: TypeAlias = tuple[int, int, int]
"""A line, and the columns at which something starts and ends."""

_HANDLER_SIZE: Final = 8


def line_span(part: Part, line: int) -> Span:
    """A line's words, without its comment."""
    text = part.lines[line]
    spans = word_spans(text)[: len(split_words(text))]
    return (line, spans[0][0], spans[-1][1]) if spans else (line, 0, 0)


def item_span(cf: ClassFile, part: Part, member: Member | None, offset: int) -> Span | None:
    """Within the part that holds `offset`. None for the pool and the bootstrap methods."""
    if member is not None:
        line = 0 if part.problems else _member_line(part, member, offset)
        return line_span(part, line)
    bootstraps = cf.attribute("BootstrapMethods")
    if POOL_COUNT_OFFSET + 2 <= offset < cf.pool.end:
        return None
    if bootstraps is not None and bootstraps.offset <= offset < bootstraps.end:
        return None
    item = -1 if offset < POOL_COUNT_OFFSET else offset - cf.access_flags_offset
    line = part.head_lines.get(item, part.head_lines.get(0, 0))
    return line_span(part, _attribute_line(cf.attributes, part.attributes, offset, line))


def _member_line(part: Part, member: Member, offset: int) -> int:
    parsed, code = part.code, member.code
    if parsed is None or not isinstance(code, Code):
        return _attribute_line(member.attributes, part.attributes, offset, 0)
    pc = offset - code.offset - CODE_START
    if 0 <= pc < len(code.code):
        return parsed.lines[min(bisect.bisect_right(parsed.pcs, pc), len(parsed.lines)) - 1]
    row = (pc - len(code.code) - 2) // _HANDLER_SIZE
    if 0 <= row < len(parsed.handlers.rows):
        return parsed.handlers.rows[row][1]
    line = _attribute_line(member.attributes, part.attributes, offset, 0)
    return _attribute_line(code.attributes, parsed.attributes, offset, line)


def _attribute_line(
    attributes: list[Attribute], pieces: list[Piece], offset: int, other: int
) -> int:
    """Kept attributes may stand in another order than the text's, but not those of one name."""
    for attribute in attributes:
        if attribute.offset <= offset < attribute.end:
            number = [a for a in attributes if a.name == attribute.name].index(attribute)
            namesakes = [piece for piece in pieces if piece.name == attribute.name]
            if number < len(namesakes):
                piece = namesakes[number]
                position = offset - attribute.offset - HEADER_SIZE
                row = bisect.bisect_left(piece.rows, (position + 1, 0))
                return piece.rows[row - 1][1] if row else piece.line
    return other


class ConstantPlaces:
    """For a constant or bootstrap method: the first instruction that needs it, or a word for it."""

    def __init__(
        self, cf: ClassFile, methods: list[tuple[int, Part]], parts: list[tuple[int, Part]]
    ) -> None:
        """Each part comes after its first line. `methods` are those of `cf`."""
        self._cf = cf
        self._parts = parts
        self._rows = cf.bootstrap_methods
        self._users: dict[int, tuple[int, Part, Member, int]] = {}
        """By a constant's index, or by -1 less the number of a bootstrap method."""
        self._words: dict[str, Span | None] = {}
        for (first, part), member in zip(methods, cf.methods, strict=True):
            code = member.code
            for instruction in member.instructions:
                if code is not None and instruction.op.uses_pool:
                    offset = code.offset + CODE_START + instruction.pc
                    self._spread(instruction.operand, (first, part, member, offset))

    def span(self, offset: int) -> Span | None:
        pool = self._cf.pool
        if offset < pool.end:
            key = max(bisect.bisect_right(pool.offsets, offset) - 1, 1)
        else:
            key = -max(bisect.bisect_right([row.offset for row in self._rows], offset), 1)
        if key in self._users:
            first, part, member, at = self._users[key]
            line, start, end = line_span(part, _member_line(part, member, at))
            return first + line, start, end
        for _ in range(4):  # From a bootstrap method to its handle, its member, and a name.
            named = self._named_by(key)
            is_member = c.FIELDREF <= pool.tag(key) <= c.INTERFACE_METHODREF
            key = named[1 if is_member else 0] if named else key
        text = pool.utf8(key)
        if text is not None and text not in self._words:
            self._words[text] = self._word(text)
        return None if text is None else self._words[text]

    def _word(self, text: str) -> Span | None:
        escaped = string_text(text)[1:-1]
        for first, part in self._parts:
            if text in part.text or escaped in part.text or not text.isprintable():
                for token in part_tokens(part.text, part is self._parts[0][1]):
                    if token.value == text:
                        return first + token.line, token.start, token.end
        return None

    def _spread(self, index: int, user: tuple[int, Part, Member, int]) -> None:
        pending = [index]
        while pending:
            key = pending.pop()
            if key not in self._users:
                self._users[key] = user
                pending += self._named_by(key)

    def _named_by(self, key: int) -> list[int]:
        pool = self._cf.pool
        if key < 0:
            rows = self._rows[-1 - key : -key]
            handles = [row.bootstrap_method_ref for row in rows]
            return handles + [cell.value for row in rows for cell in row.bootstrap_arguments]
        tag = pool.tag(key)
        if tag <= c.DOUBLE or tag == c.DAMAGED:
            return []
        if tag == c.METHOD_HANDLE:
            return [pool.second(key)]
        if tag == c.DYNAMIC or tag == c.INVOKE_DYNAMIC:
            return [pool.second(key), -1 - pool.first(key)]
        return [pool.first(key), pool.second(key)] if c.ENTRY_SIZES[tag] == 5 else [pool.first(key)]
