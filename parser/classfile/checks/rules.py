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


def finding(rule: Rule, offset: int, message: str, related: tuple[Related, ...] = ()) -> Finding:
    return Finding(rule.id, rule.severity, message, rule.jvms, rule.jvm_error, offset, related)
