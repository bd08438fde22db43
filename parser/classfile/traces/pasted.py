"""Undoes what loggers, terminals and web pages do to a stack trace on its way here."""

import html
import json
import re
from collections.abc import Iterator
from typing import Final

from classfile.classpath.text import as_utf8

_MOST_LAYERS: Final = 4
_NUL_RUN: Final = re.compile(rb"(?:\0{8})+")
_STRAY_BYTE: Final = re.compile("[\udc80-\udcff]")
_TERMINAL_CODE: Final = re.compile(r"\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\a\x1b\n]*(?:\a|\x1b\\))")
_SPACES: Final = str.maketrans("\xa0\u2007\u202f\u2002\u2003", "     ", "\ufeff\u200b")
_LINE_END: Final = re.compile(r"\r\n?|[\n\u2028\x85]|#012|<br ?/?>")
_ENTITY: Final = re.compile(r"&(?:lt|gt|quot|apos|nbsp|amp|#[0-9]{1,6}|#x[0-9a-fA-F]{1,5});")
_ESCAPED_TRACE: Final = re.compile(
    r"\\[nt](?:\\{1,8}t| ){0,16}at |\\n(?:Caused by|Exception Details)"
    r"|\\u0009at |\\u003c(?:cl)?init"
)
_ESCAPE: Final = re.compile(r"\\(u[0-9a-fA-F]{4}|[nrt\"'/\\])")
_ESCAPED: Final = {"n": "\n", "r": "\r", "t": "\t"}
_CUT_FRAME: Final = re.compile(r"(?:^|\s)at [^\s()]*[./][^\s()]*(?:\([^()]*)?$")
_REST_OF_FRAME: Final = re.compile(r"(?!\s*at )[^\s()]*(?:\([^()]*| \w+)?\)")
_MOST_WRAPS: Final = 4


def decoded(data: bytes) -> tuple[str, bool]:
    """The text, and whether some of it was in a legacy code page, which does not say which."""
    data = _NUL_RUN.sub(b"", data)  # What rotating a log while it is written leaves.
    if data.count(0) < len(data) // 8 and not data.startswith((b"\xff\xfe", b"\xfe\xff")):
        data = data.replace(b"\0", b"")  # Too few for UTF-16.
    text, guesses = _STRAY_BYTE.subn(
        lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"),
        as_utf8(data).decode(errors="surrogateescape"),
    )
    return text, bool(guesses)


def plain_lines(text: str) -> list[str]:
    return list(_rejoined([line.rstrip() for line in _lines(text, _MOST_LAYERS)]))


def _lines(text: str, layers: int) -> Iterator[str]:
    text = _TERMINAL_CODE.sub("", text).replace("#011", "\t")
    text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
    text = text if text.isascii() else text.translate(_SPACES)
    whole = _json_in(text) if layers and text.lstrip().startswith(("{\n", "{\r", "[")) else None
    for line in _LINE_END.split(text) if whole is None else [text]:
        inner = whole or (_unwrapped(line) if layers else None)
        if inner is None:
            yield line
        else:
            for each in inner:
                yield from _lines(each, layers - 1)


def _unwrapped(line: str) -> list[str] | None:
    """The texts that a line holds in JSON, or with JSON's escapes."""
    start = line.find('{"')
    texts = _json_in(line[start:]) if start >= 0 else None
    if texts is None and _ESCAPED_TRACE.search(line):
        texts = [_ESCAPE.sub(_unescaped, line)]
    return texts


def _unescaped(escape: re.Match[str]) -> str:
    code = escape[1]
    return chr(int(code[1:], 16)) if len(code) > 1 else _ESCAPED.get(code, code)


def _json_in(text: str) -> list[str] | None:
    try:
        return list(_texts(json.loads(text, strict=False)))
    except (ValueError, RecursionError):
        return None


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list):
        for each in value:
            yield from _texts(each)
    elif isinstance(value, dict):
        yield from _fields(value)


def _fields(record: dict[str, object]) -> Iterator[str]:
    """Log4j, Logback and Jackson may write a trace as objects; they become its usual lines."""

    def first(*keys: str) -> object:
        return next((record[key] for key in keys if record.get(key) is not None), None)

    owner, method = first("class", "className"), first("method", "methodName")
    frames = first("extendedStackTrace", "stepArray", "stackTrace")
    if owner and method and not any("message" in key.lower() for key in record):
        yield f"at {owner}.{method}({first('file', 'fileName')}:{first('line', 'lineNumber')})"
    elif isinstance(frames, list) and (kind := first("name", "className", "type")):
        yield f"Caused by: {kind}: {first('message') or ''}"
        yield from _texts([frames, record.get("cause")])
    else:  # Times, levels and the like would pass for the next line of a message.
        for key, each in record.items():
            if key not in ("source", "origin", "log.origin") and not _is_one_word(each):
                yield from _texts(each)


def _is_one_word(value: object) -> bool:
    return isinstance(value, str) and not re.search(r"\s|Error|Exception", value)


def _rejoined(lines: list[str]) -> Iterator[str]:
    """A terminal breaks a long frame in the middle of a word."""
    position = 0
    while position < len(lines):
        line, taken = lines[position], 1
        if "at " in line and _CUT_FRAME.search(line[-1000:]):
            for count in range(1, _MOST_WRAPS + 1):
                rest = "".join(lines[position + 1 : position + 1 + count])
                if _REST_OF_FRAME.match(rest):
                    line, taken = line + rest, count + 1
                    break
        yield line
        position += taken
