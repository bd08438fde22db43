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
from classfile.format.layout import POOL_INDEX
from classfile.format.model import POOL_COUNT_OFFSET, ClassFile, Member
from classfile.format.structures import CODE_START, Code

Span: TypeAlias = tuple[int, int, int]
"""A line, and the first and the last column but one."""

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


def constant_span(
    cf: ClassFile, methods: list[tuple[int, Part]], parts: list[tuple[int, Part]], offset: int
) -> Span | None:
    """The first instruction that needs the constant or bootstrap method, or else a word for it."""
    pool = cf.pool
    if offset < pool.end:
        index = max(bisect.bisect_right(pool.offsets, offset) - 1, 1)
        users = _users(cf, index, -1)
    else:
        rows = [row.offset for row in cf.bootstrap_methods]
        index, users = 0, _users(cf, 0, max(bisect.bisect_right(rows, offset) - 1, 0))
    for number in range(len(methods)):
        first, part = methods[number]
        member, code = cf.methods[number], cf.methods[number].code
        for instruction in member.instructions:
            if code is not None and instruction.op.uses_pool and instruction.operand in users:
                line = _member_line(part, member, code.offset + CODE_START + instruction.pc)
                _, start, end = line_span(part, line)
                return first + line, start, end
    for _ in range(3):  # From a handle to its member, to a name.
        named = _named_by(cf, index) if pool.tag(index) else []
        is_member = c.FIELDREF <= pool.tag(index) <= c.INTERFACE_METHODREF
        index = named[is_member] if named else index
    text = pool.utf8(index)
    if text is None:
        return None
    escaped = string_text(text)[1:-1]
    for first, part in parts:
        if text in part.text or escaped in part.text:
            for token in part_tokens(part.text, first == 0):
                if token.value == text:
                    return first + token.line, token.start, token.end
    return None


def _named_by(cf: ClassFile, index: int) -> list[int]:
    pool = cf.pool
    kind = c.CONSTANT_KINDS.get(pool.tags[index])
    if kind is None or kind.tag <= c.DOUBLE:
        return []
    return [
        pool.second(index) if number else pool.first(index)
        for number in range(len(kind.items))
        if kind.items[number][1].role == POOL_INDEX
    ]


def _users(cf: ClassFile, index: int, row: int) -> set[int]:
    """The constant `index`, and all that lead to it or to the bootstrap method `row`."""
    named_by: dict[int, list[int]] = {}
    for other in range(1, cf.pool.size):
        for named in _named_by(cf, other):
            named_by.setdefault(named, []).append(other)
        if c.DYNAMIC <= cf.pool.tags[other] <= c.INVOKE_DYNAMIC:
            named_by.setdefault(-1 - cf.pool.first(other), []).append(other)
    for number, method in enumerate(cf.bootstrap_methods):
        for named in [method.bootstrap_method_ref, *[a.value for a in method.bootstrap_arguments]]:
            named_by.setdefault(named, []).append(-1 - number)
    found: set[int] = set()
    pending = [index if row < 0 else -1 - row]
    while pending:
        current = pending.pop()
        if current not in found:
            found.add(current)
            pending += named_by.get(current, [])
    return found
