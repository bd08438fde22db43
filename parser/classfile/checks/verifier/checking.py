"""Verification by type checking (JVMS 4.10.1): one pass, against the declared frames."""

from classfile.checks.verifier import rules
from classfile.checks.verifier.context import Fault, FaultError, MethodContext
from classfile.checks.verifier.effects import execute
from classfile.checks.verifier.handlers import OpenHandlers
from classfile.checks.verifier.stackmaps import DeclaredFrame, stack_map
from classfile.checks.verifier.state import State, describe_stack
from classfile.checks.verifier.tables import caught_type
from classfile.checks.verifier.trace import Trace
from classfile.checks.verifier.types import TOP, first_difference, is_half
from classfile.format.instructions import Instruction
from classfile.format.opcodes import BRANCH, LOOKUP_SWITCH
from classfile.format.structures import Handler


class TypeChecker:
    __slots__ = (
        "_frame", "_open", "_starting", "_thrown_flag", "_thrown_locals", "frames", "method",
        "state", "trace",
    )  # fmt: skip

    def __init__(
        self, method: MethodContext, frames: dict[int, DeclaredFrame], trace: Trace | None = None
    ) -> None:
        self.method = method
        self.frames = frames
        self.trace = trace
        self.state = State(method)
        self._frame: DeclaredFrame | None = None
        """The last frame passed, from which the state derives."""
        self._starting: dict[int, list[Handler]] = {}
        for handler in method.handlers:
            self._starting.setdefault(handler.start_pc, []).append(handler)
        self._open = OpenHandlers()
        self._thrown_locals: str = self.state.locals
        """With `_thrown_flag`, the state that every open handler is known to accept."""
        self._thrown_flag: bool = self.state.this_uninitialized

    def run(self) -> None:
        """Raises the first fault."""
        state, frames, trace = self.state, self.frames, self.trace
        has_frames, has_handlers = bool(frames), bool(self._starting)
        falls_in = True
        for instruction in self.method.instructions:
            frame = frames.get(instruction.pc) if has_frames else None
            if frame is not None:
                self._enter(frame, instruction, falls_in)
            elif not falls_in:
                raise self._unreachable(instruction)
            locals_, flag = state.locals, state.this_uninitialized
            try:
                if trace is None:
                    execute(state, instruction)
                else:
                    trace.execute(state, instruction)
            except FaultError as error:
                self._explain(error.fault)
                raise
            if has_handlers:
                self._check_handlers(instruction, locals_, flag)
            op = instruction.op
            if BRANCH <= op.form <= LOOKUP_SWITCH:
                for target in instruction.targets():
                    self._jump(instruction, target)
            falls_in = op.falls_through
        if falls_in:
            raise state.error(rules.FALLS_OFF_END, "is the last instruction, but execution goes on")

    def _enter(self, frame: DeclaredFrame, instruction: Instruction, falls_in: bool) -> None:
        state = self.state
        if falls_in:
            mismatch = self._mismatch(state.locals, state.stack, state.this_uninitialized, frame)
            if mismatch is not None:
                source = "the method's start" if frame.pc == 0 else "the instruction before it"
                message = f"is reached from {source} with {mismatch}"
                raise self._frame_fault(instruction, message, frame)
        state.locals = frame.locals
        state.stack = frame.stack.copy()
        state.this_uninitialized = frame.this_uninitialized
        self._frame = frame

    def _jump(self, instruction: Instruction, target: int) -> None:
        state = self.state
        frame = self.frames.get(target)
        if frame is None:
            message = f"jumps to {target}, which has no frame{self._hint()}"
            fault = self.method.fault_at(instruction, rules.MISSING_FRAME, message)
            raise FaultError(fault.see(self.method.code_offset + target, "the jump's target"))
        mismatch = self._mismatch(state.locals, state.stack, state.this_uninitialized, frame)
        if mismatch is not None:
            raise self._frame_fault(instruction, f"jumps to {target} with {mismatch}", frame)

    def _check_handlers(self, instruction: Instruction, locals_: str, flag: bool) -> None:
        """`locals_` are those from before the instruction, which may throw before it acts."""
        self._check_open(instruction, locals_, flag)
        starting = self._starting.get(instruction.pc)
        if starting is not None:
            for handler in starting:
                self._throw(instruction, handler, locals_, flag)
                self._open.add(handler, self.frames[handler.handler_pc])
        # A constructor may also throw once it has initialised its object.
        if instruction.op.uses_pool:
            self._check_open(instruction, self.state.locals, flag)

    def _check_open(self, instruction: Instruction, locals_: str, flag: bool) -> None:
        accepted = self._thrown_locals
        if flag != self._thrown_flag:
            slot = -1
        elif locals_ is accepted:
            return
        else:
            slot = first_difference(accepted, locals_, 0, min(len(accepted), len(locals_)))
        for handler in self._open.reaching(slot, instruction.pc):
            self._throw(instruction, handler, locals_, flag)
        self._thrown_locals, self._thrown_flag = locals_, flag

    def _throw(self, instruction: Instruction, handler: Handler, locals_: str, flag: bool) -> None:
        method = self.method
        pc = handler.handler_pc
        frame = self.frames.get(pc)
        if frame is None:
            message = f"the handler at {pc} has no frame{self._hint()}"
            fault = method.fault(rules.MISSING_FRAME, method.code_offset + pc, message)
            raise FaultError(fault.see(handler.offset, "its row in the exception table"))
        mismatch = self._mismatch(locals_, [caught_type(method, handler)], flag, frame)
        if mismatch is not None:
            message = f"can throw to the handler at {pc} with {mismatch}"
            error = self._frame_fault(instruction, message, frame)
            error.fault.see(handler.offset, "the row in the exception table")
            raise error

    def _mismatch(
        self, locals_: str, stack: list[int], flag: bool, frame: DeclaredFrame
    ) -> str | None:
        """How a state fails to be assignable to a frame, in words; None if it is."""
        state = self.state
        subtyping = state.subtyping
        fits = len(stack) == len(frame.stack)
        for slot in range(len(stack)):
            fits = fits and subtyping.assignable(stack[slot], frame.stack[slot])
        if not fits:
            found = describe_stack(self.method, stack)
            return (
                f"the stack {found}, but the frame has {describe_stack(self.method, frame.stack)}"
            )
        if locals_ is not frame.accepted and not locals_.startswith(frame.locals):
            slot = self._first_unassignable(locals_, frame.locals)
            if slot >= 0:
                kind = ord(locals_[slot]) if slot < len(locals_) else TOP
                found = f"{'half of a ' if is_half(kind) else ''}{state.describe(kind)}"
                wanted = state.describe(ord(frame.locals[slot]))
                return f"{found} in local {slot}, but the frame has {wanted}"
            frame.accepted = locals_
        if flag and not frame.this_uninitialized:
            return "this still uninitialised, but the frame has no uninitialized this"
        if subtyping.undecided:
            state.owner.note_undecided(frame.offset)
        return None

    def _first_unassignable(self, found: str, wanted: str) -> int:
        end = len(wanted)
        if len(found) < end:
            found += "\0" * (end - len(found))
        slot = 0
        while slot < end:
            if ord(found[slot]) == ord(wanted[slot]):
                slot = first_difference(found, wanted, slot, end)
            elif self.state.subtyping.assignable(ord(found[slot]), ord(wanted[slot])):
                slot += 1
            else:
                return slot
        return -1

    def _frame_fault(
        self, instruction: Instruction, message: str, frame: DeclaredFrame
    ) -> FaultError:
        fault = self.method.fault_at(instruction, rules.FRAME_MISMATCH, message)
        fault.see(frame.offset, f"the frame at {frame.pc}")
        if frame.pc != instruction.pc:
            fault.see(self.method.code_offset + frame.pc, "the instruction that it describes")
        return FaultError(fault)

    def _unreachable(self, instruction: Instruction) -> FaultError:
        message = (
            f"follows an instruction that does not fall through, but has no frame{self._hint()}"
        )
        return FaultError(self.method.fault_at(instruction, rules.MISSING_FRAME, message))

    def _hint(self) -> str:
        return ": the method has no StackMapTable" if stack_map(self.method) is None else ""

    def _explain(self, fault: Fault) -> None:
        """Point at the frame that the types come from, and at a jump that leads to it."""
        frame = self._frame
        if frame is None:
            return
        fault.see(frame.offset, f"the types come from the frame at {frame.pc}")
        for instruction in self.method.instructions:
            if frame.pc in instruction.targets():
                offset = self.method.code_offset + instruction.pc
                fault.see(offset, f"{instruction.op.name} at {instruction.pc} leads there")
                return
