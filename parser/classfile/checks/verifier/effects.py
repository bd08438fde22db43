"""What each instruction needs and leaves (JVMS 4.10.1.9). Jumps are the caller's to follow."""

from typing import Final

from classfile.checks.verifier import members, rules
from classfile.checks.verifier.state import State
from classfile.checks.verifier.types import (
    DOUBLE,
    FLOAT,
    INT,
    LONG,
    NULL,
    OBJECT,
    RETURN_ADDRESS,
    THROWABLE,
    TO_HALF,
    TOP,
    UNINITIALIZED,
    VOID,
    is_half,
    is_named,
    is_reference,
    is_wide,
)
from classfile.format import constants
from classfile.format.instructions import Instruction
from classfile.format.opcodes import ARRAY_TYPES, OPCODES, Opcode

_PLAIN: Final = 0
_LOAD: Final = 1
_STORE: Final = 2
_INVOKE: Final = 3
_FIELD: Final = 4
_SHUFFLE: Final = 5
_CONSTANT: Final = 6
_RETURN: Final = 7
_ELEMENT: Final = 8
_TEST_REFERENCE: Final = 9
_OTHER: Final = 10

_KINDS: Final = {"I": INT, "F": FLOAT, "J": LONG, "D": DOUBLE, "A": OBJECT}
_CONSTANT_DESCRIPTORS: Final = {
    constants.INTEGER: "I",
    constants.FLOAT: "F",
    constants.LONG: "J",
    constants.DOUBLE: "D",
    constants.STRING: "Ljava/lang/String;",
    constants.CLASS: "Ljava/lang/Class;",
    constants.METHOD_TYPE: "Ljava/lang/invoke/MethodType;",
    constants.METHOD_HANDLE: "Ljava/lang/invoke/MethodHandle;",
}


class _Effect:
    """An opcode's stack effect, from the opcode table, in verification types."""

    __slots__ = ("action", "copies", "pops", "pushes", "roles")

    def __init__(self, op: Opcode) -> None:
        self.action: int = _action(op)
        self.pops: list[int] = [_KINDS.get(kind, TOP) for _, kind in reversed(op.pops)]
        """From the top down."""
        self.roles: list[str] = [_role(op, name) for name, _ in reversed(op.pops)]
        self.pushes: int = _KINDS.get(op.pushes[0][1], TOP) if op.pushes else VOID
        self.copies: list[int] = []
        """For pop, dup and swap: which popped slot, from the deepest, each pushed one is."""
        if self.action == _SHUFFLE:
            self.copies = [op.pops.index(value) for value in op.pushes]


def _role(op: Opcode, name: str) -> str:
    return {"a": "its first operand", "b": "its second operand"}.get(name, f"the {name}") * (
        len(op.pops) > 1
    )


def _action(op: Opcode) -> int:
    name = op.name
    stem = name[1:].partition("_")[0]
    by_stem = {"load": _LOAD, "store": _STORE, "aload": _ELEMENT, "astore": _ELEMENT}
    if stem in by_stem:
        return by_stem[stem]
    if name.endswith("return"):
        return _RETURN
    for starts, action in (
        (("invoke",), _INVOKE),
        (("get", "put"), _FIELD),
        (("pop", "dup", "swap"), _SHUFFLE),
        (("ldc",), _CONSTANT),
        (("if_acmp", "ifnull", "ifnonnull", "monitor"), _TEST_REFERENCE),
    ):
        if name.startswith(starts):
            return action
    on_numbers = all(kind in ("I", "F", "J", "D") for _, kind in op.pops + op.pushes)
    return _PLAIN if on_numbers and name not in ("iinc", "ret") else _OTHER


_EFFECTS: Final = [_Effect(op) for op in OPCODES]


def execute(state: State, instruction: Instruction) -> None:
    """Apply an instruction that meets the static constraints, or raise its fault."""
    state.instruction = instruction
    effect = _EFFECTS[instruction.op.code]
    action = effect.action
    if action == _LOAD:
        _load(state, instruction.operand, effect.pushes)
    elif action == _PLAIN:
        pops = effect.pops
        for number in range(len(pops)):
            if not state.take(pops[number]):
                raise state.wrong_operand(state.describe(pops[number]), effect.roles[number])
        if effect.pushes != VOID:
            state.push(effect.pushes)
    elif action == _INVOKE:
        members.invoke(state, instruction)
    elif action == _FIELD:
        members.access_field(state, instruction)
    elif action == _SHUFFLE:
        _shuffle(state, effect)
    elif action == _STORE:
        _store(state, instruction.operand, effect.pops[0])
    elif action == _CONSTANT:
        _load_constant(state, instruction.operand)
    elif action == _RETURN:
        _return(state, effect.pops[0] if effect.pops else VOID)
    elif action == _ELEMENT:
        _access_element(state, instruction.op, effect)
    elif action == _TEST_REFERENCE:
        _test_references(state, instruction.op, effect)
    else:
        _other(state, instruction)
    method = state.method
    if len(state.stack) > method.max_stack:
        message = f"fills {len(state.stack)} stack slots, but max_stack is {method.max_stack}"
        error = state.error(rules.STACK_OVERFLOW, message)
        error.fault.see(method.code.offset, "max_stack")
        raise error
    if state.subtyping.undecided:
        state.owner.note_undecided(method.code_offset + instruction.pc)


def _load(state: State, slot: int, expected: int) -> None:
    found = state.local(slot)
    if expected == OBJECT:
        if not is_reference(found):
            raise _wrong_local(state, slot, "a reference")
    elif found != expected or (is_wide(found) and state.local(slot + 1) != found + TO_HALF):
        raise _wrong_local(state, slot, state.describe(expected))
    state.push(found)


def _wrong_local(state: State, slot: int, expected: str) -> Exception:
    kind = state.local(slot)
    found = state.describe(kind)
    if kind == TOP:
        found = "top (no usable value)"
    elif is_half(kind) or found == expected:
        found = f"half of a {found}"
    return state.error(rules.BAD_LOCAL, f"expects {expected} in local {slot}, but finds {found}")


def _store(state: State, slot: int, expected: int) -> None:
    kind = expected
    if expected == OBJECT:
        kind = state.top()
        if not is_reference(kind) and kind < RETURN_ADDRESS:
            raise state.wrong_operand("a reference", "")
        state.stack.pop()
    else:
        state.pop(expected, "")
    state.store(slot, kind)


def _shuffle(state: State, effect: _Effect) -> None:
    stack = state.stack
    count = len(effect.pops)
    base = len(stack) - count
    if base < 0:
        message = f"needs {count} stack slots, but the stack has {len(stack)}"
        raise state.error(rules.STACK_UNDERFLOW, message)
    copies = effect.copies
    # The slots move as two groups, which start here and at the first one that is pushed.
    for start in (base, base + (copies[0] if copies else 0)):
        if is_half(stack[start]):
            message = f"would split the two slots of a {state.describe(stack[start])}"
            raise state.error(rules.BAD_OPERAND, message)
    moved = stack[base:]
    for kind in moved:
        if kind == TOP and not state.owner.inferring:
            raise state.error(rules.BAD_OPERAND, "expects a value, but finds top")
        stack.pop()
    for number in copies:
        stack.append(moved[number])


def _load_constant(state: State, index: int) -> None:
    pool = state.owner.pool
    site = pool.dynamic(index)
    descriptor = _CONSTANT_DESCRIPTORS[pool.tag(index)] if site is None else site[2]
    state.push(state.types.of_descriptor(descriptor))


def _return(state: State, returned: int) -> None:
    result = state.method.result
    if returned != (OBJECT if is_named(result) else result):
        gives = {VOID: "nothing", OBJECT: "a reference"}.get(returned) or state.describe(returned)
        message = f"returns {gives}, but the method's return type is {state.describe(result)}"
        raise state.error(rules.BAD_RETURN, message)
    if returned != VOID:
        state.pop(result, "the result")
    elif state.this_uninitialized and state.method.member.name == "<init>":
        message = "can be reached before a call of super(…) or this(…)"
        raise state.error(rules.THIS_NOT_INITIALIZED, message)


def _access_element(state: State, op: Opcode, effect: _Effect) -> None:
    for number in range(len(effect.pops) - 1):
        state.pop(effect.pops[number], effect.roles[number])
    types = state.types
    array = state.top()
    wanted = op.pops[0][1]
    element = effect.pushes
    if len(wanted) > 2:
        component = NULL if array == NULL else types.component(array)
        if component == TOP:
            raise state.wrong_operand("an array of references", "")
        element = VOID if element == VOID else component
    elif array != NULL:
        name = types.names[array] if is_named(array) else ""
        if name != wanted and (wanted != "[B" or name != "[Z"):
            also = " or boolean[]" if wanted == "[B" else ""
            raise state.wrong_operand(types.describe(types.named(wanted)) + also, "")
    state.stack.pop()
    if element != VOID:
        state.push(element)


def _test_references(state: State, op: Opcode, effect: _Effect) -> None:
    # Of these, the older verifier lets only the null tests see an uninitialised object.
    must_be_ready = state.owner.inferring and not op.name.endswith("null")
    for role in effect.roles:
        kind = state.top()
        if not is_reference(kind) or (must_be_ready and not is_named(kind) and kind != NULL):
            raise state.wrong_operand("a reference", role)
        state.stack.pop()


def _other(state: State, instruction: Instruction) -> None:
    name = instruction.op.name
    operand = instruction.operand
    types = state.types
    if name == "new":
        _new(state, UNINITIALIZED + instruction.pc)
    elif name == "checkcast" or name == "instanceof":
        if not state.take(OBJECT):
            raise state.wrong_operand("a reference", "")
        state.push(state.owner.class_type(operand) if name == "checkcast" else INT)
    elif name == "aconst_null":
        state.push(NULL)
    elif name == "athrow":
        state.pop(THROWABLE, "")
    elif name == "iinc":
        if state.local(operand) != INT:
            raise _wrong_local(state, operand, "int")
    elif name == "arraylength":
        if state.top() != NULL and not types.is_array(state.top()):
            raise state.wrong_operand("an array", "")
        state.stack[-1] = INT
    elif name == "anewarray":
        state.pop(INT, "the length")
        state.push(types.array_of(state.owner.class_type(operand)))
    elif name == "newarray":
        state.pop(INT, "the length")
        state.push(types.named("[" + ARRAY_TYPES[operand]))
    elif name == "multianewarray":
        for _ in range(instruction.extra):
            state.pop(INT, "a length")
        state.push(state.owner.class_type(operand))
    elif name == "ret":
        if state.local(operand) < RETURN_ADDRESS:
            raise _wrong_local(state, operand, "a return address")
    else:
        assert name.startswith("jsr")
        state.push(RETURN_ADDRESS + operand)


def _new(state: State, created: int) -> None:
    # HotSpot's type checker leaves out these two conditions of the specification.
    if state.owner.inferring:
        if created in state.stack:
            message = "runs again while the object that it made is on the stack, uninitialised"
            raise state.error(rules.UNINITIALIZED_OBJECT, message)
        state.replace(created, TOP)
    state.push(created)
