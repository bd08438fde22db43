"""What a build says of its classes, whichever tool it is for."""

import os
from typing import NamedTuple

from classfile.classpath import disk


class BuildError(Exception):
    """A build cannot be read at all. The message names it and the cause, in one or more lines."""


class Rival(NamedTuple):
    """A version of a dependency that was asked for, and lost to another."""

    version: str
    via: tuple[str, ...]
    """Who asked for it, as in `Dependency.via`."""
    path: str = ""
    """Its jar, if that is at hand."""


class Dependency(NamedTuple):
    """One jar or folder on a classpath, and how it came there."""

    path: str
    name: str
    """`group:artifact:version`; for a file that the build names by its path, the file's name."""
    via: tuple[str, ...] = ()
    """The names from the project's module down to the one that declares this; never its own."""
    scope: str = "compile"
    """In Maven's words: compile, provided, runtime, system or test."""
    rivals: tuple[Rival, ...] = ()


class SourceSet(NamedTuple):
    """Classes that are compiled together: a module's main code, or its tests."""

    module: str
    """The module's name, as it stands first in each `Dependency.via`."""
    name: str
    """`main` or `test`; Gradle may have others."""
    folder: str
    """The module's folder."""
    outputs: tuple[str, ...]
    """The class folders, whether or not they are built."""
    dependencies: tuple[Dependency, ...]
    """What follows the outputs on the classpath, in order. For tests, the main output is first."""
    release: int = 0
    """The Java release that it is compiled for, or 0 if the build does not say."""
    unresolved: tuple[str, ...] = ()
    """What is lacking from the classpath, each as `name (why)`."""

    def classpath(self) -> list[str]:
        """The folders and jars that exist, in the JVM's order."""
        paths = (*self.outputs, *(dependency.path for dependency in self.dependencies))
        return [path for path in dict.fromkeys(paths) if disk.exists(path)]

    def origin(self, path: str) -> Dependency | None:
        """The dependency that brought the file at `path`: a jar, or a class in a folder."""
        return next((each for each in self.dependencies if lies_in(path, each.path)), None)


class Build(NamedTuple):
    tool: str
    """`Maven` or `Gradle`."""
    folder: str
    source_sets: tuple[SourceSet, ...]
    faults: tuple[str, ...] = ()
    """A message for each of its files that could not be read, such as a module's POM."""


def release_of(version: str) -> int:
    """8 for `1.8`, and 17 for `17` or `17.0.2`; 0 for what is no version of Java."""
    number = version.removeprefix("1.").partition(".")[0]
    return int(number) if number.isascii() and number.isdigit() and len(number) < 4 else 0


def lies_in(path: str, folder: str) -> bool:
    """Whether `path` is `folder` or lies below it, as both are spelled."""
    path, folder = os.path.normcase(path), os.path.normcase(folder)
    return path == folder or path.startswith(os.path.join(folder, ""))
