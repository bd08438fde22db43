"""The members that a user names after `#`: `length`, `valueOf(int)` or `valueOf(I)`."""

from classfile.format.descriptors import java_type, split_method
from classfile.format.model import ClassFile, Member


def members_named(cf: ClassFile, wanted: str) -> list[Member]:
    return [
        member
        for member in cf.fields + cf.methods
        if is_named(cf.name or "", member.name or "", member.descriptor or "", wanted)
    ]


def is_named(owner: str, name: str, descriptor: str, wanted: str) -> bool:
    """A constructor also goes by `new` and by its class's simple name."""
    if wanted in (name, f"{name}:{descriptor}"):
        return True
    called, bracket, rest = wanted.partition("(")
    names = [name]
    if name == "<init>":
        names += ["new", owner.rpartition("/")[2].rpartition("$")[2]]
    if called not in names:
        return False
    parts = split_method(descriptor)
    if not bracket or parts is None:
        return not bracket
    if (rest.endswith(")") and descriptor.startswith("(" + rest)) or descriptor == "(" + rest:
        return True
    given = [each for each in rest.removesuffix(")").replace(" ", "").split(",") if each]
    return len(given) == len(parts[0]) and all(
        _dotted(java_type(declared)).endswith(_dotted(written.replace("...", "[]")))
        for declared, written in zip(parts[0], given, strict=True)
    )


def _dotted(name: str) -> str:
    return "." + name.replace("$", ".")
