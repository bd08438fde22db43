"""The one way to a user's files, since Windows and macOS need care that Python does not take."""

import functools
import os
import sys
from typing import Final

_LONGEST_PLAIN_PATH: Final = 247  # Windows's limit for a folder: MAX_PATH less room for a name.
_VERBATIM: Final = "\\\\?\\"

if sys.platform == "win32":
    from collections.abc import Callable

    _GENERIC_READ: Final = 0x80000000
    _SHARE_READ_WRITE_DELETE: Final = 7
    _OPEN_EXISTING: Final = 3

    def native(path: str) -> str:
        """The spelling to give to the system, which for a long path on Windows is another."""
        return verbatim(os.path.abspath(path)) if len(path) > _LONGEST_PLAIN_PATH else path

    def open_shared(path: str) -> int:
        """A descriptor to read from, which does not keep a build from deleting the file."""
        import _winapi
        import ctypes
        import msvcrt

        if "\0" in path:
            raise ValueError("embedded null character")
        create_file = _create_file()
        handle = create_file(
            native(path), _GENERIC_READ, _SHARE_READ_WRITE_DELETE, None, _OPEN_EXISTING, 0, None
        )
        if handle == -1:
            raise ctypes.WinError(ctypes.get_last_error())
        try:
            return msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT)
        except OSError:
            _winapi.CloseHandle(handle)
            raise

    @functools.cache
    def _create_file() -> Callable[..., int]:
        """Before Python 3.13, _winapi.CreateFile garbles names outside the code page."""
        import ctypes
        from ctypes.wintypes import DWORD, HANDLE, LPCWSTR, LPVOID

        function = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
        function.argtypes = (LPCWSTR, DWORD, DWORD, LPVOID, DWORD, DWORD, HANDLE)
        function.restype = ctypes.c_ssize_t
        return function

else:

    def native(path: str) -> str:
        """The spelling to give to the system, which for a long path on Windows is another."""
        return path

    def open_shared(path: str) -> int:
        """A descriptor to read from. Without O_NONBLOCK, a named pipe would wait for a writer."""
        return os.open(path, os.O_RDONLY | os.O_NONBLOCK)


def verbatim(path: str) -> str:
    """An absolute Windows path in the form that has no limit of 260 characters."""
    if path.startswith((_VERBATIM, "\\\\.\\")):
        return path
    return f"{_VERBATIM}UNC{path[1:]}" if path.startswith("\\\\") else _VERBATIM + path


def stat(path: str) -> os.stat_result:
    return os.stat(native(path))


def exists(path: str) -> bool:
    """A link that leads nowhere exists too."""
    return os.path.lexists(native(path))


def is_file(path: str) -> bool:
    return os.path.isfile(native(path))


def is_folder(path: str) -> bool:
    return os.path.isdir(native(path))


def names_in(folder: str) -> list[str]:
    return sorted(os.listdir(native(folder)))


def children(folder: str) -> list[tuple[str, "os.DirEntry[str]"]]:
    """Each path in a folder, sorted, with what the listing tells of it."""
    prefix = os.path.join(folder, "")
    with os.scandir(native(folder)) as scan:
        return sorted([(prefix + child.name, child) for child in scan])


def is_same_file(one: str, other: str) -> bool:
    try:
        return os.path.samefile(native(one), native(other))
    except (OSError, ValueError):
        return False


def true_spelling(path: str) -> str:
    """An absolute path in the case that the disk has, so that one file has one name."""
    folder, name = os.path.split(path)
    if not name:
        return path[0].upper() + path[1:]  # A drive's letter.
    if name != name.swapcase() and not exists(os.path.join(folder, name.swapcase())):
        return path  # The disk tells cases apart, or has no such file.
    try:
        spellings = _spellings_in(folder, stat(folder).st_mtime_ns).get(name.lower(), [name])
    except (OSError, ValueError):
        spellings = [name]
    return os.path.join(true_spelling(folder), name if name in spellings else spellings[0])


@functools.lru_cache(maxsize=64)
def _spellings_in(folder: str, _modified: int) -> dict[str, list[str]]:
    spellings: dict[str, list[str]] = {}
    for name in names_in(folder):
        spellings.setdefault(name.lower(), []).append(name)
    return spellings
