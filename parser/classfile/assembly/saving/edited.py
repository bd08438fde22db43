"""From an editor's text, or its quick fix, to the disk."""

from collections.abc import Collection
from typing import NamedTuple

from classfile.assembly.assembler import assemble
from classfile.assembly.fixing import fix
from classfile.assembly.problems import TextProblem
from classfile.assembly.saving.changes import Change, current_bytes, write_copy
from classfile.assembly.saving.originals import save_keeping_original
from classfile.assembly.saving.refusal import Reason, RefusedError
from classfile.assembly.saving.regressions import new_findings, new_problems
from classfile.classpath import disk, storage
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location, is_archive_name, is_class_name
from classfile.format.reader import read_class


class Saved(NamedTuple):
    location: Location
    """Of the class as it was written: its own, or that in the copy."""
    data: bytes
    unsigned: list[Location]


def change_from_text(
    location: Location,
    text: str,
    base: bytes | None,
    hierarchy: Hierarchy,
    allow: Collection[Reason],
) -> Change:
    """`base` is the class from which the text was made, if that is known. Raises RefusedError."""
    now = current_bytes(location)
    old = now if base is None else base  # Unknown attributes hold indices into the pool of `base`.
    into = None if old is None else read_class(old)
    result = assemble(text, hierarchy, into, location)
    if result.data is None:
        raise RefusedError("failed", f"The text does not assemble: {_errors_in(result.problems)}")
    if result.data == now:
        return Change(location, now, now)
    if "changed" not in allow and (base is None or base != now):
        what = "may have" if base is None else "has"
        raise RefusedError("changed", f"{location}: {what} changed since this text was made")
    said = "errors" not in allow and _errors_in(new_problems(into, result, hierarchy, location))
    if said:
        raise RefusedError("errors", f"A JVM would refuse the class: {said}")
    return Change(location, now, result.data)


def change_from_fix(location: Location, hierarchy: Hierarchy) -> tuple[Change, str]:
    """With the change, what to tell the user once it is written. Raises RefusedError."""
    old = storage.read(location)
    cf = read_class(old)
    fixed = fix(cf, hierarchy, location)
    left = [found.message for found in fixed.problems]
    if fixed.data == old:
        why = f"cannot mend this: {_first_of(left)}" if left else "would change nothing"
        raise RefusedError("failed", f"New frames and limits {why}")
    fresh = new_findings(cf, fixed.data, hierarchy, location)
    if errors := [found.message for found in fresh if found.severity == "error"]:
        raise RefusedError("errors", f"New frames would bring another error: {_first_of(errors)}")
    said = f"Recomputed the frames and limits of {_first_of(fixed.methods)}."
    return Change(location, old, fixed.data), said + (f" Left: {_first_of(left)}" if left else "")


def save(change: Change, unsign: bool, copy_to: str | None) -> Saved:
    """In place, after keeping the original, or into a copy. Raises RefusedError."""
    location = change.location
    if copy_to is None or disk.is_same_file(copy_to, location.path):
        return Saved(location, change.new, save_keeping_original(change, unsign))
    written = write_copy(location.path, [change], copy_to, unsign)
    entries = () if is_class_name(written.path) else location.entries
    return Saved(Location(written.path, entries), change.new, written.unsigned)


def copy_name(location: Location) -> str:
    """A name for a copy: that of the archive, or else of the class."""
    outermost = Location(location.path).name
    return outermost if is_archive_name(outermost) else location.name


def _errors_in(problems: list[TextProblem]) -> str:
    errors = [problem for problem in problems if problem.severity == "error"]
    return _first_of([f"line {error.line + 1}: {error.message}" for error in errors])


def _first_of(items: list[str]) -> str:
    return "".join(items[:1]) + (f" (and {len(items) - 1} more)" if items[1:] else "")
