"""Finding POMs and their parents, and what each inherits."""

import os
from typing import Final, NamedTuple

from classfile.builds.inputs import Inputs
from classfile.builds.maven.environment import Environment
from classfile.builds.maven.expressions import Expander
from classfile.builds.maven.pom import Content, Pom, parse_pom
from classfile.builds.maven.profiles import Circumstances, active_profiles
from classfile.builds.maven.repository import Artifact, Repository
from classfile.builds.maven.versions import in_order, in_range, is_range
from classfile.classpath import disk
from classfile.classpath.errors import SourceError

POM: Final = "pom.xml"
_MAX_PARENTS: Final = 100


class Lineage(NamedTuple):
    content: Content
    gaps: tuple[str, ...]


class Poms:
    """Reads each POM once."""

    def __init__(self, environment: Environment, inputs: Inputs) -> None:
        self.environment = environment
        self.inputs = inputs
        self.repository = Repository(environment.repositories, inputs)
        self.in_reactor: dict[str, dict[str, Pom]] = {}
        """By artifactId, and then by path."""
        self._read: dict[str, Pom | SourceError] = {}
        self._properties = environment.system | environment.user

    def at(self, path: str) -> Pom:
        """The POM in a file, or in a folder's `pom.xml`. Raises SourceError."""
        path = os.path.normpath(path.replace("\\", "/") if not self.inputs.exists(path) else path)
        if self.inputs.is_allowed(path) and disk.is_folder(path):
            path = os.path.join(path, POM)
        if path not in self._read:
            try:
                self._read[path] = parse_pom(self.inputs.read(path), path)
            except SourceError as error:
                self._read[path] = error
        pom = self._read[path]
        if isinstance(pom, SourceError):
            raise pom.with_traceback(None)
        return pom

    def in_repository(self, artifact: Artifact) -> Pom:
        path = self.repository.file(artifact)
        if path is None:
            raise SourceError(why_absent(artifact))
        return self.at(path)

    def lineage(self, pom: Pom, is_module: bool) -> Lineage:
        """A module's profiles see its folder and the user's choices; those of a library do not."""
        environment = self.environment
        now = Circumstances(self._properties, self.inputs)
        if is_module:
            packaging = {"packaging": pom.content.fields.get("packaging", "jar")}
            properties = environment.system | packaging | environment.from_settings
            folder = os.path.dirname(pom.path)
            now = Circumstances(
                properties | environment.user, self.inputs, environment.chosen, folder
            )
        contents = [_with_profiles(pom, now)]
        if is_module:
            contents[0] = contents[0].with_profile(
                Content({}, environment.from_settings, [], [], [])
            )
        seen, gaps, local = {pom.path}, [], is_module
        while fields := _parent_fields(pom):
            wanted = Artifact(
                *(fields.get(name, "") for name in ("groupId", "artifactId", "version"))
            )
            try:
                pom, local = self._parent(pom, wanted, fields.get("relativePath", ".."), local)
                if pom.path in seen or len(seen) > _MAX_PARENTS:
                    raise SourceError("the parents form a cycle")
            except SourceError as error:
                gaps.append(f"the parent {wanted} ({error})")
                break
            seen.add(pom.path)
            contents.append(_with_profiles(pom, now))
        content = contents.pop()
        while contents:
            content = contents.pop().under(content)
        return Lineage(content, tuple(gaps))

    def _parent(self, child: Pom, wanted: Artifact, relative: str, local: bool) -> tuple[Pom, bool]:
        """With whether it is one of the project's files, and so may have its parent beside it."""
        candidates = list(self.in_reactor.get(wanted.artifact, {}).values())
        unreadable = None
        if local and relative:
            path = os.path.normpath(os.path.join(os.path.dirname(child.path), relative))
            try:
                candidates.insert(0, self.at(path))
            except SourceError as error:
                unreadable = error if self.inputs.exists(os.path.join(path, POM)) else None
        for candidate in candidates:
            if self._is(candidate, wanted):
                return candidate, True
        version = Expander((child.content.properties | self._properties).get)(wanted.version)
        if is_range(version):
            known = self.repository.versions(wanted.group, wanted.artifact)
            version = max((v for v in known if in_range(v, version)), key=in_order, default=version)
        try:
            return self.in_repository(wanted._replace(version=version)), False
        except SourceError as error:
            raise unreadable or error from None

    def _is(self, pom: Pom, wanted: Artifact) -> bool:
        if not wanted.artifact:  # Since Maven 4, the place alone may name the parent.
            return True
        if (pom.coordinate("groupId"), pom.content.fields.get("artifactId")) != wanted[:2]:
            return False
        expand = Expander((pom.content.properties | self.environment.user).get)
        version, asked = expand(pom.coordinate("version")), expand(wanted.version)
        return asked in ("", version) or (is_range(asked) and in_range(version, asked))


def why_absent(artifact: Artifact) -> str:
    if "${" in "".join(artifact):
        return "a property in it has no value"
    return "not in the local repository" if artifact.version else "it has no version"


def _parent_fields(pom: Pom) -> dict[str, str]:
    fields = pom.content.fields.items()
    return {name[len("parent.") :]: text for name, text in fields if name.startswith("parent.")}


def _with_profiles(pom: Pom, now: Circumstances) -> Content:
    content = pom.content
    for profile in active_profiles(pom.profiles, pom.content.properties, now):
        content = content.with_profile(profile.content)
    return content
