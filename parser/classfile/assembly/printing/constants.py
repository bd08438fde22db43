"""Pool entries as values. What has no such spelling raises DamagedClassError."""

from typing import Final

from classfile.assembly.bootstraps import in_order_of_need, rows_behind, sound_rows
from classfile.assembly.keywords import MEMBER_KINDS, flag_words
from classfile.assembly.numbers import number_text
from classfile.assembly.problems import DamagedClassError
from classfile.assembly.spelling import (
    descriptor_text,
    malformed_text,
    name_text,
    punctuated_text,
    string_text,
)
from classfile.format import constants as c
from classfile.format import mutf8
from classfile.format.flags import FlagSet, unassigned_bits
from classfile.format.model import ClassFile
from classfile.format.pool import ConstantPool
from classfile.format.structures import BootstrapMethod

# Ways to write a Utf8.
AS_NAME: Final = 0
AS_DESCRIPTOR: Final = 1
AS_PUNCTUATED: Final = 2
AS_STRING: Final = 3

_MEMBER_WORDS: Final = {tag: word for word, tag in MEMBER_KINDS.items()}
_LONGEST_IN_PLACE: Final = 2000
"""A longer bootstrap method gets a name, since thousands of instructions may share it."""


def flag_text(flag_set: FlagSet, value: int) -> list[str]:
    words = [word for word, mask in flag_words(flag_set).items() if value & mask]
    others = unassigned_bits(flag_set, value)
    return [*words, f"0x{others:04X}"] if others else words


class ConstantPrinter:
    __slots__ = ("_named", "_rows", "_texts", "_values", "cf", "pool")

    def __init__(self, cf: ClassFile) -> None:
        self.cf = cf
        self.pool: ConstantPool = cf.pool
        self._rows: list[BootstrapMethod] = sound_rows(cf)
        self._named: set[int] = set()
        self._texts: dict[int, str] = {}
        self._values: dict[int, str] = {}

    def bootstrap_lines(self) -> list[str]:
        """Names the rows that are arguments of others, or long. It comes before all other use."""
        cf, rows = self.cf, self._rows
        nested = {other for row in range(len(rows)) for other in rows_behind(cf, rows, row)}
        self._named = set(nested)
        lines: list[str] = []
        try:
            for number in in_order_of_need(cf, rows):
                text = self._row(number)
                if number in nested or len(text) > _LONGEST_IN_PLACE:
                    self._named.add(number)
                    lines.append(f".bootstrap B{number} {text}")
        except DamagedClassError:
            self._rows, self._values = [], {}
            return []
        return lines

    def spells_bootstraps(self) -> bool:
        attribute = self.cf.attribute("BootstrapMethods")
        return attribute is not None and (len(self._rows) > 0 or attribute.info == b"\0\0")

    def text(self, index: int, style: int) -> str:
        shown = self._texts.get(index << 2 | style)
        if shown is None:
            self._require(index, c.UTF8)
            text = self.pool.utf8(index) or ""
            raw = self.pool.raw_utf8(index)
            if not (raw.isascii() and text.isprintable()) and mutf8.first_fault(raw) >= 0:
                shown = malformed_text(raw)
            elif style == AS_NAME:
                shown = name_text(text)
            elif style == AS_DESCRIPTOR:
                shown = descriptor_text(text)
            else:
                shown = string_text(text) if style == AS_STRING else punctuated_text(text)
            self._texts[index << 2 | style] = shown
        return shown

    def of_tag(self, index: int, tag: int) -> str:
        """A constant where one of the kind `tag` is expected; with 0, any loadable one."""
        key = index << 5 | tag
        shown = self._values.get(key)
        if shown is None:
            shown = self._values[key] = self._spell(index, tag) if tag else self._loadable(index)
        return shown

    def name_and_descriptor(self, name: int, descriptor: int) -> str:
        return f"{self.text(name, AS_NAME)}:{self.text(descriptor, AS_DESCRIPTOR)}"

    def _spell(self, index: int, tag: int) -> str:
        pool = self.pool
        actual = pool.tag(index)
        if tag in _MEMBER_WORDS and actual in _MEMBER_WORDS:
            owner = self.of_tag(pool.first(index), c.CLASS)
            member = f"{owner}.{self.of_tag(pool.second(index), c.NAME_AND_TYPE)}"
            return member if actual == tag else f"{_MEMBER_WORDS[actual]} {member}"
        self._require(index, tag)
        if c.INTEGER <= tag <= c.DOUBLE:
            at = pool.offsets[index]
            return number_text(tag, pool.data[at + 1 : at + c.ENTRY_SIZES[tag]])
        first = pool.first(index)
        if tag == c.NAME_AND_TYPE:
            return self.name_and_descriptor(first, pool.second(index))
        if tag == c.METHOD_HANDLE:
            kind = c.REFERENCE_KINDS.get(first)
            if kind is None:
                raise DamagedClassError(f"#{index} is a method handle of no known kind")
            return f"{kind.name} {self.of_tag(pool.second(index), kind.tags[0])}"
        if tag == c.DYNAMIC or tag == c.INVOKE_DYNAMIC:
            if first >= len(self._rows):
                raise DamagedClassError(f"the bootstrap method of #{index} is missing or damaged")
            row = f"B{first}" if first in self._named else self._row(first)
            return f"{self.of_tag(pool.second(index), c.NAME_AND_TYPE)} {row}"
        if tag == c.STRING or tag == c.METHOD_TYPE:
            return self.text(first, AS_STRING if tag == c.STRING else AS_DESCRIPTOR)
        return self.text(first, AS_PUNCTUATED if tag == c.MODULE else AS_NAME)

    def _loadable(self, index: int) -> str:
        tag = self.pool.tag(index)
        if tag not in c.LOADABLE:
            raise DamagedClassError(f"#{index} is {self.pool.describe(index)}, which is no value")
        text = self.of_tag(index, tag)
        if tag == c.CLASS:
            return f"class {text}"
        return text if tag <= c.STRING else f"{c.CONSTANT_KINDS[tag].name} {text}"

    def _row(self, number: int) -> str:
        row = self._rows[number]
        handle = self.of_tag(row.bootstrap_method_ref, c.METHOD_HANDLE)
        arguments = [self.of_tag(cell.value, 0) for cell in row.bootstrap_arguments]
        return f"{handle} {{ {', '.join(arguments)} }}" if arguments else handle

    def _require(self, index: int, tag: int) -> None:
        if self.pool.tag(index) != tag:
            wanted = c.CONSTANT_KINDS[tag].name
            raise DamagedClassError(f"#{index} is {self.pool.describe(index)}; expected {wanted}")
