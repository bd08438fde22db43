"""A broken rule that has no place yet: one reference may be used by many instructions."""

from typing import NamedTuple

from classfile.checks.rules import Rule


class Fault(NamedTuple):
    rule: Rule
    message: str
    constant: int = 0
    """The pool index of the constant at fault, where an instruction only leads to it."""

    def passed_on(self, rule: Rule, preamble: str) -> "Fault":
        """The fault that this one causes in another class, with the same error from the JVM."""
        return Fault(rule._replace(jvm_error=self.rule.jvm_error), f"{preamble}: {self.message}")
