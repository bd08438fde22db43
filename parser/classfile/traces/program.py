"""The classes that a trace is explained with, and the rows in which that is told."""

import functools
import os
from collections.abc import Callable, Sequence
from typing import Final, Literal, NamedTuple, TypeVar

from classfile.builds.model import SourceSet, lies_in
from classfile.checks.check import check_class
from classfile.checks.rules import Finding
from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.explain.debug import instruction_at
from classfile.explain.spots import instruction_text, spot_name
from classfile.format.escape import escape
from classfile.format.instructions import Instruction
from classfile.format.model import ClassFile, Member
from classfile.format.reader import read_class
from classfile.format.structures import CODE_START
from classfile.listing.javap import Origin, javap_listing
from classfile.listing.listing import Listing

_T = TypeVar("_T")
_KEPT: Final = 128

Kind = Literal["thrown", "cause", "note", "frame"]


class Row(NamedTuple):
    """A "cause" is an instruction or a finding. The text is escaped."""

    kind: Kind
    text: str
    location: Location | None = None
    line: int = 0
    """In the listing, counted from 0."""


class Loaded(NamedTuple):
    location: Location
    cf: ClassFile


Fault = tuple[Loaded, Finding]


class Step(NamedTuple):
    """An instruction of a method."""

    method: Member
    instruction: Instruction

    @property
    def offset(self) -> int:
        code = self.method.code
        return (code.offset if code else 0) + CODE_START + self.instruction.pc


class Program:
    """`source_set` says which dependency brought each jar. Paths are shown from `base`."""

    def __init__(
        self, classpath: ClassPath, source_set: SourceSet | None = None, base: str = ""
    ) -> None:
        self.classpath = classpath
        self.source_set = source_set
        self.hierarchy = Hierarchy(classpath)
        self._base = base
        self.read = functools.lru_cache(_KEPT)(self._read)
        self.findings = functools.lru_cache(_KEPT)(self._findings)
        self._listing = functools.lru_cache(_KEPT)(_listing)

    def load(self, name: str, jar: str = "") -> Loaded | None:
        """The copy that the JVM would take, or the one in the jar that a logger has named."""
        copies = self.classpath.find_all(name) if jar else []
        named = (copy for copy in copies if copy.entries and copy.container.name == jar)
        location = next(named, None) or self.classpath.find(name)
        return location and self.read(location)

    def label(self, location: Location) -> str:
        if self._base and location.path != self._base and lies_in(location.path, self._base):
            location = location._replace(path=os.path.relpath(location.path, self._base))
        return str(location)

    def row(self, kind: Kind, text: str, loaded: Loaded | None, offset: int | None = None) -> Row:
        """It leads to a byte of a class, or with none to the class's declaration."""
        if loaded is None:
            return Row(kind, escape(text))
        listing = self._listing(loaded.cf)
        line = listing.heading if offset is None else listing.line_at(offset)
        return Row(kind, escape(text), loaded.location, line)

    def step_row(self, loaded: Loaded, step: Step, remark: str = "") -> Row:
        spot = spot_name(loaded.cf, step.method, step.instruction.pc)
        text = f"{spot}: {instruction_text(loaded.cf, step.instruction)}{remark}"
        return self.row("cause", text, loaded, step.offset)

    def finding_rows(self, faults: Sequence[Fault]) -> list[Row]:
        rows = []
        for loaded, found in faults:
            text, step = f"{found.message} [{found.rule}]", step_at(loaded.cf, found.offset)
            if step is None:
                spot = spot_name(loaded.cf, member_at(loaded.cf, found.offset))
                rows.append(self.row("cause", f"{spot}: {text}", loaded, found.offset))
            else:
                rows += [self.step_row(loaded, step), self.row("note", text, loaded, found.offset)]
        return rows

    def _read(self, location: Location) -> Loaded | None:
        try:
            return Loaded(location, read_class(storage.read(location)))
        except SourceError as error:
            self.classpath.report(error)
            return None

    def _findings(self, loaded: Loaded) -> list[Finding]:
        return check_class(loaded.cf, self.hierarchy.for_class(loaded.cf, loaded.location))


def note(text: str) -> Row:
    return Row("note", escape(text))


def narrowed(items: Sequence[_T], *tests: Callable[[_T], object]) -> list[_T]:
    """Those that pass each test in turn. A test that none passes is taken to say nothing."""
    kept = list(items)
    for test in tests:
        kept = list(filter(test, kept)) or kept
    return kept


def member_at(cf: ClassFile, offset: int) -> Member | None:
    return next((each for each in cf.fields + cf.methods if each.offset <= offset < each.end), None)


def step_at(cf: ClassFile, offset: int) -> Step | None:
    """The instruction that starts at a byte of the file."""
    method = member_at(cf, offset)
    code = method.code if method else None
    if method is None or code is None:
        return None
    instruction = instruction_at(method, offset - code.offset - CODE_START)
    return Step(method, instruction) if instruction else None


def _listing(cf: ClassFile) -> Listing:
    return javap_listing(cf, Origin("", None))
