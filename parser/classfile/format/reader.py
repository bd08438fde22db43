"""Bytes to a ClassFile. Reading never raises: it gives what it could decode, and the problems."""

from typing import Final

from classfile.format.attribute import ContentReader
from classfile.format.constants import DAMAGED, DOUBLE, ENTRY_SIZES, LONG, UNUSABLE, UTF8
from classfile.format.layout import Cell
from classfile.format.limits import MAX_CLASS_SIZE
from classfile.format.model import MAGIC, NOT_READ, POOL_COUNT_OFFSET, ClassFile, Member
from classfile.format.pool import ConstantPool
from classfile.format.problems import (
    BAD_MAGIC,
    NOT_A_CLASS,
    POOL_TAG,
    TOO_LARGE,
    TRAILING_BYTES,
    TRUNCATED,
    Problem,
    count_of,
)
from classfile.format.sniff import changed_line_ends, other_kind_of_file
from classfile.format.structures import IN_CLASS, IN_FIELD, IN_METHOD

_ONE_TAG_OF_EACH_SIZE: Final = tuple(
    {size: tag for tag, size in enumerate(ENTRY_SIZES) if size}.values()
)


def read_class(data: bytes) -> ClassFile:
    if len(data) > MAX_CLASS_SIZE:
        message = f"the file has {len(data):,} bytes; the limit for a class file is 64 MiB"
        return _unread(data, TOO_LARGE, message)
    cf = _read(data)
    if data.startswith(MAGIC) and not cf.file_problems:
        return cf
    cause = other_kind_of_file(data)
    if cause is not None:
        return _unread(data, NOT_A_CLASS, cause)
    if data.startswith(MAGIC) or MAGIC.startswith(data):
        return _recover(cf)
    message = f"the file starts with {data[:4].hex().upper()}, but a class starts with CAFEBABE"
    if not cf.complete:
        return _unread(data, NOT_A_CLASS, f"this is not a class file: {message}")
    cf.file_problems.insert(0, Problem(BAD_MAGIC, 0, message))
    return cf


def _unread(data: bytes, kind: str, message: str) -> ClassFile:
    cf = ClassFile(data)
    cf.file_problems.append(Problem(kind, 0, message))
    return cf


def _recover(cf: ClassFile) -> ClassFile:
    """Look for the one fault that explains a derailed reading, so that all else can be shown.

    A guess is taken only if the file then reads to exactly its last byte.
    """
    data = cf.data
    if cf.file_problems[0].kind == POOL_TAG:
        for tag in (UTF8, *_ONE_TAG_OF_EACH_SIZE):
            guess = _read(data, stand_in_tag=tag)
            if guess.complete and len(guess.file_problems) == 1:
                return guess
    elif cf.fields_offset != NOT_READ:
        guess = _read(data, trust_content=True)
        if not guess.file_problems:
            return guess
    # A byte lost among the last attributes cannot be told from a file that is one byte short.
    derailed_by = cf.end if cf.attributes_offset == NOT_READ else cf.attributes_offset
    cause = changed_line_ends(data, derailed_by, _reads_cleanly)
    return cf if cause is None else _unread(data, NOT_A_CLASS, cause)


def _reads_cleanly(data: bytes) -> bool:
    cf = _read(data)
    return not cf.file_problems and not cf.problems


def _read(data: bytes, stand_in_tag: int = UNUSABLE, trust_content: bool = False) -> ClassFile:
    cf = ClassFile(data)
    if len(data) >= POOL_COUNT_OFFSET:
        cf.minor_version = data[4] << 8 | data[5]
        cf.major_version = data[6] << 8 | data[7]
        cf.end = POOL_COUNT_OFFSET
    if len(data) < POOL_COUNT_OFFSET + 2:
        _cut_short(cf, "the header")
        return cf
    if not _read_pool(cf, stand_in_tag):
        return cf
    reader = ContentReader(cf.pool, cf.major_version, cf.pool.end, len(data), 0)
    reader.trust_content = trust_content
    _read_after_pool(cf, reader)
    cf.end = reader.position
    cf.complete = not reader.stopped
    if reader.stopped:
        _cut_short(cf, reader.wanted)
    elif cf.end < len(data):
        extra = count_of(len(data) - cf.end, "more byte")
        message = f"the class ends at byte {cf.end}, but the file has {extra}"
        cf.file_problems.append(Problem(TRAILING_BYTES, cf.end, message))
    return cf


def _cut_short(cf: ClassFile, wanted: str) -> None:
    size = len(cf.data)
    message = f"the file is truncated: it ends at byte {size}, in {wanted}"
    cf.file_problems.append(Problem(TRUNCATED, size, message))


def _read_pool(cf: ClassFile, stand_in_tag: int) -> bool:
    """Find every entry. The first of no known kind is taken to be as long as a `stand_in_tag`."""
    data = cf.data
    limit = len(data)
    count = data[POOL_COUNT_OFFSET] << 8 | data[POOL_COUNT_OFFSET + 1]
    at = POOL_COUNT_OFFSET + 2
    tags = [UNUSABLE]
    offsets = [0]
    index = 1
    while index < count and at < limit:
        tag = shape = data[at]
        size = ENTRY_SIZES[tag]
        if size == 0:
            message = f"constant #{index} has tag {tag} at byte {at}, which is no kind of constant"
            cf.file_problems.append(Problem(POOL_TAG, at, message))
            tag, shape, stand_in_tag = DAMAGED, stand_in_tag, UNUSABLE
            size = ENTRY_SIZES[shape]
            if size == 0:
                break
        if shape == UTF8 and at + 3 <= limit:
            size += data[at + 1] << 8 | data[at + 2]
        if at + size > limit:
            break
        tags.append(tag)
        offsets.append(at)
        index += 1
        if LONG <= shape <= DOUBLE:
            tags.append(UNUSABLE)
            offsets.append(at)
            index += 1
        at += size
    cf.pool = ConstantPool(data, count, bytes(tags), offsets, at)
    cf.end = at
    if index < count and not cf.file_problems:
        _cut_short(cf, f"constant #{index} of {count - 1}")
    return index >= count


def _read_after_pool(cf: ClassFile, reader: ContentReader) -> None:
    if reader.position + 6 > reader.limit:
        reader.run_out("the class's flags, name and superclass")
        return
    cf.access_flags_offset = reader.position
    cf.access_flags = reader.number(2, "access_flags")
    cf.this_class = reader.number(2, "this_class")
    cf.super_class = reader.number(2, "super_class")
    cf.interfaces_offset = _section(reader)
    for _ in range(reader.number(2, "interfaces_count")):
        cell = Cell(reader.position, reader.number(2, "interfaces"))
        if reader.stopped:
            return
        cf.interfaces.append(cell)
    cf.fields_offset = _section(reader)
    cf.fields = _read_members(reader, "field", IN_FIELD)
    cf.methods_offset = _section(reader)
    cf.methods = _read_members(reader, "method", IN_METHOD)
    cf.attributes_offset = _section(reader)
    cf.attributes = reader.attributes(IN_CLASS)


def _section(reader: ContentReader) -> int:
    return NOT_READ if reader.stopped or reader.position + 2 > reader.limit else reader.position


def _read_members(reader: ContentReader, noun: str, place: str) -> list[Member]:
    members: list[Member] = []
    count = reader.number(2, f"{noun}s_count")
    for number in range(1, count + 1):
        if reader.position + 6 > reader.limit:
            reader.run_out(f"{noun} {number} of {count}")
            break
        member = Member(reader.pool, reader.position)
        members.append(member)
        reader.position = member.end
        member.attributes = reader.attributes(place)
        member.end = reader.position
        if reader.stopped:
            reader.wanted += f" ({noun} {number} of {count})"
            break
    return members
