"""Numeric constants, between their bytes and a word of the text. Every bit survives."""

import math
import re
import struct
from typing import Final

from classfile.format.constants import DOUBLE, FLOAT, INTEGER, LONG
from classfile.listing.floats import double_text, float_text

TYPE_NAMES: Final = {INTEGER: "int", LONG: "long", FLOAT: "float", DOUBLE: "double"}
_INTEGER: Final = re.compile(r"[-+]?(?:0[xX][0-9a-fA-F]{1,40}|0|[1-9][0-9]{0,39})")
_DECIMAL: Final = re.compile(
    r"[-+]?(?:(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]{1,9})?|Infinity)"
)
_NAN: Final = re.compile(r"NaN(?:\(0x([0-9a-fA-F]++)\))?")
_USUAL_NAN: Final = {FLOAT: "7fc00000", DOUBLE: "7ff8000000000000"}
_SUFFIXES: Final = {LONG: "lL", FLOAT: "fF", DOUBLE: "dD"}


def number_text(tag: int, raw: bytes) -> str:
    if tag == INTEGER or tag == LONG:
        return f"{int.from_bytes(raw, 'big', signed=True)}{'L' if tag == LONG else ''}"
    value: float = struct.unpack(">f" if tag == FLOAT else ">d", raw)[0]
    text = float_text(value) if tag == FLOAT else double_text(value)
    if math.isnan(value) and raw.hex() != _USUAL_NAN[tag]:
        text += f"(0x{raw.hex()})"
    return text + _SUFFIXES[tag][0]


def integer(word: str) -> int | None:
    """None also with 0 in front, which in Java would make it octal."""
    if len(word) < 10 and word.isdigit() and word.isascii() and not word.startswith("0"):
        return int(word)
    if _INTEGER.fullmatch(word) is None:
        return None
    return int(word, 16 if "x" in word or "X" in word else 10)


def tag_of(word: str) -> int:
    """The kind of number that a word is by its form, as in Java; 0 if it is none."""
    if integer(word) is not None or word.lstrip("+-").isdigit():
        return INTEGER
    if word.endswith(("l", "L")):
        return LONG if integer(word[:-1]) is not None else 0
    digits = word[:-1] if word.endswith(("f", "F", "d", "D")) else word
    if _DECIMAL.fullmatch(digits) is None and _NAN.fullmatch(digits) is None:
        return 0
    return FLOAT if word.endswith(("f", "F")) else DOUBLE


def number_bytes(tag: int, word: str) -> bytes:
    """The suffix may be left out. A ValueError says why `word` is no such number."""
    name = TYPE_NAMES[tag]
    digits = word[:-1] if word[-1] in _SUFFIXES.get(tag, "") else word
    size = 4 if tag == INTEGER or tag == FLOAT else 8
    if tag == INTEGER or tag == LONG:
        value = integer(digits)
        if value is None:
            raise ValueError(f"expected a whole number ({name}), with no 0 in front")
        limit = 1 << 8 * size
        # As in Java, hexadecimal may fill the sign bit.
        if not -limit // 2 <= value < (limit if "x" in digits.lower() else limit // 2):
            hint = "; a long ends in L" if tag == INTEGER else ""
            raise ValueError(f"this number does not fit the type {name}{hint}")
        return (value % limit).to_bytes(size, "big")
    nan = _NAN.fullmatch(digits)
    if nan is not None:
        bits = nan.group(1) or _USUAL_NAN[tag]
        if len(bits) != 2 * size:
            raise ValueError(f"the bits of a {name} are {2 * size} hexadecimal digits")
        return bytes.fromhex(bits)
    if _DECIMAL.fullmatch(digits) is None:
        raise ValueError(f"expected a number ({name})")
    try:
        if math.isinf(float(digits)) and not digits.endswith("Infinity"):
            raise OverflowError
        return struct.pack(">d", float(digits)) if tag == DOUBLE else _float_bytes(digits)
    except OverflowError:
        raise ValueError(f"this number does not fit the type {name}") from None


def _float_bytes(digits: str) -> bytes:
    """Rounding to a double and then to a float can err, unless the first rounding is to odd."""
    value = float(digits)
    if value and math.isfinite(value) and not struct.pack(">d", value)[7] & 1:
        from decimal import Decimal

        exact, near = Decimal(digits), Decimal(value)
        if exact != near:
            value = math.nextafter(value, math.inf if exact > near else -math.inf)
    return struct.pack(">f", value)
