"""Resolution of what ldc and invokedynamic name (JVMS 5.4.3.5, 5.4.3.6)."""

from typing import Final

from classfile.checks.linkage import rules
from classfile.checks.linkage.classes import ClassResolver
from classfile.checks.linkage.fault import Fault
from classfile.checks.linkage.handles import handle_fault
from classfile.checks.linkage.lambdas import CallSite, lambda_fault
from classfile.checks.linkage.members import Link, resolve_member
from classfile.format.constants import (
    CLASS,
    DYNAMIC,
    INVOKE_DYNAMIC,
    METHOD_HANDLE,
    METHOD_TYPE,
    REF_INVOKE_STATIC,
    REF_NEW_INVOKE_SPECIAL,
)
from classfile.format.descriptors import split_method
from classfile.format.flags import ACC_VARARGS
from classfile.format.structures import BootstrapMethod

_LAMBDA_FACTORY: Final = "java/lang/invoke/LambdaMetafactory"
_LOOKUP: Final = "Ljava/lang/invoke/MethodHandles$Lookup;"
_IMPLICIT_ARGUMENTS: Final = 3  # The lookup, the name and the type.


class ConstantResolver:
    """Resolves each constant of one pool, and each row of its BootstrapMethods, once."""

    __slots__ = ("_bootstraps", "_broken", "_classes", "_faults", "_links", "_pool", "_row_faults")

    def __init__(
        self, classes: ClassResolver, bootstraps: list[BootstrapMethod], broken: set[int]
    ) -> None:
        self._classes = classes
        self._pool = classes.pool
        self._bootstraps = bootstraps
        self._broken = broken
        self._links: list[Link | None] = [None] * classes.pool.size
        self._faults: dict[int, Fault | None] = {}
        self._row_faults: dict[int, Fault | None] = {}

    def link(self, index: int) -> Link | None:
        """None for an index that is not a sound reference to a member."""
        if index >= len(self._links):
            return None
        link = self._links[index]
        if link is None and index not in self._broken:
            ref = self._pool.member(index)
            if ref is not None:
                link = self._links[index] = resolve_member(self._classes, ref)
        return link

    def fault(self, index: int) -> Fault | None:
        """The first fault of a loadable constant or a call site, or of one that it leads to."""
        tag = self._pool.tag(index)
        if (tag != CLASS and tag < METHOD_HANDLE) or index in self._broken:
            return None
        if index not in self._faults:
            self._faults[index] = self._resolve(index, tag)
        return self._faults[index]

    def _resolve(self, index: int, tag: int) -> Fault | None:
        pool = self._pool
        if tag == CLASS:
            name = pool.class_name(index)
            if name is not None:
                self._classes.resolve(name)
        elif tag == METHOD_TYPE:
            self._classes.resolve_descriptor(pool.method_type(index) or "")
        elif tag == METHOD_HANDLE:
            link = self.link(pool.second(index))
            fault = None if link is None else handle_fault(self._classes, link, pool.first(index))
            return None if fault is None else fault._replace(constant=index)
        elif self._row_of(index) >= 0:
            return self._resolve_computed(index, tag)
        return None

    def _row_of(self, index: int) -> int:
        """The bootstrap row of a sound Dynamic or InvokeDynamic; otherwise -1."""
        if not DYNAMIC <= self._pool.tag(index) <= INVOKE_DYNAMIC or index in self._broken:
            return -1
        row = self._pool.first(index)
        return row if row < len(self._bootstraps) else -1

    def _resolve_computed(self, index: int, tag: int) -> Fault | None:
        computed = self._pool.dynamic(index)
        if computed is None:
            return None
        row, name, descriptor = computed
        if row not in self._row_faults:
            self._resolve_rows(row)
        usable = self._classes.resolve_descriptor(descriptor)
        fault = self._row_faults[row]
        bootstrap = self._bootstraps[row]
        handle = self._pool.method_handle(bootstrap.bootstrap_method_ref)
        if fault is not None or handle is None or not usable:
            return fault
        link = self.link(self._pool.second(bootstrap.bootstrap_method_ref))
        if link is None or link.owner is None:
            return None
        fault = _calling_fault(link, handle[0], len(bootstrap.bootstrap_arguments), tag)
        if fault is None and link.owner.name == _LAMBDA_FACTORY and tag == INVOKE_DYNAMIC:
            arguments = [cell.value for cell in bootstrap.bootstrap_arguments]
            site = CallSite(name, descriptor, link.ref.name, arguments)
            is_handle = len(arguments) > 1 and self._pool.tag(arguments[1]) == METHOD_HANDLE
            handled = self._pool.second(arguments[1]) if is_handle else 0
            fault = lambda_fault(self._classes, site, self.link(handled))
        return fault

    def _resolve_rows(self, first: int) -> None:
        """Depth first, on a stack of our own: constants may nest as deep as the pool is long."""
        faults = self._row_faults
        rows = [first]
        positions = [0]
        open_rows = {first}
        faults[first] = self.fault(self._bootstraps[first].bootstrap_method_ref)
        while rows:
            row = rows[-1]
            arguments = self._bootstraps[row].bootstrap_arguments
            if positions[-1] == len(arguments):
                open_rows.remove(rows.pop())
                positions.pop()
                continue
            index = arguments[positions[-1]].value
            inner = self._row_of(index)
            if inner >= 0 and inner not in faults:
                faults[inner] = self.fault(self._bootstraps[inner].bootstrap_method_ref)
                rows.append(inner)
                positions.append(0)
                open_rows.add(inner)
                continue
            if inner in open_rows:
                message = f"the dynamic constant #{index} is among its own bootstrap arguments"
                fault: Fault | None = Fault(rules.CYCLIC_CONSTANT, message, index)
            else:
                fault = self.fault(index)
            if faults[row] is None:
                faults[row] = fault
            positions[-1] += 1


def _calling_fault(link: Link, kind: int, static_arguments: int, tag: int) -> Fault | None:
    """Whether the JVM can call a bootstrap method at all."""
    parts = split_method(link.ref.descriptor)
    if parts is None or kind not in (REF_INVOKE_STATIC, REF_NEW_INVOKE_SPECIAL):
        return None
    parameters = parts[0]
    given = _IMPLICIT_ARGUMENTS + static_arguments
    if tag == DYNAMIC and parameters[:1] != [_LOOKUP]:
        reason = "must take a MethodHandles.Lookup first, to compute a constant"
    elif given < len(parameters) - 1 if link.flags & ACC_VARARGS else given != len(parameters):
        reason = f"is given {given} arguments: a lookup, a name, a type and {static_arguments} more"
    else:
        return None
    return Fault(rules.BAD_BOOTSTRAP, f"the bootstrap method {link.title()} {reason}")
