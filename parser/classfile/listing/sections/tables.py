"""The tables that describe a method's code."""

from typing import Final

from classfile.format import structures as s
from classfile.format.attribute import HEADER_SIZE, Attribute
from classfile.format.flags import CHARACTER_RANGE_FLAGS
from classfile.listing import kinds
from classfile.listing.flagtext import flag_mask, flag_names
from classfile.listing.phrases import decimal, in_five
from classfile.listing.pooltext import PoolText
from classfile.listing.quoting import LITERAL
from classfile.listing.writer import Writer

_SIMPLE_TYPES: Final = ["top", "int", "float", "double", "long", "null", "this"]
_FRAME_NAMES: Final = {
    frame_type: name if frame_type in (247, 251, 255) else name.removesuffix("_frame")
    for frame_type, name in s.FRAME_NAMES.items()
}


def write_handlers(names: PoolText, handlers: list[s.Handler]) -> None:
    out = names.out
    out.open(kinds.ATTRIBUTE, "Exception table")
    out.line(out.term("Exception table") + ":", handlers[0].offset - 2)
    out.indent()
    out.line(f" {out.term('from')}    {out.term('to')}  {out.term('target')} {out.term('type')}")
    for handler in handlers:
        at = handler.offset
        start = out.right(out.pc_at(handler.start_pc, at), 6)
        end = out.right(out.pc_at(handler.end_pc, at + 2), 6)
        target = out.right(out.pc_at(handler.handler_pc, at + 4), 6)
        if handler.catch_type:
            caught = "Class " + names.value(handler.catch_type)
            caught = names.stands_for(handler.catch_type, at + 6, caught)
        else:
            caught = out.mark(kinds.KEYWORD, "any", at + 6, 2)
        out.row(kinds.HANDLER_ROW, f"{start}{end}{target}   {caught}", at, 8, -1, handler)
    out.dedent()
    out.close()


def write_plain_table(names: PoolText, attribute: Attribute) -> bool:
    """A sound table of lines or locals with no marks, the quick way. False for anything else."""
    out, name = names.out, attribute.name
    of_lines = name == "LineNumberTable"
    if not (of_lines or name == "LocalVariableTable" or name == "LocalVariableTypeTable"):
        return False
    count = attribute.rows_of_u2() if attribute.in_force else -1
    if count < 0:
        return False
    if out.sketching:
        out.skip(count + (1 if of_lines else 2))
        return True
    margin, at = out.margin, attribute.offset + HEADER_SIZE
    out.whole_line(f"{margin}{name}:", attribute.offset)
    if of_lines:
        for place in range(1, 2 * count, 2):
            pc, number = decimal(attribute.u2(place)), decimal(attribute.u2(place + 1))
            out.whole_line(f"{margin}  line {number}: {pc}", at + 2 * place)
        return True
    out.whole_line(f"{margin}  Start  Length  Slot  Name   Signature", -1)
    for place in range(1, 5 * count, 5):
        start, length = in_five(attribute.u2(place)), in_five(attribute.u2(place + 1))
        called = out.right(names.word(attribute.u2(place + 2), kinds.LOCAL_NAME, LITERAL), 5)
        declared = names.word(attribute.u2(place + 3), kinds.DESCRIPTOR, LITERAL)
        slot = in_five(attribute.u2(place + 4))
        row = f"{margin}  {start}   {length} {slot} {called}   {declared}"
        out.whole_line(row.rstrip(" "), at + 2 * place)
    return True


def write_line_numbers(out: Writer, rows: list[s.LineNumber]) -> None:
    for row in rows:
        at = row.offset
        number = row.line_number
        out.pc = pc = row.start_pc
        shown = out.mark(kinds.LINE_NUMBER, str(number), at + 2, 2, number)
        out.row(kinds.LINE_ROW, f"line {shown}: {out.pc_at(pc, at)}", at, 4, number, row)
    out.pc = -1


def write_locals(
    names: PoolText, rows: list[s.LocalVariable] | list[s.LocalVariableType], type_kind: str
) -> None:
    out = names.out
    out.line(
        f"{out.term('Start')}  {out.term('Length')}  {out.term('Slot')}  {out.term('Name')}   "
        f"{out.term('Signature', 'local ' + type_kind)}"
    )
    for row in rows:
        at, start_pc, length, name_index, type_index, slot = row
        start = out.right(out.pc_at(start_pc, at), 5)
        extent = out.right(out.number(length, at + 2), 8)
        place = out.right(out.slot(slot, at + 8, 2), 6)
        name = out.right(
            names.stands_for(name_index, at + 4, local_name(names, name_index, slot)), 5
        )
        declared = names.stands_for(type_index, at + 6, names.word(type_index, type_kind, LITERAL))
        out.row(kinds.LOCAL_ROW, f"{start}{extent}{place} {name}   {declared}", at, 10, slot, row)


def local_name(names: PoolText, index: int, slot: int) -> str:
    shown = names.word(index, kinds.LOCAL_NAME, LITERAL)
    names.out.local(slot)
    return shown


def write_frames(names: PoolText, frames: list[s.Frame]) -> None:
    out = names.out
    if out.sketching:
        for frame in frames:
            is_full = frame.frame_type == s.FULL_FRAME
            out.skip(2 if frame.frame_type >= s.SAME_LOCALS_1_STACK_ITEM_EXTENDED else 1)
            out.skip(2 if is_full else 1 if frame.locals or frame.stack else 0)
        return
    pcs = s.frame_pcs(frames) if out.marking else []
    for number in range(len(frames)):
        frame = frames[number]
        at, frame_type = frame.offset, frame.frame_type
        if pcs:
            out.pc = pcs[number]
        # A frame's offset stands nowhere as such, so the numbers that lead to it stand for it.
        shown = out.mark(kinds.PC, str(frame_type), at, 1, out.pc)
        comment = out.mark(kinds.COMMENT, f"/* {_FRAME_NAMES[frame_type]} */")
        out.open(kinds.BLOCK, "frame")
        out.row(kinds.FRAME_ROW, f"frame_type = {shown} {comment}", at, 1, frame_type, frame)
        if frame_type >= s.SAME_LOCALS_1_STACK_ITEM_EXTENDED:
            delta = out.mark(kinds.PC, str(frame.offset_delta), at + 1, 2, out.pc)
            out.line(f"  {out.term('offset_delta')} = {delta}", at + 1)
        if frame.locals or frame_type == s.FULL_FRAME:
            _write_types(names, "locals", frame.locals)
        if frame.stack or frame_type == s.FULL_FRAME:
            _write_types(names, "stack", frame.stack)
        out.close()
    out.pc = -1


def _write_types(names: PoolText, heading: str, types: list[s.VerificationType]) -> None:
    heading = names.out.term(heading, "frame " + heading)
    if not types:
        names.out.line(f"  {heading} = []")
        return
    shown = ", ".join([_verification_type(names, entry) for entry in types])
    names.out.line(f"  {heading} = [ {shown} ]", types[0].offset)


def _verification_type(names: PoolText, entry: s.VerificationType) -> str:
    out = names.out
    if entry.tag == s.ITEM_OBJECT:
        index = entry.cpool_index
        return out.mark(kinds.CONSTANT, names.tagged(index), entry.offset, 3, index)
    if entry.tag == s.ITEM_UNINITIALIZED:
        word = out.mark(kinds.KEYWORD, "uninitialized", entry.offset, 1)
        return f"{word} {out.pc_at(entry.new_pc, entry.offset + 1)}"
    return out.mark(kinds.PRIMITIVE, _SIMPLE_TYPES[entry.tag], entry.offset, 1)


def write_character_ranges(out: Writer, rows: list[s.CharacterRange]) -> None:
    for row in rows:
        at, start, end, first, last, flags = row
        columns = [
            out.right(out.pc_at(start, at), 2),
            out.right(out.pc_at(end, at + 2), 2),
            out.right(out.mark(kinds.NUMBER, f"{first:x}", at + 4, 4), 6),
            out.right(out.mark(kinds.NUMBER, f"{last:x}", at + 8, 4), 6),
            out.right(flag_mask(out, CHARACTER_RANGE_FLAGS, flags, f"{flags:x}", at + 12), 4),
        ]
        meaning = [f"{start:2}", f"{end:2}", _source_position(first), _source_position(last)]
        meaning += flag_names(out, CHARACTER_RANGE_FLAGS, flags)
        out.line(out.commented("    " + ", ".join(columns), ", ".join(meaning)), at)


def _source_position(packed: int) -> str:
    return f"{packed >> 10:4}:{packed & 0x3FF:02}"
