"""What type inference knows of the subroutines that are running (JVMS 4.10.2.5)."""

from typing import TypeAlias

from classfile.checks.verifier.types import first_difference

Running: TypeAlias = list[tuple[int, int]]
"""From the outermost: each one's first pc, and a bit for each local that it has used.
A list is never changed once it is made.
"""


def with_used(running: Running, slots: int) -> Running:
    if all(used | slots == used for _, used in running):
        return running
    return [(entry, used | slots) for entry, used in running]


def changed_slots(before: str, after: str) -> int:
    slots = 0
    end = len(before)
    slot = first_difference(before, after, 0, end)
    while slot < end:
        slots |= 1 << slot
        slot = first_difference(before, after, slot + 1, end)
    return slots


def merge_running(old: Running, new: Running) -> Running:
    """Those that are running on both paths, in the same order."""
    merged: Running = []
    entries = [entry for entry, _ in new]
    start = 0
    for entry, used in old:
        if entry in entries[start:]:
            start = entries.index(entry, start) + 1
            merged.append((entry, used | new[start - 1][1]))
    return merged


def locals_after_return(at_call: str, at_return: str, used: int) -> str:
    """The caller keeps the locals that the subroutine left alone."""
    size = max(len(at_call), len(at_return))
    slots = list(at_call.ljust(size, "\0"))
    for slot in range(min(size, used.bit_length())):
        if used >> slot & 1:
            slots[slot] = at_return[slot] if slot < len(at_return) else "\0"
    return "".join(slots)
