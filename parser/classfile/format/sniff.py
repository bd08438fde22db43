"""The likely cause when a file named .class is something else, or was mangled as text."""

import re
from collections.abc import Callable
from typing import Final

from classfile.format.model import MAGIC

_COPY_AGAIN: Final = "Copy it again in binary mode, or rebuild it"
_OTHER_FILES: Final = (
    (b"version https://git-lfs", "a Git LFS pointer. Run `git lfs pull` to get the class"),
    (b"PK\x03\x04", "a zip archive, such as a jar"),
    (b"JM\x01\x00", "a jmod archive"),
    (b"\x1f\x8b", "gzip data"),
    (b"dex\n", "an Android dex file"),
    (b"\xca\xfe\xd0\x0d", "a Pack200 archive"),
    (b"\x00\x05\x16\x07", "an AppleDouble file, in which macOS keeps another file's metadata"),
    (b"\x7fELF", "a native ELF program"),
)
# Four characters from some code page, as UTF-8 or as question marks, and then a version.
_REENCODED: Final = re.compile(
    rb"(?:(?:[\xc2-\xef][\x80-\xbf]{1,2}){3,5}|\?{3,4})\x00[\x00\x03]\x00[\x2d-\x60]"
)
_UTF16_CLASS: Final = re.compile(rb"(?:\xff\xfe|\xfe\xff).{6,8}\x00{6}", re.S)
_CONTROL: Final = re.compile(rb"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_MOST_GUESSES: Final = 32
_LARGEST_TO_GUESS: Final = 1 << 18


def other_kind_of_file(data: bytes) -> str | None:
    """A message for a file that shows by its first bytes that it is no sound class."""
    if not data:
        return "the file is empty. A build may be writing it, or have failed half way"
    if _REENCODED.match(data) or data.startswith(b"\xef\xbb\xbf" + MAGIC):
        return (
            "this class was re-encoded as UTF-8 text, for example by an editor or by a build's "
            f"resource filtering. {_COPY_AGAIN}"
        )
    if _UTF16_CLASS.match(data):
        return (
            "this class was re-encoded as UTF-16 text, for example by `>` in PowerShell. "
            f"{_COPY_AGAIN}"
        )
    kind = _kind_of(data)
    return None if kind is None else f"this is not a class file but {kind}"


def _kind_of(data: bytes) -> str | None:
    for start, kind in _OTHER_FILES:
        if data.startswith(start):
            return kind
    # Where a class has its version, this has a count of processors, and then a processor's type.
    if re.match(rb"\xca\xfe\xba\xbe\0\0\0[\x01-\x13][\0\x01]\0\0[\x07\x0c\x12]", data):
        return "a macOS universal binary, which has the same magic number"
    if not data.strip(b"\0"):
        return "a run of zero bytes, as a crash or a full disk can leave"
    if MAGIC.startswith(data[:4]):
        return None
    if data.startswith((b"\xff\xfe", b"\xfe\xff")) or not _CONTROL.search(data, 0, 4096):
        return "a text file. If it is source code, compile it"
    return None


def changed_line_ends(
    data: bytes, stopped_at: int, reads_cleanly: Callable[[bytes], bool]
) -> str | None:
    """A message for an unreadable class whose LF bytes became CRLF, or the reverse."""
    pairs = data.count(b"\r\n")
    if pairs and pairs == data.count(b"\n"):
        # Undoing it fails where the class held a CRLF of its own, but three pairs are no accident.
        if pairs >= 3 or reads_cleanly(data.replace(b"\r\n", b"\n")):
            return _line_ends("LF", "CRLF")
    elif not pairs and len(data) <= _LARGEST_TO_GUESS:
        at = stopped_at + 1
        for _ in range(_MOST_GUESSES):
            at = data.rfind(b"\n", 0, at)
            if at < 0:
                break
            if reads_cleanly(data[:at] + b"\r" + data[at:]):
                return _line_ends("CRLF", "LF")
    return None


def _line_ends(before: str, after: str) -> str:
    return (
        f"this class was copied in text mode, which turned its {before} bytes into {after} line "
        f"ends (FTP's ASCII mode and Git's autocrlf do that). {_COPY_AGAIN}"
    )
