"""The stack and locals around each instruction, from the verifier that makes the findings."""

from typing import Final, NamedTuple

from classfile.checks.verifier import rules
from classfile.checks.verifier.context import ClassContext, Fault, MethodContext, method_context
from classfile.checks.verifier.state import describe
from classfile.checks.verifier.trace import Snapshot, Trace
from classfile.checks.verifier.types import TOP, is_half
from classfile.checks.verifier.verify import FIRST_WITH_FRAMES, trace_method
from classfile.classpath.hierarchy import Hierarchy
from classfile.format.model import ClassFile, Member

_NO_USABLE_FRAMES: Final = (
    rules.MISSING_FRAME,
    rules.MALFORMED_STACK_MAP,
    rules.FRAME_SIZE,
    rules.FRAME_BOUNDARY,
    rules.BAD_UNINITIALIZED_OFFSET,
    rules.SUBROUTINE_NOT_ALLOWED,
)


class FrameView:
    """Types as Java writes them, made when asked for. The names in them are not escaped."""

    __slots__ = ("_method", "_snapshot")

    def __init__(self, method: MethodContext, snapshot: Snapshot) -> None:
        self._method = method
        self._snapshot = snapshot

    @property
    def stack(self) -> list[str]:
        """One for each value, the top last. "…" stands for the bottom of a very deep stack."""
        snapshot = self._snapshot
        values = [describe(self._method, kind) for kind in snapshot.stack if not is_half(kind)]
        return ["…", *values] if snapshot.depth > len(snapshot.stack) else values

    @property
    def locals(self) -> list[tuple[int, str]]:
        """Each slot that holds a usable value, with its type."""
        kinds = [ord(slot) for slot in self._snapshot.locals]
        return [
            (slot, describe(self._method, kind))
            for slot, kind in enumerate(kinds)
            if kind != TOP and not is_half(kind)
        ]

    def has_same_locals(self, other: "FrameView") -> bool:
        return self._snapshot.locals == other._snapshot.locals


class InstructionFrames(NamedTuple):
    before: FrameView
    after: FrameView | None
    """None at the instruction that fails."""


def method_frames(
    cf: ClassFile, member: Member, hierarchy: Hierarchy
) -> dict[int, InstructionFrames]:
    """By pc, for the instructions that are reached before a fault. `hierarchy` is a view for `cf`.

    Where the frames that type checking needs are missing or unreadable, the types are inferred.
    """
    inferring = cf.major_version < FIRST_WITH_FRAMES
    method = method_context(ClassContext(cf, hierarchy, inferring, set()), member)
    if method is None:
        return {}
    trace, fault = trace_method(method)
    if not inferring and _inference_knows_more(cf, fault):
        method = method_context(ClassContext(cf, hierarchy, True, set()), member) or method
        trace, _ = trace_method(method)
    return _views(method, trace)


def _inference_knows_more(cf: ClassFile, fault: Fault | None) -> bool:
    if fault is None:
        return False
    return cf.major_version == FIRST_WITH_FRAMES or fault.rule in _NO_USABLE_FRAMES


def _views(method: MethodContext, trace: Trace) -> dict[int, InstructionFrames]:
    views: dict[int, InstructionFrames] = {}
    for pc in sorted(trace.before):
        after = trace.after.get(pc)
        views[pc] = InstructionFrames(
            FrameView(method, trace.before[pc]), None if after is None else FrameView(method, after)
        )
    return views
