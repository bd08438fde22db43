"""The findings on one class as they are gathered, and what is too broken to look at further."""

from typing import Final

from classfile.checks.format.rules import POOL_INDEX, UNCHECKED_MODULE_INFO, UNCHECKED_POOL_INDEX
from classfile.checks.rules import Finding, Related, Rule
from classfile.format.constants import CONSTANT_KINDS
from classfile.format.model import ClassFile, Member
from classfile.format.pool import ConstantPool

_LONGEST_QUOTE: Final = 200
_MOST_RELATED: Final = 20


class Report:
    __slots__ = (
        "_by_cause", "broken_constants", "broken_methods", "cf", "errors", "findings", "is_class",
        "lenient", "major", "member", "member_noun", "passed", "pool",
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
        self.errors = 0
        self.lenient = False
        """Set for the parts of a module-info that nothing reads: no fault there is an error."""
        self.member: Member | None = None
        """The one being checked, for messages."""
        self.member_noun = ""
        self.passed: list[int] = [0] * cf.pool.size
        """By index, a bit for each kind of text that a Utf8 is known to be fit for."""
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
        jvms = jvms or rule.jvms
        if rule.severity == "error":
            if self.lenient:
                rule = UNCHECKED_MODULE_INFO
            else:
                self.errors += 1
        found = Finding(rule.id, rule.severity, message, jvms, rule.jvm_error, offset, related)
        self.findings.append(found)

    def add_once(
        self, cause: tuple[str, int], rule: Rule, offset: int, message: str, jvms: str = ""
    ) -> None:
        """One finding for all the places that share a cause: the first of the gravest."""
        self.add(rule, offset, message, (), jvms)
        position = self._by_cause.get(cause)
        if position is None:
            self._by_cause[cause] = len(self.findings) - 1
            return
        kept, other = self.findings[position], self.findings.pop()
        related = kept.related
        if other.severity == "error" and kept.severity != "error":
            kept, other = other, kept
        if len(related) < _MOST_RELATED:
            related = (*related, Related(other.offset, other.message))
        self.findings[position] = kept._replace(related=related)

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
        message = f"{item}{self.where()} is #{index}, which is {found}; expected {expected}"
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
        descriptor = member.descriptor if self.member_noun == "method" else None
        return f"{self.member_noun} {shorten(member.name + (descriptor or ''))}"

    def where(self) -> str:
        return "" if self.member is None else f" in {self.subject()}"


def a_constant(tag: int) -> str:
    name = CONSTANT_KINDS[tag].name
    return f"an {name}" if name.startswith("I") else f"a {name}"


def shorten(text: str) -> str:
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}..."


def quote(text: str) -> str:
    return f'"{shorten(text)}"'


def first_at(offset: int) -> tuple[Related, ...]:
    return (Related(offset, "the first is here"),)
