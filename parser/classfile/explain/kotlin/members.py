"""A field or method as Kotlin declares it, and what the compiler did to it."""

import re
from typing import Final

from classfile.explain.compiled import Compiled
from classfile.explain.kotlin import classes, coroutines, made_names
from classfile.explain.markdown import code, paragraphs
from classfile.explain.subject import Subject
from classfile.format.descriptors import split_method
from classfile.format.flags import ACC_BRIDGE
from classfile.format.kotlin.model import Declaration, JvmMember
from classfile.format.model import Member

_MARKER: Final = "Lkotlin/jvm/internal/DefaultConstructorMarker;"
_DERIVED: Final = re.compile(r"(?:access\$)?(.+?)(?:\$default|\$suspendImpl|\$\$forInline|\$jd)?")
_MOST_DEFAULTS: Final = 32
_ROLES: Final = {
    "getter": "The **getter** of this property.",
    "setter": "The **setter** of this property.",
    "field": "The **backing field** of this property.",
    "annotations": "An empty method that carries this property's annotations.",
    "delegate": "It gives this property's delegate, which needs no field.",
}
_CONTINUATION: Final = (
    "kotlinc adds the last parameter, a **Continuation**, which is resumed with the result if the "
    "function suspends. So it returns an `Object`: the result, or `COROUTINE_SUSPENDED`."
)


def described(subject: Subject, holder: Compiled | None, name: str, descriptor: str) -> str | None:
    """`holder` is the class that declares it, if that was found."""
    made = made_names.of_member(name, descriptor)
    if holder is None or holder.kotlin is None:
        return made
    members = holder.cf.methods if descriptor.startswith("(") else holder.cf.fields
    member = next((m for m in members if (m.name, m.descriptor) == (name, descriptor)), None)
    body = coroutines.of_body(subject, holder, member) if member else None
    origin = _DERIVED.fullmatch(name[:1000])
    called = (name, origin[1] if origin else name)
    namesakes: list[tuple[Declaration, JvmMember]] = []
    for declarations in classes.declarations_for(subject, holder):
        namesakes += [(d, jvm) for d in declarations for jvm in d.jvm if jvm.name in called]
        for found, jvm in namesakes:
            if (jvm.name, jvm.descriptor) == (name, descriptor):
                return paragraphs(classes.block(found), *_notes(found, jvm), body)
    is_bridge = member is not None and member.access_flags & ACC_BRIDGE != 0
    is_derived = called[1] != name or is_bridge or holder.name.endswith("$DefaultImpls")
    source = _origin(namesakes, descriptor, is_derived)
    if source is None:
        own = coroutines.of_member(subject, holder, name) or _of_class(holder, name, descriptor)
        return paragraphs(own or made, body, classes.caveat(holder.kotlin))
    takes_mask = _masks(source) > 0 and (
        name.endswith("$default") or descriptor.endswith(f"I{_MARKER})V")
    )
    return paragraphs(
        classes.block(source),
        made or _variant(holder, member, source, takes_mask),
        _mask(source) if takes_mask else None,
        body,
    )


def _notes(found: Declaration, jvm: JvmMember) -> list[str | None]:
    role = _ROLES.get(jvm.role)
    if jvm.role == "field" and "delegated" in found.traits:
        role = "It holds the **delegate** of this property."
    if jvm.role not in ("method", "getter", "setter"):
        return [role]
    notes = []
    if "synthesized" in found.traits or "by-delegation" in found.traits:
        notes.append("kotlinc wrote it; it is not in the source.")
    if found.context:
        notes.append("On the JVM, the context comes before the other parameters.")
    if found.receiver is not None:
        notes.append("On the JVM, the receiver is a parameter, before those in brackets.")
    if "internal" in found.modifiers:
        suffix = ", so its name ends with its module's" if "$" in jvm.name else ""
        notes.append(f"To the JVM, `internal` is public{suffix}.")
    if "-impl" in jvm.name:
        notes.append("It is static, and takes the value class's underlying value for `this`.")
    elif "-" in jvm.name and "-" not in found.name:
        notes.append(
            "A value class in its signature stands unboxed, so its name has a hash of the types."
        )
    return [role, " ".join(notes), _CONTINUATION if "suspend" in found.modifiers else None]


def _origin(
    namesakes: list[tuple[Declaration, JvmMember]], descriptor: str, is_derived: bool
) -> Declaration | None:
    """The declaration that a method was made from, by adding parameters or leaving some out.

    `is_derived` says that its name or its flags leave no doubt that there is one.
    """
    parts = split_method(descriptor)
    methods = [(d, split[0]) for d, jvm in namesakes if (split := split_method(jvm.descriptor))]
    if parts is None:
        return None
    given = parts[0]
    # A static form has `this` first. One that fills in defaults has masks and a null last.
    for found, taken in sorted(methods, key=lambda method: not _masks(method[0])):
        masks = ["I"] * _masks(found)
        endings = [[], [*masks, _MARKER], [_MARKER], [*masks, "Ljava/lang/Object;"] * bool(masks)]
        if any(taken + ending in (given, given[is_derived:]) for ending in endings):
            return found
    if not is_derived:  # An overload leaves out some of the parameters.
        methods = [(d, taken) for d, taken in methods if _masks(d) and set(given) <= set(taken)]
    return methods[0][0] if len(methods) == 1 else None


def _masks(found: Declaration) -> int:
    """How many ints say which arguments were left out."""
    return (len(found.parameters) + 31) // 32 if any(p.has_default for p in found.parameters) else 0


def _variant(holder: Compiled, member: Member | None, source: Declaration, takes_mask: bool) -> str:
    if takes_mask:
        return "A call of this constructor that leaves out arguments comes here."
    if member and (member.descriptor or "").endswith(f"{_MARKER})V"):
        return "With it, other classes call this constructor. The last argument is always null."
    if member and member.access_flags & ACC_BRIDGE:
        return "A bridge to this declaration, with the types of the one that it overrides."
    if holder.name.endswith("$DefaultImpls"):
        return "Its body as a static method, which takes `this` first."
    if _masks(source):
        return "An overload that kotlinc made, which gives the defaults for the other parameters."
    return "kotlinc made this method from that declaration."


def _mask(source: Declaration) -> str:
    bits = [
        f"`0x{1 << place % 32:X}` for {code(parameter.name)}"
        for place, parameter in enumerate(source.parameters)
        if parameter.has_default
    ]
    return (
        "The `int` after the arguments is a **mask** of those that were left out: "
        f"{', '.join(bits[:_MOST_DEFAULTS])}. The last argument is null."
    )


def _of_class(holder: Compiled, name: str, descriptor: str) -> str | None:
    """A member that stands for the class's own declaration, or for a part of it."""
    metadata = holder.kotlin
    if metadata is None or metadata.own is None:
        return None
    if metadata.own.kind == "fun":
        is_body = name in ("invoke", "invokeSuspend")
        return classes.block(metadata.own) if is_body else None
    if not descriptor.startswith("(") and name in metadata.fact("companion"):
        return "The one instance of the **companion object**."
    return "An **entry** of the enum class." if name in metadata.fact("entry") else None
