"""A finding as a Python program sees it."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """One fault, with the fields of `classfile check --format json`."""

    file: str
    """The target as given, extended to the class; `<bytes>` for bytes."""
    rule: str
    severity: Literal["error", "warning", "info"]
    message: str
    jvms: str
    """The section of the Java Virtual Machine Specification."""
    jvm_error: str | None
    """What the JVM raises, if anything."""
    offset: int
    """The byte in the class file."""
    line: int
    """The line of the listing, from 1."""
    way: tuple[str, ...] = ()
    """With `reachable`, the methods that lead to it from a target."""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.severity}: {self.message} [{self.rule}]"
