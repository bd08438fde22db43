"""The JDK's `lib/modules` file.

After the header come a perfect hash table (redirects, then offsets), the attributes of each
resource, the strings, and then the resources' bytes. The format has no specification; tests hold
this reader to what `jimage extract` gives.
"""

import struct
import zlib
from typing import Final

from classfile.classpath.container import Container
from classfile.classpath.errors import MAX_DIRECTORY_SIZE, SourceError, too_large
from classfile.classpath.location import Location
from classfile.classpath.regions import Region, Stamp
from classfile.format.limits import MAX_CLASS_SIZE

_BYTE_ORDERS: Final = {b"\xda\xda\xfe\xca": "<", b"\xca\xfe\xda\xda": ">"}
_HEADER_SIZE: Final = 28
_MAJOR_VERSION: Final = 1
_HASH_PRIME: Final = 0x01000193

_MODULE: Final = 1
_PARENT: Final = 2
_BASE: Final = 3
_EXTENSION: Final = 4
_OFFSET: Final = 5
_PACKED_SIZE: Final = 6
_SIZE: Final = 7
_KINDS: Final = 32
_EMPTY_PACKAGE: Final = 1

_PACKED_MAGIC: Final = 0xCAFEFAFA
_PACKED_HEADER_SIZE: Final = 29
_MAX_PACKINGS: Final = 4
_MAX_STRING: Final = 0xFFFF
_MAX_NAME_PART: Final = 1024

# These trees describe the image's folders; they are not modules.
_FOLDER_TREES: Final = ("", "modules", "packages")


def is_image(head: bytes) -> bool:
    return head[:4] in _BYTE_ORDERS


class Image(Container):
    """Entries are named `java.base/java/lang/String.class`."""

    def __init__(self, location: Location, stamp: Stamp, region: Region) -> None:
        super().__init__(location, stamp)
        self._region = region
        header = region.read(0, _HEADER_SIZE)
        if len(header) < _HEADER_SIZE or not is_image(header):
            raise self._damaged("it has no header")
        self._order = _BYTE_ORDERS[header[:4]]
        version, slots, attributes_size, strings_size = struct.unpack(
            self._order + "4xI8xIII", header
        )
        if version >> 16 != _MAJOR_VERSION:
            raise SourceError(f"{location}: JDK images of format {version >> 16} are not known")
        self._slots: int = slots
        self._data_start: int = _HEADER_SIZE + 8 * slots + attributes_size + strings_size
        if self._data_start > min(region.size, MAX_DIRECTORY_SIZE):
            raise self._damaged("its index is larger than the file can hold")
        self._table = region.read(_HEADER_SIZE, 8 * slots)
        self._attributes = region.read(_HEADER_SIZE + 8 * slots, attributes_size)
        self._strings = region.read(self._data_start - strings_size, strings_size)
        if len(self._table) < 8 * slots:
            raise self._damaged("it is cut short")
        self._int = struct.Struct(self._order + "i")
        self._names: list[str] | None = None
        self._modules: dict[str, list[str]] = {}
        self._last: tuple[str, list[int] | None] = ("", None)

    def names(self) -> list[str]:
        if self._names is None:
            names: set[str] = set()
            # All of a name but its base is shared by the entries of a package.
            surroundings: dict[tuple[int, int, int], tuple[str, str]] = {}
            for slot in range(self._slots):
                attributes = self._attributes_in(slot)
                key = attributes[_MODULE], attributes[_PARENT], attributes[_EXTENSION]
                if key not in surroundings:
                    is_module = self._name_part(key[0]) not in _FOLDER_TREES
                    surroundings[key] = self._around_base(attributes) if is_module else ("", "")
                folder, extension = surroundings[key]
                if folder:
                    names.add(folder + self._name_part(attributes[_BASE]) + extension)
            self._names = sorted(names)
        return self._names

    def has(self, name: str) -> bool:
        return self._find(name) is not None

    def weight(self) -> int:
        return self._data_start * 3

    def read(self, name: str) -> bytes:
        attributes = self._find(name)
        if attributes is None:
            raise self.missing(name)
        stored = attributes[_PACKED_SIZE] or attributes[_SIZE]
        if max(stored, attributes[_SIZE]) > MAX_CLASS_SIZE:
            raise too_large(str(self.location.entry(name)))
        data = self._region.read(self._data_start + attributes[_OFFSET], stored)
        if attributes[_PACKED_SIZE]:
            data = self._unpack(name, data)
        if len(data) != attributes[_SIZE]:
            raise self._damaged(f"{name} does not have the size that the index states")
        return data

    def class_entry(self, internal_name: str) -> str | None:
        """The entry that holds a class, in whichever module has its package."""
        package = internal_name.rpartition("/")[0]
        modules = self._modules.get(package)
        if modules is None:
            modules = self._modules_with(package)
        for module in modules:
            entry = f"{module}/{internal_name}.class"
            if self._find(entry) is not None:
                return entry
        return None

    def module_with(self, package: str) -> str | None:
        """The module that has files in this very package, not only in those below it."""
        modules = self._modules.get(package)
        if modules is None:
            modules = self._modules_with(package)
        return modules[0] if modules else None

    def _modules_with(self, package: str) -> list[str]:
        listing = "packages/" + package.replace("/", ".")
        modules: list[str] = []
        if package and self.has(listing):
            rows = self.read(listing)  # Each says whether it is empty there, then the module.
            for at in range(4, len(rows) - 3, 8):
                if self._int.unpack_from(rows, at - 4)[0] != _EMPTY_PACKAGE:
                    modules.append(self._name_part(self._int.unpack_from(rows, at)[0]))
        if len(self._modules) > 50_000:
            self._modules.clear()
        self._modules[package] = modules
        return modules

    def _find(self, name: str) -> list[int] | None:
        last = self._last  # An entry is nearly always read just after it was looked for.
        if last[0] == name:
            return last[1]
        found: list[int] | None = None
        if self._slots:
            key = _modified_utf8("/" + name)
            bucket = _hash(key, _HASH_PRIME) % self._slots
            redirect: int = self._int.unpack_from(self._table, 4 * bucket)[0]
            slot = -1 - redirect if redirect <= 0 else _hash(key, redirect) % self._slots
            if 0 <= slot < self._slots:
                attributes = self._attributes_in(slot)
                folder, extension = self._around_base(attributes)
                if folder + self._name_part(attributes[_BASE]) + extension == name:
                    found = attributes
        self._last = (name, found)
        return found

    def _attributes_in(self, slot: int) -> list[int]:
        """Each attribute is a byte of kind and length, then a big-endian number."""
        data = self._attributes
        at: int = self._int.unpack_from(self._table, 4 * (self._slots + slot))[0]
        values = [0] * _KINDS
        for _ in range(_KINDS):
            if not 0 <= at < len(data):
                break
            lead = data[at]
            if lead < 8:
                return values
            end = at + 2 + (lead & 7)
            values[lead >> 3] = int.from_bytes(data[at + 1 : end], "big")
            at = end
        raise self._damaged("an entry of its index is unreadable")

    def _around_base(self, attributes: list[int]) -> tuple[str, str]:
        """Such as `java.base/java/lang/` and `.class`."""
        folder = self._name_part(attributes[_MODULE]) + "/"
        if attributes[_PARENT]:
            folder += self._name_part(attributes[_PARENT]) + "/"
        extension = "." + self._name_part(attributes[_EXTENSION]) if attributes[_EXTENSION] else ""
        return folder, extension

    def _name_part(self, offset: int) -> str:
        raw = self._string(offset, _MAX_NAME_PART)
        try:
            return raw.decode()
        except UnicodeDecodeError:
            pass
        try:
            halves = raw.decode("utf-8", "surrogatepass")
        except UnicodeDecodeError:
            raise self._damaged("a name in its index is unreadable") from None
        return halves.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")

    def _string(self, offset: int, longest: int = _MAX_STRING) -> bytes:
        inside = 0 <= offset < len(self._strings)
        end = self._strings.find(0, offset, offset + longest + 1) if inside else -1
        if end < 0:
            raise self._damaged("a string of its index is unreadable")
        return self._strings[offset:end]

    def _unpack(self, name: str, data: bytes) -> bytes:
        """Each compression that jlink applied has put a header in front."""
        for _ in range(_MAX_PACKINGS):
            if len(data) < _PACKED_HEADER_SIZE:
                break
            magic, method_at = struct.unpack_from(self._order + "I16xI", data)
            if magic != _PACKED_MAGIC:
                break
            method = self._name_part(method_at)
            packed = data[_PACKED_HEADER_SIZE:]
            try:
                if method == "zip":
                    data = zlib.decompressobj().decompress(packed, MAX_CLASS_SIZE + 1)
                elif method == "compact-cp":
                    from classfile.classpath.shared_strings import restore_strings

                    data = restore_strings(packed, self._string)
                else:
                    raise self._damaged(f"{name} is compressed by the unknown method {method!r}")
            except (zlib.error, ValueError):
                raise self._damaged(f"the compressed data of {name} is unreadable") from None
            if len(data) > MAX_CLASS_SIZE:
                raise too_large(str(self.location.entry(name)))
        return data

    def _damaged(self, cause: str) -> SourceError:
        return SourceError(f"{self.location}: damaged JDK image: {cause}")


def _hash(key: bytes, seed: int) -> int:
    """32-bit FNV-1, without its top bit."""
    for byte in key:
        seed = (seed * _HASH_PRIME & 0x7FFFFFFF) ^ byte
    return seed


def _modified_utf8(text: str) -> bytes:
    if text.isascii():
        return text.encode()
    units = text.encode("utf-16-le", "surrogatepass")
    halves = [chr(units[at] | units[at + 1] << 8) for at in range(0, len(units), 2)]
    return "".join(halves).encode("utf-8", "surrogatepass")
