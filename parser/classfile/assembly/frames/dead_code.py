"""Frames for code that no path reaches. Type checking looks at it all the same.

Nothing flows in, so the types are those that the code itself asks for.
"""

from typing import Final

from classfile.assembly.frames.flow import Flow, Types
from classfile.assembly.frames.stated import StatedFrame, whole_frame
from classfile.checks.verifier.types import (
    DOUBLE,
    FLOAT,
    INT,
    LONG,
    NULL,
    TOP,
    UNINITIALIZED,
    UNINITIALIZED_THIS,
    is_named,
    is_uninitialized,
    slots_of,
)

_MOST_ATTEMPTS: Final = 1500
"""Enough for the 255 arguments of a call."""
_NEAR: Final = 200


def reach_dead_code(flow: Flow, as_stated: bool) -> tuple[list[int], bool]:
    """Where each stretch starts, and whether all got frames. If not, the last one failed."""
    starts: list[int] = []
    merger = flow.merger
    for pc in sorted(flow.places):
        if pc in flow.frames:
            continue
        starts.append(pc)
        frame = merger.stated.get(pc) if as_stated else None
        if frame is not None and flow.attempt(pc, _stated(flow, frame)):
            merger.used[pc] = dict(frame)
        elif not _search(flow, pc):
            return starts, False
    return starts, True


def _stated(flow: Flow, frame: StatedFrame) -> Types:
    locals_, stack = whole_frame(flow.method.owner.types, frame)
    at = flow.method.at
    for kind in [*map(ord, locals_), *stack]:
        if kind != UNINITIALIZED_THIS and is_uninitialized(kind):
            pc = kind - UNINITIALIZED
            creation = at[pc] if pc < len(at) else None
            if creation is None or creation.op.name != "new":
                return Types("", [])
    return Types(locals_, stack)


def _search(flow: Flow, pc: int) -> bool:
    """Puts one more value beneath the stack for as long as the code runs out of them."""
    left = flow.left.get(pc) or Types("", [])
    initial = flow.method.initial_locals
    values = [[ord(slot) for slot in slots_of(kind)] for kind in (NULL, INT, LONG, FLOAT, DOUBLE)]
    values += [[kind] for kind in _unready(flow, pc, left)]
    for locals_ in dict.fromkeys([_wanted_locals(flow, pc, b) for b in (left.locals, "", initial)]):
        stacks: list[list[int]] = [[]]
        for number, stack in enumerate(stacks):
            if flow.attempt(pc, Types(locals_, stack)):
                return True
            if flow.is_short and number < _MOST_ATTEMPTS:
                stacks += [value + stack for value in values]
    return False


def _unready(flow: Flow, pc: int, left: Types) -> list[int]:
    """The objects whose constructors the code at `pc` is most likely to call."""
    at = flow.method.at
    kinds = [*reversed(left.stack), *map(ord, flow.method.initial_locals[:1])]
    for before in range(pc - 1, max(pc - _NEAR, -1), -1):
        instruction = at[before]
        if instruction is not None and instruction.op.name == "new":
            kinds.append(UNINITIALIZED + before)
    return [kind for kind in dict.fromkeys(kinds) if is_uninitialized(kind)]


def _wanted_locals(flow: Flow, pc: int, before: str) -> str:
    """What is uninitialised in `before` stays so."""
    liveness, method = flow.merger.liveness(), flow.method
    locals_ = before[:1] if before.startswith(chr(UNINITIALIZED_THIS)) else ""
    for slot in sorted(liveness.reads):
        kind = liveness.next_read(pc, slot)
        if kind == NULL:
            initial = ord(method.initial_locals[slot : slot + 1] or "\0")
            if is_uninitialized(ord(before[slot : slot + 1] or "\0")):
                kind = ord(before[slot])
            elif is_named(initial) and slot not in liveness.writes:
                kind = initial
        if kind != TOP and slot >= len(locals_):
            locals_ = locals_.ljust(slot, "\0") + slots_of(kind)
    return locals_
