"""What a class was before an editor first saved it, kept so that it can be restored.

Each edited file has a folder in the user's data folder, which docs/editing.md describes. This is
stored data: later releases must read every FORMAT.
"""

import contextlib
import hashlib
import json
import os
import sys
from collections.abc import Collection
from typing import Final, NamedTuple

from classfile.assembly.saving.atomic import Replacement
from classfile.assembly.saving.changes import Change, current_bytes, whole_file, write_in_place
from classfile.assembly.saving.protected import refuse_if_protected
from classfile.assembly.saving.refusal import Reason, RefusedError
from classfile.assembly.saving.zip_splice import Pieces, chunks
from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.regions import BytesRegion

FORMAT: Final = 1
_RECORD: Final = "record.json"


class _Kept(NamedTuple):
    """Each string is a SHA-256. The bytes of `original` are in a file of that name."""

    original: str
    left_as: list[str]
    """Before and after our last write, which may not have come about. Else another has written."""


def data_dir() -> str:
    """Where the things go that, unlike a cache, cannot be made again. It may not exist yet."""
    if chosen := os.environ.get("CLASSFILE_DATA_DIR"):
        return os.path.abspath(chosen)
    base = os.environ.get("XDG_DATA_HOME", "")
    if not os.path.isabs(base):
        if sys.platform == "win32":
            base = os.environ.get("APPDATA") or os.path.expanduser("~/AppData/Roaming")
        elif sys.platform == "darwin":
            base = os.path.expanduser("~/Library/Application Support")
        else:
            base = os.path.expanduser("~/.local/share")
    return os.path.join(base, "classfile-lsp")


def folder_for(path: str) -> str:
    key = os.fsencode(os.path.normcase(os.path.realpath(path)))
    return os.path.join(data_dir(), "originals", hashlib.sha256(key).hexdigest()[:32])


def save_keeping_original(change: Change, unsign: bool = False) -> list[Location]:
    """As `write_in_place`, which is refused too if the original cannot be kept."""

    def keep(replacement: str, unsigns: bool) -> None:
        _Record(change.location.path).keep(change, replacement, unsigns)

    return write_in_place([change], unsign, keep)


def revert(location: Location, allow: Collection[Reason] = ()) -> str:
    """Restore the class, and say what was done. Raises RefusedError or SourceError."""
    record = _Record(location.path)
    kept = record.classes.get(location.entries)
    if kept is None:
        raise RefusedError("failed", f"{location}: has not been saved from an editor")
    refuse_if_protected(location.path)
    stamp, now = storage.stamp(location), current_bytes(location)
    if not _is_as_left(kept, now) and "changed" not in allow:
        raise RefusedError("changed", f"{location}: has changed since it was last saved")
    archive = record.archive
    intact = archive is not None and stamp is not None and record.is_as_left()
    if archive is not None and intact and len(record.classes) == 1:
        with Replacement() as replacement:
            replacement.stage(location.path, chunks(record.stored(archive.original)), stamp)
            replacement.commit()
        record.signed = [name for name in record.signed if name != archive.original]
    else:

        def note(replacement: str, _: bool) -> None:
            if archive is not None and intact:
                record.archive = record.moving_to(archive.original, replacement)
                record.write({})

        original = b"".join(chunks(record.stored(kept.original)))
        write_in_place([Change(location, now, original)], "signed" in allow, note)
    record.forget(location.entries)
    said = f"{location.name} is as it was before it was edited."
    if record.signed and record.classes:
        return f"{said} The signature returns when the other edited classes are reverted."
    if record.signed:
        signed = os.path.join(record.folder, record.signed[-1])
        return f"{said} Its archive has changed otherwise, and stays unsigned. See {signed}"
    return said


class _Record:
    """What is kept of one file."""

    def __init__(self, path: str) -> None:
        self._path = path
        self.folder = folder_for(path)
        self.classes: dict[tuple[str, ...], _Kept] = {}
        """By the entries that lead to each."""
        self.archive: _Kept | None = None
        """The whole file, so that reverting its last edited class restores every byte."""
        self.signed: list[str] = []
        """The archives that lost a signature. Only restoring one deletes it."""
        self._read()

    def keep(self, change: Change, replacement: str, unsigns: bool) -> None:
        location = change.location
        now = current_bytes(location)
        if now is None:  # A build has removed it, and the user writes it all the same.
            return
        files: dict[str, Pieces] = {}
        outdated = None
        if location.entries:
            whole = whole_file(self._path)
            digest = _digest(whole)
            if self.archive is None or digest not in self.archive.left_as:
                outdated, self.archive = self.archive, None
                if not any(self._is_still_edited(entries) for entries in self.classes):
                    self.classes = {}
                    self.archive = _Kept(digest, [])
                    files[digest] = whole
            if unsigns:
                self.signed.append(digest)
                files[digest] = whole
            if self.archive is not None:
                self.archive = self.moving_to(self.archive.original, replacement)
        before = _digest([BytesRegion(now)])
        kept = self.classes.get(location.entries)
        original = kept.original if kept and before in kept.left_as else before
        if original == before:
            files[before] = [BytesRegion(now)]
        after = _digest([BytesRegion(change.new)])
        self.classes[location.entries] = _Kept(original, [before, after])
        self.write(files)
        if outdated is not None:
            self._discard(outdated.original)

    def is_as_left(self) -> bool:
        return self.archive is not None and _digest(whole_file(self._path)) in self.archive.left_as

    def moving_to(self, original: str, replacement: str) -> _Kept:
        return _Kept(original, [_digest(whole_file(path)) for path in (self._path, replacement)])

    def stored(self, digest: str) -> Pieces:
        path = os.path.join(self.folder, digest)
        pieces = whole_file(path)
        if _digest(pieces) != digest:
            raise RefusedError("failed", f"{path}: the kept original is damaged")
        return pieces

    def forget(self, entries: tuple[str, ...]) -> None:
        needless = [self.classes.pop(entries)]
        if not self.classes and self.archive is not None:
            needless.append(self.archive)
            self.archive = None
        with contextlib.suppress(RefusedError, OSError):  # The class is back, which is what counts.
            self.write({})
            for kept in needless:
                self._discard(kept.original)
            if os.listdir(self.folder) == [_RECORD] and not self.classes:
                os.remove(os.path.join(self.folder, _RECORD))
                os.rmdir(self.folder)

    def write(self, files: dict[str, Pieces]) -> None:
        record = {
            "format": FORMAT,
            "path": os.path.realpath(self._path),
            "classes": [{"entries": at, **kept._asdict()} for at, kept in self.classes.items()],
            "archive": self.archive and self.archive._asdict(),
            "signed": self.signed,
        }
        files = {**files, _RECORD: [BytesRegion(json.dumps(record, indent=2).encode())]}
        try:
            os.makedirs(os.path.dirname(self.folder), mode=0o700, exist_ok=True)
            with Replacement() as replacement:
                for name, pieces in files.items():
                    path = os.path.join(self.folder, name)
                    replacement.stage(path, chunks(pieces), storage.stamp(Location(path)))
                replacement.commit()
        except (RefusedError, OSError) as error:
            cause = f"is not written, since its original cannot be kept: {error}"
            raise RefusedError("failed", f"{self._path}: {cause}") from None

    def _read(self) -> None:
        path = os.path.join(self.folder, _RECORD)
        data = current_bytes(Location(path))
        if data is None:
            return
        try:
            record = json.loads(data)
            if record["format"] > FORMAT:
                raise RefusedError("failed", f"{path}: was written by a later release")
            for row in record["classes"]:
                self.classes[tuple(row["entries"])] = _Kept(row["original"], list(row["left_as"]))
            self.archive = record["archive"] and _Kept(**record["archive"])
            self.signed = list(record["signed"])
        except (ValueError, KeyError, TypeError):
            advice = "move it away to start afresh; the originals lie beside it"
            raise RefusedError("failed", f"{path}: is damaged; {advice}") from None

    def _is_still_edited(self, entries: tuple[str, ...]) -> bool:
        kept = self.classes[entries]
        try:
            digest = _digest([BytesRegion(storage.read(Location(self._path, entries)))])
        except SourceError:
            return False
        return digest in kept.left_as and digest != kept.original

    def _discard(self, digest: str) -> None:
        needed = [kept.original for kept in (*self.classes.values(), self.archive) if kept]
        if digest not in (*needed, *self.signed):
            with contextlib.suppress(OSError):
                os.remove(os.path.join(self.folder, os.path.basename(digest)))


def _is_as_left(kept: _Kept, data: bytes | None) -> bool:
    return data is not None and _digest([BytesRegion(data)]) in (kept.original, *kept.left_as)


def _digest(pieces: Pieces) -> str:
    digest = hashlib.sha256()
    for chunk in chunks(pieces):
        digest.update(chunk)
    return digest.hexdigest()
