"""A finding about an archive, and the words that such findings share."""

from collections.abc import Sequence
from typing import Final, NamedTuple

from classfile.checks.rules import Finding, Rule, Severity, finding
from classfile.classpath.location import Location
from classfile.format.escape import escape

_NAMED: Final = 3


class JarFinding(NamedTuple):
    location: Location
    """An archive, a folder, or a file in one."""
    finding: Finding


def about(
    location: Location,
    rule: Rule,
    message: str,
    subject: str = "",
    severity: Severity | None = None,
) -> JarFinding:
    """`subject` tells it from others of its rule at that location, in words that do not change."""
    found = finding(rule, 0, escape(message))
    return JarFinding(location, found._replace(severity=severity or rule.severity, subject=subject))


def some(names: Sequence[str]) -> str:
    """Such as "a, b, c and 4 more"."""
    words = [name[:200] for name in names[:_NAMED]]
    if len(names) > _NAMED:
        words.append(f"{len(names) - _NAMED:,} more")
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} and {words[-1]}"


def title(place: Location, beside: Location | None = None) -> str:
    """A jar by its file's name, unless the one `beside` it has that name too."""
    if place.entries and place.entries[-1].endswith("/"):
        return place.entries[-1].rstrip("/")
    return str(place) if beside is not None and beside.name == place.name else place.name
