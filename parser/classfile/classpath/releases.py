"""The API of earlier Java releases, which a JDK keeps in `lib/ct.sym` for `javac --release`.

That is a zip of class files without code, named `87/java.base/java/lang/Object.sig`. The first
folder has a digit, in base 36, for each release in which the class looked so. It holds only the
supported API and its supertypes, so a class that it lacks may still exist.
"""

import os
import re
from typing import Final

from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.container import Container
from classfile.classpath.errors import SourceError
from classfile.classpath.jdk import Jdk
from classfile.classpath.location import Location

FIRST_WITH_MODULES: Final = 9
RELEASE_TO_MAJOR: Final = 44

_DIGITS: Final = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
# Up to JDK 11 a class has no module's folder, and descriptors lie under `9-modules`.
_ENTRY: Final = re.compile(r"([0-9A-Z]+)(?:-modules)?/(?:([^/]+\.[^/]+)/)?(.+)\.sig")
_ADD_EXPORTS: Final = re.compile(r"[^/=,\s]+/[^/=,\s]+=[^/=]+")


class SymbolFile:
    def __init__(self, archive: Container) -> None:
        self.stamp = archive.stamp
        self._location = archive.location
        self._entries: dict[str, list[tuple[str, str]]] = {}
        self._descriptors: list[tuple[str, str]] = []
        folders: dict[str, set[str]] = {}
        for entry in archive.names():
            match = _ENTRY.fullmatch(entry)
            if match is None:
                continue
            digits, _, name = match.groups()
            if name == "module-info":
                self._descriptors.append((digits, entry))
            else:
                self._entries.setdefault(name, []).append((digits, entry))
                folders.setdefault(name.rpartition("/")[0], set()).add(digits)
        self._packages = {package: "".join(digits) for package, digits in folders.items()}
        self.releases = self.releases_with("java/lang/Object")

    def find(self, name: str, release: int) -> Location | None:
        for digits, entry in self._entries.get(name, ()):
            if _DIGITS[release] in digits:
                return self._location.entry(entry)
        return None

    def releases_with(self, name: str) -> list[int]:
        entries = self._entries.get(name, ())
        return sorted({_DIGITS.index(digit) for digits, _ in entries for digit in digits})

    def has_package(self, package: str, release: int) -> bool:
        return _DIGITS[release] in self._packages.get(package, "")

    def module_infos(self, release: int) -> list[Location]:
        digit = _DIGITS[release]
        return [self._location.entry(at) for digits, at in self._descriptors if digit in digits]

    def holds(self, location: Location) -> bool:
        return location.path == self._location.path

    def module_of(self, location: Location) -> str | None:
        match = _ENTRY.fullmatch(location.entries[-1])
        return None if match is None else match[2]


def symbol_file(jdk: Jdk | None) -> SymbolFile | None:
    """None if there is none that tells releases apart, as in a JRE, a jlink image or Java 8."""
    if jdk is None:
        return None
    path = os.path.join(jdk.home, "lib", "ct.sym")
    try:
        archive = storage.open_container(Location(path))
    except SourceError:
        return None
    symbols = _symbol_files.get(path)
    if symbols is None or symbols.stamp != archive.stamp:
        symbols = _symbol_files[path] = SymbolFile(archive)
    return symbols if symbols.releases else None


def jdk_release(jdk: Jdk | None) -> int:
    """That of the JDK itself, whatever the program is to run on. With none, higher than any."""
    return ClassPath(jdk).release()


def earlier_api(classpath: ClassPath) -> SymbolFile | None:
    """What describes the target release, if that is not the JDK's own and can be described."""
    release = classpath.setting.target_release
    if not release or release >= jdk_release(classpath.jdk):
        return None
    symbols = symbol_file(classpath.jdk)
    return symbols if symbols is not None and release in symbols.releases else None


def setting_problems(classpath: ClassPath) -> list[str]:
    """A message for each question that the user's options ask, and that cannot be answered."""
    setting = classpath.setting
    problems = [
        f"--add-exports {value}: expected MODULE/PACKAGE=TARGET, as in "
        "java.base/sun.nio.ch=ALL-UNNAMED"
        for value in setting.add_exports
        if not _ADD_EXPORTS.fullmatch(value)
    ]
    release, jdk = setting.target_release, classpath.jdk
    if setting.module_path and 0 < release < FIRST_WITH_MODULES:
        problems.append(f"Java {release} has no module path; it is searched as a classpath")
    if release and release != jdk_release(jdk) and earlier_api(classpath) is None:
        problems.append(
            f"the API of Java {release} cannot be checked, only the versions of classes: "
            + _why_undescribed(jdk, release)
        )
    return problems


def _why_undescribed(jdk: Jdk | None, release: int) -> str:
    if jdk is None:
        return "no JDK was found; set JAVA_HOME, or name one with --jdk or the jdk setting"
    own, symbols = jdk_release(jdk), symbol_file(jdk)
    if release > own:
        return f"the JDK at {jdk.home} is Java {own}; name one of {release} or later"
    if symbols is None:
        return f"the Java {own} at {jdk.home} has no lib/ct.sym that describes it; name a full JDK"
    return f"lib/ct.sym of the JDK at {jdk.home} goes back only to Java {symbols.releases[0]}"


_symbol_files: Final[dict[str, SymbolFile]] = {}
