"""Modified UTF-8 (JVMS 4.4.7): NUL takes two bytes, and each UTF-16 unit is encoded alone."""

import re
from typing import Final

_UNIT: Final = re.compile(rb"[\x00-\x7f]+|[\xc0-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|.", re.S)
_ANY_LENGTH: Final = re.compile(
    rb"(?:[\x01-\x7f]+|[\xc0-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2})*+"
)
_SHORTEST: Final = re.compile(
    rb"(?:[\x01-\x7f]+|\xc0\x80|[\xc2-\xdf][\x80-\xbf]"
    rb"|\xe0[\xa0-\xbf][\x80-\xbf]|[\xe1-\xef][\x80-\xbf]{2})*+"
)


def decode(raw: bytes) -> str:
    """Surrogate pairs are joined, lone surrogates kept, and each malformed byte becomes U+FFFD."""
    if raw.isascii():
        return raw.decode("ascii")
    if first_fault(raw) < 0:
        units = raw.replace(b"\xc0\x80", b"\0").decode("utf-8", "surrogatepass")
    else:
        units = "".join([_decode_unit(unit) for unit in _UNIT.findall(raw)])
    return units.encode("utf-16-be", "surrogatepass").decode("utf-16-be", "surrogatepass")


def encode(text: str) -> bytes:
    if not text.isascii():
        units = text.encode("utf-16-be", "surrogatepass")
        text = "".join([chr(units[at] << 8 | units[at + 1]) for at in range(0, len(units), 2)])
    return text.encode("utf-8", "surrogatepass").replace(b"\0", b"\xc0\x80")


def first_fault(raw: bytes, allow_overlong: bool = False) -> int:
    """The position of the first byte that starts no legal character, or -1."""
    match = (_ANY_LENGTH if allow_overlong else _SHORTEST).match(raw)
    end = match.end() if match else 0
    return end if end < len(raw) else -1


def _decode_unit(unit: bytes) -> str:
    lead = unit[0]
    if lead < 0x80:
        return unit.decode("ascii")
    if len(unit) == 2:
        return chr((lead & 0x1F) << 6 | unit[1] & 0x3F)
    if len(unit) == 3:
        return chr((lead & 0x0F) << 12 | (unit[1] & 0x3F) << 6 | unit[2] & 0x3F)
    return "\ufffd"
