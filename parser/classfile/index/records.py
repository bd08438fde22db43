"""A chunk's classes as the rows that the store keeps."""

import json
import struct
import zlib
from collections.abc import Iterator
from typing import Final, NamedTuple

from classfile.explain.referents import Target
from classfile.format.flags import ACC_BRIDGE, ACC_SYNTHETIC
from classfile.format.model import ClassFile, Member
from classfile.format.opcodes import POOL_FORMS
from classfile.index.sites import DECLARES, sites_of

_USE: Final = struct.Struct("<HIiB")


class Declared(NamedTuple):
    name: str
    descriptor: str
    flags: int
    bridges_to: str = ""
    """For a bridge, the descriptor of the method of the same name that does the work."""


class Outline(NamedTuple):
    """What a class declares. Its own site is 0, and that of `members[n]` is n + 1."""

    name: str
    flags: int
    super_name: str | None
    field_count: int
    members: list[Declared]

    def site_of(self, name: str, descriptor: str) -> int | None:
        for site, member in enumerate(self.members, 1):
            if member.name == name and member.descriptor == descriptor:
                return site
        return None

    def site_of_method(self, position: int) -> int:
        return 1 + self.field_count + position


class Rows:
    """Gathers the classes of one chunk."""

    def __init__(self) -> None:
        self.classes: list[tuple[int, bytes, bytes]] = []
        """Position, name, packed outline."""
        self.supers: list[tuple[int, bytes]] = []
        self._uses: dict[Target, list[bytes]] = {}
        self._member_names: dict[str, set[int]] = {}

    def add(self, position: int, cf: ClassFile) -> None:
        outline = outline_of(cf)
        packed = zlib.compress(json.dumps(outline, separators=(",", ":")).encode(), 1)
        self.classes.append((position, stored(outline.name), packed))
        parents = {cf.super_name, *[cf.pool.class_name(cell.value) for cell in cf.interfaces]}
        self.supers += [(position, stored(parent)) for parent in parents if parent]
        for name, _, flags, _ in outline.members:
            if not flags & ACC_SYNTHETIC and not name.startswith("<"):
                self._member_names.setdefault(name, set()).add(position)
        uses = self._uses
        for number, (target, role, method, _) in enumerate(sites_of(cf)):
            if role != DECLARES:
                use = _USE.pack(position, number, method, role)
                if target in uses:
                    uses[target].append(use)
                else:
                    uses[target] = [use]

    def uses(self) -> list[tuple[bytes, int, bytes, bytes]]:
        """Name, descriptor's key, owner and packed sites, in the order of the store's key."""
        merged: dict[tuple[bytes, int, bytes], bytes] = {}
        for (owner, name, descriptor), uses in self._uses.items():
            key = stored(name), descriptor_key(descriptor), stored(owner)
            merged[key] = merged.get(key, b"") + b"".join(uses)
        return [(*key, _shrunk(merged[key])) for key in sorted(merged)]

    def member_names(self) -> tuple[bytes, bytes]:
        """Each name that a member has, and for each the positions of its classes."""
        positions = [sorted(classes) for classes in self._member_names.values()]
        return _pack(list(self._member_names)), _pack(positions)


def outline_of(cf: ClassFile) -> Outline:
    members = [
        Declared(
            member.name or "", member.descriptor or "", member.access_flags, _bridged(cf, member)
        )
        for member in cf.fields + cf.methods
    ]
    return Outline(cf.name or "", cf.access_flags, cf.super_name, len(cf.fields), members)


def _bridged(cf: ClassFile, member: Member) -> str:
    if member.access_flags & ACC_BRIDGE:
        for instruction in member.instructions:
            called = (
                cf.pool.member(instruction.operand) if instruction.op.form in POOL_FORMS else None
            )
            if called is not None and (called.owner, called.name) == (cf.name, member.name):
                return called.descriptor
    return ""


def unpack_outline(packed: bytes) -> Outline:
    name, flags, super_name, field_count, members = json.loads(zlib.decompress(packed))
    return Outline(name, flags, super_name, field_count, list(map(Declared._make, members)))


def unpack_uses(packed: bytes) -> Iterator[tuple[int, int, int, int]]:
    """The position of the class, the site's number, its method's position and its role."""
    return _USE.iter_unpack(zlib.decompress(packed[1:]) if packed[0] else packed[1:])


def unpack_names(packed: bytes) -> list[str]:
    names: list[str] = json.loads(zlib.decompress(packed))
    return names


def unpack_positions(packed: bytes) -> list[list[int]]:
    positions: list[list[int]] = json.loads(zlib.decompress(packed))
    return positions


def stored(name: str) -> bytes:
    """Names are blobs, since SQLite's text cannot hold a lone surrogate."""
    return name.encode("utf-8", "surrogatepass")


def loaded(name: bytes) -> str:
    return name.decode("utf-8", "surrogatepass")


def descriptor_key(descriptor: str) -> int:
    """Descriptors are long, and only tell apart the overloads of one name."""
    return zlib.crc32(stored(descriptor))


def _shrunk(uses: bytes) -> bytes:
    """The first byte says whether the rest is compressed, which a few sites are not worth."""
    return b"\1" + zlib.compress(uses, 1) if len(uses) > 8 * _USE.size else b"\0" + uses


def _pack(value: object) -> bytes:
    return zlib.compress(json.dumps(value, separators=(",", ":")).encode(), 1)
