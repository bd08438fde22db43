"""A class as assembly text."""

import bisect

from classfile.assembly.frames.framer import Framer
from classfile.assembly.printing.parts import PartPrinter, Printed
from classfile.assembly.problems import DamagedClassError
from classfile.classpath.classpath import ClassPath, class_path_of
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.format.attribute import HEADER_SIZE
from classfile.format.model import ClassFile, Member
from classfile.format.structures import IN_FIELD, IN_METHOD


class Disassembly:
    __slots__ = ("_places", "text")

    def __init__(self, printed: Printed) -> None:
        self.text: str = "\n".join(printed.lines) + "\n"
        self._places = printed.places

    def line_at(self, offset: int) -> int:
        """The line of the instruction, attribute or member that holds a byte of the class."""
        self._places.sort()
        return self._places[bisect.bisect_left(self._places, (max(offset, 0) + 1, 0)) - 1][1]


def without_targets(classpath: ClassPath) -> Hierarchy:
    """The JDK and the stated classpath: all that a later `assemble` of the text will have."""
    return Hierarchy(class_path_of(classpath.setting._replace(roots=(), extras=(), homes=())))


def require_whole(cf: ClassFile) -> None:
    """Raises DamagedClassError unless the class falls into members and attributes as it says."""
    problems = list(cf.file_problems)
    for holder in [cf.attributes, *[member.attributes for member in cf.fields + cf.methods]]:
        for attribute in holder:
            if attribute.end != attribute.offset + HEADER_SIZE + attribute.length:
                problems += cf.problems
    if problems:
        raise DamagedClassError(problems[0].message)


def disassemble(
    cf: ClassFile,
    hierarchy: Hierarchy,
    location: Location | None = None,
    only: list[Member] | None = None,
) -> Disassembly:
    """The text states the types of frames that `hierarchy` lacks the classes for.

    With `only`, it has just those members and no header, so that it cannot pass for the class.
    Raises DamagedClassError for a class whose header or members' names cannot be read.
    """
    require_whole(cf)
    printer = PartPrinter(cf, Framer(cf, hierarchy.for_class(cf, location)))
    out = Printed()
    if only is None:
        printer.header(out)
    for member in cf.fields + cf.methods if only is None else only:
        is_field = member.offset < cf.methods_offset
        if out.lines and (not is_field or member is cf.fields[0]):
            out.lines.append("")
        printer.member(out, member, IN_FIELD if is_field else IN_METHOD)
    return Disassembly(out)
