"""A text that is being typed. After each change, only the members that changed are worked on."""

from collections.abc import Sequence
from typing import Final

from classfile.assembly.assembler import Assembler
from classfile.assembly.result import Assembly
from classfile.checks.check import check_class
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.format.model import ClassFile
from classfile.format.structures import IN_FIELD, IN_METHOD

_MOST_LEFTOVERS: Final = 3000
"""Each half-typed name leaves constants in the pool. At this many, all starts afresh."""


class Draft:
    def __init__(self, into: ClassFile | None = None, location: Location | None = None) -> None:
        self._into = into
        self._location = location
        self._assembler: Assembler | None = None
        self._first_count = 0
        self._fields: list[bytes] = []

    def forget(self) -> None:
        """To be called when other classes may have changed."""
        self._assembler = None

    def update(self, text: str, hierarchy: Hierarchy, ignore: Sequence[str] = ()) -> Assembly:
        """Its problems include the checks' findings. Its bytes are not fit to be saved."""
        assembler = self._assembler
        if assembler is None or assembler.pool.count > self._first_count + _MOST_LEFTOVERS:
            assembler = self._assembler = Assembler(hierarchy, self._into, self._location)
            self._first_count = 0
        assembler.hierarchy = hierarchy
        assembly = assembler.assemble(text)
        self._first_count = self._first_count or assembler.pool.count
        if assembly.cf is not None:
            view = hierarchy.for_class(assembly.cf, self._location)
            self._check(assembly, assembly.cf, view, ignore)
        return assembly

    def _check(
        self, assembly: Assembly, cf: ClassFile, view: Hierarchy, ignore: Sequence[str]
    ) -> None:
        # A constructor may set the class's own fields early, so its verdict rests on them.
        fields = [unit.part.head for _, unit in assembly.placed(IN_FIELD)]
        has_new_fields, self._fields = fields != self._fields, fields
        units = [unit for _, unit in assembly.placed(IN_METHOD)]
        verified = {
            method.offset
            for method, unit in zip(cf.methods, units, strict=True)
            if unit.is_verified and not (has_new_fields and method.name == "<init>")
        }
        findings = check_class(cf, view, ignore, verified=verified)
        for method, unit in zip(cf.methods, units, strict=True):
            if method.offset not in verified:
                has_findings = any(method.offset <= f.offset < method.end for f in findings)
                unit.is_verified = not has_findings
        current = [found for found in findings if assembly.is_in_text(found.offset)]
        assembly.problems = sorted(assembly.problems + assembly.explained(current))
