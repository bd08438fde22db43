"""Floating-point numbers as Java has printed them since JDK 19.

That is the decimal of fewest digits, but at least two, that reads back as the same number.
"""

import math
from typing import Final

_FLOAT_BITS: Final = 24
_FLOAT_MIN_EXPONENT: Final = -149


def double_text(value: float) -> str:
    if value == 0 or not math.isfinite(value):
        return _special(value)
    if 1e-3 <= abs(value) < 1e7:
        return repr(value)
    mantissa = repr(abs(value)).partition("e")[0]
    count = max(len(mantissa.replace(".", "").strip("0")), 2)
    digits, exponent = _rounded(abs(value), count)
    if float(f"{digits}e{exponent}") != abs(value):
        digits += 1
    return _decimal(value < 0, digits, exponent)


def float_text(value: float) -> str:
    """`value` must be exactly a 32-bit float."""
    if value == 0 or not math.isfinite(value):
        return _special(value)
    size = abs(value)
    count = 2
    while True:
        digits, exponent = _rounded(size, count)
        # Below a power of two the floats lie closer, so the farther decimal may be the one to fit.
        for candidate in (digits, digits + 1):
            if _reads_back(candidate, exponent, size):
                return _decimal(value < 0, candidate, exponent)
        count += 1


def _special(value: float) -> str:
    if math.isnan(value):
        return "NaN"
    sign = "-" if math.copysign(1.0, value) < 0 else ""
    return sign + ("0.0" if value == 0 else "Infinity")


def _rounded(size: float, count: int) -> tuple[int, int]:
    """The nearest decimal of `count` digits, as digits and a power of ten."""
    mantissa, _, exponent = f"{size:.{count - 1}e}".partition("e")
    return int(mantissa.replace(".", "")), int(exponent) - count + 1


def _reads_back(digits: int, exponent: int, size: float) -> bool:
    """Decided in integers, because going by way of a double would round twice."""
    power = max(math.frexp(size)[1] - _FLOAT_BITS, _FLOAT_MIN_EXPONENT)
    significand = int(math.ldexp(size, -power))
    # Both in quarters of the float's last place, over a common denominator.
    decimal = digits * int(10 ** max(exponent, 0)) << max(2 - power, 0)
    quarter = int(10 ** max(-exponent, 0)) << max(power - 2, 0)
    closer_below = significand == 1 << (_FLOAT_BITS - 1) and power > _FLOAT_MIN_EXPONENT
    low = (4 * significand - (1 if closer_below else 2)) * quarter
    high = (4 * significand + 2) * quarter
    return low <= decimal <= high if significand % 2 == 0 else low < decimal < high


def _decimal(negative: bool, digits: int, exponent: int) -> str:
    text = str(digits)
    magnitude = len(text) + exponent - 1
    text = text.rstrip("0")
    if magnitude < -3 or magnitude >= 7:
        shown = f"{text[0]}.{text[1:] or '0'}E{magnitude}"
    elif magnitude < 0:
        shown = "0." + "0" * (-magnitude - 1) + text
    else:
        shown = f"{text[: magnitude + 1].ljust(magnitude + 1, '0')}.{text[magnitude + 1 :] or '0'}"
    return "-" + shown if negative else shown
