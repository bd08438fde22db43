"""Merges types where paths meet. Where that needs a missing class, it asks and never guesses."""

from typing import TypeAlias

from classfile.assembly.frames.liveness import Liveness
from classfile.assembly.frames.stated import StatedFrames
from classfile.checks.verifier.context import MethodContext
from classfile.checks.verifier.subtyping import Subtyping
from classfile.checks.verifier.types import NULL, OBJECT, TOP, UNINITIALIZED, is_named
from classfile.format.pool import MemberRef

Supertypes: TypeAlias = dict[str, set[str]]
"""By name, the types that frames have given to a value of that type."""


class MergesOnly(Subtyping):
    """Whether one class may stand for another is the verifier's question, and loads classes."""

    def assignable(self, value: int, target: int) -> bool:
        if OBJECT <= target < UNINITIALIZED:
            return OBJECT <= value < UNINITIALIZED or value == NULL
        return value == target or target == TOP

    def protected_owner(self, member: MemberRef, is_field: bool) -> str | None:
        return None


class Gap:
    """A merge that nothing could answer."""

    __slots__ = ("key", "kind", "missing", "pc", "question")

    def __init__(self, pc: int, key: int, kind: int, missing: str, question: str) -> None:
        self.pc = pc
        self.key = key
        self.kind = kind
        """What stands in for the answer."""
        self.missing = missing
        self.question = question


class Merger:
    __slots__ = ("_liveness", "_method", "_original", "gaps", "learned", "stated", "used")

    def __init__(self, method: MethodContext, stated: StatedFrames, original: Supertypes) -> None:
        self._method = method
        self._original = original
        self._liveness: Liveness | None = None
        self.stated = stated
        self.used: StatedFrames = {}
        """What was needed of `stated`."""
        self.learned: Supertypes = {}
        self.gaps: list[Gap] = []

    def liveness(self) -> Liveness:
        if self._liveness is None:
            self._liveness = Liveness(self._method)
        return self._liveness

    def merge(self, pc: int, key: int, old: int, new: int) -> int:
        """`key` is as in a stated frame."""
        owner = self._method.owner
        merged = owner.subtyping.merge(old, new)
        if not owner.subtyping.undecided:
            return merged
        missing, question = owner.subtyping.undecided[0]
        owner.subtyping.undecided.clear()
        if key >= 0 and self.liveness().next_read(pc, key) == TOP:
            return TOP
        assert is_named(old) and is_named(new)
        answer = self._answer(pc, key, owner.types.names[old], owner.types.names[new])
        if answer is not None:
            return owner.types.named(answer)
        self.gaps.append(Gap(pc, key, merged, missing, question))
        return merged

    def _answer(self, pc: int, key: int, old: str, new: str) -> str | None:
        if old in _above(self.learned, new):
            return old
        if new in _above(self.learned, old):
            return new
        answer = self.stated.get(pc, {}).get(key)
        if isinstance(answer, str):
            self.used.setdefault(pc, {})[key] = answer
        else:
            common = _above(self._original, old) & _above(self._original, new)
            if not common:
                return None
            # The most specific, which is the one with the most above it.
            answer = max([(_rank(self._original, name), name) for name in common])[1]
        for name in (old, new):
            self.learned.setdefault(name, set()).add(answer)
        return answer


def _above(supertypes: Supertypes, name: str) -> set[str]:
    found = {name}
    pending = [name]
    while pending:
        more = supertypes.get(pending.pop(), set()) - found
        found |= more
        pending += more
    return found


def _rank(supertypes: Supertypes, name: str) -> int:
    return 0 if name == "java/lang/Object" else len(_above(supertypes, name))
