"""The source lines of many findings, from the folders of `--source-path` alone."""

import os
from collections.abc import Sequence
from typing import NamedTuple

from classfile.checks.baseline.entries import member_at
from classfile.classpath import disk, storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import MissingError, SourceError
from classfile.classpath.location import Location
from classfile.format.reader import read_class
from classfile.format.structures import CODE_START
from classfile.sources.roots import Found, configured_roots, find_source
from classfile.sources.to_source import Place, Search, source_of


class SourceLine(NamedTuple):
    file: str
    """Relative to the working folder if it lies there, with no links in it."""
    line: int
    """From 1."""
    text: str


class SourcePath:
    """Raises SourceError for an entry that does not exist."""

    def __init__(self, entries: Sequence[str]) -> None:
        entries = [entry for entry in entries if entry]
        roots = configured_roots(entries, ())
        for entry, root in zip(entries, roots, strict=True):
            if not disk.exists(root.path):
                raise MissingError(f"{entry}: is on the source path, but does not exist")
        self._search = _Remembering(roots, ())
        self._search.found = {}

    def line_of(self, location: Location, offset: int, classpath: ClassPath) -> SourceLine | None:
        """For a byte of a class: its instruction's line, or else its declaration's."""
        try:
            cf = read_class(storage.read(location))
        except SourceError:
            return None
        member = member_at(cf, offset)
        code = None if member is None else member.code
        pc = -1 if code is None else offset - code.offset - CODE_START
        if code is not None and pc >= len(code.code):  # A row of the exception table, or a frame.
            rows = [row for row in code.exception_table if row.offset <= offset < row.offset + 8]
            pc = rows[0].handler_pc if rows else -1
        answer = source_of(cf, location, Place(member, max(pc, -1)), classpath, self._search)
        if answer.source is None:
            return None
        file, text = answer.source
        real = Location(os.path.realpath(file.path), file.entries)
        here = os.path.join(os.path.realpath(os.getcwd()), "")
        return SourceLine(str(real).removeprefix(here), answer.line + 1, text.lines[answer.line])


class _Remembering(Search):
    """Looks only in the configured roots, and for each file once."""

    found: dict[object, Found | None]

    def find(self, names: list[str], class_name: str, location: Location) -> Found | str:
        package = class_name.rpartition("/")[0]
        key = (*names, package, location.path)
        if key not in self.found:
            self.found[key] = find_source(self.configured, names, package, location)
        return self.found[key] or ""
