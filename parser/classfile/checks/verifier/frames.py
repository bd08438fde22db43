"""The stack and locals around each instruction, from the verifier that makes the findings."""

from bisect import bisect_left, bisect_right
from typing import Final, NamedTuple

from classfile.checks.rules import Finding
from classfile.checks.verifier import rules
from classfile.checks.verifier.context import ClassContext, Fault, MethodContext, method_context
from classfile.checks.verifier.state import describe
from classfile.checks.verifier.trace import Snapshot, Trace
from classfile.checks.verifier.types import TOP, is_half
from classfile.checks.verifier.verify import FIRST_WITH_FRAMES, trace_method, verify_class
from classfile.classpath.hierarchy import Hierarchy
from classfile.format.model import ClassFile, Member
from classfile.format.structures import CODE_START, Handler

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


def refusals(
    cf: ClassFile, members: list[Member], hierarchy: Hierarchy
) -> dict[int, tuple[int, Finding]]:
    """By the offset of each of `members` that fails to verify, the pc at fault and the finding.

    Frames go on past some faults. One in a table of the method stands at its first instruction.
    """
    starts = [member.offset for member in members]
    others = {member.offset for member in cf.methods}.difference(starts)
    found: dict[int, tuple[int, Finding]] = {}
    for fault in verify_class(cf, hierarchy, others, set()):
        member = members[bisect_right(starts, fault.offset) - 1]
        code = member.code
        if fault.severity == "error" and code is not None:
            at = fault.offset - code.offset - CODE_START
            pcs = [step.pc for step in member.instructions if step.pc <= at < step.pc + step.length]
            found.setdefault(member.offset, (pcs[0] if pcs else 0, fault))
    return found


def dead_code(member: Member) -> set[int]:
    """The instructions that no path reaches, though a stack map may give them frames."""
    code = member.code
    unreached = {step.pc: step for step in member.instructions}
    if code is None or any(step.fault is not None for step in member.instructions):
        return set()
    handlers = code.exception_table
    waiting = [0]
    while waiting:
        reached: list[int] = []
        while waiting:
            step = unreached.pop(waiting.pop(), None)
            if step is not None:
                reached.append(step.pc)
                waiting += step.targets()
                if step.op.falls_through:
                    waiting.append(step.pc + step.length)
        reached.sort()
        idle: list[Handler] = []
        for handler in handlers:
            if bisect_left(reached, handler.start_pc) < bisect_left(reached, handler.end_pc):
                waiting.append(handler.handler_pc)
            else:
                idle.append(handler)
        handlers = idle
    return set(unreached)
