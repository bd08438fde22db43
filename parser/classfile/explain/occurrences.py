"""Where a listing defines and uses what stands at a place in it."""

from typing import Final

from classfile.classpath.hierarchy import Hierarchy
from classfile.explain.debug import Locals, instruction_at, is_store
from classfile.explain.referents import NUMBERS, Target, declaration_of, named_by, value_in_row
from classfile.format import items, layout
from classfile.format.model import ClassFile
from classfile.format.structures import CODE_START
from classfile.listing import kinds
from classfile.listing.listing import Listing
from classfile.listing.spans import Range, Span

_WRITES: Final = ("putfield", "putstatic", "iinc")


def meant_span(listing: Listing, span: Span) -> Span:
    """Anywhere on a pool entry but on a name or an index, the entry itself is meant."""
    span = value_in_row(listing, span) or span
    entry = span.within(kinds.POOL_ENTRY) or span.within(kinds.CONSTANT)
    if entry is None or span.kind in NUMBERS or span.slot >= 0 or named_by(span):
        return span
    return listing.pool_entry(entry.value) or span


def own_definition(cf: ClassFile, listing: Listing, span: Span) -> Range | None:
    """What a number labels, a local's row, or the declaration of one of the class's own names."""
    method = span.member
    if span.slot >= 0 and method is not None:
        instruction = instruction_at(method, span.pc) if span.within(kinds.INSTRUCTION) else None
        local = instruction and Locals(cf, method).used_by(instruction)
        return listing.range_at(local.offset) if local and local.offset >= 0 else None
    place = listing.definition(span)
    row = span.within(kinds.FRAME_ROW) or span.within(kinds.LINE_ROW)
    if place is None and row is not None and span.kind not in NUMBERS and not named_by(span):
        code = row.member and row.member.code
        if row.member and code and instruction_at(row.member, row.pc):
            return listing.range_at(code.offset + CODE_START + row.pc)
    return place.range if place else None


def uses_of_number(
    cf: ClassFile, listing: Listing, span: Span, with_declaration: bool
) -> list[Range]:
    """For a pool index, a bootstrap row, an offset or a slot."""
    spans = listing.occurrences(span)
    places = {each.range for each in spans if with_declaration or not each.defines}
    if span.kind == kinds.POOL_INDEX and span.value:
        shown = {each.line for each in spans}
        # By the file's own bytes, since the listing does not show every index that is stored.
        stored = {
            listing.range_at(item.offset)
            for item in items.items(cf)
            if item.value == span.value
            and item.element is not None
            and item.element.role == layout.POOL_INDEX
        }
        places |= {use for use in stored if use.line not in shown}
    return sorted(places)


def uses_of_name(
    listing: Listing, hierarchy: Hierarchy, target: Target, with_declaration: bool
) -> list[Range]:
    """The names of a target, also those that reach a member through a subclass."""
    declared = declaration_of(hierarchy, target) if target.name else None
    same = {target: True}
    places = set()
    for span in listing.spans:
        other = named_by(span)
        if other is not None and other.name == target.name:
            if other not in same:
                same[other] = declared is not None and declaration_of(hierarchy, other) == declared
            if same[other] and (with_declaration or not span.defines):
                places.add(span.range)
    return sorted(places)


def writes(span: Span) -> bool:
    """Whether a span names a local or a field that its instruction assigns."""
    is_variable = span.slot >= 0 or span.kind == kinds.FIELD_NAME
    if not is_variable or span.member is None or not span.within(kinds.INSTRUCTION):
        return False
    instruction = instruction_at(span.member, span.pc)
    return instruction is not None and (is_store(instruction) or instruction.op.name in _WRITES)
