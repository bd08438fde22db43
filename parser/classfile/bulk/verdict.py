"""What checking one class gives: its findings with their lines, and what they rest on."""

from typing import NamedTuple

from classfile.checks.rules import Finding
from classfile.classpath.classpath import ClassPath
from classfile.classpath.regions import Stamp


class Job(NamedTuple):
    """All that bears on a verdict, beside the classes themselves."""

    classpath: ClassPath
    ignore: tuple[str, ...] = ()
    columns: bool = False
    """Whether each place is narrowed to its part of the line, which takes longer."""


class Place(NamedTuple):
    """A line of the listing, counted from 0, and a run of its code points."""

    line: int
    text: str
    start: int
    end: int


class Placed(NamedTuple):
    finding: Finding
    place: Place
    related: tuple[Place, ...]
    """One for each of the finding's."""
    member: str
    """The field or method that holds it, as Java writes it, or ""."""


Source = tuple[str, str, tuple[str, ...], Stamp | None]
"""A class's name, then its location's path and entries and its stamp. With no path, it is missing.

These are the most numerous things in the cache, so they stay plain tuples.
"""


class Basis(NamedTuple):
    """While none of this changes, nor the JDK, a verdict stands."""

    name: str
    stamp: Stamp
    sources: tuple[Source, ...]


class Verdict(NamedTuple):
    findings: tuple[Placed, ...]
    basis: Basis | None = None
    """None where it cannot be told, or is in the cache already."""
