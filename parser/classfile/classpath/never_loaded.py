"""Why `java` would never load a class that is there."""

from typing import Literal, NamedTuple

from classfile.classpath.location import Location

Cause = Literal[
    "shadowed", "jdk-package", "versioned", "replaced", "unflagged", "refused", "packaged"
]


class NeverLoaded(NamedTuple):
    cause: Cause
    reason: str
    """A clause that can follow "is never loaded: ". It does not name the class."""
    instead: Location | None = None
    """The copy that is loaded under its name."""


def place_name(location: Location) -> str:
    """The archive that holds a class, as a message names it; for a file, its path."""
    return location.container.name if location.entries else location.path
