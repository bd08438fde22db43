"""The places in which a class is looked up by its name."""

import os
from typing import Final

from classfile.classpath import disk
from classfile.classpath.archive import VERSIONS, Archive
from classfile.classpath.jimage import Image
from classfile.classpath.location import Location, is_class_name
from classfile.classpath.multi_release import FIRST_VERSION
from classfile.classpath.walk import is_folder, is_resource_fork, packages_in

_SUFFIX: Final = ".class"
_ONLY_ON_REQUEST: Final = (
    "jdk.incubator.", "jdk.hotspot.agent", "jdk.jcmd", "jdk.internal.vm.", "jdk.graal.", "jdk.aot",
)  # fmt: skip
"""Modules that neither export to all nor provide a service, or are marked to stay out (JEP 11)."""


class Root:
    """A folder, archive or image in which `a/B` is at `a/B.class`."""

    def __init__(self, location: Location) -> None:
        self.location = location
        self.refused = False
        """Whether `java` cannot open it, though we can."""
        self.defines_packages = True
        """If not, `java` finds a class of a package here, fails on it, and looks no further."""

    def find(self, name: str) -> Location | None:
        raise NotImplementedError

    def may_hold(self, package: str) -> bool:
        """False only if no class of this package, such as `a/b/`, is here."""
        return True

    def classes(self) -> list[tuple[str, Location]]:
        """Each name that `find` knows, and its answer."""
        raise NotImplementedError

    def resource(self, path: str) -> Location | None:
        """The file at a path such as `META-INF/services/a.B`."""
        return None

    def resources_in(self, folder: str) -> list[Location]:
        """The files directly in a folder such as `META-INF/services/`."""
        return []


class FolderRoot(Root):
    def __init__(self, location: Location) -> None:
        super().__init__(location)
        self._prefix = os.path.join(location.path, "")

    def find(self, name: str) -> Location | None:
        # A name comes from a class, and must not lead out of the folder (JVMS 4.2.1).
        if "." in name or name.startswith("/") or "//" in name:
            return None
        if os.name == "nt":
            if "\\" in name or ":" in name:
                return None
            name = name.replace("/", "\\")
        path = self._prefix + name + _SUFFIX
        return Location(path) if disk.is_file(path) else None

    def classes(self) -> list[tuple[str, Location]]:
        return [
            (path[len(self._prefix) : -len(_SUFFIX)].replace(os.sep, "/"), Location(path))
            for _, paths in packages_in(self.location.path)
            for path in paths
        ]

    def resource(self, path: str) -> Location | None:
        folder, _, name = path.rpartition("/")
        return next((file for file in self.resources_in(folder) if file.name == name), None)

    def resources_in(self, folder: str) -> list[Location]:
        try:
            children = disk.children(os.path.normpath(self._prefix + folder))
        except (OSError, ValueError):
            return []
        return [Location(path) for path, child in children if not is_folder(child)]


class ArchiveRoot(Root):
    def __init__(self, archive: Archive, folder: str, release: int) -> None:
        super().__init__(archive.location.entry(folder) if folder else archive.location)
        self.archive = archive
        self.refused = bool(archive.refusal())
        self.defines_packages = not archive.manifest_fault()
        self._folder = folder
        versions = archive.versions() if release > FIRST_VERSION and not folder else []
        self._prefixes = [
            f"{VERSIONS}{version}/" for version in versions if FIRST_VERSION <= version <= release
        ]
        self._prefixes.append(folder)

    def find(self, name: str) -> Location | None:
        for prefix in self._prefixes:
            entry = prefix + name + _SUFFIX
            if self.archive.has(entry):
                return self.archive.location.entry(entry)
        return None

    def may_hold(self, package: str) -> bool:
        folders = self.archive.folders()
        return any(prefix + package in folders for prefix in self._prefixes)

    def classes(self) -> list[tuple[str, Location]]:
        elsewhere = () if self._folder else (VERSIONS, *self.archive.class_folders)
        entries = [
            entry
            for entry in self.archive.names()
            if entry.endswith(_SUFFIX) and not is_resource_fork(entry)
        ]
        found: dict[str, str] = {}
        for prefix in reversed(self._prefixes):
            for entry in entries:
                if entry.startswith(prefix) and (prefix or not entry.startswith(elsewhere)):
                    found[entry[len(prefix) : -len(_SUFFIX)]] = entry
        return [(name, self.archive.location.entry(entry)) for name, entry in found.items()]

    def resource(self, path: str) -> Location | None:
        entry = self._folder + path
        return self.archive.location.entry(entry) if self.archive.has(entry) else None

    def resources_in(self, folder: str) -> list[Location]:
        prefix = self._folder + folder
        return [
            self.archive.location.entry(entry)
            for entry in self.archive.names()
            if entry.startswith(prefix) and "/" not in entry[len(prefix) :]
        ]


class ImageRoot(Root):
    def __init__(self, image: Image) -> None:
        super().__init__(image.location)
        self.image = image

    def find(self, name: str) -> Location | None:
        entry = self.image.class_entry(name)
        return None if entry is None else self.location.entry(entry)

    def module_with(self, package: str) -> str | None:
        """The module that has this package, of those that a program gets without asking."""
        module = self.image.module_with(package)
        return None if module is None or module.startswith(_ONLY_ON_REQUEST) else module

    def classes(self) -> list[tuple[str, Location]]:
        return [
            (entry[entry.index("/") + 1 : -len(_SUFFIX)], self.location.entry(entry))
            for entry in self.image.names()
            if entry.endswith(_SUFFIX)
        ]


def package_root(location: Location, name: str) -> Location | None:
    """The folder or archive in which `location` is the class `name`, if its path says so."""
    path = location.entries[-1] if location.entries else location.path.replace(os.sep, "/")
    stem = path[: -len(_SUFFIX)]
    if not name or not is_class_name(path):
        return None
    folder = stem[: -len(name)]
    if (folder and not folder.endswith("/")) or stem[len(folder) :].lower() != name.lower():
        return None
    # A disk that ignores case finds the class under its own name all the same.
    if stem != folder + name and (
        location.entries or not disk.is_same_file(folder + name + _SUFFIX, location.path)
    ):
        return None
    if not location.entries:
        return Location(os.path.normpath(folder))
    return location.container.entry(folder) if folder else location.container
