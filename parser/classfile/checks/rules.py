"""What a rule and a finding are. The rules themselves stand beside the checks that apply them."""

from typing import Literal, NamedTuple

Severity = Literal["error", "warning", "info"]


class Rule(NamedTuple):
    """One sentence of the specification, and what HotSpot does with a class that breaks it."""

    id: str
    jvms: str
    summary: str
    jvm_error: str | None = None
    severity: Severity = "error"


class Related(NamedTuple):
    """Another place in the same class that explains a finding."""

    offset: int
    message: str


class Finding(NamedTuple):
    """One fault, at the byte of the class file that shows it best."""

    rule: str
    severity: Severity
    message: str
    jvms: str
    jvm_error: str | None
    offset: int
    related: tuple[Related, ...] = ()
    missing: str = ""  # The internal name of a class whose absence is the cause.
    subject: str = ""  # The names at stake, where the place alone does not tell them.
    cause: str = ""  # The rule of another class's fault from which this one only follows.
    caught: bool = False  # Whether the method catches the error, which makes this an info.


def finding(rule: Rule, offset: int, message: str, related: tuple[Related, ...] = ()) -> Finding:
    return Finding(rule.id, rule.severity, message, rule.jvms, rule.jvm_error, offset, related)


def missing_class_finding(rule: Rule, offset: int, message: str, name: str) -> Finding:
    """A finding for want of the class `name`. `check_class` sets its severity, and keeps one."""
    return Finding(rule.id, "info", message, rule.jvms, rule.jvm_error, offset, (), name)
