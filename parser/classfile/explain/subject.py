"""The class being explained, with what it takes from other classes on demand."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from classfile.format.model import ClassFile, Member

if TYPE_CHECKING:
    from classfile.checks.rules import Finding
    from classfile.checks.verifier.frames import InstructionFrames
    from classfile.classpath.hierarchy import Hierarchy
    from classfile.explain.compiled import Compiled


class Flow(NamedTuple):
    """What the verifier makes of a method."""

    frames: "dict[int, InstructionFrames]"
    """By pc, for each instruction that it reaches."""
    refusal: "tuple[int, Finding] | None"
    dead: set[int]


class Memo:
    """What is too costly to work out again for each request about the same bytes."""

    def __init__(self) -> None:
        self.compiled: Compiled | None = None
        self.frames: dict[int, Flow] = {}
        """By the offset of the method. They rest on other classes too, and go when those change."""


class Subject:
    def __init__(self, cf: ClassFile, hierarchy: Callable[[], "Hierarchy"], memo: Memo) -> None:
        self.cf = cf
        self._hierarchy = hierarchy
        self._memo = memo

    @cached_property
    def hierarchy(self) -> "Hierarchy":
        return self._hierarchy()

    @property
    def compiled(self) -> "Compiled":
        from classfile.explain.compiled import Compiled

        if self._memo.compiled is None:
            self._memo.compiled = Compiled(self.cf)
        return self._memo.compiled

    def flow(self, method: Member) -> Flow:
        from classfile.checks.verifier.frames import dead_code, method_frames, refusals

        flow = self._memo.frames.get(method.offset)
        if flow is None:
            flow = self._memo.frames[method.offset] = Flow(
                method_frames(self.cf, method, self.hierarchy),
                refusals(self.cf, [method], self.hierarchy).get(method.offset),
                dead_code(method),
            )
        return flow
