"""A record of the types before and after each instruction, kept only when someone asks."""

from typing import Final

from classfile.checks.verifier.constraints import broken_constraint
from classfile.checks.verifier.context import FaultError
from classfile.checks.verifier.effects import execute
from classfile.checks.verifier.state import State
from classfile.format.instructions import Instruction

_STACK_SLOTS_KEPT: Final = 256
"""Keeping all of a very deep stack at every instruction would take quadratic memory."""


class Snapshot:
    __slots__ = ("depth", "locals", "stack")

    def __init__(self, state: State) -> None:
        self.locals: str = state.locals
        self.depth: int = len(state.stack)
        self.stack: list[int] = state.stack[-_STACK_SLOTS_KEPT:]
        """The top slots."""

    def slot(self, number: int) -> int:
        """-1 for a stack slot that is empty or was not kept."""
        position = number - self.depth + len(self.stack)
        return self.stack[position] if 0 <= position < len(self.stack) else -1


class Trace:
    """Runs instructions that have not been checked yet, so as to get as far as a fault allows."""

    __slots__ = ("after", "before")

    def __init__(self) -> None:
        self.before: dict[int, Snapshot] = {}
        self.after: dict[int, Snapshot] = {}

    def execute(self, state: State, instruction: Instruction) -> None:
        method = state.method
        self.before[instruction.pc] = Snapshot(state)
        self.after.pop(instruction.pc, None)
        if instruction.fault is not None:
            raise FaultError(method.fault_at(instruction, None, "cannot be decoded"))
        fault = broken_constraint(method, instruction)
        if fault is not None:
            raise FaultError(fault)
        execute(state, instruction)
        self.after[instruction.pc] = Snapshot(state)
