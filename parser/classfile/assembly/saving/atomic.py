"""Replacing files so that each is at every moment the old or the new, never a part of one."""

import contextlib
import os
import stat
import sys
import time
from collections.abc import Iterable
from typing import Final, NamedTuple, Self

from classfile.assembly.saving.refusal import RefusedError, not_written
from classfile.classpath import storage
from classfile.classpath.disk import native
from classfile.classpath.location import Location
from classfile.classpath.regions import Stamp

_PREFIX: Final = ".classfile-"
_SUFFIX: Final = ".tmp"
_ABANDONED: Final = 3600
"""Seconds after which a temporary file can only be what a killed process has left."""


class _Staged(NamedTuple):
    shown: str
    path: str
    temporary: str
    stamp: Stamp | None


class Replacement:
    """Each file is first written in full beside its place. Only `commit` changes any.

    Unless they are `precious`, files that replace none are not forced to the disk, which is slow.
    """

    def __init__(self, precious: bool = True) -> None:
        self._precious = precious
        self._staged: list[_Staged] = []
        self._made: list[str] = []
        self._swept: set[str] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for staged in self._staged:
            with contextlib.suppress(OSError):
                os.remove(staged.temporary)
        for folder in reversed(self._made):
            with contextlib.suppress(OSError):
                os.rmdir(folder)

    def stage(self, path: str, chunks: Iterable[bytes], stamp: Stamp | None, like: str = "") -> str:
        """Give the temporary file. `stamp` is what the caller saw at `path`: None for no file.

        A new file gets the permissions of `like`, though its owner may write it.
        """
        real = os.path.realpath(path)  # A symbolic link stays, and what it names is replaced.
        folder = os.path.dirname(real)
        temporary = native(os.path.join(folder, f"{_PREFIX}{os.urandom(8).hex()}{_SUFFIX}"))
        real, folder = native(real), native(folder)
        try:
            status = _replaceable(path, real)
            model = status or (os.stat(native(like)) if like else None)
            mode = 0o666 if model is None else model.st_mode & 0o777 | stat.S_IWUSR
            self._prepare(folder)
            self._staged.append(_Staged(path, real, temporary, stamp))
            with open(temporary, "xb", opener=lambda name, how: os.open(name, how, mode)) as file:
                file.writelines(chunks)
                file.flush()
                if status is not None:
                    _inherit(temporary, real, status)
                if status is not None or self._precious:
                    os.fsync(file.fileno())
        except OSError as error:
            raise not_written(path, error) from None
        return temporary

    def commit(self) -> None:
        for staged in self._staged:
            if storage.stamp(Location(staged.path)) != staged.stamp:
                raise RefusedError("changed", f"{staged.shown}: has changed since it was read")
        folders = {os.path.dirname(staged.path) for staged in self._staged if self._precious}
        for done, staged in enumerate(self._staged):
            try:
                _replace(staged.temporary, staged.path)
            except OSError as error:
                rest = f"; {done} of {len(self._staged)} files were written" if done else ""
                raise RefusedError("failed", f"{not_written(staged.shown, error)}{rest}") from None
        self._staged, self._made = [], []
        for folder in folders:
            _flush_folder(folder)

    def _prepare(self, folder: str) -> None:
        if not os.path.isdir(folder):
            if os.path.dirname(folder) != folder:
                self._prepare(os.path.dirname(folder))
            os.mkdir(folder)
            self._made.append(folder)
            self._swept.add(folder)
        elif folder not in self._swept:
            self._swept.add(folder)
            with contextlib.suppress(OSError), os.scandir(folder) as children:
                for child in children:
                    ours = child.name.startswith(_PREFIX) and child.name.endswith(_SUFFIX)
                    if ours and time.time() - child.stat().st_mtime > _ABANDONED:
                        os.remove(child)


def _replaceable(shown: str, path: str) -> os.stat_result | None:
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(status.st_mode):
        raise RefusedError("failed", f"{shown}: is not a plain file")
    # A rename needs only the folder's permission, and would get round the file's.
    if not status.st_mode & 0o222 or not os.access(path, os.W_OK):
        raise RefusedError("protected", f"{shown}: is read-only")
    if status.st_nlink > 1:
        cause = f"has {status.st_nlink} hard links, which an atomic write would part"
        raise RefusedError("protected", f"{shown}: {cause}")
    return status


def _inherit(temporary: str, path: str, status: os.stat_result) -> None:
    """Owner, group, mode and extended attributes, among which are access control lists."""
    if sys.platform != "win32":
        for owner in (-1, status.st_uid):  # Anyone may keep the group, but only root the owner.
            with contextlib.suppress(OSError):
                os.chown(temporary, owner, status.st_gid)
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            for name in os.listxattr(path):
                with contextlib.suppress(OSError):
                    os.setxattr(temporary, name, os.getxattr(path, name))
    if stat.S_IMODE(os.stat(temporary).st_mode) != stat.S_IMODE(status.st_mode):
        os.chmod(temporary, stat.S_IMODE(status.st_mode))


def _replace(temporary: str, path: str) -> None:
    """On Windows, a virus scanner or another reader may hold the file for a moment."""
    for pause in (0.02, 0.1, 0.5) if sys.platform == "win32" else ():
        with contextlib.suppress(PermissionError):
            return os.replace(temporary, path)
        time.sleep(pause)
    return os.replace(temporary, path)


def _flush_folder(folder: str) -> None:
    """So that the new name outlasts a power cut. Windows cannot open a folder, and need not."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
