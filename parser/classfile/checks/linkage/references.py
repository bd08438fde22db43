"""The findings about the references in a class's code, each at the instruction that would fail."""

from bisect import bisect_right
from typing import Final

from classfile.checks.linkage import rules
from classfile.checks.linkage.classes import ClassResolver
from classfile.checks.linkage.constants import ConstantResolver
from classfile.checks.linkage.fault import Fault
from classfile.checks.linkage.guards import Guards
from classfile.checks.linkage.members import (
    Link,
    final_write_fault,
    instantiation_fault,
    use_fault,
    writes_final,
)
from classfile.checks.linkage.selection import lost_interface
from classfile.checks.linkage.services import check_service_uses
from classfile.checks.rules import Finding
from classfile.classpath.summary import ClassInfo
from classfile.format.constants import REF_NEW_INVOKE_SPECIAL, REFERENCE_KINDS
from classfile.format.flags import ACC_ABSTRACT, ACC_BRIDGE
from classfile.format.model import ClassFile, Member
from classfile.format.opcodes import BY_NAME, OPCODES
from classfile.format.pool import ConstantPool
from classfile.format.structures import CODE_START, Code

_KINDS_BY_NAME: Final = {
    kind.name.removeprefix("REF_").lower(): number for number, kind in REFERENCE_KINDS.items()
}
_KINDS: Final = bytes([_KINDS_BY_NAME.get(op.name, 0) for op in OPCODES])
"""By opcode: the kind of method handle that does the same, or 0."""
_NEW: Final[int] = BY_NAME["new"].code
_CATCH_TYPE: Final = 6  # From the start of a row of the exception table.
_RAISED_LATER: Final = (
    rules.UNIMPLEMENTED_METHOD.id,
    rules.NON_PUBLIC_IMPLEMENTATION.id,
    rules.LOST_INTERFACE.id,
)
"""Not where an object is made, but wherever it is called."""


def check_references(
    cf: ClassFile,
    classes: ClassResolver,
    broken_methods: set[int],
    broken_constants: set[int],
    used_as: dict[str, list[str]] | None = None,
) -> None:
    """Methods are named by their offsets. What is broken already is left alone.

    `used_as` has, by class, the interfaces that the verifier let its objects pass for.
    """
    methods = [
        method
        for method in cf.methods
        if method.code is not None and method.offset not in broken_methods
    ]
    before, told = classes.fork(), len(classes.findings)
    _Checker(cf, classes, broken_constants, "", used_as or {}).check(methods)
    check_service_uses(classes, methods)
    if len(classes.findings) == told:
        return
    found = _with_guards(methods, classes.findings[told:], cf.pool)
    # A class's fault is told at its first use. Where that one is guarded, a later one may not be.
    for error in sorted({one.jvm_error or "" for one in found if one.caught}):
        again = before.fork()
        _Checker(cf, again, broken_constants, error, {}).check(methods)
        texts = {one.message for one in found if not one.caught}
        found += [
            one for one in again.findings if one.jvm_error == error and one.message not in texts
        ]
    classes.findings[told:] = found
    classes.forget_caught()


def _with_guards(
    methods: list[Member], findings: list[Finding], pool: ConstantPool
) -> list[Finding]:
    starts = [method.offset for method in methods]
    guards: dict[tuple[int, str], Guards] = {}
    judged: list[Finding] = []
    for found in findings:
        method = methods[bisect_right(starts, found.offset) - 1]
        code, error = method.code, found.jvm_error or ""
        if code is not None and code.exception_table and found.rule not in _RAISED_LATER:
            if (method.offset, error) not in guards:
                guards[method.offset, error] = Guards(method, code, pool, error)
            if guards[method.offset, error].catches(found.offset - code.offset - CODE_START):
                message = f"{found.message}; the method catches that error"
                found = found._replace(severity="info", message=message, caught=True)
        judged.append(found)
    return judged


class _Checker:
    __slots__ = ("_broken", "_classes", "_constants", "_error", "_passed", "_used_as")

    def __init__(
        self,
        cf: ClassFile,
        classes: ClassResolver,
        broken: set[int],
        error: str,
        used_as: dict[str, list[str]],
    ) -> None:
        self._classes = classes
        self._constants = ConstantResolver(classes, cf.bootstrap_methods, broken)
        self._broken = broken
        self._used_as = used_as
        self._error = error
        """Instructions that are guarded against this error are passed over."""
        self._passed = [0] * cf.pool.size
        """By pool index, a bit for each kind of use that needs no second look."""

    def check(self, methods: list[Member]) -> None:
        for method in methods:
            code = method.code
            if code is not None:
                self._check_method(method, code)

    def _check_method(self, method: Member, code: Code) -> None:
        classes = self._classes
        passed = self._passed
        size = len(passed)
        start = code.offset + CODE_START
        instructions = method.instructions
        if self._error and code.exception_table:
            guards = Guards(method, code, classes.pool, self._error)
            instructions = [one for one in instructions if not guards.catches(one.pc)]
        for instruction in instructions:
            op = instruction.op
            if op.uses_pool:
                index = instruction.operand
                kind = REF_NEW_INVOKE_SPECIAL if op.code == _NEW else _KINDS[op.code]
                if 0 < index < size and not passed[index] >> kind & 1 and not instruction.fault:
                    classes.offset = start + instruction.pc
                    fault = self._fault(index, kind, method)
                    if fault is not None:
                        classes.report(fault)
        for handler in code.exception_table:
            if handler.catch_type:
                classes.offset = handler.offset + _CATCH_TYPE
                self._constants.fault(handler.catch_type)

    def _fault(self, index: int, kind: int, method: Member) -> Fault | None:
        classes = self._classes
        fault: Fault | None = None
        if kind == 0:
            fault = self._constants.fault(index)
            if fault is not None and fault.constant == index:
                fault = fault._replace(constant=0)
        elif kind == REF_NEW_INVOKE_SPECIAL:
            name = None if index in self._broken else classes.pool.class_name(index)
            info = None if name is None else classes.resolve(name)
            fault = None if info is None else instantiation_fault(info)
            if fault is None and info is not None and info.name in self._used_as:
                fault = lost_interface(classes.hierarchy, info, self._used_as[info.name])
        else:
            link = self._constants.link(index)
            if link is not None and not _constructs_an_interface(link):
                fault = use_fault(classes, link, kind)
                if fault is None and writes_final(link, kind):
                    return final_write_fault(classes.own, link, method.name or "")
                if fault is not None and _is_idle_bridge(classes.own, method, fault):
                    return None
        if fault is None:
            self._passed[index] |= 1 << kind
        return fault


def _constructs_an_interface(link: Link) -> bool:
    """Which the `new` before this call has been told of."""
    return link.named is not None and link.named.is_interface and link.ref.name == "<init>"


def _is_idle_bridge(own: ClassInfo, method: Member, fault: Fault) -> bool:
    """javac bridges to an inherited abstract method, and again in each class that implements it."""
    is_bridge = method.access_flags & ACC_BRIDGE != 0
    return fault.rule is rules.ABSTRACT_CALL and is_bridge and own.access_flags & ACC_ABSTRACT != 0
