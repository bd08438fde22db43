"""Verifies a class as HotSpot does: by type checking, by inference, or by one after the other."""

from typing import Final

from classfile.checks.linkage.absence import class_absence
from classfile.checks.linkage.loading import refusal
from classfile.checks.linkage.rules import MISSING_CLASS, NOT_IN_RELEASE
from classfile.checks.rules import Finding, finding, missing_class_finding
from classfile.checks.verifier import rules
from classfile.checks.verifier.checking import TypeChecker
from classfile.checks.verifier.constraints import first_broken_constraint, undecodable
from classfile.checks.verifier.context import (
    ClassContext,
    Fault,
    FaultError,
    MethodContext,
    method_context,
)
from classfile.checks.verifier.inference import TypeInference
from classfile.checks.verifier.stackmaps import declared_frames, is_malformed_but_empty, stack_map
from classfile.checks.verifier.tables import bad_handler, bad_local_range
from classfile.checks.verifier.trace import Trace
from classfile.classpath.hierarchy import Hierarchy
from classfile.format.descriptors import java_class
from classfile.format.model import ClassFile

FIRST_WITH_FRAMES: Final = 50
"""Also the only version in which inference gets a try after type checking has failed."""
FAILS_WHOLE_CLASS: Final = (
    "the verifier needs it, so the whole class fails to link, whichever of its methods run"
)


class Assumptions:
    """What a verdict took for granted, and linkage can look into."""

    __slots__ = ("interfaces", "loaded")

    def __init__(self) -> None:
        self.loaded: list[str] = []
        """The classes that HotSpot loads to verify this one."""
        self.interfaces: dict[str, list[str]] = {}
        """By class, the interfaces as which the code uses its objects without a cast."""


def verify_class(
    cf: ClassFile,
    hierarchy: Hierarchy,
    broken_methods: set[int],
    broken_constants: set[int],
    assumed: Assumptions | None = None,
) -> list[Finding]:
    """The first fault of each method. `hierarchy` is a view for `cf`.

    Methods at the offsets `broken_methods`, and those that use one of `broken_constants`, are
    passed over: their fault has been reported. `assumed` is filled in.
    """
    inferring = cf.major_version < FIRST_WITH_FRAMES
    owner = ClassContext(cf, hierarchy, inferring, broken_constants)
    findings: list[Finding] = []
    faults = _verify_methods(owner, broken_methods, findings)
    # A table that cannot be decoded ends HotSpot's work at once, with no second try.
    fatal = [(m, fault) for m, fault in faults if fault.rule is rules.MALFORMED_STACK_MAP]
    if cf.major_version == FIRST_WITH_FRAMES and faults:
        owner = ClassContext(cf, hierarchy, True, broken_constants)
        skipped = broken_methods | {method.member.offset for method, _ in fatal}
        still_faulty = fatal + _verify_methods(owner, skipped, findings)
        if not still_faulty:
            findings += _tolerated(faults)
        faults = still_faulty
    for method, fault in faults:
        if fault.rule is not None:
            _point_at_producer(method, fault)
            findings.append(finding(fault.rule, fault.offset, fault.message, tuple(fault.related)))
    if assumed is not None:
        subtyping = owner.subtyping
        assumed.loaded += subtyping.loaded
        for name, interface in subtyping.trusted:
            if name not in subtyping.widened and name != "java/lang/Object":
                assumed.interfaces.setdefault(name, []).append(interface)
    return findings + _open_questions(owner, hierarchy)


def _open_questions(owner: ClassContext, hierarchy: Hierarchy) -> list[Finding]:
    findings: list[Finding] = []
    for name, (offset, question) in owner.undecided.items():
        fault = owner.subtyping.loaded.get(name)
        if fault is None:
            absence = class_absence(hierarchy, name)
            if absence is not None:
                message = (
                    f"class {java_class(name)} {absence.state}; {FAILS_WHOLE_CLASS}, "
                    f"since {question} is undecided"
                )
                found = missing_class_finding(rules.UNDECIDED, offset, message, name)
                cause = NOT_IN_RELEASE if absence.by_release else MISSING_CLASS
                findings.append(found._replace(cause=cause.id, jvm_error=absence.error))
        elif hierarchy.own is None or refusal(hierarchy, hierarchy.own) is None:
            message = (
                f"the JVM must load {java_class(name)} to learn {question}, but {fault.message}"
            )
            rule = rules.NEEDS_REFUSED_CLASS._replace(jvm_error=fault.rule.jvm_error)
            findings.append(finding(rule, offset, message)._replace(cause=fault.rule.id))
    return findings


def _verify_methods(
    owner: ClassContext, skipped: set[int], warnings: list[Finding]
) -> list[tuple[MethodContext, Fault]]:
    faults: list[tuple[MethodContext, Fault]] = []
    for member in owner.cf.methods:
        method = None if member.offset in skipped else method_context(owner, member)
        if method is None:
            continue
        try:
            fault = _infer(method) if owner.inferring else _type_check(method, warnings)
        except FaultError as error:
            fault = error.fault
        if fault is not None:
            owner.note_undecided(fault.offset)
            faults.append((method, fault))
    return faults


# Each of these two looks in HotSpot's order, which decides the error where a fault shows twice.


def _type_check(method: MethodContext, warnings: list[Finding]) -> Fault | None:
    fault = undecodable(method) or bad_handler(method) or bad_local_range(method)
    if fault is not None:
        return fault
    attribute = stack_map(method)
    if attribute is not None and attribute.problem and is_malformed_but_empty(attribute):
        problem = attribute.problem
        warnings.append(finding(rules.EMPTY_STACK_MAP, problem.offset, problem.message))
    frames = declared_frames(method)
    fault = first_broken_constraint(method)
    if fault is None:
        TypeChecker(method, frames).run()
    return fault


def _infer(method: MethodContext) -> Fault | None:
    fault = undecodable(method) or first_broken_constraint(method) or bad_handler(method)
    if fault is None:
        TypeInference(method).run()
    return fault


def _tolerated(faults: list[tuple[MethodContext, Fault]]) -> list[Finding]:
    """What type checking found in a version 50 class that inference accepts."""
    findings: list[Finding] = []
    suffix = "; HotSpot falls back on type inference for version 50, and accepts the class"
    noted = False
    for method, fault in faults:
        if fault.rule is None or fault.rule is rules.LOCAL_RANGE_BOUNDARY:
            continue  # A format rule warns of it.
        frameless = fault.rule is rules.MISSING_FRAME and stack_map(method) is None
        if not frameless and fault.rule is not rules.SUBROUTINE_NOT_ALLOWED:
            rule, related = rules.WRONG_FRAMES_TOLERATED, tuple(fault.related)
            findings.append(finding(rule, fault.offset, fault.message + suffix, related))
        elif not noted:
            noted = True
            cause = "has no StackMapTable" if frameless else "uses a subroutine"
            message = f"{method.title()} {cause}{suffix}"
            findings.append(finding(rules.NEEDS_INFERENCE, fault.offset, message))
    return findings


def trace_method(method: MethodContext) -> tuple[Trace, Fault | None]:
    """The types at each instruction, as far as the first fault on the way."""
    trace = Trace()
    fault = bad_handler(method)
    try:
        if fault is not None and fault.rule is rules.HANDLER_BOUNDARY:
            method.handlers = []
        if method.owner.inferring:
            TypeInference(method, trace).run()
        else:
            TypeChecker(method, declared_frames(method), trace).run()
    except FaultError as error:
        fault = error.fault
    return trace, fault


def _point_at_producer(method: MethodContext, fault: Fault) -> None:
    """Add the instruction that pushed a wrong operand, if it is in the same straight run."""
    slot = fault.stack_slot
    if slot < 0:
        return
    trace, _ = trace_method(method)
    following = trace.before.get(fault.pc)
    for instruction in reversed(method.instructions):
        if instruction.pc >= fault.pc:
            continue
        before, after = trace.before.get(instruction.pc), trace.after.get(instruction.pc)
        if before is None or after is None or following is None:
            return
        if not instruction.op.falls_through or after.slot(slot) != following.slot(slot):
            return
        pushed = bool(instruction.op.pushes) and after.depth == slot + 1
        if before.slot(slot) != after.slot(slot) or (
            pushed and not _keeps_top(instruction.op.name)
        ):
            message = f"{instruction.op.name} at {instruction.pc} leaves that value"
            fault.see(method.code_offset + instruction.pc, message)
            return
        following = before


def _keeps_top(name: str) -> bool:
    """Whether the top of the stack after such an instruction may be older than it."""
    return name.startswith(("invoke", "dup", "swap"))
