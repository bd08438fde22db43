"""The user's settings, typed. A bad one gets a message and the default."""

import json
from collections.abc import Mapping
from typing import NamedTuple

from classfile.explain.hint_kinds import InlayHints

SECTION = "classfile"


class Settings(NamedTuple):
    classpath: tuple[str, ...] = ()
    jdk: str | None = None
    ignore: tuple[str, ...] = ()
    source_path: tuple[str, ...] = ()
    build_index: bool = True
    inlay_hints: InlayHints = InlayHints()
    release: int | None = None
    module_path: tuple[str, ...] = ()
    add_exports: tuple[str, ...] = ()
    baseline: str | None = None
    reachable: bool = False
    fold_pool: bool = True
    trusted: bool = True
    """Whether a build may be run, once the user says so. VS Code gives its workspace trust."""


class Launch(NamedTuple):
    """The options of `classfile server`. A classpath or JDK in the settings takes their place."""

    classpath: tuple[str, ...] = ()
    jdk: str | None = None
    jobs: int | None = None
    use_cache: bool = True
    project: str | None = None
    """A folder that joins the workspace, and whose build the user has said may be run."""

    def under(self, settings: Settings) -> Settings:
        classpath = settings.classpath or self.classpath
        return settings._replace(classpath=classpath, jdk=settings.jdk or self.jdk)


def section_of(given: object) -> object:
    """Our part of what a client sent, which may or may not be wrapped in the section's name."""
    return given[SECTION] if isinstance(given, Mapping) and SECTION in given else given


def read_settings(*layers: object) -> tuple[Settings, list[str]]:
    """The settings that JSON values give, the later overriding the earlier, and what was wrong.

    Names that we do not know are let pass: clients keep their own settings in the same section.
    """
    reader = _Reader()
    for layer in layers:
        reader.add(layer)
    hints = InlayHints()
    settings = Settings(
        classpath=reader.strings("classpath"),
        jdk=reader.string("jdk"),
        ignore=reader.strings("ignore"),
        source_path=reader.strings("sourcePath"),
        trusted=reader.switch("trusted", True),
        build_index=reader.switch("index", True),
        inlay_hints=InlayHints(
            reader.switch("inlayHints.localNames", hints.local_names),
            reader.switch("inlayHints.sourceLines", hints.source_lines),
            reader.switch("inlayHints.stack", hints.stack),
        ),
        release=reader.number("release"),
        module_path=reader.strings("modulePath"),
        add_exports=reader.strings("addExports"),
        baseline=reader.string("baseline"),
        reachable=reader.switch("reachable", False),
        fold_pool=reader.switch("foldPool", True),
    )
    return settings, reader.complaints


class _Reader:
    def __init__(self) -> None:
        self._values: dict[str, object] = {}
        self.complaints: list[str] = []

    def add(self, layer: object, prefix: str = "") -> None:
        if layer is None or layer == []:  # Lua cannot tell an empty list from an empty object.
            return
        if not isinstance(layer, Mapping):
            self._complain(prefix.rstrip("."), "an object", layer)
            return
        for name, value in layer.items():
            if name == "inlayHints" and not prefix:
                self.add(value, "inlayHints.")
            elif value is not None:
                self._values[prefix + name] = value

    def strings(self, name: str) -> tuple[str, ...]:
        value = self._values.get(name, [])
        if isinstance(value, list) and all(isinstance(item, str) for item in value):
            return tuple(item for item in value if item)
        if value != {}:
            self._complain(name, "a list of strings", value)
        return ()

    def string(self, name: str) -> str | None:
        value = self._values.get(name, "")
        if isinstance(value, str):
            return value or None
        self._complain(name, "a string", value)
        return None

    def number(self, name: str) -> int | None:
        value = self._values.get(name)
        if value is None or (type(value) is int and value > 0):
            return value
        self._complain(name, "a whole number from 1 up", value)
        return None

    def switch(self, name: str, default: bool) -> bool:
        value = self._values.get(name, default)
        if isinstance(value, bool):
            return value
        self._complain(name, "true or false", value)
        return default

    def _complain(self, name: str, expected: str, found: object) -> None:
        setting = f"{SECTION}.{name}" if name else SECTION
        self.complaints.append(
            f"The setting {setting} must be {expected}, not {json.dumps(found)[:80]}. "
            "The default is used."
        )
