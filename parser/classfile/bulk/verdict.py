"""What checking one class gives: its findings with their lines, and what they rest on."""

import time
from typing import Final, NamedTuple

from classfile.checks.rules import Finding
from classfile.classpath.classpath import ClassPath
from classfile.classpath.location import Location
from classfile.classpath.regions import Stamp

_SECOND: Final = 10**9
_COARSEST_CLOCK: Final = 2 * _SECOND  # FAT's.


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


NOWHERE: Final = Place(0, "", 0, 0)
"""For a finding that is about no line of a listing."""


class ReachedClass(NamedTuple):
    """A class that is no target, but that the targets lead to."""

    display: str
    location: Location
    methods: tuple[int, ...]
    """The offsets of those that can run."""


class Step(NamedTuple):
    """A method on the way from the targets to a finding, and the place where it leads on."""

    text: str
    """Such as `void a.B.run() (B.java:12)`."""
    file: str
    location: Location
    offset: int


class Placed(NamedTuple):
    finding: Finding
    place: Place
    related: tuple[Place, ...]
    """One for each of the finding's."""
    member: str
    """The field or method that holds it, as Java writes it, or ""."""
    entry: str = ""
    """The line that names it in a baseline."""
    way: tuple[Step, ...] = ()
    """For a class that is only reached: the shortest way there, from a target on."""


Source = tuple[str, str, tuple[str, ...], Stamp | None]
"""A class's name, then its location's path and entries and its stamp. With no path, it is missing.

These are the most numerous things in the cache, so they stay plain tuples.
"""


class Basis(NamedTuple):
    """While none of this changes, nor the JDK, a verdict stands."""

    name: str
    stamp: Stamp
    sources: tuple[Source, ...] | None
    """None where it rests on more than some names, and so on the whole program."""


class Verdict(NamedTuple):
    findings: tuple[Placed, ...]
    basis: Basis | None = None
    """None where it cannot be told, or is in the cache already."""
    sources: tuple[Source, ...] | None = None
    """The classes outside the JDK that the class uses, where that can be told."""


def may_change_unseen(stamp: Stamp) -> bool:
    """Where times are whole seconds, a file just written can change again and keep its stamp."""
    return stamp[0] % _SECOND == 0 and abs(time.time_ns() - stamp[0]) < _COARSEST_CLOCK
