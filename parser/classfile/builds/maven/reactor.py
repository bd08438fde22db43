"""A Maven project's modules, and the source sets of each."""

import os
import re

from classfile.builds.inputs import Inputs
from classfile.builds.maven.conflicts import Chosen, Resolution
from classfile.builds.maven.effective import Model, Models
from classfile.builds.maven.environment import read_environment
from classfile.builds.maven.graph import JAR_TYPES, Catalog, Graph, Node
from classfile.builds.maven.lineage import POM, Poms, why_absent
from classfile.builds.maven.pom import COMPILER, Pom
from classfile.builds.maven.repository import Artifact
from classfile.builds.maven.versions import in_range, is_range
from classfile.builds.model import Build, BuildError, Dependency, Rival, SourceSet, release_of
from classfile.classpath.errors import SourceError
from classfile.classpath.jdk import Jdk


def read_maven(folder: str, jdk: Jdk | None, inputs: Inputs) -> Build:
    """The module in `folder` and its modules. Raises BuildError if its own POM cannot be read.

    If a POM further up names it as a module, that one's other modules are its siblings.
    """
    poms = Poms(read_environment(folder, jdk, inputs), inputs)
    try:
        own = poms.at(os.path.join(folder, POM))
    except SourceError as error:
        raise BuildError(str(error)) from None
    top = own
    for above in _poms_above(folder, poms):
        if top.path in _modules(above, Models(poms), []):
            top = above
    # A module's parent may be named after it, so a first round only makes them all known.
    _modules(top, Models(poms), [])
    models = Models(poms)
    _modules(top, models, [])
    faults = list(poms.environment.faults)
    catalog = Catalog(models)
    source_sets: list[SourceSet] = []
    for pom in _modules(own, models, faults).values():
        try:
            source_sets += _Module(pom, catalog).source_sets()
        except SourceError as error:
            faults.append(f"{pom.path}: {error}")
        except RecursionError:
            faults.append(f"{pom.path}: its dependencies or BOMs are nested too deeply")
    return Build("Maven", folder, tuple(source_sets), tuple(faults))


def _poms_above(folder: str, poms: Poms) -> list[Pom]:
    found = []
    while folder != (folder := os.path.dirname(folder)):
        try:
            found.append(poms.at(os.path.join(folder, POM)))
        except SourceError:
            continue
    return found


def _modules(top: Pom, models: Models, faults: list[str]) -> dict[str, Pom]:
    """It and all below it by their paths, each once even if they name one another."""
    found: dict[str, Pom] = {}
    seen: set[str] = set()
    pending = [top.path]
    while pending:
        try:
            pom = models.poms.at(pending.pop())
        except SourceError as error:
            faults.append(str(error))
            continue
        if (real := os.path.realpath(pom.path)) not in seen:
            seen.add(real)
            found[pom.path] = pom
            names = reversed(models.add_module(pom))
            pending += [os.path.join(os.path.dirname(pom.path), name) for name in names]
    return found


class _Module:
    def __init__(self, pom: Pom, catalog: Catalog) -> None:
        self._catalog = catalog
        self._models = catalog.models
        self._inputs = catalog.models.poms.inputs
        self._pom = pom
        self._model = self._models.of_module(pom)
        self._name = str(self._model.artifact)

    def source_sets(self) -> list[SourceSet]:
        model, folder = self._model, os.path.dirname(self._pom.path)
        main, test = (self._path(self._pom, name) for name in ("output", "testOutput"))
        if model.field("packaging") == "pom" and not any(map(self._inputs.exists, (main, test))):
            return []
        if not model.artifact.artifact and not model.dependencies:
            return []  # A mere marker, which says nothing of what the classes need.
        resolution = Resolution(Graph(model, self._catalog).root)
        chosen = resolution.classpath()
        gaps = dict.fromkeys(resolution.gaps, "compile")
        dependencies = []
        for each in chosen:
            own_gaps = list(each.node.branch.gaps)
            if each.node.request.type in JAR_TYPES:
                try:
                    dependencies.append(self._dependency(each))
                except SourceError as error:
                    own_gaps.append(f"{each.node.artifact} ({error})")
            gaps |= {gap: each.scope for gap in own_gaps if gaps.get(gap, "test") == "test"}
        return [
            SourceSet(
                self._name,
                "main",
                folder,
                (main,),
                tuple(each for each in dependencies if each.scope != "test"),
                _release(model, "default-compile", ("release", "target")),
                tuple(gap for gap, scope in gaps.items() if scope != "test"),
            ),
            SourceSet(
                self._name,
                "test",
                folder,
                (test,),
                (Dependency(main, self._name), *dependencies),
                _release(
                    model, "default-testCompile", ("testRelease", "release", "testTarget", "target")
                ),
                tuple(gaps),
            ),
        ]

    def _dependency(self, chosen: Chosen) -> Dependency:
        winner = chosen.node.artifact
        rivals: dict[Rival, None] = {}
        for node, via in chosen.rivals:
            asked = node.asked
            if asked and asked != winner.version and not in_range(winner.version, asked):
                lost = None if is_range(asked) else node.artifact._replace(version=asked)
                path = lost and self._models.poms.repository.file(lost)
                rivals[Rival(asked, self._via(via), path or "")] = None
        path = self._file(chosen.node)
        return Dependency(path, str(winner), self._via(chosen.via), chosen.scope, tuple(rivals))

    def _via(self, nodes: tuple[Node, ...]) -> tuple[str, ...]:
        return self._name, *(str(node.artifact) for node in nodes)

    def _file(self, node: Node) -> str:
        """Raises SourceError, which says why there is none."""
        artifact, path = node.artifact, node.request.system_path
        if path:
            if not self._inputs.exists(path):
                raise SourceError(f"its systemPath {path} does not exist")
            return os.path.abspath(path)
        sibling = self._models.modules.get(Artifact(*artifact[:3]))
        installed = self._models.poms.repository.file
        if sibling is None or (sibling is self._pom and installed(artifact)):
            if found := installed(artifact):
                return found
            raise SourceError(why_absent(artifact))
        if artifact.classifier not in ("", "tests"):
            name = self._models.of_module(sibling).field("build.finalName")
            path = os.path.join(self._path(sibling, ""), f"{name}-{artifact.classifier}.jar")
        else:
            path = self._path(sibling, "testOutput" if artifact.classifier else "output")
        if self._inputs.exists(path):
            return path
        if found := installed(artifact):
            return found
        sources = os.path.dirname(
            self._path(sibling, "testSource" if artifact.classifier else "source")
        )
        if artifact.classifier or self._inputs.exists(sources):
            raise SourceError("a module that is not built yet")
        return path  # It has no code of its own.

    def _path(self, pom: Pom, kind: str) -> str:
        """One of a module's folders: `output` stands for `build.outputDirectory`."""
        model = self._models.of_module(pom)
        value = model.field(f"build.{kind}Directory" if kind else "build.directory")
        folder = os.path.dirname(pom.path)
        path = os.path.normpath(os.path.join(folder, value.replace("\\", "/")))
        if not self._inputs.is_allowed(path):
            raise SourceError(f"{path} is on another host")
        return path


def _release(model: Model, execution: str, options: tuple[str, ...]) -> int:
    """The compiler plugin's configuration comes before the property that is its default."""
    for option in options:
        places = [
            f"{section}.{each}" for each in (execution, "") for section in ("used", "managed")
        ]
        values = [model.field(f"{COMPILER}.{place}.{option}") for place in places]
        for value in (*values, model.expand(f"${{maven.compiler.{option}}}")):
            if re.fullmatch(r"[0-9.]+", value):
                return release_of(value)
    return 0
