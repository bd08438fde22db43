"""Text files as people and their tools save them."""

import codecs
from typing import Final

_MARKS: Final = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def as_utf8(data: bytes) -> bytes:
    """Undo UTF-16 and UTF-32, byte-order marks, CR line ends and a closing Ctrl-Z.

    Text in a legacy code page does not say which, so its bytes stay as they are.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "")
    if not encoding and b"\0" in data.rstrip(b"\0"):
        encoding = "utf-16-be" if data[0::2].count(0) > data[1::2].count(0) else "utf-16-le"
    if encoding:
        data = data.decode(encoding, "replace").encode()
    # Files that were joined have a mark at the start of each part.
    data = data.replace(codecs.BOM_UTF8, b"").rstrip(b"\0\x1a")
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
