"""The class being explained, with what it takes from other classes on demand."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

from classfile.classpath.hierarchy import Hierarchy
from classfile.format.model import ClassFile, Member

if TYPE_CHECKING:
    from classfile.checks.verifier.frames import InstructionFrames

MethodFrames: TypeAlias = "dict[int, InstructionFrames]"


class Subject:
    def __init__(
        self, cf: ClassFile, hierarchy: Callable[[], Hierarchy], frames: dict[int, MethodFrames]
    ) -> None:
        self.cf = cf
        self._hierarchy = hierarchy
        self._frames = frames

    @cached_property
    def hierarchy(self) -> Hierarchy:
        return self._hierarchy()

    def frames(self, method: Member) -> MethodFrames:
        """By pc, for each instruction that the verifier reaches."""
        frames = self._frames.get(method.offset)
        if frames is None:
            from classfile.checks.verifier.frames import method_frames

            frames = self._frames[method.offset] = method_frames(self.cf, method, self.hierarchy)
        return frames
