"""The findings on one class as they are gathered, and what is too broken to look at further."""

from typing import Final

from classfile.checks.format.rules import (
    LIMIT,
    POOL_INDEX,
    UNCHECKED_MODULE_INFO,
    UNCHECKED_POOL_INDEX,
)
from classfile.checks.rules import Finding, Related, Rule, finding
from classfile.format.constants import CONSTANT_KINDS
from classfile.format.descriptors import slot_count, split_method
from classfile.format.model import ClassFile, Member
from classfile.format.pool import ConstantPool

_LONGEST_QUOTE: Final = 200
_MOST_RELATED: Final = 20
_MOST_FAULTS: Final = 100_000


class TooManyFaultsError(Exception):
    """Ends the checks of a class that is refused anyway, and has millions of rows to go."""


class Report:
    __slots__ = (
        "_by_cause", "_faults", "_parameters", "broken_constants", "broken_methods", "cf",
        "declares_soundly", "errors", "findings", "is_class", "lenient", "major", "member",
        "member_noun", "passed", "pool", "unfit",
    )  # fmt: skip

    def __init__(self, cf: ClassFile) -> None:
        self.cf = cf
        self.pool: ConstantPool = cf.pool
        self.major: int = cf.major_version
        self.findings: list[Finding] = []
        self.is_class = True
        """Whether there is enough of a class to verify and to link."""
        self.broken_methods: set[int] = set()
        """The offsets of the methods that cannot be verified."""
        self.broken_constants: set[int] = set()
        """The constants that have an error, and those that lead to one."""
        self.declares_soundly = True
        """False where a member, or the class's nest, cannot be told: linkage would miss them."""
        self.errors = 0
        self.lenient = False
        """Set for the parts of a module-info that nothing reads: no fault there is an error."""
        self.member: Member | None = None
        """The one being checked, for messages."""
        self.member_noun = ""
        self.passed: list[int] = [0] * cf.pool.size
        """By index, a bit for each kind of text that a Utf8 is known to be fit for."""
        self.unfit: dict[tuple[int, int], tuple[bool, bool, str]] = {}
        """By index and kind of text, the judgement of a Utf8 that did not pass."""
        self._faults = 0
        self._parameters: dict[int, tuple[int, int]] = {}
        self._by_cause: dict[tuple[str, int], int] = {}

    def add(
        self,
        rule: Rule,
        offset: int,
        message: str,
        related: tuple[Related, ...] = (),
        jvms: str = "",
    ) -> None:
        """`jvms` is the section, where the place has a closer one than the rule."""
        found = self._make(rule, offset, message, related, jvms)
        if found is not None:
            self.findings.append(found)

    def add_once(
        self, cause: tuple[str, int], rule: Rule, offset: int, message: str, jvms: str = ""
    ) -> None:
        """One finding for all the places that share a cause: the first of the gravest."""
        other = self._make(rule, offset, message, (), jvms)
        if other is None:
            return
        position = self._by_cause.setdefault(cause, len(self.findings))
        if position == len(self.findings):
            self.findings.append(other)
            return
        kept = self.findings[position]
        related = kept.related
        if other.severity == "error" and kept.severity != "error":
            kept, other = other, kept
        elif len(related) >= _MOST_RELATED:
            return
        related = (*related, Related(other.offset, other.message))
        self.findings[position] = kept._replace(related=related)

    def _make(
        self, rule: Rule, offset: int, message: str, related: tuple[Related, ...], jvms: str
    ) -> Finding | None:
        """Past the limit, only the verdict is still sought: the first error."""
        self._faults += 1
        if self._faults == _MOST_FAULTS + 1:
            notice = f"the class has more than {_MOST_FAULTS:,} faults; the rest are not listed"
            self.findings.append(finding(LIMIT, offset, notice))
        if self._faults > _MOST_FAULTS and self.errors:
            raise TooManyFaultsError
        jvms = jvms or rule.jvms
        if rule.severity == "error" and self.lenient:
            rule = UNCHECKED_MODULE_INFO
        if rule.severity == "error":
            self.errors += 1
        elif self._faults > _MOST_FAULTS:
            return None
        return Finding(rule.id, rule.severity, message, jvms, rule.jvm_error, offset, related)

    def parameters(self, index: int) -> tuple[int, int]:
        """The number of parameters of the method descriptor at `index`, and of their slots.

        Both are -1 for what is no method descriptor.
        """
        counts = self._parameters.get(index)
        if counts is None:
            parts = split_method(self.pool.utf8(index) or "")
            counts = (-1, -1) if parts is None else (len(parts[0]), slot_count(parts[0]))
            self._parameters[index] = counts
        return counts

    def index(self, offset: int, index: int, tag: int, item: str, enforced: bool = True) -> bool:
        """Whether `index`, read from `item` at `offset`, names a sound constant with this tag."""
        pool = self.pool
        if index < pool.size and pool.tags[index] == tag:
            return not self.broken_constants or index not in self.broken_constants
        self.wrong_index(offset, index, a_constant(tag), item, enforced)
        return False

    def wrong_index(
        self, offset: int, index: int, expected: str, item: str, enforced: bool = True
    ) -> None:
        if index in self.broken_constants:
            return
        rule = POOL_INDEX if enforced else UNCHECKED_POOL_INDEX
        found = self.pool.describe(index)
        message = f"{self.label(item)} is #{index}, which is {found}; expected {expected}"
        if 0 < index < self.pool.size:
            # The constant's own tag may be the fault, and then all who name it complain.
            self.add_once((expected, index), rule, offset, message)
        else:
            self.add(rule, offset, message)

    def subject(self) -> str:
        """The member being checked, or else the class."""
        member = self.member
        if member is None:
            return shorten(self.cf.name or "the class")
        if member.name is None:
            return f"the {self.member_noun} at byte {member.offset}"
        descriptor = member.descriptor or ""
        shown = descriptor if self.member_noun == "method" and descriptor.startswith("(") else ""
        return f"{self.member_noun} {shorten(member.name + shown)}"

    def label(self, item: str) -> str:
        """Such as "the name of field x" or "a thrown type in method m()V"."""
        if self.member is None:
            return item
        return f"{item} {'of' if item.startswith('the ') else 'in'} {self.subject()}"


def a_constant(tag: int) -> str:
    name = CONSTANT_KINDS[tag].name
    return f"an {name}" if name.startswith("I") else f"a {name}"


def shorten(text: str) -> str:
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}..."


def quote(text: str) -> str:
    return f'"{shorten(text)}"'


def first_at(offset: int) -> tuple[Related, ...]:
    return (Related(offset, "the first is here"),)
