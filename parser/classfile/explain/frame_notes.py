"""What `show --frames` prints under each instruction."""

from typing import Final

from classfile.checks.verifier.frames import FrameView, dead_code, method_frames, refusals
from classfile.classpath.hierarchy import Hierarchy
from classfile.format.model import ClassFile
from classfile.format.structures import CODE_START

# Thousands of locals at each of thousands of instructions would be quadratic, and unreadable.
_LOCALS_FOR_A_METHOD: Final = 1_000_000
_MOST_VALUES: Final = 32


def frame_notes(cf: ClassFile, hierarchy: Hierarchy) -> dict[int, list[str]]:
    """The lines for each instruction, by its byte offset. `hierarchy` is a view for `cf`."""
    notes: dict[int, list[str]] = {}
    refused = refusals(cf, cf.methods, hierarchy)
    for method in cf.methods:
        code = method.code
        if code is None:
            continue
        start = code.offset + CODE_START
        failing, fault = refused.get(method.offset, (-1, None))
        shown: FrameView | None = None
        lists_left = _LOCALS_FOR_A_METHOD // max(code.max_locals, 1)
        by_pc = method_frames(cf, method, hierarchy)
        for pc, frames in by_pc.items():
            after = "fails to verify" if pc == failing or not frames.after else _stack(frames.after)
            lines = notes[start + pc] = [f"stack: {_stack(frames.before)} -> {after}"]
            if shown is None or not frames.before.has_same_locals(shown):
                lines.insert(0, f"locals before: {_locals(frames.before, lists_left)}")
                lists_left -= 1
            shown = frames.after or frames.before
            if not shown.has_same_locals(frames.before):
                lines.append(f"locals after: {_locals(shown, lists_left)}")
                lists_left -= 1
        # Where the instruction itself has the types it needs, they do not show what is wrong.
        if fault is not None and (failing not in by_pc or by_pc[failing].after is not None):
            lines = notes.setdefault(start + failing, ["fails to verify"])
            lines.append(f"{fault.rule}: {fault.message}")
        for pc in dead_code(method):
            notes.setdefault(start + pc, []).insert(0, "dead code")
    return notes


def _stack(frame: FrameView) -> str:
    values = frame.stack
    if len(values) > _MOST_VALUES:
        values = ["…", *values[-_MOST_VALUES:]]
    return f"[{', '.join(values)}]"


def _locals(frame: FrameView, lists_left: int) -> str:
    if lists_left <= 0:
        return "too many to show"
    return ", ".join(f"{slot}={kind}" for slot, kind in frame.locals) or "none"
