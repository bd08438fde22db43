"""Pool entries by their values alone, written so that different values never read the same."""

import hashlib
import re
from typing import Final

from classfile.format import constants as c
from classfile.format import mutf8
from classfile.format.model import ClassFile
from classfile.listing.pooltext import COMMENT_NAMES, LONG_TEXT, PoolText
from classfile.listing.quoting import literal
from classfile.listing.writer import Writer

_PLAIN_NAME: Final = re.compile(r"""[^\s"\\.:,=]+""")
_PLAIN_TEXT: Final = re.compile(r"""[^\s"\\,=]+""")
_USUAL_NANS: Final = ("7fc00000", "7ff8000000000000")
_MOST_ARGUMENTS_INLINE: Final = 32


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


class Meanings(PoolText):
    """Bootstrap methods go by a digest of their content, since they can share and form cycles."""

    def __init__(self, cf: ClassFile) -> None:
        super().__init__(cf, Writer())
        self.bootstraps: dict[str, list[str]] = {}
        """The lines of each bootstrap method that was named by its digest."""
        self._rows = cf.bootstrap_methods
        self._digests: dict[int, str] = {}
        self._meanings: dict[int, str] = {}
        self._shortened: dict[int, str] = {}

    def shortened(self, index: int, text: str) -> str:
        if index not in self._shortened:
            whole = digest(self.pool.raw_utf8(index))
            self._shortened[index] = super().shortened(index, text) + whole
        return self._shortened[index]

    def utf8(self, index: int, plain: re.Pattern[str] | None = _PLAIN_TEXT) -> str:
        """Between quotes, unless `plain` matches it."""
        text = self.text(index)
        if text is None:
            return self.invalid(index, "a Utf8")
        if self.allowance >= 0 or len(self.pool.utf8(index) or "") <= LONG_TEXT:
            raw = self.pool.raw_utf8(index)
            if not (raw.isascii() and text.isprintable()) and mutf8.first_fault(raw) >= 0:
                return f"<malformed text {raw.hex()}>"
        if plain is not None and text.isprintable() and plain.fullmatch(text):
            return text
        return f'"{literal(text)}"'

    def typed(self, index: int) -> str:
        """An entry's kind and value: `String "text"`, `Field java/lang/System.out:...`."""
        name = COMMENT_NAMES.get(self.pool.tag(index))
        return self.invalid(index) if name is None else f"{name} {self._bare(index)}"

    def meaning(self, index: int, *tags: int) -> str:
        """An entry's value, and its kind too unless that is the only one in `tags`."""
        if len(tags) == 1 and self.pool.tag(index) == tags[0]:
            return self._bare(index)
        return self.typed(index)

    def operand(self, index: int) -> list[str]:
        """An instruction's constant, and under it a line for each part of its bootstrap method."""
        pool = self.pool
        if c.DYNAMIC <= pool.tag(index) <= c.INVOKE_DYNAMIC and pool.first(index) < len(self._rows):
            row = pool.first(index)
            if len(self._rows[row].bootstrap_arguments) <= _MOST_ARGUMENTS_INLINE:
                named = self._name_and_type(pool.second(index))
                return [f"{COMMENT_NAMES[pool.tag(index)]} {named}", *self._bootstrap_lines(row)]
        return [self.typed(index)]

    def _bare(self, index: int) -> str:
        shown = self._meanings.get(index)
        if shown is None:
            allowance = self.allowance
            shown = self._spell_meaning(index)
            if allowance == self.allowance and self.pool.tags[index] != c.DYNAMIC:
                self._meanings[index] = shown
        return shown

    def _spell_meaning(self, index: int) -> str:
        pool = self.pool
        tag = pool.tags[index]
        if tag == c.UTF8:
            return self.utf8(index)
        if c.INTEGER <= tag <= c.DOUBLE:
            shown = self.number(index)
            at = pool.offsets[index]
            bits = pool.data[at + 1 : at + c.ENTRY_SIZES[tag]].hex()
            return f"{shown} (0x{bits})" if "NaN" in shown and bits not in _USUAL_NANS else shown
        first = pool.first(index)
        if c.FIELDREF <= tag <= c.INTERFACE_METHODREF:
            named = self._name_and_type(pool.second(index))
            if pool.tag(first) != c.CLASS:
                return f"{self.invalid(first, 'a Class')}.{named}"
            is_own = first == self.cf.this_class or pool.class_name(first) == (self.cf.name or 0)
            return named if is_own else f"{self._bare(first)}.{named}"
        if tag == c.NAME_AND_TYPE:
            return f"{self.utf8(first, _PLAIN_NAME)}:{self.utf8(pool.second(index))}"
        if tag == c.METHOD_HANDLE:
            kind = c.REFERENCE_KINDS.get(first)
            member = pool.second(index)
            is_member = c.FIELDREF <= pool.tag(member) <= c.INTERFACE_METHODREF
            shown = self.typed(member) if is_member else self.invalid(member, "a field or method")
            return f"{f'<invalid kind {first}>' if kind is None else kind.name} {shown}"
        if c.DYNAMIC <= tag <= c.INVOKE_DYNAMIC:
            return f"{self._name_and_type(pool.second(index))} from {self._bootstrap_name(first)}"
        if tag == c.STRING:
            return self.utf8(first, None)
        return self.utf8(first, _PLAIN_NAME if tag == c.CLASS else _PLAIN_TEXT)

    def _name_and_type(self, index: int) -> str:
        if self.pool.tag(index) != c.NAME_AND_TYPE:
            return self.invalid(index, "a NameAndType")
        return self._bare(index)

    def _bootstrap_lines(self, row: int) -> list[str]:
        _, handle, arguments = self._rows[row]
        lines = [f"  bootstrap {self.meaning(handle, c.METHOD_HANDLE)}"]
        return lines + [f"  argument {self.typed(cell.value)}" for cell in arguments]

    def _bootstrap_name(self, row: int) -> str:
        if row >= len(self._rows):
            return f"<invalid bootstrap method {row}>"
        # Depth first, without recursion: a chain of dynamic constants can be thousands long.
        path = [] if row in self._digests else [(row, self._rows_behind(row))]
        self._digests.setdefault(row, "<cycle to level 0>")
        while path:
            current, waiting = path[-1]
            if not waiting:
                lines = self._bootstrap_lines(current)
                name = self._digests[current] = "B" + digest("\n".join(lines).encode())
                self.bootstraps[name] = lines
                path.pop()
            elif waiting[-1] in self._digests:
                waiting.pop()
            else:
                self._digests[waiting[-1]] = f"<cycle to level {len(path)}>"
                path.append((waiting[-1], self._rows_behind(waiting[-1])))
        return self._digests[row]

    def _rows_behind(self, row: int) -> list[int]:
        pool = self.pool
        _, handle, arguments = self._rows[row]
        return [
            pool.first(index)
            for index in (handle, *[cell.value for cell in arguments])
            if c.DYNAMIC <= pool.tag(index) <= c.INVOKE_DYNAMIC
            and pool.first(index) < len(self._rows)
        ]
