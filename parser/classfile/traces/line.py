"""One line of source, as the instructions that may have thrown."""

from collections.abc import Callable, Sequence
from typing import Final, NamedTuple

from classfile.format.model import ClassFile, Member
from classfile.traces.operands import Operands
from classfile.traces.program import Step

ALLOCATING: Final = ("newarray", "anewarray", "multianewarray")


class Line(NamedTuple):
    cf: ClassFile
    steps: Sequence[Step]
    message: str
    operands: Callable[[Member], Operands]

    def having(self, *names: str) -> list[Step]:
        return [step for step in self.steps if step.instruction.op.name in names]

    def text(self, step: Step, slot: int = 0) -> str:
        return self.operands(step.method).text(step.instruction, slot)

    def constant(self, step: Step, slot: int = 0) -> float | None:
        return self.operands(step.method).constant(step.instruction, slot)

    def subject(self, step: Step, slot: int, otherwise: str) -> str:
        text = self.text(step, slot)
        if text in ("...", "null"):
            return otherwise
        return f"the result of {text}" if text.endswith(")") else text


Suspects = list[tuple[Step, str]]
"""Each with what must have been so for it to throw."""
