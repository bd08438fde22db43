"""Protocol Buffers' encoding, as far as Kotlin's metadata uses it."""

from typing import Final

_VARINT: Final = 0
_DELIMITED: Final = 2
_FIXED_SIZES: Final = {1: 8, 5: 4}
_LONGEST_VARINT: Final = 10


class MetadataError(ValueError):
    """The metadata is not what kotlinc writes. The message says how."""


class Message:
    """The fields of one message, by number. Its parts are taken apart when they are asked for.

    `family` gathers a message and all its parts, so that one can ask what was never read.
    """

    __slots__ = ("_fields", "family", "unread")

    def __init__(self, data: bytes, family: list["Message"]) -> None:
        self._fields: dict[int, list[int | bytes]] = {}
        at = 0
        while at < len(data):
            key, at = varint(data, at)
            value: int | bytes
            if key & 7 == _VARINT:
                value, at = varint(data, at)
            elif key & 7 == _DELIMITED:
                value, at = delimited(data, at)
            elif key & 7 in _FIXED_SIZES:
                value, at = _slice(data, at, _FIXED_SIZES[key & 7])
            else:
                raise MetadataError(f"field {key >> 3} has the unknown wire type {key & 7}")
            self._fields.setdefault(key >> 3, []).append(value)
        self.unread = set(self._fields)
        self.family = family
        family.append(self)

    def __contains__(self, field: int) -> bool:
        return field in self._fields

    def skip(self, *fields: int) -> None:
        self.unread.difference_update(fields)

    def number(self, field: int, default: int | None = None) -> int:
        """With no default, the field is required."""
        numbers = self.numbers(field)
        if numbers:
            return numbers[-1]
        if default is None:
            raise MetadataError(f"the required field {field} is missing")
        return default

    def numbers(self, field: int) -> list[int]:
        """Packed or not."""
        found: list[int] = []
        for value in self._values(field):
            if isinstance(value, int):
                found.append(value)
                continue
            at = 0
            while at < len(value):
                number, at = varint(value, at)
                found.append(number)
        return found

    def blobs(self, field: int) -> list[bytes]:
        values = self._values(field)
        blobs = [value for value in values if isinstance(value, bytes)]
        if len(blobs) < len(values):
            raise MetadataError(f"field {field} holds a number in place of a structure")
        return blobs

    def blob(self, field: int) -> bytes:
        return b"".join(self.blobs(field))

    def part(self, field: int) -> "Message":
        """An absent part is empty, and the pieces of a repeated one are merged."""
        return Message(self.blob(field), self.family)

    def parts(self, field: int) -> list["Message"]:
        return [Message(blob, self.family) for blob in self.blobs(field)]

    def _values(self, field: int) -> list[int | bytes]:
        self.unread.discard(field)
        return self._fields.get(field, [])


def varint(data: bytes, at: int) -> tuple[int, int]:
    """The number, and the offset after it."""
    number = shift = 0
    for byte in data[at : at + _LONGEST_VARINT]:
        number |= (byte & 0x7F) << shift
        shift += 7
        if byte < 0x80:
            return number, at + shift // 7
    raise MetadataError("a number does not end")


def delimited(data: bytes, at: int) -> tuple[bytes, int]:
    """A length and that many bytes, and the offset after them."""
    length, at = varint(data, at)
    return _slice(data, at, length)


def _slice(data: bytes, at: int, length: int) -> tuple[bytes, int]:
    if at + length > len(data):
        raise MetadataError("a field runs past the end of what holds it")
    return data[at : at + length], at + length
