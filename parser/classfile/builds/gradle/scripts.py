"""The files that make up a Gradle build, and a digest of each."""

import hashlib
import os
import re
from collections.abc import Sequence
from typing import Final

from classfile.builds.inputs import Inputs
from classfile.classpath import disk
from classfile.classpath.errors import SourceError

_ENDINGS: Final = (".gradle", ".gradle.kts", ".gradle.dcl", ".lockfile", ".versions.toml")
_NAMES: Final = (
    "gradle.properties",
    "gradle-wrapper.properties",
    "versions.props",
    "versions.lock",
)
_OUTPUT_FOLDERS: Final = ("build", "out", "bin", "target", "node_modules")
_MAKES_PLUGINS: Final = re.compile(rb"kotlin-dsl|(?:java|groovy)-gradle-plugin")
_MAX_FOLDERS: Final = 20_000


def gradle_home() -> str:
    return os.environ.get("GRADLE_USER_HOME") or os.path.expanduser(os.path.join("~", ".gradle"))


def digests(folders: Sequence[str], inputs: Inputs) -> dict[str, str]:
    """By path: the scripts, catalogs and plugin sources below these folders, and the user's own."""
    home = gradle_home()
    inputs.allow(home)
    found: dict[str, str] = {}
    for name in ("gradle.properties", "init.gradle", "init.gradle.kts"):
        _add(os.path.join(home, name), inputs, found)
    pending = [(folder, False) for folder in (*folders, os.path.join(home, "init.d"))]
    seen: set[str] = set()
    while pending and len(seen) < _MAX_FOLDERS:
        folder, is_build_logic = pending.pop()
        if (real := os.path.realpath(folder)) in seen:
            continue
        seen.add(real)
        own_name = os.path.basename(folder)
        is_all_build = is_build_logic or (own_name == "gradle" and folder not in folders)
        makes_plugins, below = own_name == "buildSrc", []
        for name in inputs.names_in(folder):
            path = os.path.join(folder, name)
            if name.startswith(".") or name.endswith("~"):
                continue
            if disk.is_folder(path):
                below.append(name)
            elif is_all_build or name.endswith(_ENDINGS) or name in _NAMES:
                makes_plugins |= bool(_MAKES_PLUGINS.search(_add(path, inputs, found)))
        for name in below:
            if is_build_logic or (name == "src" and makes_plugins):
                pending.append((os.path.join(folder, name), True))
            elif name not in ("src", *_OUTPUT_FOLDERS):
                pending.append((os.path.join(folder, name), False))
    return found


def _add(path: str, inputs: Inputs, found: dict[str, str]) -> bytes:
    try:
        data = inputs.read(path)
    except SourceError:
        return b""
    found[path] = hashlib.sha256(data).hexdigest()[:16]
    return data
