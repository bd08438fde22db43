"""The instructions of a line that can have thrown an exception, narrowed by its message."""

import functools
import re
from collections.abc import Callable, Sequence
from typing import Final

from classfile.explain import java
from classfile.format.descriptors import java_class
from classfile.format.opcodes import OPCODES
from classfile.traces.line import ALLOCATING, Line, Suspects
from classfile.traces.nulls import kotlin_checks, null_uses
from classfile.traces.operands import Operands
from classfile.traces.parsing import Thrown
from classfile.traces.program import Loaded, Program, Row, Step, narrowed, note
from classfile.traces.sites import Site, named_at

_MOST_SHOWN: Final = 12
_ARRAY_ACCESS: Final = frozenset(op.name for op in OPCODES if op.name[1:] in ("aload", "astore"))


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
            if thrown.kind == "java.lang.ClassCastException" and _has_no_cast(top):
                remark = f", which leads to a lambda that {origin} gives the wrong type"
            elif is_null_check:
                remark = f", where {line.subject(step, 0, 'the argument')} is null"
            rows.append(program.step_row(caller.loaded, step, remark))
    return rows


def _has_no_cast(site: Site) -> bool:
    """A lambda's class casts its arguments, and a trace leaves its frame out."""
    names = {step.instruction.op.name for step in site.steps}
    return "invokeinterface" in names and not names & {"checkcast", "athrow"}


def _line(site: Site, loaded: Loaded, thrown: Thrown) -> Line:
    operands = functools.cache(functools.partial(Operands, loaded.cf))
    return Line(loaded.cf, site.steps, thrown.message, operands)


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
    if thrown.kind == "java.lang.NullPointerException":
        made += kotlin_checks(line)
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
    if thrown.kind == "java.lang.UnsatisfiedLinkError" and not site.steps and site.methods:
        text = "No library that was loaded has this native method; see java.library.path."
        rows.append(program.row("cause", text, loaded, site.offset))
    if (same := re.match(_CAST, thrown.message)) and same[1] == same[2]:
        rows.append(note(f"Two class loaders have each loaded a class {same[1]}."))
    return rows


def _nothing_fits(program: Program, line: Line, loaded: Loaded, where: str) -> list[Row]:
    calls = line.having("invokeinterface")[:_MOST_SHOWN]
    remark = ", if that runs a lambda or method reference, whose own frame a trace leaves out"
    if calls:
        return [program.step_row(loaded, step, remark) for step in calls]
    return [note(f"Nothing in {where} throws this, so the class on disk is not the one that ran.")]


_CAST: Final = (
    r"(?:class )?(?:\S+/(?!0x|[0-9]))?(\S+) (?:\(.*\) )?cannot be cast to (?:class )?(?:\S+/)?(\S+)"
)


def _cast(line: Line) -> Suspects:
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


def _fitting(line: Line, steps: list[Step], slot: int) -> list[Step]:
    """Less those whose operand is a constant, and not the number that the message starts with."""
    said = re.match(r"(?:Index )?(-?[0-9]{1,10})\b", line.message)
    return [step for step in steps if not said or line.constant(step, slot) in (None, int(said[1]))]


def _index(line: Line) -> Suspects:
    steps = _fitting(line, line.having(*_ARRAY_ACCESS), 1)
    steps = narrowed(steps, lambda step: not _fills_new_array(line, step))
    return [(step, f", on {line.text(step)}[{line.text(step, 1)}]") for step in steps]


def _fills_new_array(line: Line, step: Step) -> bool:
    maker = line.operands(step.method).maker(step.instruction)
    return maker is not None and maker.op.name in ALLOCATING and "store" in step.instruction.op.name


def _division(line: Line) -> Suspects:
    divisors = [(step, 1) for step in line.having("idiv", "irem")]
    divisors += [(step, 2) for step in line.having("ldiv", "lrem")]
    return [
        (step, f", where {line.subject(step, slot, 'the divisor')} is 0")
        for step, slot in sorted(divisors, key=lambda divisor: divisor[0].offset)
        if not line.constant(step, slot)
    ]


def _negative_size(line: Line) -> Suspects:
    suspects = [(step, ", where a length is negative") for step in line.having("multianewarray")]
    for step in line.having("newarray", "anewarray"):
        length = line.constant(step)
        if length is None or length < 0:
            suspects.append((step, f", where {line.subject(step, 0, 'the length')} is negative"))
    return suspects


def _array_store(line: Line) -> Suspects:
    steps = narrowed(line.having("aastore"), lambda step: not _fills_new_array(line, step))
    return [
        (step, f", where {line.subject(step, 0, 'the array')} was made for another type")
        for step in steps
    ]


def _any_of(*names: str) -> Callable[[Line], Suspects]:
    return lambda line: [(step, "") for step in line.having(*names)]


_FINDERS: Final[dict[str, tuple[str, Callable[[Line], Suspects] | None]]] = {
    "java.lang.NullPointerException": (r"$|null$|Cannot ", null_uses),
    "java.lang.ClassCastException": (f"$|{_CAST}", _cast),
    "java.lang.ArrayIndexOutOfBoundsException": (r"$|-?[0-9]+$|Index -?[0-9]+ out of", _index),
    "java.lang.ArithmeticException": (r"$|/ by zero", _division),
    "java.lang.NegativeArraySizeException": (r"$|-[0-9]+", _negative_size),
    "java.lang.ArrayStoreException": (r"\S*$", _array_store),
    "java.lang.IllegalMonitorStateException": (r"$|current thread", _any_of("monitorexit")),
    "java.lang.OutOfMemoryError": (r"Java heap|Requested array", _any_of("new", *ALLOCATING)),
}
"""The messages that the JVM gives each exception, and what finds its instructions."""
