"""A constant pool that only grows, with the bootstrap methods that go with it."""

from typing import Final

from classfile.assembly.bootstraps import in_order_of_need, sound_rows
from classfile.assembly.problems import LimitError
from classfile.format import constants as c
from classfile.format.model import POOL_COUNT_OFFSET, ClassFile

MAX_U2: Final = 0xFFFF
_U1: Final = [bytes([value]) for value in range(256)]
_U2_KEPT: Final = 1024
_U2: Final = [value.to_bytes(2, "big") for value in range(_U2_KEPT)]
_LEVELS: Final = (
    (c.UTF8, c.INTEGER, c.FLOAT, c.LONG, c.DOUBLE),
    (c.CLASS, c.STRING, c.METHOD_TYPE, c.MODULE, c.PACKAGE, c.NAME_AND_TYPE),
    (c.FIELDREF, c.METHODREF, c.INTERFACE_METHODREF),
    (c.METHOD_HANDLE,),
)
"""A constant names only those of the levels before its own."""


def u1(value: int) -> bytes:
    return _U1[value]


def u2(value: int) -> bytes:
    return _U2[value] if value < _U2_KEPT else _U1[value >> 8] + _U1[value & 0xFF]


def u4(value: int) -> bytes:
    return u2(value >> 16 & MAX_U2) + u2(value & MAX_U2)


def counted(items: list[bytes]) -> bytes:
    if len(items) > MAX_U2:
        raise LimitError(
            f"a table holds at most 65,535 rows, and this one would have {len(items):,}"
        )
    return u2(len(items)) + b"".join(items)


def attribute_info(name_index: int, content: bytes) -> bytes:
    return u2(name_index) + u4(len(content)) + content


class PoolWriter:
    """Each method gives the index of the first constant with that value, adding one if need be."""

    __slots__ = ("_entries", "_indices", "_row_numbers", "count", "old_rows", "rows")

    def __init__(self, original: ClassFile | None = None) -> None:
        self.count = 1
        self.rows: list[bytes] = []
        """Those of BootstrapMethods."""
        self._entries: list[bytes] = []
        self._indices: dict[bytes, int] = {}
        self._row_numbers: dict[bytes, int] = {}
        if original is not None:
            self.count = original.pool.size
            self._entries.append(original.data[POOL_COUNT_OFFSET + 2 : original.pool.end])
            self._adopt(original)
        self.old_rows: int = len(self.rows)

    def written(self) -> bytes:
        return u2(self.count) + b"".join(self._entries)

    def add(self, tag: int, content: bytes) -> int:
        entry = _U1[tag] + content
        index = self._indices.get(entry, 0)
        if not index:
            index = self.count
            count = index + (2 if tag == c.LONG or tag == c.DOUBLE else 1)
            if count > MAX_U2:
                raise LimitError("the constant pool is full: it holds at most 65,534 entries")
            self.count = count
            self._indices[entry] = index
            self._entries.append(entry)
        return index

    def utf8(self, raw: bytes) -> int:
        if len(raw) > MAX_U2:
            raise LimitError(f"this text takes {len(raw):,} bytes; a constant holds at most 65,535")
        return self.add(c.UTF8, u2(len(raw)) + raw)

    def named(self, tag: int, raw: bytes) -> int:
        """A Class, String, MethodType, Module or Package."""
        return self.add(tag, u2(self.utf8(raw)))

    def pair(self, tag: int, first: int, second: int) -> int:
        return self.add(tag, u2(first) + u2(second))

    def row(self, content: bytes) -> int:
        number = self._row_numbers.get(content, -1)
        if number < 0:
            number = self._row_numbers[content] = self.reserve_row()
            self.rows[number] = content
        return number

    def reserve_row(self) -> int:
        if len(self.rows) == MAX_U2:
            raise LimitError("a class has at most 65,535 bootstrap methods")
        self.rows.append(bytes(4))
        return len(self.rows) - 1

    def _adopt(self, cf: ClassFile) -> None:
        """A pool may hold a value twice, so each entry is known by the first of those it names."""
        pool, data = cf.pool, cf.data
        by_tag: dict[int, list[int]] = {}
        for index in range(1, pool.size):
            by_tag.setdefault(pool.tags[index], []).append(index)
        firsts: dict[int, int] = {}
        for level in range(len(_LEVELS)):
            for tag in _LEVELS[level]:
                size = c.ENTRY_SIZES[tag]
                for index in by_tag.get(tag, []):
                    at = pool.offsets[index]
                    end = at + size + (data[at + 1] << 8 | data[at + 2] if tag == c.UTF8 else 0)
                    entry = data[at:end]
                    if level and firsts:
                        entry = _renumbered(entry, 2 if tag == c.METHOD_HANDLE else 1, firsts)
                    self._know(entry, index, firsts)
        self._adopt_dynamic(
            cf, by_tag.get(c.DYNAMIC, []) + by_tag.get(c.INVOKE_DYNAMIC, []), firsts
        )

    def _adopt_dynamic(self, cf: ClassFile, indices: list[int], firsts: dict[int, int]) -> None:
        pool, rows = cf.pool, sound_rows(cf)
        users: dict[int, list[int]] = {}
        for index in indices:
            users.setdefault(pool.first(index), []).append(index)
        self.rows = [
            cf.data[r.offset : r.offset + 4 + 2 * len(r.bootstrap_arguments)] for r in rows
        ]
        for number in in_order_of_need(cf, rows):
            row = self.rows[number]
            content = _renumbered(row[:2], 0, firsts) + _renumbered(row[2:], 2, firsts)
            first = self._row_numbers.setdefault(content, number)
            for index in users.get(number, []):
                entry = _U1[pool.tags[index]] + u2(first) + u2(pool.second(index))
                self._know(_renumbered(entry, 3, firsts), index, firsts)

    def _know(self, entry: bytes, index: int, firsts: dict[int, int]) -> None:
        first = self._indices.setdefault(entry, index)
        if first != index:
            firsts[index] = first


def _renumbered(content: bytes, start: int, firsts: dict[int, int]) -> bytes:
    """`content` consists of pool indices from `start` on."""
    parts = [content[:start]]
    for at in range(start, len(content), 2):
        index = content[at] << 8 | content[at + 1]
        parts.append(u2(firsts.get(index, index)))
    return b"".join(parts)
