"""The disk as a build's reader sees it, with a record that tells when the reading is outdated."""

import os
import time
from typing import Final

from classfile.classpath import disk, storage
from classfile.classpath.errors import MissingError, SourceError
from classfile.classpath.location import Location

_CLOCK_GRAIN_NS: Final = 2_500_000_000  # A second write this soon may leave the time as it was.


class Inputs:
    """Reads files, and remembers what it saw.

    On Windows a mere look at `\\\\host\\share` signs in to that host, so a path that a project
    names is absent unless it is local, or on a share that was allowed.
    """

    def __init__(self, *allowed: str) -> None:
        self._shares = {_share(path) for path in ("", *allowed)}
        self._present: dict[str, bool] = {}
        self._stamps: dict[str, object] = {}
        self._recent: dict[str, object] = {}

    def allow(self, path: str) -> None:
        self._shares.add(_share(path))

    def is_allowed(self, path: str) -> bool:
        return _share(path) in self._shares

    def exists(self, path: str) -> bool:
        if path not in self._present and self.is_allowed(path):
            self._present[path] = _exists(path)
        return self._present.get(path, False)

    def read(self, path: str) -> bytes:
        """Raises SourceError, which is a MissingError if there is no such file."""
        if not self.is_allowed(path):
            raise MissingError(f"{path}: is on another host")
        is_recent = self._stamp(path)
        data = storage.read(Location(path))
        if is_recent:
            self._recent.setdefault(path, data)
        return data

    def names_in(self, folder: str) -> list[str]:
        """In order; none if it cannot be listed."""
        if not self.is_allowed(folder):
            return []
        is_recent = self._stamp(folder)
        names = _names(folder)
        if is_recent:
            self._recent.setdefault(folder, names)
        return names

    def unchanged(self) -> bool:
        """Whether every look so far would see the same again."""
        for path, content in list(self._recent.items()):
            settled = not _is_recent(path)
            if _content(path) != content:
                return False
            if settled:
                self._recent.pop(path, None)
        return all(
            storage.stamp(Location(path)) == stamp for path, stamp in self._stamps.items()
        ) and all(_exists(path) == was for path, was in self._present.items())

    def _stamp(self, path: str) -> bool:
        self._stamps.setdefault(path, storage.stamp(Location(path)))
        return _is_recent(path)


def _exists(path: str) -> bool:
    return storage.stamp(Location(path)) is not None


def _is_recent(path: str) -> bool:
    stamp = storage.stamp(Location(path))
    return stamp is not None and abs(time.time_ns() - stamp[0]) < _CLOCK_GRAIN_NS


def _names(folder: str) -> list[str]:
    try:
        return disk.names_in(folder)
    except (OSError, ValueError):
        return []


def _content(path: str) -> object:
    try:
        return _names(path) if disk.is_folder(path) else storage.read(Location(path))
    except SourceError:
        return None


def _share(path: str) -> str:
    drive = os.path.splitdrive(path)[0]
    return os.path.normcase(drive) if len(drive) > len("C:") else ""
