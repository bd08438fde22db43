"""What the explanations of an error in loading or linking all start from."""

import re
from collections.abc import Callable, Sequence
from typing import Final

from classfile.explain.referents import Target
from classfile.traces.parsing import Thrown
from classfile.traces.program import Fault, Program, Row, Step
from classfile.traces.sites import Site, named_at, user_of

_WORD: Final = re.compile(r"[\w$]++(?:[./][\w$]++)*+")
_MOST_WORDS: Final = 200
_MOST_SUSPECTS: Final = 40
_MOST_STEPS: Final = 6


class Case:
    def __init__(self, program: Program, thrown: Thrown, sites: Sequence[Site]) -> None:
        self.program = program
        self.thrown = thrown
        self.error = thrown.kind.rpartition(".")[2]
        site = user_of(sites)
        self.site = site
        """The frame whose instruction failed, or needed the class."""
        self.user = site.loaded if site else None
        self.links: dict[Step, list[Target]] = {
            step: targets
            for step in (site.steps if site else ())
            if self.user and (targets := named_at(self.user.cf, step))
        }
        """What each instruction of that line refers to."""

    def classes_in(self, text: str) -> list[str]:
        """The program's classes that a message names, however it is worded."""
        classpath = self.program.classpath
        names: dict[str, None] = {}
        for word in _WORD.findall(text)[:_MOST_WORDS]:
            name = word.replace(".", "/")
            for candidate in (name, name.rpartition("/")[0]):
                if candidate and (found := classpath.find(candidate)):
                    names.update({} if classpath.in_jdk(found) else {candidate: None})
                    break
        return list(names)

    def being_loaded(self) -> list[str]:
        """For a message that names no class: those that the JVM may have been loading."""
        names = [self.thrown.main_class]
        names += [target.owner for targets in self.links.values() for target in targets]
        return self.with_supertypes(names)

    def with_supertypes(self, names: list[str]) -> list[str]:
        """Those that are the program's own. A damaged class still counts."""
        hierarchy, classpath = self.program.hierarchy, self.program.classpath
        found: dict[str, None] = {}
        for name in filter(None, names):
            found[name] = None
            if info := hierarchy.lookup(name):
                ancestry = hierarchy.ancestry(info)
                found.update({each.name: None for each in ancestry.classes + ancestry.interfaces})
                found.update({ancestry.missing: None} if ancestry.missing else {})
        own = [name for name in found if (at := classpath.find(name)) and not classpath.in_jdk(at)]
        return own[:_MOST_SUSPECTS]

    def faults(self, names: Sequence[str], wanted: Callable[[Fault], object]) -> list[Fault]:
        classes = filter(None, map(self.program.load, names))
        found = [(loaded, each) for loaded in classes for each in self.program.findings(loaded)]
        return list(filter(wanted, found))

    def steps_needing(self, names: Sequence[str]) -> list[Step]:
        """The first instruction of the line that makes the JVM load one of some classes."""
        for step, targets in self.links.items():
            owners = [target.owner for target in targets]
            if any(name in names for name in (*owners, *self.with_supertypes(owners))):
                return [step]
        return []

    def step_rows(self, steps: Sequence[Step], remark: str = "") -> list[Row]:
        user = self.user
        return [self.program.step_row(user, step, remark) for step in steps[:_MOST_STEPS] if user]
