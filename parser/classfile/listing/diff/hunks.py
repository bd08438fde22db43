"""The differences of two classes, as the hunks of a unified diff of their normalised texts."""

from typing import Final, NamedTuple

from classfile.format.model import ClassFile
from classfile.listing.diff.labels import aligned, finished
from classfile.listing.diff.matching import common_lines
from classfile.listing.normalized import Section, sections

_CONTEXT: Final = 3


class Change(NamedTuple):
    """In the class itself, or in one member."""

    state: str
    """`added`, `removed` or `changed`."""
    title: str
    hunks: list[str]


def class_diff(old: ClassFile, new: ClassFile, debug: bool = False) -> list[str]:
    """No lines if they mean the same. A hunk stays within one member, and is headed by it."""
    return [line for change in class_changes(old, new, debug) for line in change.hunks]


def class_changes(old: ClassFile, new: ClassFile, debug: bool = False) -> list[Change]:
    olds = {section.key: section for section in sections(old, debug)}
    news = {section.key: section for section in sections(new, debug)}
    changes: list[Change] = []
    old_start = new_start = 0
    for key in sorted(olds.keys() | news.keys()):
        absent = Section(key, "", [])
        before, after = olds.get(key, absent), news.get(key, absent)
        if before.lines != after.lines:
            state = "added" if before is absent else "removed" if after is absent else "changed"
            title = after.title or before.title
            heading = title if state == "changed" else f"{state}: {title}"
            left, right = finished(before.lines), finished(aligned(before.lines, after.lines))
            changes.append(Change(state, title, _hunks(left, right, old_start, new_start, heading)))
        old_start += len(before.lines)
        new_start += len(after.lines)
    return changes


def _hunks(old: list[str], new: list[str], old_start: int, new_start: int, title: str) -> list[str]:
    # Each edit replaces old[x:x_end] by new[y:y_end]; those close together share a hunk.
    groups: list[list[tuple[int, int, int, int]]] = []
    x = y = 0
    for x_end, y_end in [*common_lines(old, new), (len(old), len(new))]:
        if x_end > x or y_end > y:
            if not groups or x - groups[-1][-1][1] > 2 * _CONTEXT:
                groups.append([])
            groups[-1].append((x, x_end, y, y_end))
        x, y = x_end + 1, y_end + 1
    lines: list[str] = []
    for edits in groups:
        lead = min(_CONTEXT, edits[0][0])
        trail = min(_CONTEXT, len(old) - edits[-1][1])
        first_x, first_y = edits[0][0] - lead, edits[0][2] - lead
        old_range = _range(old_start + first_x, edits[-1][1] + trail - first_x)
        new_range = _range(new_start + first_y, edits[-1][3] + trail - first_y)
        lines.append(f"@@ -{old_range} +{new_range} @@ {title}")
        done = first_x
        for x, x_end, y, y_end in edits:
            lines += [" " + line for line in old[done:x]]
            lines += ["-" + line for line in old[x:x_end]]
            lines += ["+" + line for line in new[y:y_end]]
            done = x_end
        lines += [" " + line for line in old[done : done + trail]]
    return lines


def _range(first: int, count: int) -> str:
    """An empty range goes by the line before it."""
    return f"{first + 1 if count else first},{count}"
