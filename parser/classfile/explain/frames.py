"""The operand stack and the locals around an instruction, as the verifier sees them."""

import re
from typing import TYPE_CHECKING, Final

from classfile.explain import markdown
from classfile.explain.debug import Locals
from classfile.explain.subject import Subject
from classfile.format.instructions import Instruction
from classfile.format.model import Member

if TYPE_CHECKING:
    from classfile.checks.verifier.frames import FrameView

_WIDTH: Final = 64
_MOST_VALUES: Final = 48
_MOST_IN_HINT: Final = 8
_LONGEST_TYPE: Final = 200
_PACKAGE: Final = re.compile(r"(?<![^ ])[^ ]*\.")


def around(subject: Subject, method: Member, instruction: Instruction) -> str:
    pc = instruction.pc
    flow = subject.flow(method)
    frames = flow.frames.get(pc)
    notes = ["It is **dead code**: no path leads here."] if pc in flow.dead else []
    if flow.refusal and flow.refusal[0] == pc:
        notes.append(f"Verification fails here: {markdown.code(flow.refusal[1].message)}")
    if frames is None:
        return markdown.paragraphs(*notes) or "The verifier does not get here: a fault stops it."
    names = Locals(subject.cf, method)
    before, after = frames
    lines = _wrapped("before  stack:  ", _stack(before))
    lines += _wrapped("        locals: ", _locals(before, names, instruction, pc))
    if after is None:
        return markdown.paragraphs(markdown.block(*lines), *notes or ["Verification fails here."])
    lines += _wrapped("after   stack:  ", _stack(after))
    changed = not after.has_same_locals(before)
    later = _locals(after, names, instruction, pc + instruction.length) if changed else []
    lines += _wrapped("        locals: ", later or ["(unchanged)"])
    return markdown.paragraphs(markdown.block(*lines), *notes)


def stack_after(subject: Subject, method: Member, pc: int) -> str | None:
    """Short enough to stand beside the instruction: no packages, and only the top."""
    frames = subject.flow(method).frames.get(pc)
    if frames is None or frames.after is None:
        return None
    values = _top(frames.after.stack, _MOST_IN_HINT)
    return f"[{', '.join(_PACKAGE.sub('', value) for value in values)}]"


def _stack(frame: "FrameView") -> list[str]:
    return _top(frame.stack, _MOST_VALUES) or ["(empty)"]


def _top(values: list[str], count: int) -> list[str]:
    return ["…"] * (len(values) > count) + [value[-_LONGEST_TYPE:] for value in values[-count:]]


def _locals(frame: "FrameView", names: Locals, instruction: Instruction, pc: int) -> list[str]:
    """Of very many, the first ones and the one that the instruction uses."""
    held = frame.locals
    used = [each for each in held[_MOST_VALUES:] if each[0] == instruction.local()]
    shown = []
    for slot, kind in held[:_MOST_VALUES] + used:
        local = names.at(slot, pc)
        named = local and kind != f"uninitialized {local.name}"  # That type already says "this".
        shown.append(f"{slot}: {kind} {local.name}" if local and named else f"{slot}: {kind}")
    return shown + ["…"] * (len(held) > len(shown)) or ["(none)"]


def _wrapped(label: str, values: list[str]) -> list[str]:
    lines = [values[0]]
    for value in values[1:]:
        if len(lines[-1]) + len(value) > _WIDTH:
            lines[-1] += ","
            lines.append(value)
        else:
            lines[-1] += f", {value}"
    return [label + lines[0], *(" " * len(label) + line for line in lines[1:])]
