"""Names and strings, between a constant's bytes and a word of the text."""

import functools
import re
from typing import Final

from classfile.assembly.keywords import ANY, FRAME_TYPES, NONE
from classfile.format import mutf8
from classfile.format.descriptors import is_field_descriptor, split_method

_BARE: Final = re.compile(r'(?:[^\s",{}\\.:/]++|/(?!/))++')
_BARE_WITH_PUNCTUATION: Final = re.compile(r'(?![.])(?:[^\s",{}\\/]++|/(?!/))++(?<!:)')
_RESERVED: Final = frozenset([NONE, ANY, *FRAME_TYPES])
_ESCAPES: Final = {
    "b": "\b", "t": "\t", "n": "\n", "f": "\f", "r": "\r", '"': '"', "\\": "\\", "'": "'", "s": " ",
}  # fmt: skip
_ESCAPED: Final = {character: f"\\{letter}" for letter, character in _ESCAPES.items()}
_UNUSUAL: Final = re.compile(r"[^ !#-\[\]-~]")
_STRING: Final = re.compile(r'"(?:[^"\\]++|\\.)*+"')
_ESCAPE: Final = re.compile(r"\\(u+[0-9a-fA-F]{4}|x[0-9a-fA-F]{2}|[0-3][0-7]{2}|[0-7]{1,2}|.)")


def name_text(name: str) -> str:
    """A class's or member's name, in quotes if it needs them."""
    if name.isprintable() and _BARE.fullmatch(name) is not None and name not in _RESERVED:
        return name
    return string_text(name)


def punctuated_text(text: str) -> str:
    """A signature or a module's name, in which dots and colons are usual."""
    bare = text.isprintable() and _BARE_WITH_PUNCTUATION.fullmatch(text) is not None
    return text if bare and text not in _RESERVED else string_text(text)


def descriptor_text(descriptor: str) -> str:
    """A malformed one stands in quotes, where the assembler does not judge it."""
    return punctuated_text(descriptor) if is_descriptor(descriptor) else string_text(descriptor)


def member_text(owner: str, name: str, descriptor: str) -> str:
    return f"{name_text(owner)}.{name_text(name)}:{descriptor_text(descriptor)}"


@functools.lru_cache(maxsize=8192)
def is_descriptor(text: str) -> bool:
    if text.startswith("("):
        return split_method(text) is not None
    return text == "V" or is_field_descriptor(text)


def string_text(text: str) -> str:
    return f'"{_UNUSUAL.sub(_escaped, text)}"'


def malformed_text(raw: bytes) -> str:
    r"""Bytes that are no modified UTF-8 in its shortest form. Java has no escape like \xFF."""
    parts = [
        chr(byte) if 32 <= byte < 127 and byte not in b'"\\' else f"\\x{byte:02x}" for byte in raw
    ]
    return f'"{"".join(parts)}"'


def _escaped(match: re.Match[str]) -> str:
    character = match.group()
    if character in _ESCAPED:
        return _ESCAPED[character]
    if character.isprintable():
        return character
    units = character.encode("utf-16-be", "surrogatepass").hex()
    return "".join([f"\\u{units[at : at + 4]}" for at in range(0, len(units), 4)])


def word_bytes(word: str) -> bytes:
    """What a bare or quoted word stands for. A ValueError says why it stands for nothing."""
    if '"' not in word:
        if "\\" in word:
            raise ValueError("a name with a backslash must stand in quotes")
        return mutf8.encode(word)
    match = _STRING.match(word)
    if match is None and word.startswith('"'):
        raise ValueError("this string has no closing quote on its line")
    if match is None or match.end() != len(word):
        raise ValueError(r"quotes must go around the whole word; inside them, a quote is \"")
    if "\\" not in word:
        return mutf8.encode(word[1:-1])
    parts = _ESCAPE.split(word[1:-1])
    return b"".join(
        [_unescaped(parts[n]) if n & 1 else mutf8.encode(parts[n]) for n in range(len(parts))]
    )


def _unescaped(escape: str) -> bytes:
    if escape in _ESCAPES:
        return _ESCAPES[escape].encode()
    if escape[0] in "01234567":
        return mutf8.encode(chr(int(escape, 8)))
    if len(escape) == 1:
        raise ValueError(rf"\{escape} is no escape here; a backslash is \\, and a character \uXXXX")
    if escape[0] == "x":
        return bytes.fromhex(escape[1:])
    return mutf8.encode(chr(int(escape[-4:], 16)))


def word_value(word: str) -> str:
    """The text that a word stands for, or the word itself if it is malformed."""
    try:
        return mutf8.decode(word_bytes(word)) if '"' in word else word
    except ValueError:
        return word
