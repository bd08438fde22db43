"""What `mvn` would know before it reads a POM: its options, `settings.xml` and the system."""

import os
import platform
import re
import shutil
import sys
from typing import Final, NamedTuple
from xml.etree.ElementTree import Element

from classfile.builds.inputs import Inputs
from classfile.builds.maven.expressions import Expander
from classfile.builds.maven.pom import profiles_in
from classfile.builds.maven.profiles import Circumstances, active_profiles
from classfile.builds.maven.xmlfile import parse_xml, text_of, texts_of
from classfile.classpath.errors import MissingError, SourceError
from classfile.classpath.jdk import Jdk
from classfile.classpath.text import as_utf8

_OPTIONS: Final = {
    "--define": "-D",
    "--activate-profiles": "-P",
    "--settings": "-s",
    "--global-settings": "-gs",
}
_WORD: Final = re.compile(r"""(?:"[^"]*"|\S)+""")
_ONE_ARGUMENT: Final = re.compile(r'(?!.*(?:\s-|"))(?:-\S*=|[^-]).*')
_SYSTEMS: Final = {"darwin": "Mac OS X", "win32": "Windows", "linux": "Linux"}


class Environment(NamedTuple):
    repositories: list[str]
    """The local repository, and then those of `maven.repo.local.tail`."""
    user: dict[str, str]
    """The properties of `-D`, which override those of the project's POMs."""
    system: dict[str, str]
    from_settings: dict[str, str]
    """The properties of the active profiles of `settings.xml`."""
    chosen: dict[str, bool]
    faults: list[str]


def read_environment(folder: str, jdk: Jdk | None, inputs: Inputs) -> Environment:
    """As for `mvn` run in `folder`."""
    top = _top(folder, inputs)
    system = _system_properties(jdk, inputs) | {"maven.multiModuleProjectDirectory": top}
    for_java, for_maven = (
        _options(os.environ.get(name, "")) for name in ("MAVEN_OPTS", "MAVEN_ARGS")
    )
    for path in (system["user.home"], *_defined(for_java + for_maven).values()):
        inputs.allow(path)
    projects_jvm = _defined(_options(_config(top, "jvm.config", inputs)))
    system |= projects_jvm | _defined(for_java)
    options = _options(_config(top, "maven.config", inputs)) + for_maven
    roots = dict.fromkeys(("session.rootDirectory", "session.topDirectory"), top)
    user = {name: Expander((system | roots).get)(text) for name, text in _defined(options).items()}
    expand = Expander((system | roots | user).get)

    faults: list[str] = []
    home = os.path.join(system["user.home"], ".m2")
    named = {option: os.path.join(top, expand(text)) for option, text in options}
    files = (
        named.get("-gs") or _global_settings(),
        named.get("-s", os.path.join(home, "settings.xml")),
    )
    settings = [_settings(path, inputs, faults) for path in files if path]

    ids = [name for root in settings for name in texts_of(root, "activeProfiles/activeProfile")]
    ids += [name.strip() for option, text in options if option == "-P" for name in text.split(",")]
    chosen = {name.lstrip("?+"): True for name in ids if not name.startswith(("!", "-"))}
    chosen |= {name.lstrip("!-?"): False for name in ids if name.startswith(("!", "-"))}
    profiles = list({each.id: each for root in settings for each in profiles_in(root)}.values())
    now = Circumstances(system | user, inputs, chosen, folder)
    from_settings: dict[str, str] = {}
    for profile in active_profiles(profiles, {}, now, in_pom=False):
        from_settings |= profile.content.properties

    repository = os.path.join(home, "repository")
    for root in settings:
        repository = expand(text_of(root, "localRepository") or "") or repository
    if not named.keys() & {"-s", "-gs"} and "user.home" not in projects_jvm:
        inputs.allow(repository)  # It is the user who named it, and not the project.
    tail = (system | user).get("maven.repo.local.tail", "").split(",")
    places = [(system | user).get("maven.repo.local") or repository, *filter(None, tail)]
    repositories = [os.path.normpath(os.path.join(top, os.path.expanduser(p))) for p in places]
    return Environment(repositories, user, system, from_settings, chosen, faults)


def _top(folder: str, inputs: Inputs) -> str:
    """The nearest folder with a `.mvn`."""
    here = folder
    while not inputs.exists(os.path.join(here, ".mvn")):
        if here == os.path.dirname(here):
            return folder
        here = os.path.dirname(here)
    return here


def _config(top: str, name: str, inputs: Inputs) -> str:
    """Since Maven 3.9 a line is one argument, spaces and all; before, it could hold several."""
    lines = [line.strip() for line in _text(os.path.join(top, ".mvn", name), inputs).split("\n")]
    return "\n".join(
        f'"{line}"' if _ONE_ARGUMENT.fullmatch(line) else line
        for line in lines
        if not line.startswith("#")
    )


def _text(path: str, inputs: Inputs) -> str:
    try:
        return as_utf8(inputs.read(path)).decode("utf-8", "replace").replace("\0", "")
    except SourceError:
        return ""


def _options(text: str) -> list[tuple[str, str]]:
    """The options that matter here, each in its short spelling, with its value."""
    found = []
    words = iter(word.replace('"', "") for word in _WORD.findall(text))
    for word in words:
        name, _, value = word.partition("=")
        if name in _OPTIONS:
            found.append((_OPTIONS[name], value or next(words, "")))
        elif short := next((short for short in _OPTIONS.values() if word.startswith(short)), ""):
            found.append((short, word.removeprefix(short).removeprefix("=") or next(words, "")))
    return found


def _defined(options: list[tuple[str, str]]) -> dict[str, str]:
    parts = [text.partition("=") for option, text in options if option == "-D"]
    return {name: value if equals else "true" for name, equals, value in parts}


def _global_settings() -> str | None:
    launcher = shutil.which("mvn")
    home = launcher and os.path.dirname(os.path.dirname(os.path.realpath(launcher)))
    home = home or os.environ.get("MAVEN_HOME") or os.environ.get("M2_HOME")
    return home and os.path.join(home, "conf", "settings.xml")


def _settings(path: str, inputs: Inputs, faults: list[str]) -> Element:
    try:
        return parse_xml(inputs.read(path), path, "settings")
    except SourceError as error:
        if not isinstance(error, MissingError):
            faults.append(str(error))
        return Element("settings")


def _system_properties(jdk: Jdk | None, inputs: Inputs) -> dict[str, str]:
    machine = platform.machine().lower()
    intel = "x86_64" if sys.platform == "darwin" else "amd64"
    architecture = {"x86_64": intel, "amd64": intel, "arm64": "aarch64"}.get(machine, machine)
    properties = {f"env.{name}": value for name, value in os.environ.items()} | {
        "user.home": os.path.expanduser("~"),
        "file.separator": os.sep,
        "path.separator": os.pathsep,
        "os.name": _SYSTEMS.get(sys.platform) or platform.system(),
        "os.arch": architecture,
        "os.version": platform.release(),
        # What os-maven-plugin would define: the usual way to choose a native library's jar.
        "os.detected.name": {"darwin": "osx", "win32": "windows"}.get(sys.platform, sys.platform),
        "os.detected.arch": {intel: "x86_64", "aarch64": "aarch_64"}.get(architecture, machine),
        "os.detected.classifier": "${os.detected.name}-${os.detected.arch}",
    }
    if jdk is not None:
        inputs.allow(jdk.home)
        stated = re.search(
            r'JAVA_VERSION="(.+?)"', _text(os.path.join(jdk.home, "release"), inputs)
        )
        version = stated[1] if stated else "1.8" if jdk.image.endswith("rt.jar") else "17"
        properties["java.version"] = version
        properties["java.specification.version"] = re.split(r"(?<!^1)[.+_-]", version)[0]
        properties["java.home"] = os.path.dirname(os.path.dirname(jdk.image))
    return properties
