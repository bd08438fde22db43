"""The one message about all that builds could not resolve."""

from collections.abc import Sequence
from typing import Final

from classfile.builds.model import Build

_NAMED: Final = 5
_REMEDIES: Final = {
    "Maven": "`mvn test-compile` fetches and builds what is lacking.",
    "Gradle": "Gradle is run offline: `gradle build` fetches and builds what is lacking.",
}


def _lacks(builds: Sequence[Build]) -> list[str]:
    """Each fault and each unresolved dependency, once."""
    faults = [fault for build in builds for fault in build.faults]
    gaps = [gap for build in builds for each in build.source_sets for gap in each.unresolved]
    return list(dict.fromkeys(faults + gaps))


def shortfall(builds: Sequence[Build]) -> str | None:
    """None if nothing is lacking."""
    named = _lacks(builds)
    if not named:
        return None
    if len(named) > _NAMED + 1:
        named[_NAMED:] = [f"and {len(named) - _NAMED} more"]
    tools = dict.fromkeys(build.tool for build in builds if _lacks([build]))
    text = f"{' and '.join(tools)}: could not resolve {'; '.join(named)}."
    partial = {build.tool for build in builds if any(s.unresolved for s in build.source_sets)}
    if partial:
        text += " Missing classes are only info there."
    return " ".join([text, *(_REMEDIES[tool] for tool in tools if tool in partial)])
