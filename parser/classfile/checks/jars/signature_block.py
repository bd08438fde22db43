"""The few facts that we need of a signature block (PKCS #7, RFC 2315). No signature is verified."""

import re
from typing import Final, NamedTuple

_SEQUENCE: Final = 0x30
_SET: Final = 0x31
_FIRST_OPTION: Final = 0xA0
_SECOND_OPTION: Final = 0xA1
_INDEFINITE: Final = 0x80
_DEEPEST: Final = 32

_MESSAGE_DIGEST: Final = bytes.fromhex("2a864886f70d010904")
_DIGESTS: Final = {
    "2a864886f70d0202": "MD2",
    "2a864886f70d0205": "MD5",
    "2b0e03021a": "SHA1",
    "608648016503040201": "SHA-256",
    "608648016503040202": "SHA-384",
    "608648016503040203": "SHA-512",
    "608648016503040204": "SHA-224",
}
_GENERALIZED_TIME: Final = re.compile(rb"\x18[\x0f-\x1f](\d{4})\d{10}")


class Block(NamedTuple):
    certificates: frozenset[bytes]
    algorithm: str
    """That of the signer's digest, as a manifest would name it; "" if we do not know it."""
    digest: bytes
    """Of the signature file. Before Java 16, jarsigner did not record one."""
    year: int
    """Of its timestamp; 0 if it has none."""


class _Value(NamedTuple):
    tag: int
    content: bytes


def read_block(data: bytes) -> Block | None:
    """None if it is no such block, in which case the JVM takes the jar for unsigned."""
    try:
        wrapper = _values(_values(data)[0].content)[1]
        parts = _values(_values(wrapper.content)[0].content)
        certificates = _values(_content_of(parts, _FIRST_OPTION))
        signer = _values(_values(parts[-1].content)[0].content)
        algorithm = _values(signer[2].content)[0].content
        digest = b""
        for attribute in _values(_content_of(signer[3:], _FIRST_OPTION)):
            fields = _values(attribute.content)
            if fields[0].content == _MESSAGE_DIGEST:
                digest = _values(fields[1].content)[0].content
    except IndexError:
        return None
    if parts[-1].tag != _SET or signer[2].tag != _SEQUENCE or not certificates:
        return None
    stamped = _GENERALIZED_TIME.search(_content_of(signer, _SECOND_OPTION))
    return Block(
        frozenset([certificate.content for certificate in certificates]),
        _DIGESTS.get(algorithm.hex(), ""),
        digest,
        0 if stamped is None else int(stamped[1]),
    )


def _content_of(values: list[_Value], tag: int) -> bytes:
    for value in values:
        if value.tag == tag:
            return value.content
    return b""


def _values(data: bytes) -> list[_Value]:
    """The values that follow each other in `data` (X.690). Raises IndexError if they are cut."""
    values: list[_Value] = []
    at = 0
    while at < len(data) and data[at]:
        start, end, following = _bounds(data, at, 0)
        values.append(_Value(data[at], data[start:end]))
        at = following
    return values


def _bounds(data: bytes, at: int, depth: int) -> tuple[int, int, int]:
    """Where a value's content starts and ends, and where the next value starts."""
    size = data[at + 1]
    start = at + 2
    if size == _INDEFINITE:
        end = start
        while data[end]:
            if depth > _DEEPEST:
                raise IndexError("values are nested too deep")
            end = _bounds(data, end, depth + 1)[2]
        return start, end, end + 2
    if size > _INDEFINITE:
        start += size - _INDEFINITE
        size = int.from_bytes(data[at + 2 : start], "big")
    if start + size > len(data):
        raise IndexError("a value is cut short")
    return start, start + size, start + size
