"""Standard output and error, made safe for any text in any locale."""

import codecs
import contextlib
import errno
import io
import os
import stat
import sys
from typing import Final, TextIO

from classfile.format.escape import escape

_JAVA_ESCAPES: Final = "classfile.java-escapes"


def prepare() -> None:
    """From here on, what the locale cannot encode is written as \\uXXXX."""
    codecs.register_error(_JAVA_ESCAPES, _as_java_escapes)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # The process was started with it closed.
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            # Windows would give a pipe or file its legacy code page, which few readers expect.
            legacy = sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ
            stream.reconfigure(
                encoding="utf-8" if legacy else None, errors=_JAVA_ESCAPES, newline="\n"
            )


def complain(message: str) -> None:
    """Write one line to standard error, after all output so far."""
    sys.stdout.flush()
    with contextlib.suppress(OSError):
        print(f"classfile: {escape(message)}", file=sys.stderr, flush=True)


def is_terminal(stream: TextIO) -> bool:
    """Whether `stream` is a terminal that obeys escape sequences."""
    if not stream.isatty() or os.environ.get("TERM") == "dumb":
        return False
    # Of Windows' consoles, only those that say so interpret escapes without being asked to.
    return sys.platform != "win32" or any(
        name in os.environ for name in ("WT_SESSION", "TERM", "TERM_PROGRAM", "ANSICON")
    )


def is_pipe(stream: TextIO) -> bool:
    try:
        return stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
    except (OSError, ValueError):
        return False


def wants_colour(stream: TextIO, choice: str = "auto") -> bool:
    """Follow `choice` (always, never, auto), then NO_COLOR and FORCE_COLOR, then the stream."""
    if choice != "auto":
        return choice == "always"
    if os.environ.get("NO_COLOR"):
        return False
    return bool(os.environ.get("FORCE_COLOR")) or is_terminal(stream)


def is_closed_pipe(error: OSError) -> bool:
    # Windows reports a write to a pipe with no reader as an invalid argument.
    return isinstance(error, BrokenPipeError) or (
        sys.platform == "win32" and error.errno == errno.EINVAL
    )


def abandon_output() -> None:
    """Drop buffered output, so that the interpreter's last flush can neither fail nor block."""
    with contextlib.suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _as_java_escapes(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    units = error.object[error.start : error.end].encode("utf-16-be", "surrogatepass").hex()
    return "".join(f"\\u{units[at : at + 4]}" for at in range(0, len(units), 4)), error.end
