"""Finding a JDK, without running anything."""

import os
from typing import Final, NamedTuple

from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location, absolute

_IMAGES: Final = ("lib/modules", "jre/lib/rt.jar", "lib/rt.jar")
_HOMES: Final = ("", "Contents/Home", "libexec/openjdk.jdk/Contents/Home", "libexec")
_JAVA_8_BOOT_JARS: Final = ("jsse.jar", "jce.jar", "charsets.jar", "jfr.jar")
_INSTALL_FOLDERS: Final = (
    "~/Library/Java/JavaVirtualMachines",
    "/Library/Java/JavaVirtualMachines",
    "$ProgramFiles/Java",
    "~/.asdf/installs/java",
    "~/.local/share/mise/installs/java",
    "~/.jenv/versions",
    "/usr/lib/jvm",
)


class Jdk(NamedTuple):
    home: str
    image: str
    """Its `lib/modules`, or the `rt.jar` of Java 8."""

    def libraries(self) -> list[Location]:
        """The files that hold its classes, in the order searched."""
        paths = [self.image]
        if self.image.endswith("rt.jar"):
            folder = os.path.dirname(self.image)
            paths += [os.path.join(folder, name) for name in _JAVA_8_BOOT_JARS]
            paths += [p for p in _children(os.path.join(folder, "ext")) if p.endswith(".jar")]
        return [Location(path) for path in paths if path == self.image or os.path.isfile(path)]


def find_jdk(home: str | None = None) -> Jdk | None:
    """The JDK at `home`, else at JAVA_HOME, else behind `java` on PATH.

    Raises SourceError if `home` is given and holds none.
    """
    if home:
        chosen = jdk_at(os.path.expanduser(home))
        if chosen is None:
            raise SourceError(f"{home}: is not a JDK: it has neither lib/modules nor rt.jar")
        return chosen
    java_home = os.environ.get("JAVA_HOME", "").strip().strip('"')
    return (jdk_at(java_home) if java_home else None) or _jdk_on_path()


def jdk_at(path: str) -> Jdk | None:
    """The JDK whose home, macOS bundle or image is at `path`."""
    path = absolute(path)
    if os.path.isfile(path):
        return jdk_of_image(path) if os.path.basename(path) in ("modules", "rt.jar") else None
    for inside in _HOMES:
        for image in _IMAGES:
            candidate = os.path.normpath(os.path.join(path, inside, image))
            if os.path.isfile(candidate):
                return jdk_of_image(candidate)
    return None


def jdk_of_image(image: str) -> Jdk:
    home = os.path.dirname(os.path.dirname(image))
    return Jdk(os.path.dirname(home) if os.path.basename(home) == "jre" else home, image)


def _jdk_on_path() -> Jdk | None:
    launcher = "java.exe" if os.name == "nt" else "java"
    launchers = [
        os.path.join(folder.strip('"'), launcher)
        for folder in os.environ.get("PATH", "").split(os.pathsep)
        if folder
    ]
    shim = False
    for path in launchers:
        if os.path.isfile(path):
            shim = True
            behind = jdk_at(os.path.dirname(os.path.dirname(os.path.realpath(path))))
            if behind is not None:
                return behind
    # The `java` of macOS, of Oracle's installer and of version managers only forwards.
    return _newest_installed() if shim else None


def _newest_installed() -> Jdk | None:
    for folder in _INSTALL_FOLDERS:
        homes = _children(os.path.expandvars(os.path.expanduser(folder)))
        found = [jdk for home in homes if (jdk := jdk_at(home)) is not None]
        if found:
            return max(found, key=_stated_release)
    return None


def _stated_release(jdk: Jdk) -> int:
    try:
        with open(os.path.join(jdk.home, "release"), "rb") as file:
            version = file.read(1 << 16).partition(b'JAVA_VERSION="')[2]
        return int(version.removeprefix(b"1.").replace(b'"', b".").partition(b".")[0])
    except (OSError, ValueError):
        return 0


def _children(folder: str) -> list[str]:
    try:
        return [os.path.join(folder, name) for name in sorted(os.listdir(folder))]
    except OSError:
        return []
