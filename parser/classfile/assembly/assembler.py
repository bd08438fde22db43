"""Text to a class: parse each part, keep what the original has, and compute the others' frames."""

from typing import Final

from classfile.assembly.disassembler import require_whole
from classfile.assembly.fixing import Fixer
from classfile.assembly.frames.framer import Framer, Framing
from classfile.assembly.parsing.constants import Scope
from classfile.assembly.parsing.parts import Part, parse_header, parse_member
from classfile.assembly.patching import Original
from classfile.assembly.pool_writer import PoolWriter, attribute_info, counted, u2, u4
from classfile.assembly.problems import (
    DEAD_CODE,
    FRAMES,
    LIMIT,
    UNKNOWN_ATTRIBUTE,
    DamagedClassError,
    LimitError,
)
from classfile.assembly.result import Assembly, Unit
from classfile.assembly.texts import split_members
from classfile.checks.rules import Finding
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.format.escape import escape
from classfile.format.flags import ACC_ABSTRACT, ACC_NATIVE
from classfile.format.limits import MAX_CLASS_SIZE
from classfile.format.model import MAGIC, ClassFile
from classfile.format.reader import read_class
from classfile.format.structures import CODE_START, IN_FIELD, IN_METHOD

_STAND_IN: Final[bytes] = u2(1) + u2(0xFFFF) + u4(2) + b"\x01\xbf" + bytes(4)
"""Code that throws null, for a method whose text has errors."""
_FREE_OF_INDICES: Final = ("ScalaSig",)


def assemble(
    text: str, hierarchy: Hierarchy, into: ClassFile | None = None, location: Location | None = None
) -> Assembly:
    """With `into`, what the text has not changed keeps its bytes, and the pool only grows."""
    assembly = Assembler(hierarchy, into, location).assemble(text)
    too_long = assembly.too_long()
    if too_long and into is None:
        # The first 255 constants are a byte shorter to load, which may be all that they need.
        assembler = Assembler(hierarchy, into, location)
        assembler.load_first(too_long)
        assembly = assembler.assemble(text)
    return assembly


def declarations(text: str, hierarchy: Hierarchy) -> ClassFile | None:
    """The class with nothing inside its members, for which no other class is needed."""
    header, *members = [piece for _, piece in split_members(text)]
    heads = [piece.partition("\n")[0] for piece in members]
    return Assembler(hierarchy, None, None).assemble("\n".join([header, *heads])).cf


class Assembler:
    """Given one text after another, it assembles only the members whose text has changed."""

    def __init__(self, hierarchy: Hierarchy, into: ClassFile | None, location: Location | None):
        self.hierarchy = hierarchy
        self.pool = PoolWriter(None if into is None or into.file_problems else into)
        self._into = into
        self._location = location
        self._scope = Scope(self.pool)
        self._original: Original | None = None
        self._header: Unit | None = None
        self._context: object = None
        self._units: dict[str, Unit] = {}

    def load_first(self, lines: list[str]) -> None:
        loads = [line for line in lines if line.split()[:1] == ["ldc"]]
        parse_member("\n".join([".method", *loads]), self._scope)
        self._scope = Scope(self.pool)

    def assemble(self, text: str) -> Assembly:
        pieces = split_members(text)
        header = self._header_unit(pieces[0][1])
        known, self._units = self._units, {}
        members: list[tuple[int, Unit]] = []
        for line, piece in pieces[1:]:
            unit = self._units.get(piece) or known.get(piece) or self._member_unit(piece)
            self._units[piece] = unit
            members.append((line, unit))
        assembly = Assembly(header, members)
        try:
            if self._into is not None:
                require_whole(self._into)
            if header.part.head:
                self._build(assembly)
        except LimitError as limit:
            assembly.complain(str(limit), LIMIT)
        except DamagedClassError as error:
            assembly.complain(f"the original class is damaged: {error}", LIMIT)
        assembly.finish()
        if self._original is not None:
            assembly.respelled = self._original.respelled
        return assembly

    def _header_unit(self, text: str) -> Unit:
        if self._header is not None and self._header.part.text == text:
            return self._header
        scope, into = self._scope, self._into
        part = parse_header(text, scope)
        if self._original is None and into is not None and not into.file_problems:
            self._original = Original(into, self.pool, self.hierarchy)
        unit = self._header = Unit(part)
        original = self._original
        unit.is_kept = original is not None and not part.problems and original.keeps_header(part)
        self._warn_of_unknown(unit)
        context = (part.head, part.version, scope.own_class, dict(scope.bootstraps))
        if context != self._context:
            self._context, self._units, scope.instructions = context, {}, {}
        return unit

    def _member_unit(self, text: str) -> Unit:
        part = parse_member(text, self._scope)
        unit = Unit(part)
        if not part.problems:
            kept = None if self._original is None else self._original.kept_member(part)
            unit.is_kept = kept is not None
            unit.needs_frames = kept is None and part.code is not None
            try:
                unit.data = kept or _written(part)
            except LimitError as limit:
                unit.add(0, str(limit), "error", LIMIT)
        if part.head and not unit.data:
            unit.data = self._stand_in(part)
        self._warn_of_unknown(unit)
        return unit

    def _stand_in(self, part: Part) -> bytes:
        """Declares the member, so that the rest of the class can still be checked."""
        if part.code is None or int.from_bytes(part.head[:2], "big") & (ACC_ABSTRACT | ACC_NATIVE):
            return part.head + u2(0)
        return part.head + counted([attribute_info(part.attributes[0].name_index, _STAND_IN)])

    def _warn_of_unknown(self, unit: Unit) -> None:
        original = self._original
        for piece in unit.part.unknown:
            is_safe = piece.size < 2 or piece.name in _FREE_OF_INDICES
            if not is_safe and (original is None or not original.has(piece)):
                message = (
                    f"the bytes of {escape(piece.name)} are copied as they are, but any pool index "
                    "in them is right only in the class that they came from; assemble --into it"
                )
                unit.add(piece.line, message, "warning", UNKNOWN_ATTRIBUTE)

    def _build(self, assembly: Assembly) -> None:
        cf = assembly.cf = self._joined(assembly)
        methods = assembly.placed(IN_METHOD)
        framer: Framer | None = None
        for number in range(len(methods)):
            unit = methods[number][1]
            if unit.needs_frames:
                if framer is None:
                    framer = Framer(cf, self.hierarchy.for_class(cf, self._location), self._into)
                method = framer.context(cf.methods[number])
                if method is not None and unit.part.code is not None:
                    self._take(unit, framer.compute(method, unit.part.code.frames))
                unit.needs_frames = False
        if framer is not None:
            cf = assembly.cf = self._joined(assembly)
        if self._into is not None and _frames_rest_on(cf) != _frames_rest_on(self._into):
            self._refit_kept(assembly, cf)

    def _take(self, unit: Unit, framing: Framing) -> None:
        unit.data = framing.written(self.pool)
        self._note(unit, framing.unanswered, framing.method.code_offset)
        if framing.fault is not None:
            unit.fault = unit.at_pc(framing.fault, framing.method.code_offset)
        for pc in framing.dead:
            unit.add(unit.line_of(pc), "no path reaches this code", "info", DEAD_CODE)

    def _note(self, unit: Unit, unanswered: Finding | None, code_offset: int) -> None:
        if unanswered is not None:
            advice = "; add it, or state the type in a .frame line" if unanswered.missing else ""
            line = unit.line_of(unanswered.offset - code_offset)
            unit.add(line, unanswered.message + advice, unanswered.severity, unanswered.rule)

    def _refit_kept(self, assembly: Assembly, cf: ClassFile) -> None:
        """Under another name, superclass or version, the original's frames may no longer do."""
        fixer = Fixer(cf, self.hierarchy.for_class(cf, self._location), self.pool)
        for member, (_, unit) in zip(cf.methods, assembly.placed(IN_METHOD), strict=True):
            code = member.code if unit.is_kept else None
            if code is not None:
                unit.is_kept = False
                unit.data = fixer.mended(member) or unit.data
                if fixer.problems and fixer.problems[0].rule == FRAMES:
                    self._note(unit, fixer.problems[0], code.offset + CODE_START)
                fixer.problems.clear()
        assembly.cf = self._joined(assembly)

    def _joined(self, assembly: Assembly) -> ClassFile:
        header = assembly.header.part
        head, attributes = header.head, self._class_attributes(assembly.header)
        if assembly.header.is_kept and self._into is not None:
            head = self._into.data[self._into.access_flags_offset : self._into.fields_offset]
        tables = [
            counted([unit.data for _, unit in assembly.placed(place)])
            for place in (IN_FIELD, IN_METHOD)
        ]
        data = b"".join(
            [MAGIC, header.version, self.pool.written(), head, *tables, counted(attributes)]
        )
        if len(data) > MAX_CLASS_SIZE:
            raise LimitError(f"the class would have {len(data):,} bytes; the limit is 64 MiB")
        return read_class(data)

    def _class_attributes(self, header: Unit) -> list[bytes]:
        into, rows = self._into, self.pool.rows
        old = None if into is None else into.attribute("BootstrapMethods")
        is_spelled_out = any(piece.name == "BootstrapMethods" for piece in header.part.attributes)
        content = counted(rows)
        bootstraps: list[bytes] = []
        if into is not None and old is not None and (old.info == content or is_spelled_out):
            bootstraps = [into.data[old.offset : old.end]]
        elif rows:
            bootstraps = [attribute_info(self.pool.utf8(b"BootstrapMethods"), content)]
        if into is None or not header.is_kept:
            written = [piece.written() for piece in header.part.attributes]
            return written if is_spelled_out else written + bootstraps
        kept = [
            into.data[other.offset : other.end] for other in into.attributes if other is not old
        ]
        position = len(kept) if old is None else into.attributes.index(old)
        return kept[:position] + bootstraps + kept[position:]


def _written(part: Part) -> bytes:
    attributes = [piece.written() for piece in part.attributes]
    if part.code is not None:
        attributes[0] = attribute_info(part.attributes[0].name_index, part.code.content())
    return part.head + counted(attributes)


def _frames_rest_on(cf: ClassFile) -> tuple[str | None, str | None, int]:
    return cf.name, cf.super_name, min(cf.major_version, 51)
