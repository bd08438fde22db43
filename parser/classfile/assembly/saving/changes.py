"""Writing changed classes: back where they came from, or into a copy."""

import contextlib
import os
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Final, NamedTuple

from classfile.assembly.saving.atomic import Replacement
from classfile.assembly.saving.protected import refuse_if_protected
from classfile.assembly.saving.refusal import Reason, RefusedError, not_written
from classfile.assembly.saving.zip_splice import Pieces, chunks, spliced
from classfile.classpath import disk, storage
from classfile.classpath.archive import Archive
from classfile.classpath.errors import MissingError, SourceError
from classfile.classpath.location import Location, is_archive_name, is_class_name
from classfile.classpath.regions import BytesRegion, ChangedError, FileRegion, file_stamp
from classfile.format.reader import read_class

_SIGNATURE: Final = re.compile(r"META-INF/([^/]*\.(SF|RSA|DSA|EC)|SIG-[^/]*)", re.IGNORECASE)
# A name comes from a class, and must not lead out of the folder (JVMS 4.2.1).
_FILE_NAME: Final = re.compile(r"[^/.\\:\0\ud800-\udfff]+(/[^/.\\:\0\ud800-\udfff]+)*")


class Change(NamedTuple):
    location: Location
    old: bytes | None
    """What was read there; None for a class that is new."""
    new: bytes


class Written(NamedTuple):
    path: str
    """The file or folder."""
    unsigned: list[Location]
    """The archives that have lost their signature."""


def write_in_place(
    changes: Sequence[Change],
    unsign: bool = False,
    first: Callable[[str, bool], None] | None = None,
) -> list[Location]:
    """Give the archives that have lost their signature. Raises RefusedError.

    `unsign` is the user's consent to that.
    `first` is called just before a file is replaced, with the file that will take its place and
    whether a signature goes. It may still refuse.
    """
    rewriter = _Rewriter(unsign)
    files = _by_file([change for change in changes if change.new != change.old])
    refuse_if_protected(*files)
    with _refusing(), Replacement() as replacement:
        for path, group in files.items():
            stamp = storage.stamp(Location(path))
            temporary = replacement.stage(path, chunks(rewriter.file(path, group)), stamp)
            if first is not None:
                first(temporary, bool(rewriter.unsigned))
        replacement.commit()
    return rewriter.unsigned


def write_copy(source: str, changes: Sequence[Change], out: str, unsign: bool = False) -> Written:
    """Write to `out` what the file or folder `source` is with the changes.

    Just the classes are written where `out` is named as a class, or `source` is a JDK's image.
    """
    into_folder = disk.is_folder(out) or out.endswith(("/", os.sep))
    with _refusing():
        if disk.is_folder(source):
            return _copy_folder(source, changes, out, unsign)
        top = Location(source)
        container = storage.open_container(top) if storage.is_container(top) else None
        just_a_class = is_class_name(out) and not into_folder
        if isinstance(container, Archive) and not just_a_class:
            out = os.path.join(out, os.path.basename(source)) if into_folder else out
            rewriter = _Rewriter(unsign)
            _write_files({out: rewriter.file(source, changes)}, {out: source})
            return Written(out, rewriter.unsigned)
        if is_archive_name(out) and not into_folder:
            raise RefusedError("failed", f"{out}: is named as an archive, but {source} is none")
        if into_folder or (container is not None and not just_a_class):
            paths = write_classes([change.new for change in changes], out)
            return Written(paths[0] if len(paths) == 1 else out, [])
        if len(changes) != 1:
            raise RefusedError("failed", f"{out}: cannot hold {len(changes)} classes")
        _write_files({out: [BytesRegion(changes[0].new)]}, {})
        return Written(out, [])


def write_classes(classes: Sequence[bytes], folder: str) -> list[str]:
    """Write each class under its package's folders, and give the paths."""
    files: dict[str, Pieces] = {}
    for data in classes:
        entry = entry_name(read_class(data).name or "")
        files[os.path.join(folder, *entry.split("/"))] = [BytesRegion(data)]
    _write_files(files, {})
    return list(files)


def entry_name(class_name: str) -> str:
    if not _FILE_NAME.fullmatch(class_name):
        raise RefusedError("failed", f"no file can be named after the class '{class_name}'")
    return f"{class_name}.class"


def whole_file(path: str) -> Pieces:
    return [FileRegion(path, file_stamp(path))]


def current_bytes(location: Location) -> bytes | None:
    try:
        return storage.read(location)
    except MissingError:
        return None


@contextlib.contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except SourceError as error:
        reason: Reason = "changed" if isinstance(error, ChangedError) else "failed"
        raise RefusedError(reason, str(error)) from None


def _by_file(changes: Sequence[Change]) -> dict[str, list[Change]]:
    files: dict[str, list[Change]] = {}
    for change in changes:
        files.setdefault(change.location.path, []).append(change)
    return files


def _write_files(files: dict[str, Pieces], models: dict[str, str]) -> None:
    refuse_if_protected(*files)
    with Replacement(precious=False) as replacement:
        for path, pieces in files.items():
            stamp = storage.stamp(Location(path))
            replacement.stage(path, chunks(pieces), stamp, models.get(path, ""))
        replacement.commit()


def _copy_folder(source: str, changes: Sequence[Change], out: str, unsign: bool) -> Written:
    def fail(error: OSError) -> None:
        raise not_written(out, error)

    rewriter = _Rewriter(unsign)
    contents = {path: rewriter.file(path, group) for path, group in _by_file(changes).items()}
    seen = {os.path.realpath(out)}  # The copy may lie inside the folder, and links may circle.
    for folder, folders, names in os.walk(source, onerror=fail, followlinks=True):
        real = {name: os.path.realpath(os.path.join(folder, name)) for name in sorted(folders)}
        seen.add(os.path.realpath(folder))
        folders[:] = [name for name, path in real.items() if path not in seen]
        for path in (os.path.join(folder, name) for name in names):
            if path not in contents and os.path.isfile(path):
                contents[path] = whole_file(path)
    copies = {os.path.join(out, os.path.relpath(path, source)): path for path in contents}
    models = {copy: path for copy, path in copies.items() if os.path.isfile(path)}
    _write_files({copy: contents[path] for copy, path in copies.items()}, models)
    return Written(out, rewriter.unsigned)


class _Rewriter:
    def __init__(self, unsign: bool) -> None:
        self._unsign = unsign
        self.unsigned: list[Location] = []

    def file(self, path: str, changes: Sequence[Change]) -> Pieces:
        for change in changes:
            if current_bytes(change.location) != change.old:
                raise RefusedError("changed", f"{change.location}: has changed since it was read")
        changes = [change for change in changes if change.new != change.old]
        return self._content(Location(path), changes) if changes else whole_file(path)

    def _content(self, location: Location, changes: Sequence[Change]) -> Pieces:
        if changes[0].location == location:
            return [BytesRegion(changes[-1].new)]
        archive = storage.open_container(location)
        if not isinstance(archive, Archive):
            raise RefusedError("protected", f"{location}: is a JDK's image, which is never written")
        groups: dict[str, list[Change]] = {}
        for change in changes:
            groups.setdefault(change.location.entries[len(location.entries)], []).append(change)
        entries: dict[str, Pieces | None] = {
            name.removesuffix("/"): self._content(location.entry(name), group)
            for name, group in groups.items()
        }
        signature = [name for name in archive.names() if _SIGNATURE.fullmatch(name)]
        if any(name.upper().endswith(".SF") for name in signature):
            if not self._unsign:
                cause = "is signed, and cannot be changed without losing its signature"
                raise RefusedError("signed", f"{location}: {cause}")
            self.unsigned.append(location)
            entries.update(dict.fromkeys(signature))
        return spliced(archive, entries)
