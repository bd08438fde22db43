"""The instructions of a line that can throw NullPointerException, and the value that is null."""

import itertools
import re
from typing import Final

from classfile.explain.debug import is_store
from classfile.format.descriptors import java_class, java_type, slot_count, split_method
from classfile.format.flags import ACC_STATIC
from classfile.format.instructions import Instruction
from classfile.format.model import ClassFile
from classfile.traces.line import ALLOCATING, Line, Suspects
from classfile.traces.program import Step, narrowed
from classfile.traces.sites import named_at

_ELEMENTS: Final = dict(
    zip(
        "ilfdabcs",
        ("int", "long", "float", "double", "object", "byte", "char", "short"),
        strict=True,
    )
)
_NULL_ACTIONS: Final = {
    "arraylength": "read the array length",
    "athrow": "throw exception",
    "monitorenter": "enter synchronized block",
    "monitorexit": "exit synchronized block",
    **{f"{prefix}aload": f"load from {word}" for prefix, word in _ELEMENTS.items()},
    **{f"{prefix}astore": f"store to {word}" for prefix, word in _ELEMENTS.items()},
}
"""How a message of Java 14 and later starts, after "Cannot", for each instruction (JEP 358)."""
_NEVER_NULL: Final = ("new", "ldc", "ldc_w", *ALLOCATING)


def null_uses(line: Line) -> Suspects:
    steps = [step for step in line.steps if _null_action(line.cf, step.instruction)]
    proven = _used_before(line, steps)
    steps = [step for step in steps if step not in proven and _may_be_null(line, step)]
    said = re.match(
        r'Cannot (.*?)(?: because (?:the return value of )?"(.*)" is null|$)', line.message
    )
    if said:
        action, value = _plain(said[1]), _plain(said[2] or "...")
        actions = [_plain(_null_action(line.cf, step.instruction)) for step in steps]
        steps = [step for step, own in zip(steps, actions, strict=True) if action.startswith(own)]
        # HotSpot shortens a long expression from the left, and may lack the names of locals.
        shared = [_shared_end(_plain(line.text(step)), _as_slots(value, step)) for step in steps]
        steps = [step for step, count in zip(steps, shared, strict=True) if count == max(shared)]
    word = "where" if len(steps) == 1 else "if"
    suspects = []
    for step in steps:
        subject = line.subject(step, 0, "the reference")
        remark = f", {word} {subject} is null"
        if not said and step.instruction.op.name == "invokeinterface":  # Its frame is hidden.
            remark = f", if {subject} is null, or is a method reference that is given null"
        suspects.append((step, remark))
    return suspects


def _as_slots(value: str, step: Step) -> str:
    """With no names for locals, HotSpot counts parameters from 1, and all else by its slot."""
    parameters = (split_method(step.method.descriptor or "") or ([], ""))[0]
    first = 0 if step.method.access_flags & ACC_STATIC else 1
    return re.sub(
        r"<parameter([0-9]{1,3})>",
        lambda found: f"<local{first + slot_count(parameters[: int(found[1]) - 1])}>",
        value,
    )


def kotlin_checks(line: Line) -> Suspects:
    """Kotlin's checks of `!!`, casts and parameters take their own frames out of the trace."""
    checks = [
        step
        for step in line.having("invokestatic")
        for owner, name, _ in named_at(line.cf, step)
        if owner == "kotlin/jvm/internal/Intrinsics" and name.startswith("checkNotNull")
    ]
    checks = narrowed(checks, lambda step: line.message.endswith(f" {line.text(step)}"))
    return [(step, f", if {line.subject(step, 0, 'the value')} is null") for step in checks]


def _null_action(cf: ClassFile, instruction: Instruction) -> str:
    name = instruction.op.name
    ref = cf.pool.member(instruction.operand) if instruction.op.uses_pool else None
    if ref is None or name.endswith("static") or name.startswith("ldc") or ref.name == "<init>":
        return _NULL_ACTIONS.get(name, "")
    parts = split_method(ref.descriptor)
    if parts is None:
        return f'{"read" if name == "getfield" else "assign"} field "{ref.name}"'
    return f'invoke "{java_class(ref.owner)}.{ref.name}({",".join(map(java_type, parts[0]))})"'


def _used_before(line: Line, users: list[Step]) -> set[Step]:
    """Those whose local has already been used without harm, on the only way that leads to them."""
    joins = {
        (method, pc)
        for method in {step.method for step in users}
        for pc in (
            *[target for each in method.instructions for target in each.targets()],
            *[row.handler_pc for row in (method.code.exception_table if method.code else ())],
        )
    }
    using, proven = set(users), set()
    safe: set[int] = set()
    loads: set[Instruction] = set()
    following = None
    for step in line.steps:
        instruction = step.instruction
        if (
            step.offset != following
            or (step.method, instruction.pc) in joins
            or is_store(instruction)
        ):
            safe, loads = set(), set()
        following = step.offset + instruction.length
        if instruction.op.name.startswith("aload"):
            loads.add(instruction)
        maker = line.operands(step.method).maker(instruction) if step in using else None
        if maker is not None and maker in loads:
            proven.update([step] if maker.local() in safe else [])
            safe.add(maker.local())
    return proven


def _may_be_null(line: Line, step: Step) -> bool:
    maker = line.operands(step.method).maker(step.instruction)
    return line.text(step) != "this" and (maker is None or maker.op.name not in _NEVER_NULL)


def _plain(text: str) -> str:
    return text.replace("java.lang.", "").replace(" ", "")


def _shared_end(one: str, other: str) -> int:
    same = itertools.takewhile(bool, map(str.__eq__, reversed(one), reversed(other)))
    return sum(same) + (one == other)
