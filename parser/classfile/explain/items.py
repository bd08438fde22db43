"""An item of the file, under the specification's name for it."""

from bisect import bisect_right
from typing import Final

from classfile.explain.jvms import cite
from classfile.explain.markdown import code, paragraphs
from classfile.explain.subject import Subject
from classfile.format import items as it
from classfile.format.attribute import Attribute
from classfile.format.constants import CONSTANT_KINDS
from classfile.format.items import Item
from classfile.format.model import ClassFile, Member
from classfile.format.problems import count_of

_MEANINGS: Final = {
    "magic": "Marks a class file: always `0xCAFEBABE`.",
    "constant_pool_count": "One more than the highest index of the pool, which starts at 1.",
    "this_class": "The class that this file defines.",
    "super_class": "Its direct superclass; 0 only for `Object` and for a module.",
    "interfaces": "An interface that the class implements directly.",
    "attribute_name_index": "The name that says how the attribute's content is to be read.",
    "attribute_length": "The size of the attribute's content, without these first six bytes.",
    "info": "Content that is not decoded.",
    "max_stack": "The most slots that the operand stack needs. A long or double takes two.",
    "max_locals": "The slots for `this`, parameters and locals. A long or double takes two.",
    "code_length": "The size of the instructions in bytes, from 1 to 65,535.",
    "length": "A length in bytes.",
    "tag": "Says which kind of structure this is, and so what follows.",
    "start_pc": "The offset of the first instruction of the range.",
    "end_pc": "The offset at which the range ends.",
    "handler_pc": "The offset at which the handler starts.",
    "catch_type": "The class of exception that is caught; 0 for any.",
    "offset_delta": "The distance from the frame before, less one; for the first, its offset.",
    "frame_type": "The form of the frame. The short forms hold the distance to it as well.",
    "high_bytes": "The upper 32 bits.",
    "low_bytes": "The lower 32 bits.",
    "access_flags": "The modifiers and other properties, one bit each.",
    "name_index": "The entry of the pool that holds the name.",
    "descriptor_index": "The entry of the pool that holds the type, without generics.",
    "padding": "Fills up to a multiple of four bytes from the start of the code.",
    "trailing bytes": "The class ends before these bytes, and a JVM refuses a file that goes on.",
    "unread bytes": "Reading stopped here, at a fault that the diagnostics name.",
}


def item_at(subject: Subject, offset: int, name: str = "") -> str | None:
    """The item that holds a byte, or the structure called `name` that starts there."""
    items = it.items_around(subject.cf, offset)
    place = bisect_right(items, offset, key=lambda item: item.offset) - 1
    if place < 0:
        return None
    for earlier in range(place, -1, -1):
        if items[earlier].offset != offset:
            break
        if items[earlier].name == name:
            place = earlier
            break
    item = items[place]
    path = _path(items, place)
    size = "" if item.kind == it.HEADING else f"{count_of(item.size, 'byte')} "
    inside = " > ".join(_label(each) for each in path[:-1][-4:])
    return paragraphs(
        f"**{code(item.name)}**: {size}at offset {item.offset} (`0x{item.offset:X}`)"
        f"{f', in {code(inside)}' if inside else ''}. {_section(subject.cf, path)}",
        _meaning(name if name in _MEANINGS else item.name),
    )


def _path(items: list[Item], place: int) -> list[Item]:
    """The headings above an item, and then the item."""
    path = [items[place]]
    while path[0].depth and place:
        place -= 1
        if items[place].depth < path[0].depth:
            path.insert(0, items[place])
    return path


def _label(heading: Item) -> str:
    if isinstance(heading.subject, Member | Attribute) and heading.subject.name:
        return heading.subject.name
    return heading.name if heading.value < 0 else f"{heading.name}[{heading.value}]"


def _section(cf: ClassFile, path: list[Item]) -> str:
    for item in reversed(path):
        if isinstance(item.subject, Attribute):
            return cite((item.subject.kind and item.subject.kind.jvms) or "4.7")
        if isinstance(item.subject, Member):
            return cite("4.6" if item.name == "methods" else "4.5")
        if item.name == "constant_pool":
            kind = CONSTANT_KINDS.get(cf.pool.tag(item.value))
            return cite(kind.jvms if kind else "4.4")
    return cite("4.1")


def _meaning(name: str) -> str | None:
    name = name.partition("[")[0]
    counts = name.endswith(("_count", "_table_length")) or name.startswith(("num_", "number_of_"))
    return _MEANINGS.get(name, "The number of entries that follow." if counts else None)
