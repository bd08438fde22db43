"""The instructions that use a field or call a method (JVMS 4.10.1.8, 4.10.1.9)."""

from typing import Final

from classfile.checks.verifier import rules
from classfile.checks.verifier.state import State, created_type
from classfile.checks.verifier.types import (
    OBJECT,
    UNINITIALIZED_THIS,
    VOID,
    is_uninitialized,
)
from classfile.format.descriptors import java_class
from classfile.format.instructions import Instruction
from classfile.format.opcodes import BY_NAME
from classfile.format.pool import MemberRef

_GETSTATIC: Final = BY_NAME["getstatic"].code
_PUTSTATIC: Final = BY_NAME["putstatic"].code
_GETFIELD: Final = BY_NAME["getfield"].code
_INVOKEVIRTUAL: Final = BY_NAME["invokevirtual"].code
_INVOKESPECIAL: Final = BY_NAME["invokespecial"].code
_INVOKESTATIC: Final = BY_NAME["invokestatic"].code


def access_field(state: State, instruction: Instruction) -> None:
    member = state.owner.pool.member(instruction.operand)
    assert member is not None
    code = instruction.op.code
    value = state.types.of_descriptor(member.descriptor)
    reads = code == _GETSTATIC or code == _GETFIELD
    if not reads and not state.take(value) and not _takes_early_this(state, member, code, value):
        raise state.wrong_operand(state.describe(value), f"the value of {_title(member)}")
    if code != _GETSTATIC and code != _PUTSTATIC:
        if not reads and state.top() == UNINITIALIZED_THIS and _is_own_field(state, member):
            state.stack.pop()
        else:
            _pop_object(state, member, True)
    if reads:
        state.push(value)


def _takes_early_this(state: State, member: MemberRef, code: int, wanted: int) -> bool:
    """The older verifier lets a constructor store this in its own field before super(…), too."""
    if not state.owner.inferring or code == _PUTSTATIC or not state.stack:
        return False
    if state.top() != UNINITIALIZED_THIS or not _is_own_field(state, member):
        return False
    if not state.subtyping.assignable(state.owner.this_type, wanted):
        return False
    state.stack.pop()
    return True


def _is_own_field(state: State, member: MemberRef) -> bool:
    """A constructor may set these before it calls super(…)."""
    own = state.subtyping.hierarchy.lookup(state.owner.name)
    key = (member.name, member.descriptor)
    return member.owner == state.owner.name and own is not None and key in own.fields


def invoke(state: State, instruction: Instruction) -> None:
    pool = state.owner.pool
    member = pool.member(instruction.operand)
    if member is None:
        site = pool.dynamic(instruction.operand)
        assert site is not None
        name, descriptor = site[1], site[2]
    else:
        name, descriptor = member.name, member.descriptor
    signature = state.types.of_method(descriptor)
    assert signature is not None
    code = instruction.op.code
    parameters = signature.parameters
    number = len(parameters)
    while number:
        if not state.take(parameters[number - 1]):
            role = f"argument {number} of {name if member is None else _title(member)}"
            raise state.wrong_operand(state.describe(parameters[number - 1]), role)
        number -= 1
    if member is not None and code != _INVOKESTATIC:
        if code == _INVOKEVIRTUAL:
            _pop_object(state, member, False)
        elif code != _INVOKESPECIAL:
            _pop_receiver(state, member, state.types.named(member.owner))
        elif name == "<init>":
            _construct(state, member)
        else:
            _call_special(state, member)
    if signature.result != VOID:
        state.push(signature.result)


def _pop_receiver(state: State, member: MemberRef, expected: int) -> None:
    if not state.take(expected):
        raise state.wrong_operand(state.describe(expected), f"the object for {_title(member)}")


def _pop_object(state: State, member: MemberRef, is_field: bool) -> None:
    found = state.top()
    _pop_receiver(state, member, state.types.named(member.owner))
    this_type = state.owner.this_type
    if found == this_type:
        return
    declarer = state.subtyping.protected_owner(member, is_field)
    if declarer is None:
        return
    if (
        member.owner == "java/lang/Object"
        and member.name == "clone"
        and state.types.is_array(found)
    ):
        return  # An array's clone() is public.
    # Anything passes for an interface, but the type checker makes an exception of Object.
    excepted = found == OBJECT and not state.owner.inferring
    if excepted or not state.subtyping.assignable(found, this_type):
        message = (
            f"uses the protected {java_class(declarer)}.{member.name} on {state.describe(found)}; "
            f"from another package it may be used only on {state.describe(this_type)}"
        )
        raise state.error(rules.PROTECTED_ACCESS, message)


def _call_special(state: State, member: MemberRef) -> None:
    owner = state.owner
    named = member.owner
    if named != owner.name and named != owner.cf.super_name and not _may_call_up(state, member):
        allowed = (
            "or a superclass" if owner.inferring else "a superclass or a direct superinterface"
        )
        message = (
            f"calls {_title(member)}; expected a method of {java_class(owner.name)}, {allowed}"
        )
        raise state.error(rules.BAD_INVOKESPECIAL, message)
    _pop_receiver(state, member, owner.this_type)


def _may_call_up(state: State, member: MemberRef) -> bool:
    owner = state.owner
    subtyping = state.subtyping
    if not owner.inferring:
        for cell in owner.cf.interfaces:
            if owner.pool.class_name(cell.value) == member.owner:
                return True
    info = subtyping.hierarchy.lookup(member.owner)
    if info is not None and info.is_interface:
        return False
    return subtyping.assignable(owner.this_type, state.types.named(member.owner))


def _construct(state: State, member: MemberRef) -> None:
    owner = state.owner
    found = state.top()
    if not is_uninitialized(found):
        role = f"the object for {_title(member)}"
        raise state.wrong_operand("an uninitialized object", role, rules.WRONG_CONSTRUCTOR)
    called = java_class(member.owner)
    if found == UNINITIALIZED_THIS:
        ready = owner.this_type
        if member.owner != owner.name and member.owner != owner.cf.super_name:
            message = (
                f"calls a constructor of {called} on this; expected one of "
                f"{java_class(owner.name)} or of {java_class(owner.cf.super_name or '')}"
            )
            raise state.error(rules.WRONG_CONSTRUCTOR, message)
        state.this_uninitialized = False
    else:
        ready = created_type(state.method, found)
        if ready != state.types.named(member.owner):
            message = f"calls a constructor of {called} on {state.describe(found)}"
            raise state.error(rules.WRONG_CONSTRUCTOR, message)
        if state.subtyping.protected_owner(member, False) is not None:
            message = (
                f"creates a {called} with its protected constructor; from another package only "
                "super(…) may call it"
            )
            raise state.error(rules.PROTECTED_ACCESS, message)
    state.stack.pop()
    state.replace(found, ready)


def _title(member: MemberRef) -> str:
    return f"{java_class(member.owner)}.{member.name}"
