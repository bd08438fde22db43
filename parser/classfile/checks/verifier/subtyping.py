"""What the class hierarchy says of verification types, as seen from the class under check."""

from typing import Final

from classfile.checks.linkage.fault import Fault
from classfile.checks.linkage.loading import refusal
from classfile.checks.verifier.types import (
    NULL,
    OBJECT,
    TOP,
    UNKNOWN,
    UNKNOWN_NAME,
    TypeTable,
    is_named,
)
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.lineage import FIELD, METHOD, Lineage
from classfile.classpath.resolution import resolve_field
from classfile.classpath.summary import ClassInfo
from classfile.format.descriptors import package_of
from classfile.format.flags import ACC_PROTECTED
from classfile.format.pool import MemberRef

_ARRAY_INTERFACES: Final = ("java/lang/Cloneable", "java/io/Serializable")
_OBJECT: Final = "java/lang/Object"


class Subtyping:
    """A question that a missing class leaves open is answered in the code's favour, and noted."""

    __slots__ = (
        "_answers", "_chains", "hierarchy", "inferring", "loaded", "name", "trusted", "types",
        "undecided", "widened",
    )  # fmt: skip

    def __init__(self, types: TypeTable, hierarchy: Hierarchy, name: str, inferring: bool) -> None:
        self.types = types
        self.hierarchy = hierarchy
        self.name = name
        self.inferring = inferring
        """Whether to answer as HotSpot's older verifier does."""
        self.undecided: list[tuple[str, str]] = []
        """Each missing or refused class with the question that needed it, until they are taken."""
        self.loaded: dict[str, Fault | None] = {}
        """The classes that HotSpot loads for its answers, each with why it would refuse that."""
        self.trusted: list[tuple[str, str]] = []
        """Each type that was let pass for an interface without a look, with that interface."""
        self.widened: set[str] = set()
        """The classes that may stand for an object of a subclass."""
        self._answers: dict[int, bool] = {}
        self._chains: dict[str, dict[str, ClassInfo | None]] = {}

    def assignable(self, value: int, target: int) -> bool:
        if value == target or target == TOP:
            return True
        if not is_named(target):
            return False
        if not is_named(value):
            return value == NULL
        if target == OBJECT:
            return True
        key = value << 21 | target
        answer = self._answers.get(key)
        if answer is None:
            answer = self._answers[key] = self._decide(value, target)
        return answer

    def _decide(self, value: int, target: int) -> bool:
        types = self.types
        in_array = types.is_array(target)
        while types.is_array(target):
            value, target = types.component(value), types.component(target)
            if TOP in (value, target):
                return False
        if target == OBJECT or UNKNOWN in (value, target):
            return True
        wanted = types.names[target]
        from_array = types.is_array(value)
        if from_array and wanted in _ARRAY_INTERFACES:
            return True
        # The older verifier takes an array of a primitive type for a plain Object.
        if from_array and not (self.inferring and types.component(value) == TOP):
            return False
        info = self.hierarchy.lookup(wanted)
        if self._is_refused(info):
            return self._leave_refused(wanted, value, target)
        # A class is loaded with all of its supertypes, so the want of any fails the verifier.
        lacking = wanted if info is None else self.hierarchy.lineage(info).missing
        if info is not None and info.is_interface:  # Left to the JVM's checks at run time.
            if not in_array and not from_array:
                self.trusted.append((types.names[value], wanted))
            return lacking is None or self._leave_open(lacking, value, target)
        self.widened.add(wanted)
        given = _OBJECT if from_array else types.names[value]
        source = self.hierarchy.lookup(given)
        if self._is_refused(source):
            return self._leave_refused(given, value, target)
        if source is None:
            return self._leave_open(lacking or given, value, target)
        lineage = self.hierarchy.lineage(source)
        lacking = lacking or lineage.missing
        if lacking is not None:
            self._leave_open(lacking, value, target)
        return info is None or lineage.extends(wanted) or not _is_whole(lineage)

    def _leave_refused(self, name: str, value: int, target: int) -> bool:
        """Loading it may fail on a missing supertype before it comes to the one that misfits."""
        info = self.hierarchy.lookup(name)
        missing = None if info is None else self.hierarchy.lineage(info).missing
        if missing is not None:
            self._leave_open(missing, value, target)
        return self._leave_open(name, value, target)

    def _leave_open(self, name: str, value: int, target: int) -> bool:
        types = self.types
        question = f"whether {types.describe(value)} is assignable to {types.describe(target)}"
        self.undecided.append((name, question))
        return True

    def _is_refused(self, info: ClassInfo | None) -> bool:
        if info is None or info.in_jdk or info.name == self.name:
            return False
        if info.name not in self.loaded:
            fault = refusal(self.hierarchy, info)
            is_fatal = fault is not None and fault.rule.severity == "error"
            self.loaded[info.name] = fault if is_fatal else None
        return self.loaded[info.name] is not None

    def superclasses(self, name: str) -> dict[str, ClassInfo | None]:
        """The class and its superclasses, in order. Only the last can be missing."""
        chain = self._chains.get(name)
        if chain is None:
            chain = self._chains[name] = {}
            current: str | None = name
            while current is not None and current not in chain:
                info = chain[current] = self.hierarchy.lookup(current)
                current = None if info is None else info.super_name
        return chain

    def merge(self, old: int, new: int) -> int:
        """The type of a value that is one or the other (JVMS 4.10.2.2); TOP if there is none."""
        if old == new or (new == NULL and is_named(old)):
            return old
        if old == NULL and is_named(new):
            return new
        if not is_named(old) or not is_named(new):
            return TOP
        types = self.types
        dimensions = 0
        while types.component(old) != TOP and types.component(new) != TOP:
            old, new = types.component(old), types.component(new)
            dimensions += 1
        merged = OBJECT
        if OBJECT not in (old, new) and not types.is_array(old) and not types.is_array(new):
            merged = self._common_supertype(types.names[old], types.names[new])
        for _ in range(dimensions):
            merged = types.array_of(merged)
        return merged

    def _common_supertype(self, old: str, new: str) -> int:
        if UNKNOWN_NAME in (old, new):
            return UNKNOWN
        old_chain, new_chain = self.superclasses(old), self.superclasses(new)
        for name, info in ((old, old_chain[old]), (new, new_chain[new])):
            if self._is_refused(info):
                return self._leave_unmerged(name, old, new)
        for name in old_chain:
            if name in new_chain and name != _OBJECT:
                self.widened.add(name)
                return self.types.named(name)
        for chain, other in ((old_chain, new_chain[new]), (new_chain, old_chain[old])):
            # The verifier lets anything pass for an interface, so keeping one changes no verdict.
            if other is not None and other.is_interface:
                return self.types.named(other.name) if self._implements(chain, other) else OBJECT
        missing = _missing_in(old_chain) or _missing_in(new_chain)
        return OBJECT if missing is None else self._leave_unmerged(missing, old, new)

    def _leave_unmerged(self, name: str, old: str, new: str) -> int:
        first, second = old.replace("/", "."), new.replace("/", ".")
        self.undecided.append((name, f"the common superclass of {first} and {second}"))
        return UNKNOWN

    def _implements(self, chain: dict[str, ClassInfo | None], interface: ClassInfo) -> bool:
        return any(
            info is not None and interface.name in info.interfaces for info in chain.values()
        )

    def protected_owner(self, member: MemberRef, is_field: bool) -> str | None:
        """The superclass in another package that declares `member` protected (JVMS 4.10.1.8)."""
        hierarchy = self.hierarchy
        own = None if member.owner == self.name else hierarchy.lookup(self.name)
        if own is None or not hierarchy.lineage(own).extends(member.owner):
            return None
        named = hierarchy.lookup(member.owner)
        key = (member.name, member.descriptor)
        kind = FIELD if is_field else METHOD
        link = None if named is None else hierarchy.lineage(named).classes.find(kind, key)
        if link is None:
            return None
        holder = link.infos[0]
        flags = (holder.fields if is_field else holder.methods)[key]
        if not flags & ACC_PROTECTED or package_of(holder.name) == package_of(self.name):
            return None
        if is_field and not self.inferring:
            # Field resolution tries a class's interfaces before its superclass (JVMS 5.4.3.2).
            found = resolve_field(hierarchy, member.owner, key[0], key[1]).declaration
            if found is not None and found.owner.name != holder.name:
                return None
        return holder.name


def _is_whole(lineage: Lineage) -> bool:
    """Whether all the superclasses are known."""
    return lineage.missing is None or lineage.extends(_OBJECT)


def _missing_in(chain: dict[str, ClassInfo | None]) -> str | None:
    for name, info in chain.items():
        if info is None:
            return name
    return None
