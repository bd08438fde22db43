"""Classes as declarations that can still be changed, and their bytes. No code of ours is used."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from tests.support import builder
from tests.support.builder import ABSTRACT, INTERFACE, OBJECT, PUBLIC, STATIC, SUPER

_FACTORY = "java/lang/invoke/LambdaMetafactory"
_SITE = "Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;"
_TYPE = "Ljava/lang/invoke/MethodType;"
_RESULT = "Ljava/lang/invoke/CallSite;"
_WITH_MARKERS = 2


class Lambda(NamedTuple):
    """An invokedynamic of LambdaMetafactory, as javac writes it."""

    name: str
    site: str
    erased: str
    kind: str
    target: tuple[str, str, str]
    of_interface: bool
    instantiated: str
    marker: str | None = None


Code = list[str | Lambda]
"""Lines for the tests' assembler."""


@dataclass
class Member:
    name: str
    descriptor: str
    flags: int = PUBLIC
    code: Code = field(default_factory=list)
    """What a method does before it returns a zero or a null."""
    catches: str | None = None

    @property
    def is_method(self) -> bool:
        return self.descriptor.startswith("(")

    @property
    def parameter(self) -> str:
        """Methods have at most one."""
        return self.descriptor[1 : self.descriptor.index(")")]

    @property
    def result(self) -> str:
        return self.descriptor.rpartition(")")[2]


@dataclass
class Type:
    name: str
    flags: int = PUBLIC
    extends: str = OBJECT
    implements: list[str] = field(default_factory=list)
    members: list[Member] = field(default_factory=list)
    version: int = 52
    minor: int = 0
    permits: list[str] | None = None

    @property
    def is_interface(self) -> bool:
        return bool(self.flags & INTERFACE)

    @property
    def is_concrete(self) -> bool:
        return not self.flags & (INTERFACE | ABSTRACT)

    @property
    def package(self) -> str:
        return self.name.rpartition("/")[0]

    def __bytes__(self) -> bytes:
        flags = self.flags if self.is_interface else self.flags | SUPER
        built = builder.Class(
            self.name,
            self.extends,
            self.implements,
            flags=flags,
            version=self.version,
            minor=self.minor,
        )
        for member in self.members:
            if member.is_method:
                code = [] if member.flags & ABSTRACT else self._body(built, member)
                built.method(member.name, member.descriptor, *code, flags=member.flags)
            else:
                built.field(member.name, member.descriptor, member.flags)
        if self.permits is not None:
            built.attribute("PermittedSubclasses", [built.cls(name) for name in self.permits])
        return bytes(built)

    def _body(self, built: Any, method: Member) -> list[str]:
        lines = [line if isinstance(line, str) else _call_site(built, line) for line in method.code]
        if method.name == "<init>":
            lines = ["aload_0", f"invokespecial {self.extends}.<init>:()V", *lines]
        end = {"V": "return", "I": "iconst_0\nireturn"}.get(method.result, "aconst_null\nareturn")
        if method.catches is None:
            return [*lines, end]
        handler = ["caught:", f".frame | {method.catches}", "pop", end]
        return [f".catch {method.catches} from caught caught", "from:", *lines, end, *handler]


def with_touch(kind: Type) -> Type:
    """Give a class a static method that does nothing, through which a program initialises it."""
    kind.members.append(Member("touch", "()V", PUBLIC | STATIC))
    return kind


def touch(kind: Type) -> str:
    return f"invokestatic {'interface ' * kind.is_interface}{kind.name}.touch:()V"


def _call_site(built: Any, site: Lambda) -> str:
    reference = built.interface_methodref if site.of_interface else built.methodref
    arguments = [
        built.method_type(site.erased),
        built.method_handle(site.kind, reference(*site.target)),
        built.method_type(site.instantiated),
    ]
    name, rest = "metafactory", f"{_TYPE}Ljava/lang/invoke/MethodHandle;{_TYPE}"
    if site.marker is not None:
        name, rest = "altMetafactory", "[Ljava/lang/Object;"
        arguments += [built.integer(_WITH_MARKERS), built.integer(1), built.cls(site.marker)]
    factory = built.methodref(_FACTORY, name, f"({_SITE}{rest}){_RESULT}")
    row = built.bootstrap(built.method_handle("invokeStatic", factory), *arguments)
    return f"invokedynamic #{built.invoke_dynamic(site.name, site.site, row)}"
