"""The workspace's Maven and Gradle builds, read again when their files change. Nothing is run."""

import logging
import os
from collections.abc import Iterator, Sequence
from operator import is_
from typing import NamedTuple

from classfile.builds.finding import Site, build_in
from classfile.builds.inputs import Inputs
from classfile.builds.membership import Membership
from classfile.builds.model import Build, BuildError, SourceSet, lies_in
from classfile.classpath.jdk import Jdk

_log = logging.getLogger(__name__)


class Reading(NamedTuple):
    site: Site
    build: Build | None
    """None for a Gradle build that was never imported."""
    is_current: bool
    """Whether `build` is of the files as they are now. For Gradle, only an import makes it so."""
    scripts: dict[str, str]
    """For Gradle, a digest of each of those files."""
    inputs: Inputs


class Builds:
    """What is known at one moment. `refreshed` gives this very object while nothing has changed."""

    def __init__(self, readings: Sequence[Reading] = ()) -> None:
        self.readings = tuple(readings)
        self.builds = [reading.build for reading in readings if reading.build]
        source_sets: dict[tuple[str, ...], SourceSet] = {}
        for build in self.builds:
            for source_set in build.source_sets:
                source_sets.setdefault(source_set.outputs, source_set)
        self.membership = Membership(list(source_sets.values()))
        outdated = [each.build for each in readings if each.build and not each.is_current]
        self._outdated = {each.outputs for build in outdated for each in build.source_sets}
        self.outputs = [path for each in self.membership.source_sets for path in each.outputs]
        needed = (each.path for one in self.membership.source_sets for each in one.dependencies)
        self.dependencies = list(dict.fromkeys(needed))

    def is_partial(self, source_set: SourceSet) -> bool:
        return bool(source_set.unresolved) or source_set.outputs in self._outdated

    def refreshed(
        self,
        folders: Sequence[str],
        class_folders: Sequence[str],
        jdk: Jdk | None,
        use_cache: bool,
        forget: bool = False,
    ) -> "Builds":
        """The builds of the workspace's folders, and of each class folder that those leave out.

        A POM with no classes near it is most likely some test's sample, and is not read.
        """
        before = {} if forget else {reading.site: reading for reading in self.readings}
        readings: dict[Site, Reading] = {}
        covered: set[str] = set()
        for path in (*folders, *class_folders):
            for folder in _from_the_top(path, folders):
                if path in covered:
                    break
                site = None if folder in covered else build_in(folder)
                if site is not None and site not in readings:
                    reading = before.get(site)
                    if reading is None or not reading.inputs.unchanged():
                        reading = _read(site, jdk, use_cache)
                    readings[site] = reading
                    for source_set in reading.build.source_sets if reading.build else ():
                        covered.update((source_set.folder, *source_set.outputs))
        now = list(readings.values())
        is_same = len(now) == len(self.readings) and all(map(is_, now, self.readings))
        return self if is_same else Builds(now)

    def gradle_builds(self) -> list[Reading]:
        """Without those that lie in another, such as `buildSrc`."""
        found = [reading for reading in self.readings if reading.site.tool == "Gradle"]
        return [
            reading
            for reading in found
            if not any(
                o is not reading and lies_in(reading.site.folder, o.site.folder) for o in found
            )
        ]

    def around(self, path: str) -> Reading | None:
        """The build that has this file on a classpath, else the innermost in whose folder it is."""
        owner = self.membership.owner(path)
        for reading in self.readings:
            if reading.build and owner in reading.build.source_sets:
                return reading
        holding = [reading for reading in self.readings if lies_in(path, reading.site.folder)]
        return max(holding, key=lambda reading: len(reading.site.folder), default=None)


def _from_the_top(path: str, folders: Sequence[str]) -> Iterator[str]:
    """The workspace folder that holds `path`, and each folder on the way down to it."""
    folder = min((top for top in folders if lies_in(path, top)), key=len, default=path)
    yield folder
    for name in filter(None, path[len(folder) :].split(os.sep)):
        folder = os.path.join(folder, name)
        yield folder


def _read(site: Site, jdk: Jdk | None, use_cache: bool) -> Reading:
    inputs = Inputs(site.folder)
    try:
        if site.tool == "Gradle":
            from classfile.builds.gradle.importing import last_import

            return Reading(site, *last_import(site.folder, inputs, use_cache), inputs)
        from classfile.builds.maven.reactor import read_maven

        return Reading(site, read_maven(site.folder, jdk, inputs), True, {}, inputs)
    except BuildError as error:
        fault = str(error)
    except Exception as error:  # It must not cost the workspace its other classes.
        _log.exception("Reading the build in %s failed", site.folder)
        fault = f"{site.folder}: {error!r}"
    return Reading(site, Build(site.tool, site.folder, (), (fault,)), True, {}, inputs)
