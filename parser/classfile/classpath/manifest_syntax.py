"""A manifest or signature file, read as strictly as java.util.jar.Manifest reads it."""

import codecs
import re
from typing import Final, NamedTuple

_LONGEST_LINE: Final = 511
_HEADER: Final = re.compile(rb"([A-Za-z0-9_-]{1,70}): ")


class Section(NamedTuple):
    attributes: dict[str, str]
    """By name in lower case. Of two with one name, the last counts."""
    raw: bytearray
    """With the blank line after it, as a signature digests it."""


class Sections:
    """`fault` says what the JVM stumbles on; all before that is still read."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.fault = ""
        self.dropped = ""
        """The attribute that is lost because no line end follows it."""
        self.repeated: list[str] = []
        """The main attributes that are given more than once."""
        self._lines = data.splitlines(keepends=True)
        self._next = 0
        self.named: dict[str, Section] = {}
        """By an entry's name, or a package's such as `a/b/`."""
        self.main = self._section(self.repeated)
        self.fault_in_main = bool(self.fault)
        while not self.fault and self._next < len(self._lines):
            self._named_section()
        self._lines = []

    def _named_section(self) -> None:
        line = self._lines[self._next]
        if not line.rstrip(b"\r\n"):
            self._next += 1
            return
        if line[:6].lower() != b"name: " and _is_whole(line):
            self._fail("follows a blank line, but does not start a section with 'Name: '")
            return
        section = self._section([])
        name = section.attributes.pop("name", None)
        if name is not None:
            before = self.named.setdefault(name, section)
            if before is not section:
                before.attributes.update(section.attributes)
                before.raw.extend(section.raw)

    def _section(self, repeated: list[str]) -> Section:
        lines, start = self._lines, self._next
        values: dict[str, bytearray] = {}
        key = spelled = ""
        while self._next < len(lines):
            line = lines[self._next]
            text = line.rstrip(b"\r\n")
            if len(text) > _LONGEST_LINE:
                self._fail(f"is longer than {_LONGEST_LINE} bytes")
                break
            header = _HEADER.match(text)
            if not _is_whole(line):
                if text.startswith(b" ") and key:
                    self.dropped = spelled
                    del values[key]
                elif header is not None:
                    self.dropped = header[1].decode()
            elif not text:
                self._next += 1
                break
            elif text.startswith(b" ") and key:
                values[key] += text[1:]
            elif header is not None:
                spelled = header[1].decode()
                key = spelled.lower()
                if key in values:
                    repeated.append(spelled)
                values[key] = bytearray(text[header.end() :])
            else:
                self._fail(_why_no_header(text))
                break
            self._next += 1
        # Lines are folded at 72 bytes, even inside a character, so they are decoded only now.
        attributes = {key: value.decode(errors="replace") for key, value in values.items()}
        return Section(attributes, bytearray().join(lines[start : self._next]))

    def _fail(self, problem: str) -> None:
        self.fault = f"line {self._next + 1} {problem}"


def _is_whole(line: bytes) -> bool:
    return line.endswith((b"\n", b"\r"))


def _why_no_header(text: bytes) -> str:
    if text.startswith(codecs.BOM_UTF8):
        return "starts with a byte-order mark"
    if b"\0" in text[:4]:
        return "is UTF-16, not UTF-8"
    if text.startswith(b" "):
        return "starts with a space, but continues nothing"
    return f"is not of the form 'Name: value': {text[:60].decode(errors='replace')}"
