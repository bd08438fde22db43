"""Tells which parts of a text still say what the original class does, so that they keep its bytes.

Every part is assembled, and then compared with the original's. Only the frames, the limits and the
order of attributes are passed over, since the text does not give them.
"""

from typing import TypeAlias

from classfile.assembly.frames.framer import Framer, Framing
from classfile.assembly.frames.stated import stated_in_class
from classfile.assembly.parsing.attributes import Piece
from classfile.assembly.parsing.constants import Scope
from classfile.assembly.parsing.parts import Part, parse_header, parse_member
from classfile.assembly.pool_writer import PoolWriter, u2
from classfile.assembly.printing.parts import PartPrinter, Printed
from classfile.assembly.problems import DamagedClassError
from classfile.classpath.hierarchy import Hierarchy
from classfile.format.attribute import Attribute, find_attribute
from classfile.format.model import ClassFile, Member
from classfile.format.structures import CODE_START, IN_FIELD, IN_METHOD

_Content: TypeAlias = tuple[bytes, list[bytes], bytes, list[bytes]]
"""The head, the attributes but Code, the instructions and handlers, and the code's attributes."""


class Original:
    __slots__ = ("_framer", "_members", "_printer", "_scope", "_unknown", "cf", "respelled")

    def __init__(self, cf: ClassFile, pool: PoolWriter, hierarchy: Hierarchy) -> None:
        self.cf = cf
        self.respelled = 0
        """How many parts are the same only in meaning, as where a constant stands twice."""
        self._framer = Framer(cf, hierarchy.for_class(cf))
        self._scope = Scope(pool)
        self._printer: PartPrinter | None = None
        self._unknown: set[tuple[str | None, bytes]] | None = None
        self._members: dict[tuple[str, bytes], list[Member]] = {}
        for place, members in ((IN_FIELD, cf.fields), (IN_METHOD, cf.methods)):
            for member in members:
                names = _entry(cf, pool, member.name_index) + _entry(
                    cf, pool, member.descriptor_index
                )
                self._members.setdefault((place, names), []).append(member)

    def has(self, piece: Piece) -> bool:
        """Whether the original has this attribute too, so that any pool index in it is right."""
        if self._unknown is None:
            self._unknown = {(other.name, other.info) for other in self.cf.all_attributes()}
        return (piece.name, b"".join(piece.chunks)) in self._unknown

    def keeps_header(self, part: Part) -> bool:
        cf = self.cf
        bootstraps = cf.attribute("BootstrapMethods")
        others = [attribute for attribute in cf.attributes if attribute is not bootstraps]
        head = cf.data[cf.access_flags_offset : cf.fields_offset]
        content = _content(part)
        if content == (head, self._stored(others), b"", []):
            return True
        return self._is_respelled(content, None, "")

    def kept_member(self, part: Part) -> bytes | None:
        """The original's bytes, if the text has not changed the member."""
        content = _content(part)
        members = self._members.get((part.place, part.head[2:]), [])
        kept = [member for member in members if content == self._stored_member(member)]
        kept = kept or [m for m in members if self._is_respelled(content, m, part.place)]
        for member in kept:
            if self._has_same_frames(part, member):
                return self.cf.data[member.offset : member.end]
        return None

    def _stored(self, attributes: list[Attribute]) -> list[bytes]:
        return _by_name(
            [self.cf.data[attribute.offset : attribute.end] for attribute in attributes]
        )

    def _stored_member(self, member: Member) -> _Content:
        data, code = self.cf.data, member.code
        head = data[member.offset : member.offset + 6]
        if code is None:
            return head, self._stored(member.attributes), b"", []
        holder = find_attribute(member.attributes, "Code")
        others = [attribute for attribute in member.attributes if attribute is not holder]
        start = code.offset + CODE_START
        end = start + len(code.code) + 2 + 8 * len(code.exception_table)
        inside = [attribute for attribute in code.attributes if attribute.name != "StackMapTable"]
        return head, self._stored(others), data[start:end], self._stored(inside)

    def _is_respelled(self, content: _Content, member: Member | None, place: str) -> bool:
        """Whether the original's own text assembles to `content`, though its bytes are others."""
        out = Printed()
        try:
            if self._printer is None or member is None:
                printer = PartPrinter(self.cf, None)
                printer.header(out)
                part = parse_header("\n".join(out.lines), self._scope)
                self._printer, out = printer, Printed()
            if member is not None:
                self._printer.member(out, member, place)
                part = parse_member("\n".join(out.lines), self._scope)
        except DamagedClassError:
            return False
        is_same = not part.problems and _content(part) == content
        self.respelled += is_same
        return is_same

    def _has_same_frames(self, part: Part, member: Member) -> bool:
        """Whether the `.limit` and `.frame` lines, or their absence, agree with the original."""
        parsed, code = part.code, member.code
        if parsed is None or code is None:
            return True
        method = self._framer.context(member)
        if method is None:
            return parsed.limits == [code.max_stack, code.max_locals]
        needs = Framing(method)
        if not _agrees(parsed.limits[0], needs.live_stack, code.max_stack):
            return False
        if not _agrees(parsed.limits[1], needs.live_locals, code.max_locals):
            return False
        stated = stated_in_class(method) if parsed.frames else {}
        return all(
            stated.get(pc, {}).get(key) == frame[key]
            for pc, frame in parsed.frames.items()
            for key in frame
        )


def _agrees(least: int, needed: int, stored: int) -> bool:
    """A limit that is too low cannot be written, and stays unless the text raises it."""
    return least == stored or least < stored <= needed


def _entry(cf: ClassFile, pool: PoolWriter, index: int) -> bytes:
    return u2(0 if cf.pool.utf8(index) is None else pool.utf8(cf.pool.raw_utf8(index)))


def _content(part: Part) -> _Content:
    code = part.code
    if code is None:
        return part.head, _written(part.attributes), b"", []
    instructions = code.code + code.exception_table()
    return part.head, _written(part.attributes[1:]), instructions, _written(code.attributes)


def _written(pieces: list[Piece]) -> list[bytes]:
    return _by_name([piece.written() for piece in pieces])


def _by_name(attributes: list[bytes]) -> list[bytes]:
    return sorted(attributes, key=_name_index) if len(attributes) > 1 else attributes


def _name_index(attribute: bytes) -> bytes:
    return attribute[:2]
