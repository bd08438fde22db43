"""A broken rule that has no place yet: one reference may be used by many instructions."""

from typing import NamedTuple

from classfile.checks.rules import Finding, Related, Rule, finding


class Fault(NamedTuple):
    rule: Rule
    message: str
    constant: int = 0
    """The pool index of the constant at fault, where an instruction only leads to it."""
    subject: str = ""
    cause: str = ""
    """As in a Finding."""

    def passed_on(self, rule: Rule, preamble: str) -> "Fault":
        """The fault that this one causes in another class, with the same error from the JVM."""
        passed = rule._replace(jvm_error=self.rule.jvm_error)
        return Fault(passed, f"{preamble}: {self.message}", cause=self.cause or self.rule.id)

    def at(self, offset: int, related: tuple[Related, ...] = ()) -> Finding:
        found = finding(self.rule, offset, self.message, related)
        return found._replace(subject=self.subject, cause=self.cause)
