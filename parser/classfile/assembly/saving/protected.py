"""The places that are never written: other programs trust what they put there."""

import os
import re
from pathlib import PurePath
from typing import Final

from classfile.assembly.saving.refusal import RefusedError
from classfile.classpath.jdk import jdk_at

_CACHES: Final = {
    "Maven's repository": r"\.m2/(repository|wrapper)|usr/share/maven-repo",
    "Gradle's cache": r"\.gradle/(caches|wrapper)|caches/(modules|jars|transforms)-\d+",
    "Ivy's cache": r"\.ivy2[.\d]*/(cache|jars|local)|\.groovy/grapes",
    "Coursier's cache": r"\.?coursier/(cache|v1|arc)",
    "sbt's cache": r"\.sbt/boot",
}
_MOVED_CACHES: Final = {"GRADLE_USER_HOME": "Gradle's cache", "COURSIER_CACHE": "Coursier's cache"}
_MAVEN_MARKS: Final = ("_remote.repositories", "_maven.repositories")
"""Maven leaves one beside each artifact, wherever its settings have put the repository."""


def refuse_if_protected(*paths: str) -> None:
    """A link may lead into such a place, and such a place may itself be a link."""
    spellings = (os.path.realpath, os.path.abspath)
    folders = {os.path.dirname(spelled(path)): path for path in paths for spelled in spellings}
    for folder, path in folders.items():
        keeper = _keeper(PurePath(folder))
        if keeper is not None:
            raise RefusedError("protected", f"{path}: lies in {keeper}, which is never written")


def _keeper(folder: PurePath) -> str | None:
    for keeper, pattern in _CACHES.items():
        if re.search(f"/({pattern})/", folder.as_posix() + "/", re.IGNORECASE):
            return keeper
    for variable, keeper in _MOVED_CACHES.items():
        home = os.environ.get(variable)
        if home and folder.is_relative_to(os.path.realpath(home)):
            return keeper
    if any(os.path.isfile(folder / mark) for mark in _MAVEN_MARKS):
        return "a Maven repository"
    for above in (folder, *folder.parents):
        jdk = jdk_at(str(above)) if os.path.isdir(above / "lib") else None
        if jdk is not None and folder.is_relative_to(jdk.home):
            return f"the JDK at {jdk.home}"
    return None
