"""What `--reachable` adds to a check: more classes, and of their findings those that can happen."""

from collections.abc import Callable, Mapping
from typing import Final

from classfile.bulk.verdict import Placed, ReachedClass, Source, Step
from classfile.checks.baseline.entries import member_at
from classfile.checks.linkage import rules
from classfile.checks.reach.events import Reached
from classfile.checks.reach.graph import Spot, Ways
from classfile.checks.reach.walk import Walk
from classfile.checks.rules import Finding
from classfile.classpath.classpath import ClassPath
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.format.descriptors import java_class, java_member
from classfile.format.escape import escape
from classfile.format.structures import CODE_START

_AT_A_CALL: Final = {
    rule.id
    for rule in (
        rules.UNIMPLEMENTED_METHOD,
        rules.PARTIAL_IMPLEMENTATION,
        rules.CONFLICTING_DEFAULTS,
        rules.NON_PUBLIC_IMPLEMENTATION,
    )
}
"""Faults of a class that show only when a method is called on an instance."""


class Reach:
    """The classes beyond `targets` that those lead to. `spell` gives the name of each file.

    Each target comes with the classes that it uses, or None if those are not known.
    """

    def __init__(
        self,
        classpath: ClassPath,
        targets: Mapping[Location, tuple[Source, ...] | None],
        spell: Callable[[Location], str] = str,
        cancelled: Callable[[], bool] | None = None,
    ) -> None:
        self._spell = spell
        self._ways: Ways | None = None
        inward = {
            target
            for target, sources in targets.items()
            if sources is not None
            and all(not path or (path, entries) in targets for _, path, entries, _ in sources)
        }
        self._walk = Walk(Hierarchy(classpath).as_run(), list(targets))
        self._walk.run(inward, cancelled)

    def classes(self) -> list[ReachedClass]:
        return [
            ReachedClass(self._spell(location), location, tuple(sorted(reached.methods)))
            for location, reached in sorted(self._walk.classes.items(), key=lambda item: item[0])
            if not reached.is_target
        ]

    def methods_of(self, location: Location) -> frozenset[int] | None:
        """The offsets of those that can run; None if the class is never loaded."""
        reached = self._walk.classes.get(location)
        return None if reached is None else frozenset(reached.methods)

    def narrowed(self, location: Location, findings: tuple[Placed, ...]) -> tuple[Placed, ...]:
        """Those of a class that is reached that the program can run into, each with its way."""
        ways = [(placed, self.way(location, placed.finding)) for placed in findings]
        return tuple(placed._replace(way=way) for placed, way in ways if way)

    def way(self, location: Location, found: Finding) -> tuple[Step, ...]:
        """The shortest to a finding of a class that is reached; empty if there is none."""
        reached = self._walk.classes[location]
        cf = reached.open()
        if cf is None or found.jvm_error is None:  # What no JVM minds is its authors' affair.
            return ()
        member = member_at(cf, found.offset)
        method = None if member is None else reached.methods.get(member.offset)
        last: list[Spot] = []
        self._ways = self._ways or Ways(self._walk.starts)
        if found.rule in _AT_A_CALL:
            event = self._ways.nearest(self._walk.failing_calls(reached))
        elif found.rule.startswith("verify/") and method is None:
            event = reached.linked
        elif method is not None:
            event, last = method, [Spot(location, found.offset)]
        else:
            event = reached.linked if found.missing else reached.loaded
        if event is None:
            return ()
        spots = self._ways.to(event) + last
        return tuple(
            Step(_frame(self._walk.classes[at], offset), self._spell(at), at, offset)
            for at, offset in spots
        )


def _frame(reached: Reached, offset: int) -> str:
    """As a stack trace has it."""
    from classfile.explain.debug import Lines, source_file

    cf = reached.open()
    member = None if cf is None else member_at(cf, offset)
    if cf is None or member is None:
        return escape(f"class {java_class(reached.info.name)}")
    text = java_member(reached.info.name, member.name or "", member.descriptor or "")
    code, file = member.code, source_file(cf)
    line = None if code is None else Lines(member).at(max(offset - code.offset - CODE_START, 0))
    return escape(f"{text} ({file}:{line})" if file and line else text)
