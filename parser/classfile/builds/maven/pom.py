"""One POM as it is written: only what bears on a classpath, and nothing inherited or expanded."""

from typing import Final, NamedTuple
from xml.etree.ElementTree import Element

from classfile.builds.maven.xmlfile import parse_xml, text_of, texts_of

COMPILER: Final = "maven-compiler-plugin"
_FIELDS: Final = ("groupId", "artifactId", "version", "packaging", "name")
_FIELD_GROUPS: Final = ("parent", "prerequisites", "distributionManagement/relocation", "build")
_COMPILER_OPTIONS: Final = ("release", "target", "testRelease", "testTarget")


class Declared(NamedTuple):
    """A `<dependency>`. What is None was not written, and may be filled in by management."""

    group: str
    artifact: str
    type: str
    classifier: str | None
    version: str | None
    scope: str | None
    system_path: str | None
    optional: str | None
    exclusions: tuple[tuple[str, str], ...]

    @property
    def key(self) -> tuple[object, ...]:
        return self[:4]


class Content(NamedTuple):
    """What a POM, and also each of its profiles, may hold."""

    fields: dict[str, str]
    """By the name that follows `project.` in an expression, such as `build.directory`."""
    properties: dict[str, str]
    dependencies: list[Declared]
    managed: list[Declared]
    modules: list[str]

    def with_profile(self, profile: "Content") -> "Content":
        return Content(
            self.fields | profile.fields,
            self.properties | profile.properties,
            _merged(self.dependencies, profile.dependencies, replace=True),
            _merged(self.managed, profile.managed, replace=True),
            self.modules + profile.modules,
        )

    def under(self, parent: "Content") -> "Content":
        """With what it inherits. A POM's own dependencies come before its parent's."""
        inherited = {name: value for name, value in parent.fields.items() if _is_inherited(name)}
        return Content(
            inherited | self.fields,
            parent.properties | self.properties,
            _merged(self.dependencies, parent.dependencies, replace=False),
            _merged(self.managed, parent.managed, replace=False),
            self.modules,
        )


class Profile(NamedTuple):
    id: str
    activation: Element | None
    content: Content


class Pom(NamedTuple):
    path: str
    content: Content
    profiles: list[Profile]

    def coordinate(self, name: str) -> str:
        """`groupId` or `version`, which the parent's stands in for."""
        fields = self.content.fields
        return fields.get(name) or fields.get(f"parent.{name}", "")


def parse_pom(data: bytes, path: str) -> Pom:
    """Raises SourceError."""
    root = parse_xml(data, path, "project")
    content = _content(root)
    # Of two declarations of one dependency, the later takes the place of the earlier.
    unique = list({declared.key: declared for declared in content.dependencies}.values())
    return Pom(path, content._replace(dependencies=unique), profiles_in(root))


def profiles_in(root: Element) -> list[Profile]:
    return [
        Profile(text_of(profile, "id") or "default", profile.find("activation"), _content(profile))
        for profile in root.iterfind("profiles/profile")
    ]


def _content(element: Element) -> Content:
    fields = {name: text for name in _FIELDS if (text := text_of(element, name)) is not None}
    for group in _FIELD_GROUPS:
        prefix = group.replace("/", ".")
        fields |= {f"{prefix}.{name}": text for name, text in _leaves(element.find(group)).items()}
    return Content(
        fields | _compiler_fields(element),
        _leaves(element.find("properties")),
        [_declared(each) for each in element.iterfind("dependencies/dependency")],
        [_declared(each) for each in element.iterfind("dependencyManagement/*/dependency")],
        texts_of(element, "modules/module") + texts_of(element, "subprojects/subproject"),
    )


def _leaves(element: Element | None) -> dict[str, str]:
    children = () if element is None else element
    return {child.tag: (child.text or "").strip() for child in children if not len(child)}


def _declared(element: Element) -> Declared:
    written = _leaves(element).get
    exclusions = [
        (text_of(each, "groupId") or "", text_of(each, "artifactId") or "")
        for each in element.iterfind("exclusions/exclusion")
    ]
    return Declared(
        written("groupId", ""),
        written("artifactId", ""),
        written("type") or "jar",
        written("classifier"),
        written("version"),
        written("scope"),
        written("systemPath"),
        written("optional"),
        tuple(exclusions),
    )


def _compiler_fields(element: Element) -> dict[str, str]:
    """The compiler's options, as `maven-compiler-plugin.SECTION.EXECUTION.OPTION`."""
    fields = {}
    for section, path in (("used", "build/plugins"), ("managed", "build/pluginManagement/plugins")):
        for plugin in element.iterfind(f"{path}/plugin"):
            if text_of(plugin, "artifactId") != COMPILER:
                continue
            for place in (plugin, *plugin.iterfind("executions/execution")):
                execution = "" if place is plugin else text_of(place, "id") or "default"
                for option in _COMPILER_OPTIONS:
                    if value := text_of(place, f"configuration/{option}"):
                        fields[f"{COMPILER}.{section}.{execution}.{option}"] = value
    return fields


def _is_inherited(field: str) -> bool:
    return field in ("groupId", "version") or field.startswith(("build.", COMPILER))


def _merged(first: list[Declared], second: list[Declared], *, replace: bool) -> list[Declared]:
    if not second:
        return first
    merged = {declared.key: declared for declared in first}
    for declared in second:
        if replace or declared.key not in merged:
            merged[declared.key] = declared
    return list(merged.values())
