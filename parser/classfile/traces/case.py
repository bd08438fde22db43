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
        return self._own(names_in(text))

    def being_loaded(self) -> list[str]:
        """For a message that names no class: those that the JVM may have been loading."""
        names = [self.thrown.main_class]
        names += [target.owner for targets in self.links.values() for target in targets]
        return self.with_supertypes(names)

    def with_supertypes(self, names: list[str]) -> list[str]:
        """Those that are the program's own. A damaged class still counts."""
        hierarchy = self.program.hierarchy
        found: dict[str, None] = {}
        for name in filter(None, names):
            found[name] = None
            if info := hierarchy.lookup(name):
                ancestry = hierarchy.ancestry(info)
                found.update({each.name: None for each in ancestry.classes + ancestry.interfaces})
                found.update({ancestry.missing: None} if ancestry.missing else {})
        return self._own(list(found))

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

    def _own(self, names: list[str]) -> list[str]:
        classpath = self.program.classpath
        own = [name for name in names if (at := classpath.find(name)) and not classpath.in_jdk(at)]
        return own[:_MOST_SUSPECTS]


def names_in(text: str) -> list[str]:
    """Each word as the internal name of a class, and as that of a member's class."""
    words = [word.replace(".", "/") for word in _WORD.findall(text)[:_MOST_WORDS]]
    names = [name for word in words for name in (word, word.rpartition("/")[0]) if name]
    return list(dict.fromkeys(names))
