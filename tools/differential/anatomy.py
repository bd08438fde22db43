"""A class laid open for mutation: its items by part, and edits that keep its lengths true."""

from typing import NamedTuple

from classfile.format.attribute import Attribute
from classfile.format.constants import UTF8
from classfile.format.items import HEADING, INSTRUCTION, TEXT, VALUE, Item, items
from classfile.format.model import POOL_COUNT_OFFSET
from classfile.format.reader import read_class


class Row(NamedTuple):
    """A member, an attribute or a row of a table, with the count that includes it."""

    start: int
    end: int
    counter: Item
    is_attribute: bool


class Anatomy:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.cf = read_class(data)
        self.numbers: dict[str, list[Item]] = {}
        """By part: "header", "constant_pool", "fields", "methods" or an attribute's name."""
        self.rows: dict[str, list[Row]] = {}
        self.texts: list[Item] = []
        self.instructions: list[Item] = []
        self.attribute_counts: list[Item] = []
        self._gather(items(self.cf))

    def _gather(self, found: list[Item]) -> None:
        open_rows: list[tuple[Item, str, Item | None]] = []
        last_number: dict[int, Item] = {}
        for item in [*found, Item(HEADING, len(self.data), 0, 0, "end")]:
            while open_rows and open_rows[-1][0].depth >= item.depth:
                heading, part, count = open_rows.pop()
                if count is not None:
                    is_attribute = isinstance(heading.subject, Attribute)
                    row = Row(heading.offset, item.offset, count, is_attribute)
                    self.rows.setdefault(part, []).append(row)
            part = open_rows[-1][1] if open_rows else "header"
            count = last_number.get(item.depth)
            if count is not None and not _is_count(count):
                count = None
            if item.kind == HEADING:
                if isinstance(item.subject, Attribute):
                    part = item.subject.name or "unnamed"
                elif not open_rows:
                    part = item.name
                is_row = item.value >= 0 and item.name != "constant_pool"
                open_rows.append((item, part, count if is_row else None))
            elif item.kind == VALUE:
                self._add_number(item, part, count)
                if not item.name.endswith("]"):
                    last_number[item.depth] = item
            elif item.kind == TEXT:
                self.texts.append(item)
            elif item.kind == INSTRUCTION:
                self.instructions.append(item)

    def _add_number(self, item: Item, part: str, count: Item | None) -> None:
        self.numbers.setdefault(part, []).append(item)
        if item.name == "attributes_count":
            self.attribute_counts.append(item)
        elif item.name.endswith("]") and count is not None:
            row = Row(item.offset, item.offset + item.size, count, False)
            self.rows.setdefault(part, []).append(row)

    def indexes(self, *tags: int) -> list[int]:
        return [index for index, tag in enumerate(self.cf.pool.tags) if tag in tags]

    def with_bytes(self, offset: int, replacement: bytes) -> bytes:
        return self.data[:offset] + replacement + self.data[offset + len(replacement) :]

    def with_rows(self, count: Item, start: int, end: int, rows: bytes, more: int) -> bytes:
        """Put `rows` in place of a range, and mend the count and each enclosing length."""
        data = bytearray(self.data)
        _add_to(data, count.offset, count.size, more)
        for holder in self.cf.all_attributes():
            if holder.offset < count.offset < holder.end:
                _add_to(data, holder.offset + 2, 4, len(rows) - (end - start))
        data[start:end] = rows
        return bytes(data)

    def with_text(self, text: Item, replacement: bytes) -> bytes:
        rest = self.data[text.offset + text.size :]
        return self.data[: text.offset - 2] + len(replacement).to_bytes(2) + replacement + rest

    def with_constant(self, data: bytes, entry: bytes) -> bytes:
        """Add an entry to the pool of `data`, in which the pool is still where it was."""
        grown = bytearray(data)
        _add_to(grown, POOL_COUNT_OFFSET, 2, 1)
        grown[self.cf.pool.end : self.cf.pool.end] = entry
        return bytes(grown)


def utf8_entry(text: bytes) -> bytes:
    return bytes([UTF8]) + len(text).to_bytes(2) + text


def _is_count(item: Item) -> bool:
    return item.name.startswith("num") or (
        item.name.endswith(("_count", "_length")) and item.name != "attribute_length"
    )


def _add_to(data: bytearray, offset: int, size: int, amount: int) -> None:
    value = int.from_bytes(data[offset : offset + size]) + amount
    data[offset : offset + size] = (value % 256**size).to_bytes(size)
