"""Where a byte of a class stands in its listing."""

from typing import Final

from classfile.bulk.verdict import Place, Placed
from classfile.checks.baseline.entries import class_entry, member_at
from classfile.checks.rules import Finding
from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.format.descriptors import java_member
from classfile.format.escape import escape
from classfile.format.model import ClassFile
from classfile.listing.javap import Origin, javap_listing

_LONGEST_LINE: Final = 1_000


class Placer:
    """With `columns`, each place is narrowed to its part of the line."""

    def __init__(self, cf: ClassFile, location: Location, columns: bool = False) -> None:
        try:
            modified = storage.modified(location)
        except SourceError:
            modified = None
        self._cf = cf
        self._location = location
        self._columns = columns
        self._listing = javap_listing(cf, Origin(str(location), modified))

    def placed(self, found: Finding) -> Placed:
        return Placed(
            found,
            self.place(found.offset),
            tuple(self.place(note.offset) for note in found.related),
            holder_of(self._cf, found.offset),
            class_entry(self._cf, self._location, found),
        )

    def place(self, offset: int) -> Place:
        listing = self._listing
        if self._columns:
            line, start, end = listing.range_at(offset)
            return Place(line, listing.lines[line], start, end)
        line, start, end = listing.line_range(listing.line_at(offset))
        return Place(line, listing.lines[line][:_LONGEST_LINE], start, end)


def holder_of(cf: ClassFile, offset: int) -> str:
    """The field or method that holds `offset`, as Java writes it, or ""."""
    member = member_at(cf, offset)
    if member is None or not member.name or not member.descriptor:
        return ""
    return escape(java_member(cf.name or "", member.name, member.descriptor))
