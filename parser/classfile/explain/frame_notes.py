"""What `show --frames` prints under each instruction."""

from typing import Final

from classfile.checks.verifier.frames import FrameView, InstructionFrames, method_frames
from classfile.classpath.hierarchy import Hierarchy
from classfile.format.model import ClassFile
from classfile.format.structures import CODE_START

# Thousands of locals at each of thousands of instructions would be quadratic, and unreadable.
_LOCALS_FOR_A_METHOD: Final = 1_000_000
_MOST_VALUES: Final = 32


def frame_notes(cf: ClassFile, hierarchy: Hierarchy) -> dict[int, list[str]]:
    """The lines for each instruction, by its byte offset. `hierarchy` is a view for `cf`."""
    notes: dict[int, list[str]] = {}
    for method in cf.methods:
        code = method.code
        if code is None:
            continue
        shown: FrameView | None = None
        lists_left = _LOCALS_FOR_A_METHOD // max(code.max_locals, 1)
        for pc, frames in method_frames(cf, method, hierarchy).items():
            lines = notes[code.offset + CODE_START + pc] = [_stack_effect(frames)]
            if shown is None or not frames.before.has_same_locals(shown):
                lines.insert(0, f"locals before: {_locals(frames.before, lists_left)}")
                lists_left -= 1
            shown = frames.after or frames.before
            if not shown.has_same_locals(frames.before):
                lines.append(f"locals after: {_locals(shown, lists_left)}")
                lists_left -= 1
    return notes


def _stack_effect(frames: InstructionFrames) -> str:
    after = "fails to verify" if frames.after is None else _stack(frames.after)
    return f"stack: {_stack(frames.before)} -> {after}"


def _stack(frame: FrameView) -> str:
    values = frame.stack
    if len(values) > _MOST_VALUES:
        values = ["…", *values[-_MOST_VALUES:]]
    return f"[{', '.join(values)}]"


def _locals(frame: FrameView, lists_left: int) -> str:
    if lists_left <= 0:
        return "too many to show"
    return ", ".join(f"{slot}={kind}" for slot, kind in frame.locals) or "none"
