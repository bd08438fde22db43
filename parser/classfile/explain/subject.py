"""The class being explained, with what it takes from other classes on demand."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from classfile.format.model import ClassFile, Member

if TYPE_CHECKING:
    from classfile.checks.verifier.frames import InstructionFrames
    from classfile.classpath.hierarchy import Hierarchy
    from classfile.format.items import Item


class Memo:
    """What is too costly to work out again for each request about the same bytes."""

    def __init__(self) -> None:
        self.items: list[Item] | None = None
        self.frames: dict[int, dict[int, InstructionFrames]] = {}
        """By the offset of the method. They rest on other classes too, and go when those change."""


class Subject:
    def __init__(self, cf: ClassFile, hierarchy: Callable[[], "Hierarchy"], memo: Memo) -> None:
        self.cf = cf
        self._hierarchy = hierarchy
        self._memo = memo

    @cached_property
    def hierarchy(self) -> "Hierarchy":
        return self._hierarchy()

    def items(self) -> "list[Item]":
        from classfile.format.items import items

        if self._memo.items is None:
            self._memo.items = items(self.cf)
        return self._memo.items

    def frames(self, method: Member) -> "dict[int, InstructionFrames]":
        """By pc, for each instruction that the verifier reaches."""
        from classfile.checks.verifier.frames import method_frames

        frames = self._memo.frames.get(method.offset)
        if frames is None:
            frames = method_frames(self.cf, method, self.hierarchy)
            self._memo.frames[method.offset] = frames
        return frames
