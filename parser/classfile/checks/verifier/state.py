"""The types in the locals and on the stack at one point, and the checked ways to change them."""

from classfile.checks.rules import Rule
from classfile.checks.verifier import rules
from classfile.checks.verifier.context import ClassContext, FaultError, MethodContext
from classfile.checks.verifier.subtyping import Subtyping
from classfile.checks.verifier.types import (
    DOUBLE,
    LONG,
    TO_HALF,
    TOP,
    UNINITIALIZED,
    UNINITIALIZED_THIS,
    TypeTable,
    is_half,
    is_uninitialized,
    is_wide,
    slots_of,
)
from classfile.format.instructions import Instruction


class State:
    """A long or double takes two slots, in the locals and on the stack."""

    __slots__ = (
        "instruction", "locals", "method", "owner", "stack", "subtyping", "this_uninitialized",
        "types",
    )  # fmt: skip

    def __init__(self, method: MethodContext) -> None:
        self.method = method
        self.owner: ClassContext = method.owner
        self.types: TypeTable = method.owner.types
        self.subtyping: Subtyping = method.owner.subtyping
        self.locals: str = method.initial_locals
        self.stack: list[int] = []
        self.this_uninitialized: bool = self.local(0) == UNINITIALIZED_THIS
        self.instruction: Instruction = method.instructions[0]

    def local(self, slot: int) -> int:
        return ord(self.locals[slot]) if slot < len(self.locals) else TOP

    def store(self, slot: int, kind: int) -> None:
        if self.local(slot) == kind and not is_wide(kind):
            return
        slots = slots_of(kind)
        start, end = slot, slot + len(slots)
        # Overwriting half of a long or double spoils its other half.
        if is_half(self.local(slot)) and slot > 0 and is_wide(self.local(slot - 1)):
            slots, start = "\0" + slots, slot - 1
        if is_half(self.local(end)):
            slots, end = slots + "\0", end + 1
        old = self.locals
        if start >= len(old):
            self.locals = old + "\0" * (start - len(old)) + slots
        elif not old.startswith(slots, start):
            self.locals = old[:start] + slots + old[end:]

    def replace(self, old: int, new: int) -> None:
        self.locals = self.locals.replace(chr(old), chr(new))
        stack = self.stack
        slot = len(stack)
        for _ in range(stack.count(old)):
            slot -= 1
            while stack[slot] != old:
                slot -= 1
            stack[slot] = new

    def push(self, kind: int) -> None:
        self.stack.append(kind)
        if DOUBLE <= kind <= LONG:
            self.stack.append(kind + TO_HALF)

    def top(self) -> int:
        """TOP, which nothing accepts, stands in for the top of an empty stack."""
        stack = self.stack
        return stack[-1] if stack else TOP

    def take(self, expected: int) -> bool:
        """Pop a value that is assignable to `expected`, if that is what lies on top."""
        stack = self.stack
        if not stack:
            return False
        found = stack[-1]
        if DOUBLE <= expected <= LONG:
            if found != expected + TO_HALF or len(stack) < 2 or stack[-2] != expected:
                return False
            stack.pop()
        elif found != expected and not self.subtyping.assignable(found, expected):
            return False
        stack.pop()
        return True

    def pop(self, expected: int, role: str) -> None:
        if not self.take(expected):
            raise self.wrong_operand(self.describe(expected), role)

    def wrong_operand(self, expected: str, role: str, rule: Rule | None = None) -> FaultError:
        wanted = f"expects {expected}{' as ' if role else ''}{role}"
        if not self.stack:
            return self.error(rules.STACK_UNDERFLOW, f"{wanted}, but the stack is empty")
        found = self.top()
        if rule is None:
            wants_object = expected not in ("int", "float", "long", "double")
            unready = wants_object and is_uninitialized(found)
            rule = rules.UNINITIALIZED_OBJECT if unready else rules.BAD_OPERAND
        error = self.error(rule, f"{wanted}, but finds {self.describe(found)}")
        error.fault.stack_slot = len(self.stack) - 1
        return error

    def error(self, rule: Rule, message: str) -> FaultError:
        return FaultError(self.method.fault_at(self.instruction, rule, message))

    def describe(self, kind: int) -> str:
        return describe(self.method, kind)


def created_type(method: MethodContext, uninitialized: int) -> int:
    """The class of the `new` that an uninitialised type points at."""
    creation = method.at[uninitialized - UNINITIALIZED]
    assert creation is not None
    return method.owner.class_type(creation.operand)


def describe(method: MethodContext, kind: int) -> str:
    types = method.owner.types
    if kind != UNINITIALIZED_THIS and is_uninitialized(kind):
        created = types.describe(created_type(method, kind))
        return f"uninitialized {created} from {kind - UNINITIALIZED}"
    return types.describe(kind)


def describe_stack(method: MethodContext, stack: list[int]) -> str:
    values = [describe(method, kind) for kind in stack[-16:] if not is_half(kind)]
    return f"[{'…, ' if len(stack) > 16 else ''}{', '.join(values)}]"
