"""Statements that use other classes, each as javac would compile it against them."""

import random
from collections.abc import Callable

from tests.support.builder import ABSTRACT, OBJECT, PRIVATE, STATIC, SYNTHETIC
from tools.programs.declarations import Code, Lambda, Member, Type

_ANY = f"L{OBJECT};"
_CONSUMER = "java/util/function/Consumer"


def family(kind: Type, known: dict[str, Type]) -> list[Type]:
    """A class and its supertypes outside the JDK."""
    found = [kind]
    for each in found:
        parents = [known[name] for name in (each.extends, *each.implements) if name in known]
        found += [parent for parent in parents if parent not in found]
    return found


def instance_methods(kind: Type, known: dict[str, Type]) -> list[Member]:
    """Those that it declares or inherits. Of each name the nearest that has code, if any has."""
    methods: dict[str, Member] = {}
    for each in family(kind, known):
        for member in each.members:
            if member.is_method and not member.flags & STATIC and member.name != "<init>":
                nearer = methods.get(member.name)
                if nearer is None or nearer.flags & ABSTRACT:
                    methods[member.name] = member
    return list(methods.values())


class Uses:
    """Writes code for `user`, which sees the classes `known`."""

    def __init__(self, rng: random.Random, user: Type, known: dict[str, Type]) -> None:
        self._rng = rng
        self._user = user
        self._known = known

    def statements(self, count: int) -> Code:
        forms: list[Callable[[Type], Code]] = [
            *[self._static, self._call, self._call, self._call, self._field, self._mention],
            *[self._method_reference, self._lambda],
        ]
        code: Code = []
        types = list(self._known.values())
        for _ in range(count if types else 0):
            for _ in range(10):
                # Mostly the latest classes, so that the first are reached only through them.
                kind = types[-1 - int(len(types) * self._rng.random() ** 1.7)]
                if statement := self._rng.choice(forms)(kind):
                    code += statement
                    break
        return code

    def _static(self, kind: Type) -> Code:
        owners = [each for each in family(kind, self._known) if not each.is_interface] or [kind]
        statics = [m for each in owners for m in each.members if m.flags & STATIC]
        statics = [m for m in statics if m.name[0] in "mf"]
        if not statics:
            return []
        member = self._rng.choice(statics)
        name = f"{kind.name}.{member.name}:{member.descriptor}"
        if member.is_method:
            call = f"invokestatic {'interface ' * kind.is_interface}{name}"
            return [*self._value(member.parameter), call, *_drop(member)]
        if kind.is_interface or self._rng.random() < 0.5:
            return [f"getstatic {name}", "pop"]
        return [*self._value(member.descriptor), f"putstatic {name}"]

    def _call(self, kind: Type) -> Code:
        chosen = self._method_of(kind)
        if chosen is None:
            return []
        owner, method = chosen
        return [*_new(kind), *self._value(method.parameter), *_invoke(owner, method)]

    def _field(self, kind: Type) -> Code:
        members = [member for each in family(kind, self._known) for member in each.members]
        fields = [m for m in members if not m.is_method and not m.flags & STATIC]
        if not kind.is_concrete or not fields:
            return []
        member = self._rng.choice(fields)
        name = f"{kind.name}.{member.name}:{member.descriptor}"
        if self._rng.random() < 0.5:
            return [*_new(kind), f"getfield {name}", "pop"]
        return [*_new(kind), *self._value(member.descriptor), f"putfield {name}"]

    def _mention(self, kind: Type) -> Code:
        forms: list[Code] = [
            [f"ldc_w class {kind.name}"],
            ['ldc_w "text"', f"instanceof {kind.name}"],
            ["iconst_0", f"anewarray {kind.name}"],
            ["iconst_0", "iconst_0", f"multianewarray [[L{kind.name}; 2"],
        ]
        return [*self._rng.choice(forms), "pop"]

    def _method_reference(self, kind: Type) -> Code:
        """`Kind::new`, `instance::method` or `Kind::method`, which is then called."""
        run = "invokeinterface java/lang/Runnable.run:()V"
        accept = f"invokeinterface {_CONSUMER}.accept:({_ANY})V"
        chosen = self._method_of(kind)
        if chosen is None or chosen[1].parameter == "I":
            if not kind.is_concrete:
                return []
            target = (kind.name, "<init>", "()V")
            site = "()Ljava/lang/Runnable;"
            return [Lambda("run", site, "()V", "newInvokeSpecial", target, False, "()V"), run]
        owner, method = chosen
        how = "invokeInterface" if owner.is_interface else "invokeVirtual"
        target = (owner.name, method.name, method.descriptor)
        plain = Lambda("accept", "", f"({_ANY})V", how, target, owner.is_interface, "")
        receiver = f"L{kind.name};"
        if method.parameter:
            site, exact = f"({receiver})L{_CONSUMER};", f"({method.parameter})V"
            bound = plain._replace(site=site, instantiated=exact)
            return [*_new(kind), bound, *self._value(method.parameter), accept]
        if self._rng.random() < 0.5:
            site = f"({receiver})Ljava/lang/Runnable;"
            bound = plain._replace(name="run", site=site, erased="()V", instantiated="()V")
            return [*_new(kind), bound, run]
        unbound = plain._replace(site=f"()L{_CONSUMER};", instantiated=f"({receiver})V")
        return [unbound, *_new(kind), accept]

    def _lambda(self, kind: Type) -> Code:
        methods = instance_methods(kind, self._known)
        abstract = [method for method in methods if method.flags & ABSTRACT]
        if not kind.is_interface or len(abstract) != 1:
            return []
        user, descriptor = self._user, abstract[0].descriptor
        body = Member(f"lambda${len(user.members)}", descriptor, PRIVATE | STATIC | SYNTHETIC)
        user.members.append(body)
        body.code = self.statements(self._rng.randrange(2))
        site = Lambda(
            abstract[0].name,
            f"()L{kind.name};",
            descriptor,
            "invokeStatic",
            (user.name, body.name, descriptor),
            user.is_interface,
            descriptor,
            "java/lang/Cloneable" if self._rng.random() < 0.2 else None,
        )
        code: Code = [site]
        for method in methods:
            code += ["dup", *self._value(method.parameter), *_invoke(kind, method)]
        return [*code, "pop"]

    def _method_of(self, kind: Type) -> tuple[Type, Member] | None:
        """A method of an instance, and the static type through which it is called."""
        owner = self._rng.choice(family(kind, self._known))
        methods = instance_methods(owner, self._known)
        return (owner, self._rng.choice(methods)) if kind.is_concrete and methods else None

    def _value(self, descriptor: str) -> Code:
        if descriptor in ("", "I"):
            return ["iconst_1"] if descriptor else []
        fitting = [
            kind
            for kind in self._known.values()
            if kind.is_concrete
            and descriptor in [f"L{each.name};" for each in family(kind, self._known)]
        ]
        return _new(self._rng.choice(fitting)) if fitting else ["aconst_null"]


def _new(kind: Type) -> Code:
    return [f"new {kind.name}", "dup", f"invokespecial {kind.name}.<init>:()V"]


def _invoke(owner: Type, method: Member) -> Code:
    mnemonic = "invokeinterface" if owner.is_interface else "invokevirtual"
    return [f"{mnemonic} {owner.name}.{method.name}:{method.descriptor}", *_drop(method)]


def _drop(method: Member) -> Code:
    return [] if method.result == "V" else ["pop"]
