"""The files of the local repository."""

import os
import re
from collections.abc import Iterator, Sequence
from typing import Final, NamedTuple
from xml.etree.ElementTree import Element

from classfile.builds.inputs import Inputs
from classfile.builds.maven.versions import in_order
from classfile.builds.maven.xmlfile import parse_xml, text_of, texts_of
from classfile.classpath.errors import SourceError

_SNAPSHOT: Final = "SNAPSHOT"
_TIMESTAMP: Final = r"\d{8}\.\d{6}-\d+"
_FIT_FOR_A_PATH: Final = re.compile(r'(?!\.+$)[^\x00-\x1f\\/:"<>|?*]*')


class Artifact(NamedTuple):
    group: str
    artifact: str
    version: str
    extension: str = "pom"
    classifier: str = ""

    def __str__(self) -> str:
        return f"{self.group}:{self.artifact}:{self.version}"

    @property
    def identity(self) -> tuple[str, ...]:
        """What all its versions share. A classpath has one artifact of each identity."""
        return self.group, self.artifact, self.extension, self.classifier


class Repository:
    def __init__(self, folders: Sequence[str], inputs: Inputs) -> None:
        self._folders = folders
        self._inputs = inputs
        self._files: dict[Artifact, str | None] = {}
        self._versions: dict[tuple[str, str], list[str]] = {}

    def file(self, artifact: Artifact) -> str | None:
        if artifact not in self._files:
            self._files[artifact] = next(self._copies(artifact), None)
        return self._files[artifact]

    def versions(self, group: str, artifact: str) -> list[str]:
        """Those that its metadata lists; with no metadata, those that have a folder."""
        if (group, artifact) not in self._versions:
            lists = self._metadata(group, artifact)
            self._versions[group, artifact] = [
                version for root in lists for version in texts_of(root, "versioning/versions/*")
            ] or [
                name
                for home in self._homes(group, artifact)
                for name in self._inputs.names_in(home)
                if self.file(Artifact(group, artifact, name))
            ]
        return self._versions[group, artifact]

    def newest(self, group: str, artifact: str, word: str) -> str | None:
        """The version that `RELEASE` or `LATEST` stands for."""
        lists = self._metadata(group, artifact)
        lists.sort(key=lambda root: text_of(root, "versioning/lastUpdated") or "", reverse=True)
        named = (text_of(root, f"*/{tag}") for tag in (word.lower(), "release") for root in lists)
        return next(filter(None, named), None)

    def _homes(self, group: str, artifact: str) -> list[str]:
        parts = (*group.split("."), artifact)
        if not all(part and _FIT_FOR_A_PATH.fullmatch(part) for part in parts):
            return []
        return [os.path.join(folder, *parts) for folder in self._folders]

    def _copies(self, wanted: Artifact) -> Iterator[str]:
        if not all(map(_FIT_FOR_A_PATH.fullmatch, wanted)):
            return
        ending = f"{wanted.classifier and '-'}{wanted.classifier}.{wanted.extension}"
        for home in self._homes(wanted.group, wanted.artifact):
            folder = os.path.join(home, re.sub(f"{_TIMESTAMP}$", _SNAPSHOT, wanted.version))
            stem = f"{wanted.artifact}-{wanted.version}"
            if self._inputs.exists(path := os.path.join(folder, stem + ending)):
                yield path
            elif stem.endswith(_SNAPSHOT):
                # Maven copies the build that it chose to the plain name. Other tools do not.
                pattern = re.escape(stem.removesuffix(_SNAPSHOT)) + _TIMESTAMP + re.escape(ending)
                builds = [n for n in self._inputs.names_in(folder) if re.fullmatch(pattern, n)]
                if builds:
                    yield os.path.join(folder, max(builds, key=in_order))

    def _metadata(self, group: str, artifact: str) -> list[Element]:
        roots = []
        for home in self._homes(group, artifact):
            for name in self._inputs.names_in(home):
                if name.startswith("maven-metadata") and name.endswith(".xml"):
                    path = os.path.join(home, name)
                    try:
                        roots.append(parse_xml(self._inputs.read(path), path, "metadata"))
                    except SourceError:
                        continue  # So does Maven.
        return roots
