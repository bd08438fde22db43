"""A sound program in three layers: `base`, `mid`, which uses it, and `app`, which uses both."""

import random

from tests.support.builder import ABSTRACT, FINAL, INTERFACE, OBJECT, PUBLIC, STATIC
from tools.programs.declarations import Member, Type, with_touch
from tools.programs.uses import Uses, instance_methods

MAIN = "app/Main"
_CAUGHT = (
    "java/lang/LinkageError",
    "java/lang/Throwable",
    "java/lang/NoSuchMethodError",
    "java/lang/NoClassDefFoundError",
    "java/lang/IncompatibleClassChangeError",
    "java/lang/Exception",
)


class Libraries:
    def __init__(self, rng: random.Random) -> None:
        self._rng = rng
        self._names = 0
        self.known: dict[str, Type] = {}
        self.base = self._layer(["base", "base", "base/util"], rng.randint(2, 5))
        self.mid = self._layer(["mid"], rng.randint(1, 3))
        self.app = [*self._layer(["app"], rng.randint(0, 2)), self._main()]

    def _layer(self, packages: list[str], count: int) -> list[Type]:
        version = self._rng.choice([52, 52, 55, 61])
        return [self._type(self._rng.choice(packages), version) for _ in range(count)]

    def _type(self, package: str, version: int) -> Type:
        rng = self._rng
        flags = rng.choice([0, 0, 0, ABSTRACT, INTERFACE | ABSTRACT, INTERFACE | ABSTRACT])
        kind = with_touch(Type(f"{package}/{self._name('T')}", PUBLIC | flags, version=version))
        interfaces = [each.name for each in self.known.values() if each.is_interface]
        classes = [each.name for each in self.known.values() if not each.is_interface]
        kind.implements = rng.sample(interfaces, min(len(interfaces), rng.choice([0, 1, 1, 2])))
        if not kind.is_interface:
            kind.extends = rng.choice(classes) if classes and rng.random() < 0.6 else OBJECT
            kind.members.append(Member("<init>", "()V"))
        uses = Uses(rng, kind, self.known)
        for inherited in instance_methods(kind, self.known):
            must = inherited.flags & ABSTRACT and kind.is_concrete
            if must or (not kind.is_interface and rng.random() < 0.25):
                kind.members.append(self._override(kind, inherited, uses))
        for _ in range(rng.randint(1, 3)):
            kind.members.append(self._member(kind, uses))
        if rng.random() < 0.2:
            kind.members.append(Member("<clinit>", "()V", STATIC, uses.statements(1)))
        self.known[kind.name] = kind
        return kind

    def _override(self, kind: Type, inherited: Member, uses: Uses) -> Member:
        method = Member(inherited.name, inherited.descriptor, PUBLIC, uses.statements(1))
        parent = self.known.get(kind.extends)
        if parent is not None and inherited in parent.members and not inherited.flags & ABSTRACT:
            argument = {"": "nop", "I": "iload_1"}.get(method.parameter, "aload_1")
            call = f"invokespecial {parent.name}.{method.name}:{method.descriptor}"
            method.code += ["aload_0", argument, call, "nop" if method.result == "V" else "pop"]
        return method

    def _member(self, kind: Type, uses: Uses) -> Member:
        rng = self._rng
        values = ["I", "Ljava/lang/String;", *[f"L{name};" for name in self.known]]
        static = STATIC if rng.random() < 0.3 else 0
        if rng.random() < 0.25:
            flags = STATIC | FINAL if kind.is_interface else static
            return Member(self._name("f"), rng.choice(values), PUBLIC | flags)
        descriptor = f"({rng.choice(['', rng.choice(values)])}){rng.choice(['V', *values[:4]])}"
        if not static and not kind.is_concrete and rng.random() < 0.6:
            return Member(self._name("m"), descriptor, PUBLIC | ABSTRACT)
        code = uses.statements(rng.choice([0, 1, 1, 2]))
        return Member(self._name("m"), descriptor, PUBLIC | static, code)

    def _main(self) -> Type:
        rng = self._rng
        kind = Type(MAIN, version=rng.choice([52, 61]))
        uses = Uses(rng, kind, self.known)
        main = Member("main", "([Ljava/lang/String;)V", PUBLIC | STATIC)
        kind.members.append(main)
        for _ in range(rng.randint(3, 9)):
            code = uses.statements(1)
            if code and rng.random() < 0.1:
                guard = Member(self._name("m"), "()V", STATIC, code, rng.choice(_CAUGHT))
                kind.members.append(guard)
                code = [f"invokestatic {MAIN}.{guard.name}:()V"]
            main.code += code
        return kind

    def _name(self, prefix: str) -> str:
        self._names += 1
        return f"{prefix}{self._names}"
