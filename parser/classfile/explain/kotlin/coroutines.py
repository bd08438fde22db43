"""A suspend function's state, which kotlinc keeps in the fields of a class of its own."""

import re
from typing import Final

from classfile.explain import markdown
from classfile.explain.compiled import Compiled, compiled_class
from classfile.explain.debug import line_in_words
from classfile.explain.markdown import code, paragraphs
from classfile.explain.subject import Subject
from classfile.format.annotated import Elements, find_annotation
from classfile.format.instructions import Instruction
from classfile.format.model import Member

_DEBUG_METADATA: Final = "Lkotlin/coroutines/jvm/internal/DebugMetadata;"
_BASES: Final = re.compile(
    "kotlin/coroutines/jvm/internal/(?:Restricted)?(ContinuationImpl|SuspendLambda)"
)
_SPILLED: Final = re.compile(r"[A-Z]\$\d+")
_MOST_STATES: Final = 24
_MEMBERS: Final = {
    "result": "What the function is being resumed with: the last call's result, or its failure.",
    "invokeSuspend": "Resumes the function, in the state that `label` gives.",
    "create": "Makes a fresh copy of the lambda, with its own state, for one call.",
}


def of_class(subject: Subject, holder: Compiled) -> str | None:
    base = _BASES.fullmatch(holder.cf.super_name or "")
    if base is None:
        return None
    function = "".join(_debug_texts(holder, "m")).removesuffix("$suspendImpl")
    what = f"the suspend function {code(function)}" if function else "a suspend function"
    what = "a suspend lambda" if base[1] == "SuspendLambda" else what
    return paragraphs(f"It keeps the **state** of {what}:", _states(subject, holder))


def of_member(subject: Subject, holder: Compiled, name: str) -> str | None:
    if not _BASES.fullmatch(holder.cf.super_name or ""):
        return None
    if name == "label":
        return paragraphs(
            "The **state** of a suspend function, which says where it goes on:",
            _states(subject, holder),
        )
    if not _SPILLED.fullmatch(name):
        return _MEMBERS.get(name)
    kept = [
        f"{code(local)} in state {state}" for state, field, local in _kept(holder) if field == name
    ]
    listed = f": {', '.join(kept[:_MOST_STATES])}" if kept else ""
    return f"It keeps a local variable while the function is suspended{listed}."


def of_instruction(subject: Subject, method: Member, instruction: Instruction) -> str | None:
    """For the switch on the state, and for a read or write of one of the state's fields."""
    pool = subject.cf.pool
    if instruction.op.name in ("getfield", "putfield"):
        field = pool.member(instruction.operand)
        holder = field and compiled_class(subject, field.owner)
        return of_member(subject, holder, field.name) if field and holder else None
    machine = _state_machine(subject, subject.compiled, method) if instruction.cases else None
    if machine is None or machine[0] is not instruction:
        return None
    return paragraphs("It goes by the suspend function's **state**:", _states(subject, machine[1]))


def of_body(subject: Subject, holder: Compiled, method: Member) -> str | None:
    machine = _state_machine(subject, holder, method)
    if machine is None:
        return None
    keeper = code(machine[1].name.rpartition("/")[2])
    return paragraphs(
        f"Its body is a machine whose **state** is `label` in {keeper}:",
        _states(subject, machine[1]),
    )


def _state_machine(
    subject: Subject, holder: Compiled, method: Member
) -> tuple[Instruction, Compiled] | None:
    """The switch on the state, and the class that keeps the state."""
    for before, switch in zip(method.instructions, method.instructions[1:], strict=False):
        if switch.cases and before.op.name == "getfield":
            field = holder.cf.pool.member(before.operand)
            keeper = field and field.name == "label" and compiled_class(subject, field.owner)
            if keeper and _BASES.fullmatch(keeper.cf.super_name or ""):
                return switch, keeper
    return None


def _states(subject: Subject, keeper: Compiled) -> str:
    """DebugMetadata has the line of each suspension point, in the class that has the code."""
    annotation = find_annotation(keeper.cf, _DEBUG_METADATA)
    lines = Elements(keeper.cf.pool, annotation).numbers("l") if annotation else []
    home = compiled_class(subject, "".join(_debug_texts(keeper, "c")).replace(".", "/")) or keeper
    kept = _kept(keeper)
    states = ["0: at the start"]
    for state, line in enumerate(lines[:_MOST_STATES], 1):
        held = [f"{code(local)} in {code(field)}" for at, field, local in kept if at == state]
        keeping = f", with {', '.join(held[:_MOST_STATES])}" if held else ""
        where = f" in {line_in_words(home.cf, line)}" if line > 0 else ""
        states.append(f"{state}: after the suspending call{where}{keeping}")
    if annotation is None or len(lines) > _MOST_STATES:
        states.append("each further one: after a call that can suspend")
    return markdown.bullets(states)


def _kept(keeper: Compiled) -> list[tuple[int, str, str]]:
    """Each state, field and the local that the field keeps in that state."""
    annotation = find_annotation(keeper.cf, _DEBUG_METADATA)
    if annotation is None:
        return []
    elements = Elements(keeper.cf.pool, annotation)
    states = [number + 1 for number in elements.numbers("i")]
    return list(zip(states, elements.texts("s"), elements.texts("n"), strict=False))


def _debug_texts(keeper: Compiled, element: str) -> list[str]:
    annotation = find_annotation(keeper.cf, _DEBUG_METADATA)
    return Elements(keeper.cf.pool, annotation).texts(element) if annotation else []
