"""Zip archives (PKWARE's APPNOTE), read as the JVM reads them.

The standard zipfile module keeps its file open, builds an object for each entry, decodes names as
code page 437, and cannot bound what a nested archive unpacks to.
"""

import struct
import time
import zlib
from typing import Final, NamedTuple

from classfile.classpath.container import Container
from classfile.classpath.errors import (
    MAX_DIRECTORY_SIZE,
    MAX_NESTED_GROWTH,
    MAX_NESTED_SIZE,
    MIB,
    SourceError,
    too_large,
)
from classfile.classpath.location import Location, is_archive_name
from classfile.classpath.manifest import (
    MANIFEST,
    MAX_MANIFEST_SIZE,
    JarManifest,
    Manifest,
    read_manifest,
)
from classfile.classpath.manifest_syntax import Sections
from classfile.classpath.regions import ChangedError, InflatedRegion, PartRegion, Region, Stamp
from classfile.classpath.zip_records import (
    CENTRAL,
    IN_ZIP64_FIELD,
    LOCAL,
    TWO_SHORTS,
    extra_field,
    find_directory,
    widened,
)
from classfile.classpath.zip_refusal import zip_refusal
from classfile.format.limits import MAX_CLASS_SIZE

_LOCAL_SIZE: Final = 30
_CENTRAL_SIZE: Final = 46

_TIMESTAMP_TAG: Final = 0x5455
_ENCRYPTED: Final = 1
_STORED: Final = 0
_DEFLATED: Final = 8

_SKIM: Final = struct.Struct("<4s16xIIHHH")
_RECORD: Final = struct.Struct("<8xHHIIIIHH10xI")

VERSIONS: Final = "META-INF/versions/"


class _Entry(NamedTuple):
    flags: int
    method: int
    dos_time: int
    crc: int
    packed_size: int
    size: int
    header: int
    name_size: int
    extra: bytes


class Layout(NamedTuple):
    """Where an archive's parts lie, for one who writes it anew."""

    region: Region
    start: int
    """Of the directory. The end records follow that."""
    directory: bytes
    base: int
    """What the stated offsets leave out: a launch script, or a jmod's header."""
    records: dict[str, int]
    """For each name, where in the directory the record lies that the JVM takes."""


class _Allowance:
    """What the archives inside one file may unpack to together: many small bombs make a big one."""

    def __init__(self, file_size: int) -> None:
        self._left = MAX_NESTED_SIZE + MAX_NESTED_GROWTH * file_size
        self._granted: set[Location] = set()

    def grant(self, location: Location, size: int) -> bool:
        if location not in self._granted:
            if size > self._left:
                return False
            self._granted.add(location)
            self._left -= size
        return True


class Archive(Container):
    def __init__(
        self, location: Location, stamp: Stamp, region: Region, outer: "Archive | None" = None
    ) -> None:
        super().__init__(location, stamp)
        self._allowance: _Allowance = _Allowance(region.size) if outer is None else outer._allowance
        self._region = region
        self._records: dict[str, int] = {}
        self._manifest: JarManifest | None = None
        self._refusal: str | None = None
        self._folders: set[str] | None = None
        self.manifest_names: list[str] = []
        """The JVM takes the last, and ignores the case of its name."""
        self._versions: set[int] = set()
        self.repeated: list[str] = []
        """The names of entries that have an earlier namesake with other bytes."""
        self.nested: list[str] = []
        """The entries that are archives themselves."""
        self.class_folders: list[str] = []
        """The folders in which a launcher or web server looks for classes."""

        start, size, self._base = find_directory(location, region)
        if size > MAX_DIRECTORY_SIZE:
            raise SourceError(
                f"{location}: its directory is larger than the limit of "
                f"{MAX_DIRECTORY_SIZE // MIB} MiB"
            )
        self._start = start
        self._directory = region.read(start, size)
        self._read_directory()

    def names(self) -> list[str]:
        return list(self._records)

    def has(self, name: str) -> bool:
        return name in self._records

    def folders(self) -> set[str]:
        """Those that hold a file, each with its closing slash; "" is the top."""
        if self._folders is None:
            self._folders = {name[: name.rfind("/") + 1] for name in self._records}
        return self._folders

    def weight(self) -> int:
        return len(self._directory) * 3 + 50_000

    def read(self, name: str) -> bytes:
        entry = self._entry(name)
        if entry.size > MAX_CLASS_SIZE or entry.packed_size > MAX_CLASS_SIZE + MIB:
            raise too_large(str(self.location.entry(name)))
        # One read serves when the local header has no more extra data than usual.
        guess = _LOCAL_SIZE + entry.name_size + len(entry.extra) + 64
        chunk = self._region.read(entry.header, guess + entry.packed_size)
        skip = self._header_size(name, entry, chunk)
        if skip <= guess:
            data = chunk[skip : skip + entry.packed_size]
        else:
            data = self._region.read(entry.header + skip, entry.packed_size)
        if entry.method == _DEFLATED:
            inflater = zlib.decompressobj(-zlib.MAX_WBITS)
            try:
                data = inflater.decompress(data, MAX_CLASS_SIZE + 1)
            except zlib.error:
                raise self._bad_entry(name, "its compressed data is damaged") from None
            if not inflater.eof and len(data) < entry.size:
                raise self._bad_entry(name, "its compressed data is cut short")
        if len(data) > MAX_CLASS_SIZE:
            raise too_large(str(self.location.entry(name)))
        return data

    def stated(self, name: str) -> tuple[int, int]:
        """The size and checksum that the directory gives. `read` goes by neither."""
        entry = self._entry(name)
        return entry.size, entry.crc

    def region(self, name: str) -> Region:
        """The bytes of a nested archive, without unpacking them yet."""
        entry = self._entry(name)
        if entry.size > MAX_NESTED_SIZE:
            limit = f"{MAX_NESTED_SIZE >> 30} GiB"
            raise self._bad_entry(name, f"larger than the limit of {limit} for a nested archive")
        skip = self._header_size(name, entry, self._region.read(entry.header, _LOCAL_SIZE))
        packed = PartRegion(self._region, entry.header + skip, entry.packed_size)
        if entry.method == _STORED:
            return packed
        if not self._allowance.grant(self.location.entry(name), entry.size):
            raise self._bad_entry(
                name, "with it, the nested archives together pass the limit of 1 GiB unpacked"
            )
        return InflatedRegion(str(self.location.entry(name)), packed, entry.size)

    def layout(self) -> Layout:
        return Layout(self._region, self._start, self._directory, self._base, self._records)

    def modified(self, name: str) -> float:
        entry = self._entry(name)
        field = extra_field(entry.extra, _TIMESTAMP_TAG)
        if len(field) >= 5 and field[0] & 1:
            return float(int.from_bytes(field[1:5], "little"))
        day, clock = entry.dos_time >> 16, entry.dos_time & 0xFFFF
        date = ((day >> 9) + 1980, day >> 5 & 15, day & 31)
        return time.mktime((*date, clock >> 11, clock >> 5 & 63, (clock & 31) * 2, 0, 0, -1))

    def manifest(self) -> Manifest:
        return self._read_manifest().manifest

    def sections(self) -> Sections:
        """Those of the manifest; none if there is none."""
        return self._read_manifest().sections

    def attribute(self, name: str) -> str | None:
        """A main attribute of the manifest."""
        return self.sections().main.attributes.get(name.lower())

    def manifest_fault(self) -> str:
        """Why `java` cannot read the manifest, and so can define no package from here; or ""."""
        return "" if self.location.entries else self.sections().fault

    def refusal(self) -> str:
        """Why `java` passes over this archive; or "". A nested one is left to its launcher."""
        if self.location.entries:
            return ""
        if self._refusal is None:
            refusal = zip_refusal(self._region, self._start, self._directory)
            self._refusal = refusal or self._read_manifest().refusal
        return self._refusal

    def _read_manifest(self) -> JarManifest:
        if self._manifest is None:
            try:
                self._manifest = read_manifest(self._manifest_bytes())
            except ChangedError:
                raise
            except SourceError as error:  # Its classes may still be sound.
                refusal = str(error).removeprefix(f"{self.location}!/")
                self._manifest = read_manifest(b"")._replace(refusal=refusal)
        return self._manifest

    def _manifest_bytes(self) -> bytes:
        if not self.manifest_names:
            return b""
        name = self.manifest_names[-1]
        size = self._entry(name).size
        if size > MAX_MANIFEST_SIZE:
            raise self._bad_entry(name, f"larger than Java's limit of {MAX_MANIFEST_SIZE:,} bytes")
        data = self.read(name)
        if len(data) < size:
            raise self._bad_entry(name, "damaged: it is shorter than the archive's directory says")
        return data[:size]

    def versions(self) -> list[int]:
        """The releases that a multi-release jar has classes for, newest first."""
        if self._versions and self.manifest().multi_release:
            return sorted(self._versions, reverse=True)
        return []

    def _read_directory(self) -> None:
        directory = self._directory
        records = self._records
        whole = self._region.size
        packed_total = 0
        at = 0
        last = len(directory) - _CENTRAL_SIZE
        while at <= last:
            signature, packed_size, size, name_size, extra_size, comment_size = _SKIM.unpack_from(
                directory, at
            )
            if signature != CENTRAL:
                break
            name_end = at + _CENTRAL_SIZE + name_size
            raw = directory[at + _CENTRAL_SIZE : name_end]
            try:
                name = raw.decode()
            except UnicodeDecodeError:
                name = raw.decode("cp437")
            if not name.endswith("/"):
                if not name.endswith(".class") or "-INF/" in name:
                    self._note(name)
                elif name == "classes/module-info.class":
                    self._note_folder("classes/")
                if name in records and _contents(directory, records[name]) != _contents(
                    directory, at
                ):
                    self.repeated.append(name)
                records[name] = at  # Of duplicates, the JVM takes the last.
            elif size and name.endswith(".class/"):
                # The JVM loads such a "folder" as the class; obfuscators rely on it.
                records.setdefault(name[:-1], at)
            if packed_size <= whole:
                packed_total += packed_size
            at = name_end + extra_size + comment_size
        if at != len(directory):
            raise SourceError(f"{self.location}: damaged: its directory of entries is unreadable")
        if packed_total > 2 * whole:
            raise SourceError(f"{self.location}: damaged: its entries overlap, as in a zip bomb")

    def _note(self, name: str) -> None:
        """Remember an entry that bears on where classes are looked for."""
        if name.startswith(VERSIONS):
            self._versions.add(split_version(name)[0])
            self._versions.discard(0)
        elif name.startswith(("BOOT-INF/classes/", "WEB-INF/classes/")):
            self._note_folder(name[: name.index("classes/") + len("classes/")])
        elif len(name) == len(MANIFEST) and name.upper() == MANIFEST:
            self.manifest_names.append(name)
        if is_archive_name(name) and name not in self._records:
            self.nested.append(name)

    def _note_folder(self, folder: str) -> None:
        if folder not in self.class_folders:
            self.class_folders.append(folder)

    def _entry(self, name: str) -> _Entry:
        at = self._records.get(name)
        if at is None:
            raise self.missing(name)
        flags, method, dos_time, crc, packed_size, size, name_size, extra_size, header = (
            _RECORD.unpack_from(self._directory, at)
        )
        extra_at = at + _CENTRAL_SIZE + name_size
        extra = self._directory[extra_at : extra_at + extra_size]
        if IN_ZIP64_FIELD in (size, packed_size, header):
            size, packed_size, header = widened([size, packed_size, header], extra)
        return _Entry(
            flags, method, dos_time, crc, packed_size, size, self._base + header, name_size, extra
        )

    def _header_size(self, name: str, entry: _Entry, header: bytes) -> int:
        """The length of the local header, once the entry is known to be readable."""
        if entry.flags & _ENCRYPTED:
            raise self._bad_entry(name, "is encrypted")
        if entry.method != _STORED and entry.method != _DEFLATED:
            raise self._bad_entry(
                name, f"is compressed by method {entry.method}; a JVM reads only stored or deflated"
            )
        if len(header) < _LOCAL_SIZE or not header.startswith(LOCAL):
            raise self._bad_entry(name, "damaged: it is not where the archive's directory says")
        name_size, extra_size = TWO_SHORTS.unpack_from(header, _LOCAL_SIZE - 4)
        size: int = _LOCAL_SIZE + name_size + extra_size
        if entry.header + size + entry.packed_size > self._region.size:
            raise self._bad_entry(name, "damaged: it runs past the end of the archive")
        return size

    def _bad_entry(self, name: str, cause: str) -> SourceError:
        return SourceError(f"{self.location.entry(name)}: {cause}")


def split_version(entry: str) -> tuple[int, str]:
    """The release of an entry's version folder, or 0, and its name below that folder."""
    if entry.startswith(VERSIONS):
        number, _, rest = entry[len(VERSIONS) :].partition("/")
        if number.isascii() and number.isdigit() and len(number) < 10 and number[0] != "0":
            return int(number), rest
    return 0, entry


def _contents(directory: bytes, record: int) -> tuple[int, int]:
    """The checksum and size, which tell two entries apart."""
    fields = _RECORD.unpack_from(directory, record)
    return fields[3], fields[5]
