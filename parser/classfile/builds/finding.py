"""Which build a folder belongs to, by the names of files alone."""

import os
from typing import Final, NamedTuple

from classfile.classpath import disk

_GRADLE_SETTINGS: Final = ("settings.gradle", "settings.gradle.kts", "settings.gradle.dcl")
_GRADLE_SCRIPTS: Final = ("build.gradle", "build.gradle.kts", *_GRADLE_SETTINGS)


class Site(NamedTuple):
    tool: str
    """`Maven` or `Gradle`."""
    folder: str
    """Where the POM is, or where Gradle is to be run."""


def build_in(folder: str) -> Site | None:
    """Where there are both, Maven needs nothing run; but if only Gradle has built, it is in use."""
    is_gradle = _has(folder, _GRADLE_SCRIPTS)
    if _has(folder, ("pom.xml",)):
        built_by_gradle = _has(folder, ("build", ".gradle")) and not _has(folder, ("target",))
        if not (is_gradle and built_by_gradle):
            return Site("Maven", folder)
    if not is_gradle:
        return None
    root = folder
    while not _has(root, _GRADLE_SETTINGS):
        if root == os.path.dirname(root):
            return Site("Gradle", folder)
        root = os.path.dirname(root)
    return Site("Gradle", root)


def build_around(path: str) -> Site | None:
    """The build of the nearest folder that has one, from `path` upwards."""
    while (site := build_in(path)) is None and path != os.path.dirname(path):
        path = os.path.dirname(path)
    return site


def _has(folder: str, names: tuple[str, ...]) -> bool:
    return any(disk.exists(os.path.join(folder, name)) for name in names)
