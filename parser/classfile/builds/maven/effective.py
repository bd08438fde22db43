"""A POM with all that its profiles, parents, properties and BOMs add to it."""

import os
from collections.abc import Iterable, Mapping
from typing import Final, NamedTuple

from classfile.builds.maven.expressions import Expander
from classfile.builds.maven.lineage import Lineage, Poms
from classfile.builds.maven.pom import Content, Declared, Pom
from classfile.builds.maven.repository import Artifact
from classfile.classpath.errors import SourceError

_SUPER_POM: Final = {
    "packaging": "jar",
    "build.directory": "${project.basedir}/target",
    "build.outputDirectory": "${project.build.directory}/classes",
    "build.testOutputDirectory": "${project.build.directory}/test-classes",
    "build.sourceDirectory": "${project.basedir}/src/main/java",
    "build.testSourceDirectory": "${project.basedir}/src/test/java",
    "build.finalName": "${project.artifactId}-${project.version}",
}


class Model(NamedTuple):
    artifact: Artifact
    dependencies: list[Declared]
    managed: list[Declared]
    expand: Expander
    """Gives any other value, such as `${project.build.directory}`."""
    fields: Mapping[str, str]
    gaps: tuple[str, ...]
    """The parents and BOMs that could not be read, each as `name (why)`."""
    has_its_parents: bool

    def field(self, name: str) -> str:
        return self.expand(self.fields.get(name, ""))


class Models:
    """Builds each model once."""

    def __init__(self, poms: Poms) -> None:
        self.poms = poms
        self.modules: dict[Artifact, Pom] = {}
        """The reactor's own, which take the place of those in the repository."""
        self._built: dict[tuple[str, bool], Model | None] = {}

    def add_module(self, pom: Pom) -> list[str]:
        """Make it part of the reactor, and give the modules that it names."""
        self.poms.in_reactor.setdefault(pom.content.fields.get("artifactId", ""), {})[pom.path] = (
            pom
        )
        lineage = self.poms.lineage(pom, is_module=True)
        expand = self._expander(lineage.content, os.path.dirname(pom.path), True)
        self.modules.setdefault(_coordinates(lineage.content, expand), pom)
        return [expand(name) for name in lineage.content.modules]

    def named(self, artifact: Artifact, *, for_module: bool = False) -> Model:
        """Raises SourceError, which says why there is none."""
        wanted = Artifact(*artifact[:3])
        if wanted in self.modules:
            return self.of_module(self.modules[wanted])
        return self._of(self.poms.in_repository(wanted), None, for_module)

    def of_module(self, pom: Pom) -> Model:
        return self._of(pom, os.path.dirname(pom.path), True)

    def _of(self, pom: Pom, folder: str | None, is_users: bool) -> Model:
        """`-D` overrides the properties of the user's modules and of the BOMs that they import."""
        key = pom.path, is_users
        if key not in self._built:
            self._built[key] = None
            self._built[key] = self._build(self.poms.lineage(pom, bool(folder)), folder, is_users)
        model = self._built[key]
        if model is None:
            raise SourceError("the BOMs import one another in a cycle")
        return model

    def _build(self, lineage: Lineage, folder: str | None, is_users: bool) -> Model:
        content = lineage.content
        expand = self._expander(content, folder, is_users)
        gaps = list(lineage.gaps)
        managed = [_expanded(each, expand) for each in content.managed]
        managed = self._with_imports(managed, gaps, is_users)
        dependencies = _under([_expanded(each, expand) for each in content.dependencies], managed)
        fields = _SUPER_POM | content.fields
        artifact = _coordinates(content, expand)
        return Model(artifact, dependencies, managed, expand, fields, (*gaps,), not lineage.gaps)

    def _with_imports(
        self, managed: list[Declared], gaps: list[str], is_users: bool
    ) -> list[Declared]:
        """What a POM manages itself comes first, and then each BOM's in turn."""
        boms = [each for each in managed if (each.type, each.scope) == ("pom", "import")]
        if not boms:
            return managed
        merged = {each.key: each for each in managed if each not in boms}
        for declared in boms:
            bom = Artifact(declared.group, declared.artifact, declared.version or "")
            try:
                model = self.named(bom, for_module=is_users)
            except SourceError as error:
                gaps.append(f"the BOM {bom} ({error})")
                continue
            gaps += [gap for gap in model.gaps if gap not in gaps]
            for each in model.managed:
                merged.setdefault(each.key, each)
        return list(merged.values())

    def _expander(self, content: Content, folder: str | None, is_users: bool) -> Expander:
        environment = self.poms.environment
        fields = _SUPER_POM | content.fields
        user = environment.user if is_users else {}
        sources = (user, content.properties, environment.user, environment.system)

        def value_of(name: str) -> str | None:
            prefix, _, rest = name.partition(".")
            field = rest if prefix in ("project", "pom") else None
            if folder and "basedir" in (name, field):
                return folder
            if folder and field == "rootDirectory":
                return environment.system["maven.multiModuleProjectDirectory"]
            if field in fields:
                return fields[field]
            found = next((source[name] for source in sources if name in source), None)
            return (
                environment.system.get(f"env.{name}", fields.get(name)) if found is None else found
            )

        return Expander(value_of)


def _coordinates(content: Content, expand: Expander) -> Artifact:
    group, artifact, version = (
        expand(content.fields.get(name) or content.fields.get(f"parent.{name}", ""))
        for name in ("groupId", "artifactId", "version")
    )
    return Artifact(group, artifact, version)


def _expanded(declared: Declared, expand: Expander) -> Declared:
    group, artifact, kind, classifier, version, scope, path, optional, exclusions = declared
    return Declared(
        expand(group),
        expand(artifact),
        expand(kind),
        classifier and expand(classifier),
        version and expand(version),
        scope and expand(scope),
        path and expand(path),
        optional and expand(optional),
        exclusions and tuple((expand(one), expand(other)) for one, other in exclusions),
    )


def _under(dependencies: list[Declared], managed: Iterable[Declared]) -> list[Declared]:
    """Management fills in what a dependency leaves open, apart from whether it is optional."""
    places = {declared.key: place for place, declared in enumerate(dependencies)}
    for rule in managed if dependencies else ():
        place = places.get(rule.key)
        if place is not None:
            own = dependencies[place]
            dependencies[place] = own._replace(
                version=rule.version if own.version is None else own.version,
                scope=rule.scope if own.scope is None else own.scope,
                system_path=own.system_path or rule.system_path,
                exclusions=own.exclusions or rule.exclusions,
            )
    return dependencies
