"""The instructions of a line that can have thrown an exception, narrowed by its message."""

import functools
import itertools
import re
from collections.abc import Callable, Sequence
from typing import Final, NamedTuple

from classfile.explain import java
from classfile.format.descriptors import java_class, java_type, split_method
from classfile.format.instructions import Instruction
from classfile.format.model import ClassFile, Member
from classfile.format.opcodes import OPCODES
from classfile.traces.operands import Operands
from classfile.traces.parsing import Thrown
from classfile.traces.program import Loaded, Program, Row, Step, narrowed, note
from classfile.traces.sites import Site, named_at

_MOST_SHOWN: Final = 12
_ARRAY_ACCESS: Final = frozenset(op.name for op in OPCODES if op.name[1:] in ("aload", "astore"))
_ALLOCATING: Final = ("newarray", "anewarray", "multianewarray")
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
_NEVER_NULL: Final = ("new", "ldc", "ldc_w", *_ALLOCATING)


class _Line(NamedTuple):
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
        return otherwise if text == "..." else f"the result of {text}" if text[-1] == ")" else text


_Suspects = list[tuple[Step, str]]
"""Each with what must have been so for it to throw."""


def explain_runtime(program: Program, thrown: Thrown, sites: Sequence[Site]) -> list[Row]:
    """Where it was thrown and, if that is inside the JDK, the program's call that led there."""
    if not sites:
        if thrown.kind in _FINDERS and not thrown.message:
            return [note(
                "It has no frames. HotSpot leaves them out of an exception that compiled code "
                "throws often: look earlier in the log, or run with -XX:-OmitStackTraceInFastThrow."
            )]  # fmt: skip
        return []
    top, rows = sites[0], []
    if top.loaded is not None and top.is_own:
        rows = _thrown_at(program, thrown, top, top.loaded)
    caller = next((site for site in sites if site.is_own), top)
    if caller is not top and caller.loaded is not None:
        is_null_check = sites[sites.index(caller) - 1].frame.method == "requireNonNull"
        line = _line(caller, caller.loaded, thrown)
        origin = f"{java_class(top.frame.owner)}.{top.frame.method}"
        for step in caller.calls[:_MOST_SHOWN]:
            remark = f", which leads to {origin}, where it is thrown"
            if is_null_check:
                remark = f", where {line.subject(step, 0, 'the argument')} is null"
            rows.append(program.step_row(caller.loaded, step, remark))
    return rows


def _line(site: Site, loaded: Loaded, thrown: Thrown) -> _Line:
    operands = functools.cache(functools.partial(Operands, loaded.cf))
    return _Line(loaded.cf, site.steps, thrown.message, operands)


def _thrown_at(program: Program, thrown: Thrown, site: Site, loaded: Loaded) -> list[Row]:
    line = _line(site, loaded, thrown)
    wording, finder = _FINDERS.get(thrown.kind, ("", None))
    made = [
        (step, ": the program makes the exception here")
        for step in line.having("invokespecial")
        if any(
            (java_class(target.owner), target.name) == (thrown.kind, "<init>")
            for target in named_at(line.cf, step)
        )
    ]
    is_the_jvms = finder is not None and re.match(wording, thrown.message)
    suspects = finder(line) if finder and (is_the_jvms or not made) else []
    if not (suspects and thrown.message):
        suspects += made
    rows = [program.step_row(loaded, step, remark) for step, remark in suspects[:_MOST_SHOWN]]
    where = f"line {site.frame.line}" if site.frame.line else "the method"
    if len(suspects) > 1:
        more = f"; the first {_MOST_SHOWN} are shown" if len(suspects) > _MOST_SHOWN else ""
        rows.append(note(f"{len(suspects)} instructions of {where} can have thrown it{more}."))
    elif is_the_jvms and site.steps and not suspects:
        rows += _nothing_fits(program, line, loaded, where)
    if (same := re.match(_CAST, thrown.message)) and same[1] == same[2]:
        rows.append(note(f"Two class loaders have each loaded a class {same[1]}."))
    return rows


def _nothing_fits(program: Program, line: _Line, loaded: Loaded, where: str) -> list[Row]:
    calls = line.having("invokeinterface")[:_MOST_SHOWN]
    remark = ", if that runs a lambda or method reference, whose own frame a trace leaves out"
    if calls:
        return [program.step_row(loaded, step, remark) for step in calls]
    return [note(f"Nothing in {where} throws this, so the class on disk is not the one that ran.")]


def _null(line: _Line) -> _Suspects:
    steps = [step for step in line.steps if _null_action(line.cf, step.instruction)]
    steps = [step for step in steps if _may_be_null(line, step)]
    said = re.match(
        r'Cannot (.*?)(?: because (?:the return value of )?"(.*)" is null|$)', line.message
    )
    if said:
        action, value = _plain(said[1]), _plain(said[2] or "")
        actions = [_plain(_null_action(line.cf, step.instruction)) for step in steps]
        steps = [step for step, own in zip(steps, actions, strict=True) if action.startswith(own)]
        # HotSpot shortens a long expression from the left, and may lack the names of locals.
        shared = [_shared_end(_plain(line.text(step)), value) for step in steps]
        steps = [step for step, count in zip(steps, shared, strict=True) if count == max(shared)]
    word = "where" if len(steps) == 1 else "if"
    return [(step, f", {word} {line.subject(step, 0, 'the reference')} is null") for step in steps]


def _null_action(cf: ClassFile, instruction: Instruction) -> str:
    name = instruction.op.name
    ref = cf.pool.member(instruction.operand) if instruction.op.uses_pool else None
    if ref is None or name.endswith("static") or name.startswith("ldc") or ref.name == "<init>":
        return _NULL_ACTIONS.get(name, "")
    parts = split_method(ref.descriptor)
    if parts is None:
        return f'{"read" if name == "getfield" else "assign"} field "{ref.name}"'
    return f'invoke "{java_class(ref.owner)}.{ref.name}({",".join(map(java_type, parts[0]))})"'


def _may_be_null(line: _Line, step: Step) -> bool:
    maker = line.operands(step.method).maker(step.instruction)
    return line.text(step) != "this" and (maker is None or maker.op.name not in _NEVER_NULL)


def _plain(text: str) -> str:
    return text.replace("java.lang.", "").replace(" ", "")


def _shared_end(one: str, other: str) -> int:
    same = itertools.takewhile(bool, map(str.__eq__, reversed(one), reversed(other)))
    return sum(same) + (one == other)


_CAST: Final = (
    r"(?:class )?(?:\S+/(?!0x|[0-9]))?(\S+) (?:\(.*\) )?cannot be cast to (?:class )?(?:\S+/)?(\S+)"
)


def _cast(line: _Line) -> _Suspects:
    steps = line.having("checkcast")
    said = re.match(_CAST, line.message)
    if not said:
        return [(step, f", on {line.subject(step, 0, 'a value')}") for step in steps]
    wanted = said[2].replace(".", "/")
    found = java.imported(java_class(said[1]))
    return [
        (step, f", where {line.subject(step, 0, 'the value')} is of the class {found}")
        for step in steps
        if line.cf.pool.class_name(step.instruction.operand) == wanted
    ]


def _fitting(line: _Line, steps: list[Step], slot: int) -> list[Step]:
    """Less those whose operand is a constant, and not the number that the message starts with."""
    said = re.match(r"(?:Index )?(-?[0-9]{1,10})\b", line.message)
    return [step for step in steps if not said or line.constant(step, slot) in (None, int(said[1]))]


def _index(line: _Line) -> _Suspects:
    steps = _fitting(line, line.having(*_ARRAY_ACCESS), 1)
    steps = narrowed(steps, lambda step: not _fills_new_array(line, step))
    return [(step, f", on {line.text(step)}[{line.text(step, 1)}]") for step in steps]


def _fills_new_array(line: _Line, step: Step) -> bool:
    maker = line.operands(step.method).maker(step.instruction)
    return (
        maker is not None and maker.op.name in _ALLOCATING and "store" in step.instruction.op.name
    )


def _division(line: _Line) -> _Suspects:
    divisors = [(step, 1) for step in line.having("idiv", "irem")]
    divisors += [(step, 2) for step in line.having("ldiv", "lrem")]
    return [
        (step, f", where {line.subject(step, slot, 'the divisor')} is 0")
        for step, slot in sorted(divisors, key=lambda divisor: divisor[0].offset)
        if not line.constant(step, slot)
    ]


def _negative_size(line: _Line) -> _Suspects:
    suspects = [(step, ", where a length is negative") for step in line.having("multianewarray")]
    for step in line.having("newarray", "anewarray"):
        length = line.constant(step)
        if length is None or length < 0:
            suspects.append((step, f", where {line.subject(step, 0, 'the length')} is negative"))
    return suspects


def _array_store(line: _Line) -> _Suspects:
    steps = narrowed(line.having("aastore"), lambda step: not _fills_new_array(line, step))
    return [
        (step, f", where {line.subject(step, 0, 'the array')} was made for another type")
        for step in steps
    ]


def _any_of(*names: str) -> Callable[[_Line], _Suspects]:
    return lambda line: [(step, "") for step in line.having(*names)]


_FINDERS: Final[dict[str, tuple[str, Callable[[_Line], _Suspects] | None]]] = {
    "java.lang.NullPointerException": (r"$|null$|Cannot ", _null),
    "java.lang.ClassCastException": (f"$|{_CAST}", _cast),
    "java.lang.ArrayIndexOutOfBoundsException": (r"$|-?[0-9]+$|Index -?[0-9]+ out of", _index),
    "java.lang.ArithmeticException": (r"$|/ by zero", _division),
    "java.lang.NegativeArraySizeException": (r"$|-[0-9]+", _negative_size),
    "java.lang.ArrayStoreException": (r"\S*$", _array_store),
    "java.lang.IllegalMonitorStateException": (r"$|current thread", _any_of("monitorexit")),
    "java.lang.OutOfMemoryError": (r"Java heap|Requested array", _any_of("new", *_ALLOCATING)),
}
"""The messages that the JVM gives each exception, and what finds its instructions."""
