"""The one message about all that builds could not read or resolve."""

from collections.abc import Sequence
from typing import Final

from classfile.builds.model import Build

_NAMED: Final = 5
_REMEDIES: Final = {
    "Maven": "`mvn test-compile` fetches and builds what is lacking.",
    "Gradle": "Gradle is run offline: `gradle build` fetches and builds what is lacking.",
}


def shortfall(builds: Sequence[Build]) -> str | None:
    """None if nothing is lacking."""
    sentences = []
    if faults := [fault for build in builds for fault in build.faults]:
        sentences.append(f"A part of the build cannot be read: {_some(faults)}.")
    for tool, remedy in _REMEDIES.items():
        source_sets = [each for build in builds if build.tool == tool for each in build.source_sets]
        if gaps := [gap for source_set in source_sets for gap in source_set.unresolved]:
            consequence = "Missing classes are only info there."
            sentences.append(f"{tool}: could not resolve {_some(gaps)}. {consequence} {remedy}")
    return " ".join(sentences) or None


def _some(items: list[str]) -> str:
    named = list(dict.fromkeys(items))
    if len(named) > _NAMED + 1:
        named[_NAMED:] = [f"and {len(named) - _NAMED} more"]
    return "; ".join(named)
