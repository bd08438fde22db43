"""Where the listing declares a class and its members, without the cost of writing it."""

from typing import NamedTuple

from classfile.format.escape import escape
from classfile.format.model import ClassFile
from classfile.listing.javap import Origin, write_class
from classfile.listing.spans import Range
from classfile.listing.writer import Writer


class Place(NamedTuple):
    name: Range
    text: str
    """Of the whole line."""


def declaration_places(cf: ClassFile) -> dict[tuple[str, str], Place]:
    """By name and descriptor, which are both "" for the class."""
    out = Writer()
    out.sketching = True
    write_class(out, cf, Origin("", None))
    own = escape(cf.name or "").replace("/", ".")
    places = {("", ""): _name_in(out, out.heading, own, "")}
    for number, member in enumerate(cf.fields + cf.methods):
        name = member.name or ""
        key = (name, member.descriptor or "")
        if key not in places:
            shown = own if name == "<init>" else escape(name)
            after = ";" if number < len(cf.fields) else "("
            places[key] = _name_in(out, out.declared[number], shown, after)
    return places


def _name_in(out: Writer, line: int, name: str, after: str) -> Place:
    text = out.lines[line]
    start = text.find(f" {name}{after}") + 1
    if start:
        return Place(Range(line, start, start + len(name)), text)
    return Place(Range(line, len(text) - len(text.lstrip(" ")), len(text)), text)
