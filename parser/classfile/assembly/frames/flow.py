"""Runs the verifier's effects along every path, until the types at each frame are settled."""

import heapq
from typing import Final

from classfile.assembly.frames.merging import Merger
from classfile.assembly.frames.stated import stack_key
from classfile.checks.verifier import rules
from classfile.checks.verifier.context import Fault, FaultError, MethodContext
from classfile.checks.verifier.effects import execute
from classfile.checks.verifier.handlers import HandlerGroups
from classfile.checks.verifier.state import State, describe_stack
from classfile.checks.verifier.tables import caught_type
from classfile.checks.verifier.types import TOP, UNINITIALIZED_THIS, first_difference
from classfile.format.opcodes import BRANCH, LOOKUP_SWITCH

_THIS: Final[str] = chr(UNINITIALIZED_THIS)


class Types:
    """Never changed once it is made."""

    __slots__ = ("locals", "stack")

    def __init__(self, locals_: str, stack: list[int]) -> None:
        self.locals = locals_
        self.stack = stack


def frame_places(method: MethodContext) -> set[int]:
    """Where type checking needs a frame (JVMS 4.10.1.6)."""
    places = {handler.handler_pc for handler in method.handlers}
    for instruction in method.instructions:
        op = instruction.op
        if BRANCH <= op.form <= LOOKUP_SWITCH:
            places.update(instruction.targets())
        if not op.falls_through and instruction.pc + instruction.length < method.length:
            places.add(instruction.pc + instruction.length)
    return places


class Flow:
    __slots__ = (
        "_groups", "_pending", "_queued", "_state", "_thrown", "_undo", "deepest", "fault",
        "frames", "is_short", "left", "merger", "method", "places",
    )  # fmt: skip

    def __init__(self, method: MethodContext, places: set[int], merger: Merger) -> None:
        self.method = method
        self.places = places
        self.merger = merger
        self.frames: dict[int, Types] = {}
        self.left: dict[int, Types] = {}
        """By the pc after a jump, return or throw, the types that it left behind."""
        self.fault: Fault | None = None
        """The first in the code. A path ends at its fault, and the others go on."""
        self.is_short = False
        """Whether more values beneath those on the stack could have avoided the fault."""
        self.deepest = 0
        self._state = State(method)
        self._groups = HandlerGroups(method.handlers)
        self._thrown: dict[int, list[str]] = {}
        """By group of handlers, locals that they have all received."""
        self._pending: list[int] = []
        self._queued: set[int] = set()
        self._undo: list[tuple[int, Types | None]] | None = None

    def run(self, pc: int, types: Types) -> None:
        self._flow_to(pc, types.locals, types.stack)
        while self._pending:
            start = heapq.heappop(self._pending)
            self._queued.remove(start)
            try:
                self._run_from(start)
            except FaultError as error:
                if self.fault is None or error.fault.pc < self.fault.pc:
                    self.fault = error.fault
                    self.is_short = self.is_short or error.fault.rule is rules.STACK_UNDERFLOW

    def attempt(self, pc: int, types: Types) -> bool:
        """Runs from a place that no path reaches. If that meets a fault, nothing is changed."""
        undo: list[tuple[int, Types | None]] = []
        deepest, gaps = self.deepest, len(self.merger.gaps)
        self._undo, self.is_short = undo, False
        self.run(pc, types)
        self._undo = None
        if self.fault is None:
            return True
        for place, before in reversed(undo):
            if before is None:
                del self.frames[place]
            else:
                self.frames[place] = before
        self._thrown = {}
        del self.merger.gaps[gaps:]
        self.fault, self.deepest = None, deepest
        return False

    def _run_from(self, pc: int) -> None:
        state, method, frame = self._state, self.method, self.frames[pc]
        state.locals = frame.locals
        stack = state.stack = frame.stack.copy()
        state.this_uninitialized = _THIS in frame.locals
        self.deepest = max(self.deepest, len(stack))
        has_handlers = len(method.handlers) > 0
        while True:
            instruction = method.at[pc]
            assert instruction is not None
            op = instruction.op
            state.instruction = instruction
            if has_handlers:
                self._throw(pc)
            execute(state, instruction)
            if has_handlers and op.uses_pool:  # A constructor may throw after it has done its work.
                self._throw(pc)
            if len(stack) > self.deepest:
                self.deepest = len(stack)
            if BRANCH <= op.form <= LOOKUP_SWITCH:
                for target in instruction.targets():
                    self._flow_to(target, state.locals, stack)
            pc += instruction.length
            if not op.falls_through:
                self.left[pc] = Types(state.locals, stack)
                return
            if pc >= method.length:
                message = "is the last instruction, but execution goes on"
                raise state.error(rules.FALLS_OFF_END, message)
            if pc in self.places:
                self._flow_to(pc, state.locals, stack)
                return

    def _throw(self, pc: int) -> None:
        locals_, thrown = self._state.locals, self._thrown
        for group in self._groups.covering(pc):
            received = thrown.setdefault(group, [])
            if not _adds_nothing(locals_, received):
                received.append(locals_)
                for handler in self._groups.members[group]:
                    self._flow_to(handler.handler_pc, locals_, [caught_type(self.method, handler)])

    def _flow_to(self, pc: int, locals_: str, stack: list[int]) -> None:
        old = self.frames.get(pc)
        if old is None:
            new = Types(locals_.rstrip("\0"), stack.copy())
        else:
            merged_stack = old.stack if stack == old.stack else self._stacks(pc, old.stack, stack)
            merged = self._locals(pc, old.locals, locals_)
            if _THIS not in merged and (_THIS in old.locals or _THIS in locals_):
                message = f"leads to {pc}, where only some paths have called super(…) or this(…)"
                raise self._state.error(rules.THIS_NOT_INITIALIZED, message)
            if merged == old.locals and merged_stack == old.stack:
                return
            new = Types(merged, merged_stack)
        if self._undo is not None:
            self._undo.append((pc, old))
        self.frames[pc] = new
        if pc not in self._queued:
            self._queued.add(pc)
            heapq.heappush(self._pending, pc)

    def _stacks(self, pc: int, old: list[int], new: list[int]) -> list[int]:
        if len(old) == len(new):
            merged = [self.merger.merge(pc, stack_key(n), old[n], new[n]) for n in range(len(old))]
            if merged.count(TOP) == old.count(TOP):
                return merged
        self.is_short = self.is_short or len(new) < len(old)
        method = self.method
        message = (
            f"leads to {pc} with the stack {describe_stack(method, new)}, "
            f"but another path has {describe_stack(method, old)}"
        )
        error = self._state.error(rules.STACK_MERGE, message)
        error.fault.see(method.code_offset + pc, "where the paths meet")
        raise error

    def _locals(self, pc: int, old: str, new: str) -> str:
        if new.startswith(old):
            return old
        end = min(len(old), len(new))
        slots = list(old[:end])
        slot = first_difference(old, new, 0, end)
        while slot < end:
            slots[slot] = chr(self.merger.merge(pc, slot, ord(old[slot]), ord(new[slot])))
            slot = first_difference(old, new, slot + 1, end)
        return "".join(slots).rstrip("\0")


def _adds_nothing(locals_: str, received: list[str]) -> bool:
    """Looking at the last few spares thousands of handlers a local that keeps changing back."""
    return any(locals_.startswith(earlier) for earlier in received[:-5:-1])
