"""Where the Java Virtual Machine Specification says it."""

from typing import Final

_BOOK: Final = "https://docs.oracle.com/javase/specs/jvms/se25/html"


def section_url(section: str) -> str:
    """The page for a section such as `4.7.6`, or `6.5.aload` for an instruction."""
    return f"{_BOOK}/jvms-{section.partition('.')[0]}.html#jvms-{section}"


def cite(section: str, anchor: str = "") -> str:
    target = f"{section}.{anchor}" if anchor else section
    return f"[JVMS §{section}]({section_url(target)})"
