"""Classes of an image made with `jlink --compress=1`, whose Utf8 constants the image holds."""

from collections.abc import Callable
from typing import Final

from classfile.format.constants import DOUBLE, ENTRY_SIZES, LONG, UTF8
from classfile.format.limits import MAX_CLASS_SIZE

_POOL_START: Final = 10
_SHARED_TEXT: Final = 23
_SHARED_DESCRIPTOR: Final = 25
_MAX_TEXT: Final = 0xFFFF


def restore_strings(packed: bytes, string_at: Callable[[int], bytes]) -> bytes:
    """The class with its own constant pool again. Raises ValueError on bad bytes."""
    stream = _Stream(packed)
    restored = bytearray(stream.take(_POOL_START))
    left = int.from_bytes(restored[-2:], "big") - 1
    # Past the limit, the caller refuses the class.
    while left > 0 and len(restored) <= MAX_CLASS_SIZE:
        tag = stream.take(1)[0]
        left -= 2 if tag in (LONG, DOUBLE) else 1
        if tag == UTF8:
            text = stream.take(int.from_bytes(stream.take(2), "big"))
        elif tag == _SHARED_TEXT:
            text = string_at(stream.number())
        elif tag == _SHARED_DESCRIPTOR:
            outline = string_at(stream.number())
            text = _descriptor(outline, _Stream(stream.take(stream.number())), string_at)
        elif ENTRY_SIZES[tag]:
            restored += bytes([tag]) + stream.take(ENTRY_SIZES[tag] - 1)
            continue
        else:
            raise ValueError(f"unknown tag {tag}")
        restored += bytes([UTF8]) + len(text).to_bytes(2, "big") + text
    return bytes(restored) + packed[stream.position :]


class _Stream:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self.position = 0

    def take(self, count: int) -> bytes:
        if self.position + count > len(self._data):
            raise ValueError("cut short")
        self.position += count
        return self._data[self.position - count : self.position]

    def number(self) -> int:
        """Four bytes; or, with the top bit set, as many as the next two bits say."""
        lead = self.take(1)[0]
        size = 4
        if lead & 0x80:
            size, lead = max(lead >> 5 & 3, 1), lead & 0x1F
        return int.from_bytes(bytes([lead]) + self.take(size - 1), "big")


def _descriptor(outline: bytes, names: _Stream, string_at: Callable[[int], bytes]) -> bytes:
    """After each L of the outline go a package and a simple name."""
    first, *rest = outline.split(b"L")
    text = bytearray(first)
    for piece in rest:
        package = string_at(names.number())
        text += b"L" + (package + b"/" if package else b"") + string_at(names.number()) + piece
        if len(text) > _MAX_TEXT:
            raise ValueError("a descriptor is too long")
    return bytes(text)
