"""Every version that a module asks for, directly or not, before any conflict is settled."""

from collections.abc import Iterable
from typing import Final, NamedTuple

from classfile.builds.maven.effective import Model, Models
from classfile.builds.maven.lineage import why_absent
from classfile.builds.maven.pom import Declared
from classfile.builds.maven.repository import Artifact
from classfile.builds.maven.versions import in_order, in_range, is_range
from classfile.classpath.errors import SourceError

# The types that are jars under another name, each with its usual classifier.
JAR_TYPES: Final = {"test-jar": "tests", "ejb-client": "client", "javadoc": "javadoc"}
JAR_TYPES.update(dict.fromkeys(("jar", "ejb", "maven-plugin", "bundle"), ""))
JAR_TYPES.update(dict.fromkeys(("classpath-jar", "modular-jar", "fatjar"), ""))
_SELF_CONTAINED: Final = ("war", "ear", "rar", "par", "fatjar")
_RELOCATION: Final = "distributionManagement.relocation."
_NEWEST: Final = ("RELEASE", "LATEST")
_MAX_DEPTH: Final = 200
_MAX_NODES: Final = 500_000

Exclusions = frozenset[tuple[str, str]]


class Request(NamedTuple):
    """A dependency in the resolver's terms. The version may be a range."""

    artifact: Artifact
    type: str
    scope: str
    optional: bool
    system_path: str
    exclusions: Exclusions

    @property
    def passes_on(self) -> bool:
        """Whether those get it too who depend on the one that declares it."""
        return not self.optional and self.scope not in ("test", "provided")


class Branch:
    """What one artifact depends on. Nodes that would have equal branches share one."""

    __slots__ = ("gaps", "nodes")

    def __init__(self, gaps: Iterable[str] = ()) -> None:
        self.nodes: list[Node] = []
        self.gaps = list(gaps)


class Node:
    __slots__ = ("aliases", "artifact", "asked", "branch", "request", "scope_is_managed")

    def __init__(self, request: Request, artifact: Artifact, asked: str, managed: bool) -> None:
        self.request = request
        self.artifact = artifact
        self.asked = asked
        """The version as it was declared, before management."""
        self.scope_is_managed = managed
        self.aliases: tuple[Artifact, ...] = ()
        """What it was relocated from."""
        self.branch = Branch()

    @property
    def version(self) -> str:
        """For ranges and rivals. Maven compares `RELEASE` as a word, not as what it stands for."""
        written = self.request.artifact.version
        return written if written in _NEWEST else self.artifact.version


class _Description(NamedTuple):
    artifact: Artifact
    aliases: tuple[Artifact, ...] = ()
    requests: tuple[Request, ...] = ()
    """Only those that pass on."""
    gaps: tuple[str, ...] = ()


class Catalog:
    """What each artifact's POM says, which is the same for all modules."""

    def __init__(self, models: Models) -> None:
        self.models = models
        self._described: dict[Artifact, _Description] = {}

    def request(self, declared: Declared) -> Request:
        extension = "jar" if declared.type in (*JAR_TYPES, "java-source") else declared.type
        usual = "sources" if declared.type == "java-source" else JAR_TYPES.get(declared.type, "")
        artifact = Artifact(
            *declared[:2], declared.version or "", extension, declared.classifier or usual
        )
        optional = (declared.optional or "").lower() == "true"
        scope, path = declared.scope or "", declared.system_path or ""
        return Request(
            artifact, declared.type, scope, optional, path, frozenset(declared.exclusions)
        )

    def requests(self, model: Model) -> list[Request]:
        requests = map(self.request, model.dependencies)
        return [each if each.scope else each._replace(scope="compile") for each in requests]

    def versions(self, wanted: Artifact) -> list[str]:
        """What its version may stand for, the lowest first."""
        repository = self.models.poms.repository
        if wanted.version in _NEWEST:
            return [repository.newest(*wanted[:3]) or wanted.version]
        if wanted.version and not is_range(wanted.version):
            return [wanted.version]
        known = [module.version for module in self.models.modules if module[:2] == wanted[:2]]
        if not wanted.version:  # Since Maven 4, a sibling needs none.
            return known[:1]
        known += repository.versions(*wanted[:2])
        return sorted({each for each in known if in_range(each, wanted.version)}, key=in_order)

    def describe(self, artifact: Artifact) -> _Description:
        if artifact not in self._described:
            self._described[artifact] = self._describe(artifact)
        return self._described[artifact]

    def _describe(self, artifact: Artifact) -> _Description:
        aliases: list[Artifact] = []
        while True:
            try:
                model = self.models.named(artifact)
            except SourceError as error:
                return _Description(artifact, (*aliases,), (), (f"{artifact} ({error})",))
            moved = [
                model.field(_RELOCATION + name) for name in ("groupId", "artifactId", "version")
            ]
            target = Artifact(*(new or old for new, old in zip(moved, artifact, strict=False)))
            if target[:3] == artifact[:3]:
                break
            aliases.append(artifact)
            artifact = Artifact(*target[:3], *artifact[3:])
            if artifact in aliases:
                return _Description(aliases[0], gaps=(f"{artifact} (relocated in a cycle)",))
        requests = self.requests(model)
        if Artifact(*artifact[:3]) not in self.models.modules and model.has_its_parents:
            unnamed = [
                f"{artifact} (it needs {each.artifact}: {why_absent(each.artifact)})"
                for each in requests
                if not all(each.artifact[:3]) or "${" in "".join(each.artifact[:2])
            ]
            # Maven takes such a POM for invalid, and goes on without any of its dependencies.
            if flaws := model.gaps or unnamed[:1]:
                return _Description(artifact, (*aliases,), (), (*flaws,))
        passed_on = [request for request in requests if request.passes_on]
        return _Description(artifact, (*aliases,), (*passed_on,), model.gaps)


class Graph:
    """Depth first, as Maven collects: the order decides between versions that are equally near."""

    def __init__(self, model: Model, catalog: Catalog) -> None:
        self._catalog = catalog
        self._managed: dict[tuple[str, ...], Request] = {}
        for rule in map(catalog.request, model.managed):
            first = self._managed.setdefault(rule.artifact.identity, rule)
            if first is not rule:
                self._managed[rule.artifact.identity] = _filled(first, rule)
        self._branches: dict[tuple[Artifact, Exclusions], Branch] = {}
        self._path: dict[tuple[str, ...], Branch] = {}
        self._room = _MAX_NODES
        self.root = Branch(model.gaps)
        for request in catalog.requests(model):
            self._add(self.root, request, frozenset())

    def _add(
        self,
        parent: Branch,
        request: Request,
        excluded: Exclusions,
        aliases: tuple[Artifact, ...] = (),
    ) -> None:
        group, name, asked = request.artifact[:3]
        if excluded and not excluded.isdisjoint(
            ((group, name), (group, "*"), ("*", name), ("*", "*"))
        ):
            return
        if aliases and parent is not self.root and not request.passes_on:
            return  # Management has made it so, and a relocated dependency is weighed anew.
        rule = self._managed.get(request.artifact.identity)
        scope_is_managed = False
        if rule is not None:
            request = request._replace(exclusions=request.exclusions | rule.exclusions)
            if parent is not self.root:
                # Management would undo a relocation to another version of the same artifact.
                keeps_version = bool(aliases) and aliases[0][:2] == (group, name)
                request, scope_is_managed = _managed(request, rule, keeps_version), bool(rule.scope)
        versions = self._catalog.versions(request.artifact)
        if not versions:
            parent.gaps.append(f"{request.artifact} ({why_absent(request.artifact)})")
        for version in versions:
            self._room -= 1
            if self._room < 0:
                raise SourceError(f"it has more than {_MAX_NODES:,} dependencies, counted by path")
            artifact = request.artifact._replace(version=version)
            said = (
                _Description(artifact) if request.system_path else self._catalog.describe(artifact)
            )
            above = self._path.get(said.artifact.identity)
            if said.aliases and above is None and said.artifact not in aliases:
                moved = request._replace(artifact=said.artifact)
                self._add(parent, moved, excluded, said.aliases + aliases)
                return
            node = Node(request, said.artifact, asked, scope_is_managed)
            node.aliases = aliases
            parent.nodes.append(node)
            if above is not None:
                node.branch = above
            elif request.type not in _SELF_CONTAINED:
                self._branch_out(node, said, excluded | request.exclusions)

    def _branch_out(self, node: Node, said: _Description, excluded: Exclusions) -> None:
        node.branch = self._branches.setdefault((node.artifact, excluded), fresh := node.branch)
        if node.branch is fresh:
            if len(self._path) >= _MAX_DEPTH:
                raise SourceError(f"its dependencies are nested more than {_MAX_DEPTH} deep")
            fresh.gaps += said.gaps
            self._path[node.artifact.identity] = fresh
            for request in said.requests:
                self._add(fresh, request, excluded)
            del self._path[node.artifact.identity]


def _filled(first: Request, second: Request) -> Request:
    """Of two rules for one artifact, the first to say a thing counts."""
    return first._replace(
        artifact=first.artifact if first.artifact.version else second.artifact,
        scope=first.scope or second.scope,
        system_path=first.system_path or second.system_path,
        exclusions=first.exclusions | second.exclusions,
    )


def _managed(request: Request, rule: Request, keeps_version: bool) -> Request:
    """The module's management overrides what its dependencies declare."""
    scope = rule.scope or request.scope
    return request._replace(
        artifact=request.artifact if keeps_version or not rule.artifact.version else rule.artifact,
        scope=scope,
        optional=rule.optional,
        system_path=(rule.system_path or request.system_path) if scope == "system" else "",
    )
