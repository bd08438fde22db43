"""Finding a JDK, without running anything."""

import os
from typing import Final, NamedTuple

from classfile.classpath import disk
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location, absolute
from classfile.classpath.regions import FileRegion, file_stamp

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
        return [Location(path) for path in paths if path == self.image or disk.is_file(path)]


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
    if disk.is_file(path):
        return jdk_of_image(path) if os.path.basename(path) in ("modules", "rt.jar") else None
    for inside in _HOMES:
        for image in _IMAGES:
            candidate = os.path.normpath(os.path.join(path, inside, image))
            if disk.is_file(candidate):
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
        if disk.is_file(path):
            shim = True
            behind = jdk_at(os.path.dirname(os.path.dirname(os.path.realpath(path))))
            if behind is not None:
                return behind
    # The `java` of macOS, of Oracle's installer and of version managers only forwards.
    return _newest_installed() if shim else None


def _newest_installed() -> Jdk | None:
    folders = [os.path.expandvars(os.path.expanduser(folder)) for folder in _INSTALL_FOLDERS]
    found = [jdk_at(home) for folder in folders for home in _children(folder)]
    return max(filter(None, found), key=_stated_version, default=None)


def _stated_version(jdk: Jdk) -> list[int]:
    """Such as [17, 0, 9], or [8, 0, 392] for 1.8.0_392."""
    path = os.path.join(jdk.home, "release")
    try:
        text = FileRegion(path, file_stamp(path)).read(0, 1 << 16)
    except SourceError:
        return []
    version = text.partition(b'JAVA_VERSION="')[2].partition(b'"')[0].removeprefix(b"1.")
    numbers = version.partition(b"-")[0].replace(b"_", b".").split(b".")
    return [int(number[:9]) for number in numbers if number.isdigit()]


def _children(folder: str) -> list[str]:
    try:
        return [os.path.join(folder, name) for name in disk.names_in(folder)]
    except OSError:
        return []
