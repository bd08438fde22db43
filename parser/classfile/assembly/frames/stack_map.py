"""Writes frames as a StackMapTable, each in its shortest form (JVMS 4.7.4), and into a method."""

from classfile.assembly.frames.flow import Types
from classfile.assembly.pool_writer import PoolWriter, attribute_info, counted, u1, u2
from classfile.checks.verifier.context import MethodContext
from classfile.checks.verifier.types import OBJECT, UNINITIALIZED, is_half
from classfile.format import mutf8
from classfile.format import structures as s
from classfile.format.attribute import find_attribute
from classfile.format.constants import CLASS


def with_frames(
    method: MethodContext, pool: PoolWriter, stack: int, locals_: int, frames: dict[int, Types]
) -> bytes:
    """The method_info with these limits and frames. All else keeps its bytes."""
    data, member, code = method.owner.cf.data, method.member, method.code
    holder = find_attribute(member.attributes, "Code")
    assert holder is not None
    attributes = [
        data[attribute.offset : attribute.end]
        for attribute in code.attributes
        if attribute.name != "StackMapTable" or not attribute.in_force
    ]
    if frames:
        table = _StackMapWriter(method, pool).table(frames)
        attributes.append(attribute_info(pool.utf8(b"StackMapTable"), table))
    end = method.code_offset + method.length + 2 + 8 * len(code.exception_table)
    content = u2(stack) + u2(locals_) + data[code.offset + 4 : end] + counted(attributes)
    written = attribute_info(holder.name_index, content)
    return data[member.offset : holder.offset] + written + data[holder.end : member.end]


class _StackMapWriter:
    __slots__ = ("_items", "_method", "_pool")

    def __init__(self, method: MethodContext, pool: PoolWriter) -> None:
        self._method = method
        self._pool = pool
        self._items: dict[int, bytes] = {}

    def table(self, frames: dict[int, Types]) -> bytes:
        entries: list[bytes] = []
        previous, last = self._method.initial_locals, -1
        for pc in sorted(frames):
            frame = frames[pc]
            entries.append(self._entry(pc - last - 1, previous, frame))
            previous, last = frame.locals, pc
        return counted(entries)

    def _entry(self, delta: int, previous: str, frame: Types) -> bytes:
        locals_ = frame.locals
        stack = self._values(frame.stack)
        if locals_ == previous and len(stack) <= 1:
            if delta < 64:
                return u1(delta + 64) + stack[0] if stack else u1(delta)
            kind = s.SAME_LOCALS_1_STACK_ITEM_EXTENDED if stack else s.SAME_FRAME_EXTENDED
            return u1(kind) + u2(delta) + b"".join(stack)
        if not stack and locals_.startswith(previous):
            added = self._values([ord(slot) for slot in locals_[len(previous) :]])
            if len(added) <= 3:
                return u1(s.SAME_FRAME_EXTENDED + len(added)) + u2(delta) + b"".join(added)
        elif not stack and previous.startswith(locals_):
            chopped = [slot for slot in previous[len(locals_) :] if not is_half(ord(slot))]
            if len(chopped) <= 3:
                return u1(s.SAME_FRAME_EXTENDED - len(chopped)) + u2(delta)
        whole = self._values([ord(slot) for slot in locals_])
        return u1(s.FULL_FRAME) + u2(delta) + counted(whole) + counted(stack)

    def _values(self, slots: list[int]) -> list[bytes]:
        return [self._item(kind) for kind in slots if not is_half(kind)]

    def _item(self, kind: int) -> bytes:
        if kind < OBJECT:
            return u1(kind)
        if kind >= UNINITIALIZED:
            return u1(s.ITEM_UNINITIALIZED) + u2(kind - UNINITIALIZED)
        item = self._items.get(kind)
        if item is None:
            name = mutf8.encode(self._method.owner.types.names[kind])
            item = self._items[kind] = u1(s.ITEM_OBJECT) + u2(self._pool.named(CLASS, name))
        return item
