"""The cache's folders of listings as plain files, for editors that cannot ask for a text.

There is one folder for each context, so an editor that starts a server for a folder starts one.
Beside each file, `.about` says what it shows.
"""

import contextlib
import hashlib
import json
import os
import re
import stat
import time
from typing import Any, Final, NamedTuple

from classfile.classpath.cachedir import cache_dir
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location

SUFFIX: Final = ".classfile"
MAX_AGE: Final = 7 * 24 * 3600
MAX_BYTES: Final = 512 << 20

_TOP: Final = "listings"
_ABOUT: Final = ".about"
_CONTEXT: Final = "context"


class Context(NamedTuple):
    """Where the names of a listing resolve. All paths are absolute."""

    workspace: str | None = None
    classpath: tuple[str, ...] = ()
    jdk: str | None = None


class Content(NamedTuple):
    location: Location
    view: str = "listing"
    """`listing`, `bytes`, or `source` for a source file in an archive."""


def folder_for(context: Context) -> str:
    folder = os.path.join(cache_dir(), _TOP, _digest(context))
    replace(_about(os.path.join(folder, _CONTEXT)), json.dumps(context))
    return folder


def context_of(folder: str) -> Context:
    match _load(os.path.join(folder, _CONTEXT)):
        case [str() | None as workspace, list(classpath), str() | None as jdk]:
            return Context(workspace, tuple(map(str, classpath)), jdk)
    return Context()


def is_listing_folder(folder: str) -> bool:
    top = os.path.dirname(folder)
    if os.path.basename(top) != _TOP:
        return False
    try:
        return os.path.samefile(top, os.path.join(cache_dir(), _TOP))
    except (OSError, ValueError):
        return False


def path_for(folder: str, content: Content) -> str:
    stem, suffix = os.path.splitext(content.location.name)
    stem = re.sub(r"[^A-Za-z0-9_$-]", "_", stem)[:80] + (
        "-bytes" if content.view == "bytes" else ""
    )
    return os.path.join(
        folder, f"{stem}-{_digest(content)}{suffix if content.view == 'source' else SUFFIX}"
    )


def content_of(path: str) -> Content | None:
    """What a file shows, if it is one of these."""
    if is_listing_folder(os.path.dirname(path)):
        match _load(path):
            case [str(outer), list(entries), "listing" | "bytes" | "source" as view, _]:
                return Content(Location(outer, tuple(map(str, entries))), view)
    return None


def has_edition(path: str, edition: str) -> bool:
    """Whether the file is there as `write` left it. It then counts as used."""
    match _load(path):
        case [_, _, _, str(written)] if written == edition and os.path.isfile(path):
            with contextlib.suppress(OSError):
                os.utime(_about(path))
            return True
    return False


def write(path: str, content: Content, edition: str, text: str) -> None:
    """An editor is not disturbed by a text that stays the same."""
    replace(path, text, read_only=True)
    replace(_about(path), json.dumps([*content.location, content.view, edition]))


def replace(path: str, text: str, read_only: bool = False) -> None:
    data = text.encode("utf-8", "backslashreplace")
    with contextlib.suppress(OSError):
        with open(path, "rb") as old:
            same = old.read(len(data) + 1) == data
        if same:
            if not read_only:
                os.utime(path)
            return
    draft = os.path.join(os.path.dirname(path), f".{os.urandom(6).hex()}")
    try:
        os.makedirs(os.path.dirname(path), exist_ok=True)
        with open(draft, "xb") as file:
            file.write(data)
        if read_only:
            os.chmod(draft, stat.S_IRUSR)
            _unlock(path)
        os.replace(draft, path)
    except OSError as error:
        _remove(draft)
        cause = error.strerror or error
        raise SourceError(
            f"{path}: cannot be written ({cause}); CLASSFILE_CACHE_DIR chooses the folder"
        ) from None


def clear_old() -> None:
    """Remove the files unused for MAX_AGE, and the least recently used beyond MAX_BYTES."""
    top = os.path.join(cache_dir(), _TOP)
    folders = [os.path.join(top, name) for name in _names(top)]
    files = []
    for folder in folders:
        for path in (os.path.join(folder, name) for name in _names(folder) if name != _ABOUT):
            with contextlib.suppress(OSError):  # Another process may be clearing too.
                about = _about(path) if os.path.exists(_about(path)) else path
                files.append((os.path.getmtime(about), os.path.getsize(path), path))
    total, oldest = 0, time.time() - MAX_AGE
    for used, size, path in sorted(files, reverse=True):
        total += size
        if used < oldest or total > MAX_BYTES:
            _remove(path)
            _remove(_about(path))
    for folder in folders:
        context = _about(os.path.join(folder, _CONTEXT))
        with contextlib.suppress(OSError):
            if _names(folder) == [_ABOUT] and os.path.getmtime(context) < oldest:
                os.remove(context)
                os.rmdir(os.path.dirname(context))
                os.rmdir(folder)


def _about(path: str) -> str:
    return os.path.join(os.path.dirname(path), _ABOUT, os.path.basename(path))


def _load(path: str) -> Any:
    try:
        with open(_about(path), "rb") as file:
            return json.load(file)
    except (OSError, ValueError):
        return None


def _digest(value: object) -> str:
    return hashlib.blake2b(json.dumps(value).encode(), digest_size=5).hexdigest()


def _names(folder: str) -> list[str]:
    try:
        return os.listdir(folder)
    except OSError:
        return []


def _unlock(path: str) -> None:
    """Windows neither replaces nor removes a read-only file."""
    if os.name == "nt":
        with contextlib.suppress(OSError):
            os.chmod(path, stat.S_IWRITE)


def _remove(path: str) -> None:
    _unlock(path)
    with contextlib.suppress(OSError):
        os.remove(path)
