"""Seeded repositories and reactors, with all that makes Maven Central wilder than Debian's POMs."""

from pathlib import Path
from random import Random

from tools.compare_maven.writing import coordinates, in_repository, pom, use_repository, write, xml

_LIBRARIES = 30
_MODULES = 12
_VERSIONS = ("1.0", "1.2-rc1", "1.2", "1.10", "2.0-SNAPSHOT", "2.0.Final", "2.0-sp1")
_RANGES = ("[1.0,)", "[1.2,2.0]", "(,1.10]", "(1.0,2)", "[1.2]", "(,1.2),[1.10,)")
_ACTIVATIONS: tuple[object, ...] = (
    {"activeByDefault": "true"},
    {"activeByDefault": "true", "jdk": "1.4"},
    *({"jdk": jdk} for jdk in ("[9,)", "(,1.8]", "[1.8,99)", "!1.7", "1.6")),
    *({"os": {"family": family}} for family in ("unix", "windows", "!mac", "Linux")),
    {"os": {"name": "linux", "arch": "!sparc"}},
    *({"property": {"name": name}} for name in ("flag", "!flag", "unset", "!unset", "env.PATH")),
    *({"property": {"name": "flag", "value": value}} for value in ("on", "!on", "off")),
    *({"file": {"exists": path}} for path in ("marker", "${basedir}/marker", "/no/such")),
    {"file": {"missing": "marker"}},
    {"jdk": "[9,)", "property": {"name": "unset"}},
    {},
)

Element = dict[str, object]


class Generator:
    def __init__(self, seed: int, top: Path) -> None:
        self._random = Random(seed)
        self._top = top
        self._repository = top / "repository"
        self._cycles = 0.04 if seed % 3 == 0 else 0.0

    def project(self) -> Path:
        for number in range(3):
            self._parent_or_bom(number)
        for number in range(_LIBRARIES):
            self._library(number)
        return self._reactor()

    def _chance(self, share: float) -> bool:
        return self._random.random() < share

    def _parent_or_bom(self, number: int) -> None:
        imports = [self._import(other) for other in range(number) if self._chance(0.5)]
        managed = self._dependencies(0, 6, managed=True) + imports
        bom = pom(
            f"boms:bom{number}:1",
            packaging="pom",
            properties=self._properties(),
            dependencyManagement={"dependencies": {"dependency": managed}},
        )
        write(in_repository(self._repository, f"boms:bom{number}:1", ".pom"), bom)
        above = coordinates(f"parents:parent{number - 1}:1") if number else None
        content = self._content(_LIBRARIES - 4, 1)
        parent = pom(f"parents:parent{number}:1", packaging="pom", parent=above, **content)
        write(in_repository(self._repository, f"parents:parent{number}:1", ".pom"), parent)

    def _library(self, number: int) -> None:
        for version in _VERSIONS:
            name = f"{_name(number)}:{version}"
            content = self._content(number + 1, 4)
            if number < _LIBRARIES - 4 and self._chance(0.3):
                content["parent"] = coordinates(f"parents:parent{self._random.randrange(3)}:1")
            if number < _LIBRARIES - 1 and self._chance(0.03):
                moved = self._random.choice([_name(number + 1), f"{_name(number)}:1.0"])
                if moved != name:
                    content = {"distributionManagement": {"relocation": coordinates(moved)}}
            write(in_repository(self._repository, name, ".pom"), pom(name, **content))
            for ending in (".jar", "-tests.jar", "-native.jar", ".war", ".zip"):
                write(in_repository(self._repository, name, ending), "")
        versioning = {"release": "2.0-sp1", "versions": {"version": list(_VERSIONS)}}
        home = in_repository(self._repository, name, "").parents[1]
        write(home / "maven-metadata-local.xml", xml(metadata={"versioning": versioning}))

    def _reactor(self) -> Path:
        project = self._top / "project"
        names = [f"module{number}" for number in range(_MODULES)]
        content = self._content(0, 2)
        content["parent"] = coordinates("parents:parent1:1", relativePath="")
        root = pom("app:root:${revision}", packaging="pom", modules={"module": names}, **content)
        write(project / "pom.xml", root)
        for number, name in enumerate(names):
            siblings = [
                coordinates(
                    f"app:{other}:${{project.version}}",
                    type=self._random.choice([None, None, "test-jar"]),
                    scope=self._random.choice([None, None, "test", "provided"]),
                )
                for other in self._random.sample(names[:number], min(number, 2))
                if self._chance(0.5)
            ]
            content = self._content(0, 5, siblings)
            if self._chance(0.2):
                content["build"] = {"directory": "${project.basedir}/out/${project.artifactId}"}
            parent = coordinates("app:root:${revision}")
            write(project / name / "pom.xml", pom(f":{name}", parent=parent, **content))
            for output in ("classes", "test-classes"):
                (project / name / "target" / output).mkdir(parents=True)
                (project / name / "out" / name / output).mkdir(parents=True)
            if self._chance(0.5):
                write(project / name / "marker", "")
        options = ["-Drevision=3.1-SNAPSHOT", "-Dflag=on", "-Dv1=1.10", "-Pp0", "-P!p1"]
        chosen = [options[0], *(option for option in options[1:] if self._chance(0.4))]
        mine = {"id": "mine", "properties": {"v2": "1.2", "flag": "off"}}
        active = {"activeProfile": "mine"} if self._chance(0.4) else None
        use_repository(
            project, self._repository, *chosen, profiles={"profile": mine}, activeProfiles=active
        )
        return project

    def _content(self, first: int, most: int, more: list[Element] | None = None) -> Element:
        """With dependencies on the libraries from number `first` on."""
        managed = self._dependencies(first, 4, managed=True) if self._chance(0.5) else []
        dependencies = self._dependencies(first, most) + (more or [])
        for rule in managed:
            if self._chance(0.3) and rule["version"]:
                dependencies.append({**rule, "version": None, "scope": None, "exclusions": None})
        self._random.shuffle(dependencies)
        if self._chance(0.2):
            managed.append(self._import(self._random.randrange(3)))
        profiles = [
            {
                "id": f"p{number}",
                "activation": self._random.choice(_ACTIVATIONS),
                "properties": {"v0": self._random.choice(_VERSIONS)},
                "dependencies": {"dependency": self._dependencies(first, 2)},
            }
            for number in range(self._random.choice([0, 0, 0, 1, 3]))
        ]
        return {
            "properties": self._properties(),
            "dependencyManagement": {"dependencies": {"dependency": managed}},
            "dependencies": {"dependency": dependencies},
            "profiles": {"profile": profiles},
        }

    def _properties(self) -> Element:
        return {"v0": "${v1}", **{name: self._random.choice(_VERSIONS) for name in ("v1", "v2")}}

    def _import(self, number: int) -> Element:
        return coordinates(f"boms:bom{number}:1", type="pom", scope="import")

    def _dependencies(self, first: int, most: int, managed: bool = False) -> list[Element]:
        first = 0 if self._chance(self._cycles) else first
        numbers = range(first, _LIBRARIES)
        count = min(self._random.randint(0, most), len(numbers))
        return [self._dependency(number, managed) for number in self._random.sample(numbers, count)]

    def _dependency(self, number: int, managed: bool) -> Element:
        choice = self._random.choice
        version = choice(_VERSIONS)
        if self._chance(0.25):
            version = choice([choice(_RANGES), "RELEASE", *(f"${{v{n % 3}}}" for n in range(6))])
        excluded = [
            coordinates(
                choice([_name(self._random.randrange(_LIBRARIES))] * 6 + ["libs.g1:*", "*:*"])
            )
            for _ in range(choice([0, 0, 0, 0, 1, 3]))
        ]
        kind = choice([{}] * 20 + [{"classifier": "native"}] + [{"type": name} for name in _TYPES])
        return coordinates(
            f"{_name(number)}:{version}",
            scope=choice([None] * 7 + ["compile", "runtime", "runtime", "provided", "test"]),
            optional="true" if self._chance(0.05 if managed else 0.1) else None,
            exclusions={"exclusion": excluded} if excluded else None,
            **kind,
        )


_TYPES = ("test-jar", "pom", "war", "zip", "ejb")


def _name(number: int) -> str:
    return f"libs.g{number % 3}:lib{number}"
