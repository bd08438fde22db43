"""A program while it is being made, and the files and command that it comes to."""

import random
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from tools.programs.declarations import Code, Type
from tools.programs.libraries import MAIN, Libraries
from tools.programs.zips import Entry, Zip

MANIFEST = "META-INF/MANIFEST.MF"


class Program(NamedTuple):
    """Paths are relative to the program's folder."""

    files: dict[str, bytes]
    classpath: list[str]
    module_path: list[str]
    add_exports: list[str]
    launch: list[str]
    """The rest of `java`'s arguments."""
    application: str
    places: list[str]
    """Every jar and folder, where the program initialises all of their classes; otherwise none."""
    on_installed_jdk: bool
    traits: list[str]


@dataclass
class Jar:
    path: str
    """A folder, unless it ends in `.jar`."""
    types: list[Type]
    files: list[tuple[str, bytes]] = field(default_factory=list)
    attributes: dict[str, str] = field(default_factory=dict)
    sections: str = ""
    manifest_name: str = MANIFEST
    respell: Callable[[bytes], bytes] = bytes
    """Changes the manifest's text."""
    repack: Callable[[Zip], Zip] | None = None

    def written(self) -> dict[str, bytes]:
        lines = [f"{name}: {value}" for name, value in self.attributes.items()]
        text = "\r\n".join(["Manifest-Version: 1.0", *lines, "", self.sections])
        files = [(self.manifest_name, self.respell(text.encode()))]
        files += [(f"{kind.name}.class", bytes(kind)) for kind in self.types] + self.files
        if not self.path.endswith(".jar"):
            return {f"{self.path}/{name}": data for name, data in files}
        archive = Zip([Entry(name.encode(), data) for name, data in files])
        return {self.path: bytes(self.repack(archive) if self.repack else archive)}


class Draft:
    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        libraries = Libraries(rng)
        self.known = libraries.known
        self.main = libraries.app[-1]
        self.app = Jar("app.jar", libraries.app)
        self.mid = Jar("lib/mid-1.0.jar", libraries.mid)
        self.base = Jar("lib/base-1.0.jar", libraries.base)
        self.jars = [self.app, self.mid, self.base]
        """In the order of the search."""
        self.classpath: list[str] | None = None
        """Where it is not simply the jars."""
        self.module_path: list[str] = []
        self.add_exports: list[str] = []
        self.options: list[str] = []
        self.files: dict[str, bytes] = {}
        self.launch: Literal["class", "jar", "module"] = "class"
        self.loads_all = False
        self.on_installed_jdk = False
        self.traits: list[str] = []

    def run_too(self, *code: str) -> None:
        """Add to the start of `main`."""
        lines: Code = [*code]
        self.main.members[0].code[:0] = lines

    def pick(self, topic: str, *options: str) -> str:
        """One of the options, which becomes a trait of the program."""
        chosen = self.rng.choice(options)
        self.traits.append(f"{topic}: {chosen}")
        return chosen

    def library(self) -> Jar:
        return self.rng.choice([self.base, self.base, self.mid])

    def finished(self) -> Program:
        files = dict(self.files)
        for jar in self.jars:
            files.update(jar.written())
        launch = {
            "class": [MAIN.replace("/", ".")],
            "jar": ["-jar", self.app.path],
            "module": ["-m", f"app/{MAIN.replace('/', '.')}"],
        }
        paths = [jar.path for jar in self.jars]
        return Program(
            files,
            paths if self.classpath is None else self.classpath,
            self.module_path,
            self.add_exports,
            [*self.options, *launch[self.launch]],
            self.app.path,
            paths if self.loads_all else [],
            self.on_installed_jdk,
            self.traits,
        )
