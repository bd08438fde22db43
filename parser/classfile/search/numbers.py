"""Numbers, which a class holds in its pool or, if they are small, in its instructions."""

import contextlib
import re
import struct
from collections.abc import Callable
from typing import Final

from classfile.explain import java
from classfile.format import constants, opcodes
from classfile.format.instructions import Instruction
from classfile.format.opcodes import BY_NAME, OPCODES
from classfile.format.pool import ConstantPool
from classfile.search.sieve import Needs

_WHOLE: Final = re.compile(r"([-+]?(?:0x[0-9a-f_]+|0b[01_]+|[0-9][0-9_]*))l?", re.IGNORECASE)
_FRACTION: Final = re.compile(
    r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)[fFdD]?|(-?Infinity|NaN)"
)
_IN_DECIMAL: Final = re.compile(r"[-0-9]*")
_FORMATS: Final = {
    constants.INTEGER: ">i",
    constants.LONG: ">q",
    constants.FLOAT: ">f",
    constants.DOUBLE: ">d",
}
_PUSHED: Final = {
    op.code: int(op.name[7:].replace("m", "-")) for op in OPCODES if op.name[1:7] == "const_"
    if op.name != "aconst_null"
}  # fmt: skip
"""By opcode, the number that its name gives."""
# The opcode, padding, and a default that stays within 64 KiB of code.
_SWITCHES: Final = [
    re.compile(opcode + rb"(?=.{0,3}(?:\0\0|\xff\xff))", re.DOTALL) for opcode in (b"\xaa", b"\xab")
]
_MOST_CASES: Final = 1 << 14


class Numbers:
    """The numbers that a query matches. This one matches none."""

    def may_be_in(self, data: bytes) -> bool:
        """For a whole class, by its raw bytes."""
        return False

    def may_be_in_code(self, code: bytes) -> bool:
        return False

    def is_entry(self, pool: ConstantPool, index: int) -> bool:
        return False

    def is_wanted(self, value: int) -> bool:
        return False

    def held_by(self, instruction: Instruction) -> int | None:
        """The first wanted number that an instruction pushes, adds or has a case for."""
        form = instruction.op.form
        if instruction.cases is not None:  # A table fills its gaps with the default.
            values = [key for key, target in instruction.cases if target != instruction.operand]
        elif form == opcodes.BYTE_VALUE or form == opcodes.SHORT_VALUE:
            values = [instruction.operand]
        elif form == opcodes.INCREMENT:
            values = [instruction.extra]
        elif instruction.op.code in _PUSHED:
            values = [_PUSHED[instruction.op.code]]
        else:
            return None
        return next(filter(self.is_wanted, values), None)


def numbers_equal_to(text: str) -> Numbers:
    """For a literal of Java's. `0xCAFEBABE` is also the negative int with those bits."""
    with contextlib.suppress(ValueError):
        if whole := _WHOLE.fullmatch(text):
            digits = whole[1].replace("_", "")
            is_decimal = digits.lstrip("+-").isdecimal()
            value = int(digits, 10 if is_decimal else 0)
            widths = () if is_decimal else (32, 64)
            signed = {value - (1 << bits) for bits in widths if value >> bits - 1 == 1}
            return _Equal({value, *signed}, [value] if is_decimal else [])
        if fraction := _FRACTION.fullmatch(text):
            return _Equal(set(), [float(fraction[1] or fraction[2])])
    return Numbers()


def numbers_matching(matches: Callable[[str], object], needs: Needs) -> Numbers:
    """For a regular expression, which is tried on each number as Java writes it."""
    spellings = ("".join(texts) for texts in needs)
    texts = [text for text in spellings if re.fullmatch(r"[-0-9.eElLfF]*", text)]
    return _Written(matches, any(map(_IN_DECIMAL.fullmatch, texts))) if texts else Numbers()


class _Equal(Numbers):
    def __init__(self, whole: set[int], real: list[float]) -> None:
        self._whole = whole
        self._real = real
        self._entries = {
            bytes([tag]) + packed
            for tag, code in _FORMATS.items()
            for value in (whole if code in (">i", ">q") else real)
            if (packed := _packed(code, value))
            and (isinstance(value, float) or struct.unpack(code, packed)[0] == value)
        }
        self._keys = [value for value in whole if _packed(">i", value)]
        forms = [
            re.escape(bytes([code])) for code, value in _PUSHED.items() if self._is_pushed(code)
        ]
        for value in self._keys:
            byte, short = (re.escape(_packed(code, value)) for code in (">b", ">h"))
            forms += [_op("sipush") + short, _op("wide") + _op("iinc") + b".." + short] * bool(
                short
            )
            forms += [_op("bipush") + byte, _op("iinc") + b"." + byte] * bool(byte)
        # Apart, each starts with plain bytes, and is found many times faster than their union.
        self._forms = [re.compile(form, re.DOTALL) for form in forms]

    def may_be_in(self, data: bytes) -> bool:
        return any(entry in data for entry in self._entries) or self.may_be_in_code(data)

    def may_be_in_code(self, code: bytes) -> bool:
        if any(form.search(code) for form in self._forms):
            return True
        switches = [found.start() for each in _SWITCHES for found in each.finditer(code)]
        return any(_may_have_case(code, at, key) for at in switches for key in self._keys)

    def is_entry(self, pool: ConstantPool, index: int) -> bool:
        return pool.data.startswith(tuple(self._entries), pool.offsets[index])

    def is_wanted(self, value: int) -> bool:
        return value in self._whole

    def held_by(self, instruction: Instruction) -> int | None:
        if self._is_pushed(instruction.op.code):
            return _PUSHED[instruction.op.code]
        return super().held_by(instruction)

    def _is_pushed(self, code: int) -> bool:
        is_real = OPCODES[code].name[0] in "fd"
        return code in _PUSHED and _PUSHED[code] in (self._real if is_real else self._whole)


class _Written(Numbers):
    def __init__(self, matches: Callable[[str], object], may_be_whole: bool) -> None:
        self._matches = matches
        self._may_be_whole = may_be_whole

    def may_be_in(self, data: bytes) -> bool:
        return True

    def may_be_in_code(self, code: bytes) -> bool:
        return self._may_be_whole

    def is_entry(self, pool: ConstantPool, index: int) -> bool:
        written = java.constant(pool, index) or ""
        return bool(self._matches(written) or self._matches(written.rstrip("Lf")))

    def is_wanted(self, value: int) -> bool:
        return bool(self._matches(str(value)))


def _may_have_case(data: bytes, at: int, key: int) -> bool:
    """For what may be a switch. Its padding depends on where the code starts, so each is tried."""
    for start in range(at + 5, min(at + 9, len(data) - 7)):
        first, second = struct.unpack_from(">ii", data, start)
        if data[at] == BY_NAME["tableswitch"].code:
            if first <= key <= second < first + _MOST_CASES:
                return True
        elif 0 < first < _MOST_CASES and _packed(">i", key) in data[start : start + 4 + 8 * first]:
            return True
    return False


def _op(name: str) -> bytes:
    return re.escape(bytes([BY_NAME[name].code]))


def _packed(code: str, value: float) -> bytes:
    """Nothing, if the value does not fit."""
    try:
        return struct.pack(code, value)
    except (struct.error, OverflowError):
        return b""
