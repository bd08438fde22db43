"""One look at a file: what it holds now, and how to tell later whether that has changed."""

import time
from typing import Final, NamedTuple

from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location

# A second write this soon after the first may leave the time as it was (FAT counts in 2 s).
_CLOCK_GRAIN: Final = 2.5


class Look(NamedTuple):
    stamp: object
    data: bytes | None
    modified: float | None
    trouble: str | None
    """Why there is no data."""
    trusted: bool
    """Whether an equal stamp proves that the bytes are still the same."""


def look_at(location: Location) -> Look:
    stamp = storage.stamp(location)  # First, so that a write during the reading shows as a change.
    trusted = stamp is None or abs(time.time() - stamp[0] / 1e9) > _CLOCK_GRAIN
    try:
        return Look(stamp, storage.read(location), storage.modified(location), None, trusted)
    except SourceError as error:
        return Look(stamp, None, None, str(error), trusted)
