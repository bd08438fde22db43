"""Whether a method catches the error that one of its instructions would raise (JVMS 2.10)."""

from bisect import bisect_left
from typing import Final

from classfile.format.instructions import Instruction
from classfile.format.model import Member
from classfile.format.pool import ConstantPool
from classfile.format.structures import Code, Handler

_SUPERCLASSES: Final = {
    "AbstractMethodError": "IncompatibleClassChangeError",
    "IllegalAccessError": "IncompatibleClassChangeError",
    "InstantiationError": "IncompatibleClassChangeError",
    "NoSuchFieldError": "IncompatibleClassChangeError",
    "NoSuchMethodError": "IncompatibleClassChangeError",
    "UnsupportedClassVersionError": "ClassFormatError",
    "BootstrapMethodError": "LinkageError",
    "ClassCircularityError": "LinkageError",
    "ClassFormatError": "LinkageError",
    "IncompatibleClassChangeError": "LinkageError",
    "NoClassDefFoundError": "LinkageError",
    "InternalError": "VirtualMachineError",
    "StackOverflowError": "VirtualMachineError",
    "LinkageError": "Error",
    "ServiceConfigurationError": "Error",
    "VirtualMachineError": "Error",
    "Error": "Throwable",
}
_NON_FATAL: Final = "scala/util/control/NonFatal$"
"""Scala catches Throwable for `case NonFatal(e)`, and then throws these errors on."""
_LONGEST_CLEANUP: Final = 2_000


class Guards:
    """The handlers of one method, as they bear on one error."""

    __slots__ = ("_caught",)

    def __init__(self, method: Member, code: Code, pool: ConstantPool, error: str) -> None:
        names: list[str] = []
        while error:
            package = "java/util" if error == "ServiceConfigurationError" else "java/lang"
            names.append(f"{package}/{error}")
            error = _SUPERCLASSES.get(error, "")
        self._caught = bytearray(len(code.code))
        instructions = method.instructions
        pcs = [instruction.pc for instruction in instructions]
        # One that throws it again only hands it on to those around it.
        for handler in code.exception_table:
            if pool.class_name(handler.catch_type) in names and not _rethrows(
                handler, instructions, pcs, pool
            ):
                end = min(handler.end_pc, len(self._caught))
                self._caught[handler.start_pc : end] = b"\1" * (end - handler.start_pc)

    def catches(self, pc: int) -> bool:
        return 0 <= pc < len(self._caught) and self._caught[pc] != 0


def _rethrows(
    handler: Handler, instructions: list[Instruction], pcs: list[int], pool: ConstantPool
) -> bool:
    """Whether every path ends by throwing what was caught, as after try-with-resources."""
    first = bisect_left(pcs, handler.handler_pc)
    if first >= len(pcs) or not instructions[first].op.name.startswith("astore"):
        return first < len(pcs) and instructions[first].op.name == "athrow"
    slot = instructions[first].local()
    seen: set[int] = set()
    pending = [first + 1]
    while pending:
        at = pending.pop()
        if at in seen:
            continue
        seen.add(at)
        if at >= len(pcs) or len(seen) > _LONGEST_CLEANUP:
            return False
        instruction = instructions[at]
        name = instruction.op.name
        called = pool.member(instruction.operand) if name.startswith("invoke") else None
        if called is not None and called.owner == _NON_FATAL:
            return True
        if name == "athrow":
            before = instructions[at - 1]
            if before.op.name == "checkcast":  # Kotlin's way.
                before = instructions[at - 2]
            if not before.op.name.startswith("aload") or before.local() != slot:
                return False
        elif name.endswith("return") or (name.startswith("astore") and instruction.local() == slot):
            return False
        if instruction.op.falls_through:
            pending.append(at + 1)
        pending += [bisect_left(pcs, target) for target in instruction.targets()]
    # A handler in a loop that never ends comes back to the code that it guards.
    return not any(handler.start_pc <= pcs[at] < handler.end_pc for at in seen)
