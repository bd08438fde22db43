"""The errors that a change brings. Those that a class had before do not stand in its way."""

from collections import Counter

from classfile.checks.check import check_class
from classfile.checks.rules import Finding
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.format.model import ClassFile
from classfile.format.reader import read_class


def new_errors(
    old: bytes | None, new: bytes, hierarchy: Hierarchy, location: Location | None
) -> list[Finding]:
    after = read_class(new)
    errors = _errors(after, hierarchy, location)
    if not errors or old is None:
        return errors
    before = read_class(old)
    known = Counter(_key(before, error) for error in _errors(before, hierarchy, location))
    fresh = []
    for error in errors:
        key = _key(after, error)
        known[key] -= 1
        if known[key] < 0:
            fresh.append(error)
    return fresh


def _errors(cf: ClassFile, hierarchy: Hierarchy, location: Location | None) -> list[Finding]:
    findings = check_class(cf, hierarchy.for_class(cf, location))
    return [found for found in findings if found.severity == "error"]


def _key(cf: ClassFile, error: Finding) -> tuple[str | None, ...]:
    """Offsets move with every edit, and messages quote them, so the member stands for the place."""
    for member in (*cf.fields, *cf.methods):
        if member.offset <= error.offset < member.end:
            return error.rule, member.name, member.descriptor
    return (error.rule,)
