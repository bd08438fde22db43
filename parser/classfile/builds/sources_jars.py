"""The sources of a library, in Maven's local repository or in Gradle's cache."""

import os
from collections.abc import Iterator
from typing import Final

from classfile.builds.gradle.scripts import gradle_home
from classfile.builds.inputs import Inputs
from classfile.builds.maven.environment import read_environment
from classfile.classpath import disk

_GRADLE_FILES: Final = ("caches", "modules-2", "files-2.1")
_LONGEST_GROUP: Final = 10


def sources_jars(jar: str) -> list[str]:
    """For a jar in either cache, the sources that either cache has of the same version.

    A jar with a classifier, or a snapshot's timestamp, has those of its version as a whole.
    """
    *above, name = jar.split(os.sep)
    in_gradles = above[-5:-4] == [_GRADLE_FILES[-1]]
    if in_gradles:
        above.pop()  # Gradle keeps each file in a folder named by its hash.
    if len(above) < 3 or not name.startswith(f"{above[-2]}-{above[-1].removesuffix('SNAPSHOT')}"):
        return []
    *path, artifact, version = above
    folders = [os.sep.join(above)]
    if in_gradles:
        repositories = read_environment(os.path.expanduser("~"), None, Inputs()).repositories
        folders += [
            os.path.join(top, *path[-1].split("."), artifact, version) for top in repositories
        ]
    else:  # The path does not say where the repository ends and the group begins.
        groups = [".".join(path[-count:]) for count in range(1, min(len(path), _LONGEST_GROUP))]
        cache = os.path.join(gradle_home(), *_GRADLE_FILES)
        folders += [os.path.join(cache, group, artifact, version) for group in groups]
    found = [file for folder in folders for file in _files(folder) if file.endswith("-sources.jar")]
    is_of_tests = name.endswith("-tests.jar")
    return sorted(found, key=lambda file: file.endswith("-test-sources.jar") != is_of_tests)


def _files(folder: str, depth: int = 2) -> Iterator[str]:
    try:
        children = disk.children(folder)
    except (OSError, ValueError):
        return
    for path, child in children:
        if not child.is_dir():
            yield path
        elif depth > 1:
            yield from _files(path, depth - 1)
