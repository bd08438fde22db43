"""The rows of an attribute that mean the same in the byte view as in the listing."""

from typing import NamedTuple

from classfile.format import structures as s
from classfile.listing import kinds


class TableRow(NamedTuple):
    """A table's row that has the same span here as in the listing."""

    kind: str
    value: int
    pc: int
    model: s.LineNumber | s.Frame | s.Handler | s.InnerClass | s.BootstrapMethod


def rows_of(body: object) -> dict[int, TableRow]:
    """By byte offset."""
    if isinstance(body, s.LineNumberTable):
        lines = body.line_number_table
        return {r.offset: TableRow(kinds.LINE_ROW, r.line_number, r.start_pc, r) for r in lines}
    if isinstance(body, s.StackMapTable):
        frames = zip(body.entries, s.frame_pcs(body.entries), strict=True)
        return {r.offset: TableRow(kinds.FRAME_ROW, r.frame_type, pc, r) for r, pc in frames}
    if isinstance(body, s.Code):
        return {r.offset: TableRow(kinds.HANDLER_ROW, -1, -1, r) for r in body.exception_table}
    if isinstance(body, s.InnerClasses):
        return {r.offset: TableRow(kinds.INNER_CLASS_ROW, -1, -1, r) for r in body.classes}
    if isinstance(body, s.BootstrapMethods):
        methods = enumerate(body.bootstrap_methods)
        return {r.offset: TableRow(kinds.BOOTSTRAP_ROW, number, -1, r) for number, r in methods}
    return {}
