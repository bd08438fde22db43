"""Types that someone has stated for a frame: in a `.frame` line, or in a class's StackMapTable."""

import bisect
from typing import TypeAlias

from classfile.checks.verifier.context import FaultError, MethodContext
from classfile.checks.verifier.stackmaps import declared_frames
from classfile.checks.verifier.types import TOP, TypeTable, is_half, is_named, slots_of

StatedFrame: TypeAlias = dict[int, int | str]
"""By a local's slot or a `stack_key`, a class's name or else a verification type."""
StatedFrames: TypeAlias = dict[int, StatedFrame]
"""By pc."""


def stack_key(slot: int) -> int:
    """It is its own inverse."""
    return -1 - slot


def stated_type(types: TypeTable, kind: int | str) -> int:
    return types.named(kind) if isinstance(kind, str) else kind


def at_places(stated: StatedFrames, places: set[int]) -> StatedFrames:
    """A `.frame` line still speaks for its label once an instruction has come between them."""
    if places.issuperset(stated):
        return stated
    ordered = [0, *sorted(places)]
    return {ordered[bisect.bisect(ordered, pc) - 1]: stated[pc] for pc in sorted(stated)[::-1]}


def whole_frame(types: TypeTable, frame: StatedFrame) -> tuple[str, list[int]]:
    """The locals and the stack, with top wherever nothing is stated."""
    sides = ["", ""]
    for slot, side in sorted([(key, 0) if key >= 0 else (stack_key(key), 1) for key in frame]):
        kind = stated_type(types, frame[stack_key(slot) if side else slot])
        sides[side] = sides[side][:slot].ljust(slot, "\0") + slots_of(kind)
    return sides[0], [ord(kind) for kind in sides[1]]


def stated_in_class(method: MethodContext) -> StatedFrames:
    """Nothing, if its StackMapTable cannot be read."""
    try:
        frames = declared_frames(method)
    except FaultError:
        return {}
    names = method.owner.types.names
    stated: StatedFrames = {}
    for pc, frame in frames.items():
        kinds = {slot: ord(kind) for slot, kind in enumerate(frame.locals) if ord(kind) != TOP}
        kinds.update({stack_key(slot): kind for slot, kind in enumerate(frame.stack)})
        stated[pc] = {
            key: names[kind] if is_named(kind) else kind
            for key, kind in kinds.items()
            if not is_half(kind)
        }
    return stated
