"""The one failure of reading, and the limits past which reading is refused."""

from typing import Final

from classfile.format.limits import MAX_CLASS_SIZE

MIB: Final = 1 << 20

MAX_NESTED_SIZE: Final = 1024 * MIB
MAX_NESTED_GROWTH: Final = 20
"""Beyond MAX_NESTED_SIZE, a file's nested archives may unpack to this many times its size."""
MAX_NESTING: Final = 4
MAX_NESTED_ARCHIVES: Final = 10_000
MAX_DIRECTORY_SIZE: Final = 128 * MIB

_INVALID_NAME: Final = 123  # Windows' error for a name with `*` or the like.


class SourceError(Exception):
    """Bytes cannot be had. The message names the file and the cause."""


class MissingError(SourceError):
    """The file or entry does not exist."""


def too_large(name: str) -> SourceError:
    return SourceError(f"{name}: larger than the limit of {MAX_CLASS_SIZE // MIB} MiB for a class")


def from_os_error(path: str, error: OSError | ValueError) -> SourceError:
    """Python raises ValueError for a path that no file can have, such as one with a NUL."""
    impossible = getattr(error, "winerror", None) == _INVALID_NAME
    if impossible or isinstance(error, FileNotFoundError | NotADirectoryError | ValueError):
        return MissingError(f"{path}: no such file or folder")
    return SourceError(f"{path}: cannot be read ({error.strerror or error})")
