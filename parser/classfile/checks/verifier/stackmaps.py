"""A StackMapTable, expanded to a whole frame at each of its positions (JVMS 4.7.4)."""

from classfile.checks.verifier import rules
from classfile.checks.verifier.context import Fault, FaultError, MethodContext
from classfile.checks.verifier.types import (
    TO_HALF,
    UNINITIALIZED,
    UNINITIALIZED_THIS,
    is_half,
    is_wide,
)
from classfile.format.attribute import HEADER_SIZE, Attribute, find_attribute
from classfile.format.layout import Table, elements, offset_of
from classfile.format.problems import CONTENT_LEFT_OVER
from classfile.format.structures import (
    FULL_FRAME,
    ITEM_OBJECT,
    ITEM_UNINITIALIZED,
    SAME_FRAME_EXTENDED,
    SAME_LOCALS_1_STACK_ITEM_EXTENDED,
    Frame,
    StackMapTable,
    VerificationType,
    frame_pcs,
)


class DeclaredFrame:
    __slots__ = ("accepted", "locals", "offset", "pc", "stack", "this_uninitialized")

    def __init__(self, offset: int, pc: int, locals_: str, stack: list[int]) -> None:
        self.offset = offset
        self.pc = pc
        self.locals = locals_
        self.stack = stack
        self.this_uninitialized: bool = chr(UNINITIALIZED_THIS) in locals_
        self.accepted = locals_
        """The locals that were last found assignable to this frame's."""


def stack_map(method: MethodContext) -> Attribute | None:
    return find_attribute(method.code.attributes, "StackMapTable")


def is_malformed_but_empty(attribute: Attribute) -> bool:
    """HotSpot does not look further into a table that has no bytes, or a count of zero."""
    problem = attribute.problem
    if problem is None:
        return False
    return attribute.length == 0 or (
        problem.kind == CONTENT_LEFT_OVER and attribute.info.startswith(b"\0\0")
    )


def declared_frames(method: MethodContext) -> dict[int, DeclaredFrame]:
    """Raises the fault that HotSpot meets first, on which the verdict on version 50 depends.

    HotSpot decodes a frame's locals, judges them, does the same with its stack, and only then
    looks at where the frame stands.
    """
    frames: dict[int, DeclaredFrame] = {}
    attribute = stack_map(method)
    if attribute is None or is_malformed_but_empty(attribute):
        return frames
    body = attribute.body
    entries = body.entries if isinstance(body, StackMapTable) else []
    pcs = frame_pcs(entries)
    locals_ = method.initial_locals
    problem = attribute.problem
    for number in range(len(entries)):
        entry, pc = entries[number], pcs[number]
        may_be_cut = problem is not None and number == len(entries) - 1
        if may_be_cut and _is_cut(attribute, entry, "locals"):
            break
        if entry.frame_type > SAME_LOCALS_1_STACK_ITEM_EXTENDED:
            locals_ = _next_locals(method, entry, pc, locals_)
        if may_be_cut and _is_cut(attribute, entry, "stack"):
            break
        stack = _slots(method, entry.stack)
        if len(stack) > method.max_stack:
            message = f"has {len(stack)} stack slots, but max_stack is {method.max_stack}"
            raise _misfit(method, entry, pc, message)
        if not method.starts_instruction(pc):
            message = f"a frame stands at {method.describe_pc(pc)}"
            raise FaultError(method.fault(rules.FRAME_BOUNDARY, entry.offset, message))
        frames[pc] = DeclaredFrame(entry.offset, pc, locals_, stack)
    if problem is not None:
        raise FaultError(method.fault(rules.MALFORMED_STACK_MAP, problem.offset, problem.message))
    return frames


def _is_cut(attribute: Attribute, entry: Frame, field: str) -> bool:
    """Whether reading stopped in a frame's locals or stack, so that rows are missing."""
    table = dict(elements(Frame, entry.frame_type)).get(field)
    if not isinstance(table, Table):
        return False
    start = offset_of(entry, field) - attribute.offset - HEADER_SIZE
    stored = attribute.info[start : start + table.count_size]
    rows = entry.locals if field == "locals" else entry.stack
    count = table.fixed_count + int.from_bytes(stored, "big")
    return len(stored) < table.count_size or len(rows) < count


def _next_locals(method: MethodContext, entry: Frame, pc: int, previous: str) -> str:
    chopped = SAME_FRAME_EXTENDED - entry.frame_type
    if chopped >= 0:
        end = len(previous)
        for count in range(chopped):
            if end == 0:
                message = f"drops {chopped} locals, but the frame before it has {count}"
                raise _misfit(method, entry, pc, message)
            end -= 2 if is_half(ord(previous[end - 1])) else 1
        return previous[:end]
    added = "".join([chr(kind) for kind in _slots(method, entry.locals)])
    locals_ = added if entry.frame_type == FULL_FRAME else previous + added
    if len(locals_) > method.max_locals:
        message = f"has {len(locals_)} local slots, but max_locals is {method.max_locals}"
        raise _misfit(method, entry, pc, message)
    return locals_


def _slots(method: MethodContext, items: list[VerificationType]) -> list[int]:
    slots: list[int] = []
    for item in items:
        kind = item.tag
        if kind == ITEM_OBJECT:
            kind = _class(method, item)
        elif kind == ITEM_UNINITIALIZED:
            kind = UNINITIALIZED + item.new_pc
        slots.append(kind)
        if is_wide(kind):
            slots.append(kind + TO_HALF)
    for item in items:
        if item.tag == ITEM_UNINITIALIZED:
            _check_creation(method, item)
    return slots


def _class(method: MethodContext, item: VerificationType) -> int:
    owner = method.owner
    index = item.cpool_index
    if index in owner.broken_constants:
        raise FaultError(Fault(None, item.offset, ""))
    name = owner.pool.class_name(index)
    if name is None:
        message = f"a frame names #{index}, which is {owner.pool.describe(index)}; expected a Class"
        raise FaultError(method.fault(rules.MALFORMED_STACK_MAP, item.offset + 1, message))
    return owner.types.named(name)


def _check_creation(method: MethodContext, item: VerificationType) -> None:
    pc = item.new_pc
    creation = method.at[pc] if pc < method.length else None
    if creation is None or creation.op.name != "new":
        found = method.describe_pc(pc) if creation is None else f"the {creation.op.name} at {pc}"
        message = f"a frame's uninitialised object comes from {found}; expected a new"
        raise FaultError(method.fault(rules.BAD_UNINITIALIZED_OFFSET, item.offset + 1, message))


def _misfit(method: MethodContext, entry: Frame, pc: int, message: str) -> FaultError:
    text = f"the frame at {pc} {message}"
    return FaultError(method.fault(rules.FRAME_SIZE, entry.offset, text))
