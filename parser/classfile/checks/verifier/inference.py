"""Verification by type inference (JVMS 4.10.2): merge the types of all paths until none changes."""

import heapq

from classfile.checks.verifier import rules
from classfile.checks.verifier.context import FaultError, MethodContext
from classfile.checks.verifier.effects import execute
from classfile.checks.verifier.handlers import HandlerGroups
from classfile.checks.verifier.state import State, describe_stack
from classfile.checks.verifier.subroutines import (
    Running,
    changed_slots,
    locals_after_return,
    merge_running,
    with_used,
)
from classfile.checks.verifier.tables import caught_type
from classfile.checks.verifier.trace import Trace
from classfile.checks.verifier.types import (
    RETURN_ADDRESS,
    TOP,
    UNINITIALIZED,
    first_difference,
    is_wide,
)
from classfile.format.instructions import Instruction
from classfile.format.opcodes import BRANCH, LOOKUP_SWITCH


class _Join:
    """The merged types at an instruction where paths can meet."""

    __slots__ = ("locals", "running", "source", "stack", "this_uninitialized")

    def __init__(
        self, locals_: str, stack: list[int], flag: bool, running: Running, source: Instruction
    ) -> None:
        self.locals = locals_
        self.stack = stack
        self.this_uninitialized = flag
        self.running = running
        self.source = source
        """The instruction that last changed them."""


class TypeInference:
    __slots__ = (
        "_calls", "_groups", "_is_join", "_joins", "_pending", "_queued", "_returns", "_running",
        "_thrown", "method", "state", "trace",
    )  # fmt: skip

    def __init__(self, method: MethodContext, trace: Trace | None = None) -> None:
        self.method = method
        self.trace = trace
        self.state = State(method)
        self._running: Running = []
        self._joins: dict[int, _Join] = {}
        self._groups = HandlerGroups(method.handlers)
        self._thrown: dict[int, _Join] = {}
        """By group of handlers, what they all receive."""
        self._pending: list[int] = []
        self._queued: set[int] = set()
        self._calls: dict[int, list[Instruction]] = {}
        """By subroutine, the jsr instructions that call it."""
        self._returns: dict[int, int] = {}
        """By subroutine, the pc of its ret."""
        self._is_join: set[int] = {0, *[handler.handler_pc for handler in method.handlers]}
        for instruction in method.instructions:
            self._is_join.update(instruction.targets())
            if instruction.op.name.startswith("jsr"):
                self._calls.setdefault(instruction.operand, []).append(instruction)
                self._is_join.update((instruction.pc, instruction.pc + instruction.length))
            elif instruction.op.name == "ret":
                self._is_join.add(instruction.pc)

    def run(self) -> None:
        """Raises the first fault."""
        self._flow_to(0, self.state.locals, [], self.state.this_uninitialized, [])
        while self._pending:
            pc = heapq.heappop(self._pending)
            self._queued.remove(pc)
            try:
                self._run_from(pc)
            except FaultError as error:
                source = self._joins[pc].source
                if pc and source.pc + source.length != pc and not error.fault.related:
                    message = f"{source.op.name} at {source.pc} leads to {pc}"
                    error.fault.see(self.method.code_offset + source.pc, message)
                raise

    def _run_from(self, pc: int) -> None:
        state, method, join = self.state, self.method, self._joins[pc]
        state.locals = join.locals
        state.stack = join.stack.copy()
        state.this_uninitialized = join.this_uninitialized
        self._running = join.running
        while True:
            instruction = method.at[pc]
            assert instruction is not None
            self._step(instruction)
            op = instruction.op
            if op.name.startswith("jsr"):
                self._call(instruction)
                return
            if op.name == "ret":
                self._return(instruction)
            elif BRANCH <= op.form <= LOOKUP_SWITCH:
                for target in instruction.targets():
                    self._go_to(target)
            if not op.falls_through:
                return
            pc += instruction.length
            if pc >= method.length:
                message = "is the last instruction, but execution goes on"
                raise state.error(rules.FALLS_OFF_END, message)
            if pc in self._is_join:
                self._go_to(pc)
                return

    def _step(self, instruction: Instruction) -> None:
        state = self.state
        locals_, flag, running = state.locals, state.this_uninitialized, self._running
        if self.trace is None:
            execute(state, instruction)
        else:
            self.trace.execute(state, instruction)
        op = instruction.op
        leaves = op.name == "ret" or op.name.startswith("jsr")
        self._throw(_forget_new(locals_) if leaves else locals_, flag)
        slot = instruction.local()
        if running and slot >= 0:
            slots = 3 if op.name != "ret" and is_wide(state.local(slot)) else 1
            self._running = with_used(running, slots << slot)
        elif running and state.locals is not locals_:
            self._running = with_used(running, changed_slots(locals_, state.locals))
        if state.locals is not locals_ and op.name == "invokespecial":
            # A constructor may also throw once it has initialised its object.
            self._throw(state.locals, flag)

    def _throw(self, locals_: str, flag: bool) -> None:
        pc = self.state.instruction.pc
        for group in self._groups.covering(pc):
            join = self._merged(self._thrown.get(group), pc, locals_, [], flag, self._running)
            if join is None:
                continue
            self._thrown[group] = join
            for handler in self._groups.members[group]:
                stack = [caught_type(self.method, handler)]
                merged_flag = join.this_uninitialized
                self._flow_to(handler.handler_pc, join.locals, stack, merged_flag, join.running)

    def _go_to(self, pc: int) -> None:
        state = self.state
        self._flow_to(pc, state.locals, state.stack, state.this_uninitialized, self._running)

    def _call(self, instruction: Instruction) -> None:
        entry = instruction.operand
        if any(running == entry for running, _ in self._running):
            message = f"calls the subroutine at {entry}, which is already running"
            raise self.state.error(rules.BAD_SUBROUTINE, message)
        self._running = [*self._running, (entry, 0)]
        self._forget_new_objects()
        self._go_to(entry)
        if entry in self._returns:
            self._enqueue(self._returns[entry])

    def _return(self, instruction: Instruction) -> None:
        state = self.state
        entry = state.local(instruction.operand) - RETURN_ADDRESS
        other = self._returns.setdefault(entry, instruction.pc)
        if other != instruction.pc:
            message = f"leaves the subroutine at {entry}, which the ret at {other} leaves too"
            raise state.error(rules.BAD_SUBROUTINE, message)
        entries = [running for running, _ in self._running]
        if entry not in entries:
            message = f"leaves the subroutine at {entry}, which is not running on every path here"
            raise state.error(rules.BAD_SUBROUTINE, message)
        level = entries.index(entry)
        used = self._running[level][1]
        self._forget_new_objects()
        for call in self._calls[entry]:
            after = call.pc + call.length
            if after >= self.method.length:
                message = f"returns to after the jsr at {call.pc}, which is the last instruction"
                raise state.error(rules.FALLS_OFF_END, message)
            caller = self._joins.get(call.pc)
            if caller is not None:
                locals_ = locals_after_return(caller.locals, state.locals, used)
                flag = state.this_uninitialized
                self._flow_to(after, locals_, state.stack, flag, self._running[:level])

    def _forget_new_objects(self) -> None:
        """An uninitialised object is not carried into or out of a subroutine."""
        state = self.state
        state.locals = _forget_new(state.locals)
        state.stack = [TOP if _is_new(kind) else kind for kind in state.stack]

    def _flow_to(
        self, pc: int, locals_: str, stack: list[int], flag: bool, running: Running
    ) -> None:
        join = self._merged(self._joins.get(pc), pc, locals_, stack, flag, running)
        if join is not None:
            self._joins[pc] = join
            self._enqueue(pc)

    def _merged(
        self,
        join: _Join | None,
        pc: int,
        locals_: str,
        stack: list[int],
        flag: bool,
        running: Running,
    ) -> _Join | None:
        """`join` with one more path's types, or None if they change nothing."""
        state = self.state
        if join is None:
            return _Join(locals_, stack.copy(), flag, running, state.instruction)
        merged_stack = self._merge_stacks(pc, join, stack)
        merged_locals = self._merge_locals(join.locals, locals_)
        merged_running = merge_running(join.running, running) if join.running else join.running
        if state.subtyping.undecided:
            state.owner.note_undecided(self.method.code_offset + pc)
        if (
            merged_stack != join.stack
            or merged_locals != join.locals
            or merged_running != join.running
            or (flag and not join.this_uninitialized)
        ):
            flag = flag or join.this_uninitialized
            return _Join(merged_locals, merged_stack, flag, merged_running, state.instruction)
        return None

    def _merge_stacks(self, pc: int, join: _Join, stack: list[int]) -> list[int]:
        if stack == join.stack:
            return join.stack
        state = self.state
        if len(stack) == len(join.stack):
            merged = [state.subtyping.merge(join.stack[n], stack[n]) for n in range(len(stack))]
            if TOP not in merged or merged == join.stack:
                return merged
        message = (
            f"leads to {pc} with the stack {describe_stack(self.method, stack)}, "
            f"but another path has {describe_stack(self.method, join.stack)}"
        )
        error = state.error(rules.STACK_MERGE, message)
        error.fault.see(self.method.code_offset + pc, "where the paths meet")
        error.fault.see(self.method.code_offset + join.source.pc, "the other path")
        raise error

    def _merge_locals(self, old: str, new: str) -> str:
        if new.startswith(old):
            return old
        end = min(len(old), len(new))
        parts: list[str] = []
        done = 0
        slot = first_difference(old, new, 0, end)
        while slot < end:
            parts.append(old[done:slot])
            parts.append(chr(self.state.subtyping.merge(ord(old[slot]), ord(new[slot]))))
            done = slot + 1
            differs = done < end and ord(old[done]) != ord(new[done])
            slot = done if differs else first_difference(old, new, done, end)
        parts.append(old[done:end])
        return "".join(parts).rstrip("\0")

    def _enqueue(self, pc: int) -> None:
        if pc not in self._queued:
            self._queued.add(pc)
            heapq.heappush(self._pending, pc)


def _is_new(kind: int) -> bool:
    return UNINITIALIZED <= kind < RETURN_ADDRESS


def _forget_new(locals_: str) -> str:
    for slot in set(locals_):
        if _is_new(ord(slot)):
            locals_ = locals_.replace(slot, "\0")
    return locals_
