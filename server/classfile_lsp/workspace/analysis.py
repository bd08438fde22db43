"""What an open assembly text comes to, worked out once for each of its states."""

import threading
from typing import NamedTuple
from weakref import WeakKeyDictionary

from classfile.assembly.draft import Draft
from classfile.assembly.result import Assembly
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.explain.subject import Memo, Subject
from classfile.format.reader import read_class
from classfile_lsp.workspace.edits import OpenText, Text
from classfile_lsp.workspace.project import Project


class Analysis(NamedTuple):
    text: Text
    assembly: Assembly
    hierarchy: Hierarchy
    subject: Subject | None
    """None while the text declares no class."""


class Analyser:
    """Any thread may ask. Only the members that have changed are assembled and checked again."""

    def __init__(self, base: bytes | None, location: Location | None) -> None:
        self.base = base
        self._location = location
        self._into = None if base is None else read_class(base)
        self._draft = Draft(self._into, location)
        self._lock = threading.Lock()
        self._setting: object = None
        self._hierarchy: Hierarchy | None = None
        self._latest: Analysis | None = None

    def analyse(self, text: Text, project: Project, ignore: tuple[str, ...]) -> Analysis:
        with self._lock:
            hierarchy = self._hierarchy
            if hierarchy is None or self._setting != (project, ignore):
                name = self._into.name if self._into else None
                hierarchy = self._hierarchy = classes_around(project, self._location, name)
                self._setting, self._latest = (project, ignore), None
                self._draft.forget()
            if self._latest is None or self._latest.text is not text:
                assembly = self._draft.update(text.whole, hierarchy, ignore)
                cf, location, subject = assembly.cf, self._location, None
                if cf is not None:
                    subject = Subject(cf, lambda: hierarchy.for_class(cf, location), Memo())
                self._latest = Analysis(text, assembly, hierarchy, subject)
            return self._latest

    def is_outdated(self) -> bool:
        """Whether there is no analysis, or a class on which it rests has changed."""
        hierarchy = self._hierarchy
        return hierarchy is None or not hierarchy.is_current()

    def forget(self) -> None:
        self._hierarchy = None


def analyser_of(opened: OpenText) -> Analyser:
    """For the event loop's thread."""
    edit = opened.edit
    base, location = (edit.base, edit.location) if edit else (None, None)
    analyser = _analysers.get(opened)
    if analyser is None or analyser.base != base:
        analyser = _analysers[opened] = Analyser(base, location)
    return analyser


def classes_around(project: Project, location: Location | None, name: str | None) -> Hierarchy:
    """A hierarchy of its own, which knows just what it was asked."""
    survey = project.survey()
    current = survey.hierarchy(survey.builds.membership.owner(location.path) if location else None)
    return (current if location is None else current.around(location, name or "")).renewed()


_analysers: WeakKeyDictionary[OpenText, Analyser] = WeakKeyDictionary()
