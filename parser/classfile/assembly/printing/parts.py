"""The text of a class's header, and of each member."""

from classfile.assembly.frames.framer import Framer
from classfile.assembly.frames.stated import StatedFrames
from classfile.assembly.keywords import FORMAT_VERSION, NONE
from classfile.assembly.parsing.parts import usual_minor, usual_superclass
from classfile.assembly.printing.attributes import AttributePrinter
from classfile.assembly.printing.code import INDENT, CodePrinter
from classfile.assembly.printing.constants import ConstantPrinter, flag_text
from classfile.assembly.problems import DamagedClassError
from classfile.format import flags as f
from classfile.format.attribute import Attribute, find_attribute
from classfile.format.constants import CLASS
from classfile.format.escape import escape
from classfile.format.model import ClassFile, Member
from classfile.format.structures import CODE_START, IN_FIELD


class Printed:
    __slots__ = ("lines", "places")

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.places: list[tuple[int, int]] = []
        """Byte offsets, each with the line that shows what starts there."""

    def add(self, offset: int, text: str) -> None:
        self.places.append((offset, len(self.lines)))
        self.lines += text.split("\n")


class PartPrinter:
    __slots__ = ("_attributes", "_bootstraps", "_cf", "_constants", "_framer")

    def __init__(self, cf: ClassFile, framer: Framer | None) -> None:
        """Without a framer, no `.limit` and no `.frame` is written."""
        self._cf = cf
        self._framer = framer
        self._constants = ConstantPrinter(cf)
        self._attributes = AttributePrinter(self._constants)
        self._bootstraps: list[str] = self._constants.bootstrap_lines()

    def header(self, out: Printed) -> None:
        cf, constants = self._cf, self._constants
        out.lines.append(f".bytecode {FORMAT_VERSION}")
        words = [*flag_text(f.CLASS_FLAGS, cf.access_flags), constants.of_tag(cf.this_class, CLASS)]
        out.add(0, f".class {' '.join(words)}")
        minor = "" if cf.minor_version == usual_minor(cf.major_version) else f" {cf.minor_version}"
        out.lines.append(f".version {cf.major_version}{minor}")
        if cf.super_class:
            out.add(cf.access_flags_offset + 4, f".super {constants.of_tag(cf.super_class, CLASS)}")
        elif usual_superclass(cf.name or "", cf.access_flags) is not None:
            out.lines.append(f".super {NONE}")
        for cell in cf.interfaces:
            out.add(cell.offset, f".implements {constants.of_tag(cell.value, CLASS)}")
        spelled = cf.attribute("BootstrapMethods") if constants.spells_bootstraps() else None
        for attribute in cf.attributes:
            if attribute is not spelled:
                out.add(attribute.offset, self._attributes.text(attribute, ""))
        out.lines += self._bootstraps

    def member(self, out: Printed, member: Member, place: str) -> None:
        is_field = place == IN_FIELD
        words = flag_text(f.FIELD_FLAGS if is_field else f.METHOD_FLAGS, member.access_flags)
        words.append(
            self._constants.name_and_descriptor(member.name_index, member.descriptor_index)
        )
        out.add(member.offset, f"{'.field' if is_field else '.method'} {' '.join(words)}")
        code = find_attribute(member.attributes, "Code")
        for attribute in member.attributes:
            if attribute is not code:
                out.add(attribute.offset, INDENT + self._attributes.text(attribute, INDENT))
        if code is not None:
            try:
                self._code(out, member, code)
            except DamagedClassError as error:
                out.lines.append(f"{INDENT}// The code stands as bytes: {escape(str(error))}")
                out.add(code.offset, INDENT + self._attributes.as_bytes(code))

    def _code(self, out: Printed, member: Member, attribute: Attribute) -> None:
        code = member.code
        if code is None or attribute.problem is not None:
            problem = attribute.problem
            raise DamagedClassError("it cannot be read" if problem is None else problem.message)
        limits: list[str] = []
        frames: StatedFrames = {}
        if self._framer is not None:
            stack = locals_ = 0
            method = self._framer.context(member)
            if method is not None:
                framing = self._framer.compute_as_declared(method)
                stack, locals_, frames = framing.live_stack, framing.live_locals, framing.used
            if code.max_stack > stack:
                limits.append(f"{INDENT}.limit stack {code.max_stack}")
            if code.max_locals > locals_:
                limits.append(f"{INDENT}.limit locals {code.max_locals}")
        printer = CodePrinter(self._constants, code, member.instructions)
        printer.write(frames)
        out.lines += limits
        start, first = code.offset + CODE_START, len(out.lines)
        for number, instruction in enumerate(member.instructions):
            out.places.append((start + instruction.pc, first + printer.positions[number]))
        out.lines += printer.lines
