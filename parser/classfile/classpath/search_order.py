"""The places that a setting stands for, in the order in which `java` would search them."""

import threading
from collections.abc import Callable, Iterable, Iterator
from typing import Final, Literal, NamedTuple

from classfile.classpath import disk, storage
from classfile.classpath.archive import Archive
from classfile.classpath.errors import MAX_NESTED_ARCHIVES, MissingError, SourceError
from classfile.classpath.jimage import Image
from classfile.classpath.location import Location, is_archive_name
from classfile.classpath.manifest import class_path_location
from classfile.classpath.roots import ArchiveRoot, FolderRoot, ImageRoot, Root
from classfile.classpath.setting import Setting
from classfile.classpath.walk import folder_identity, is_resource_fork

LAUNCHER_FOLDERS: Final = ("BOOT-INF/", "WEB-INF/")
_FEW_ROOTS: Final = 8
_ONLY_FOR_BUILDS: Final = (".aar", ".jmod")
"""No JVM is given these, so whoever names one means the classes inside."""

Role = Literal["jdk", "home", "target", "module", "entry", "named", "packaged", "extra"]
"""Why a place is searched. "named" is by a manifest, and "packaged" inside the application."""


class Unopened(NamedTuple):
    """A place that the JVM passes over in silence."""

    location: Location
    role: Role
    error: SourceError


class _Pending(NamedTuple):
    location: Location
    role: Role


class SearchOrder:
    """Opens each place when a search first reaches it."""

    def __init__(self, setting: Setting, release: Callable[[], int]) -> None:
        self.roots: list[Root] = []
        """Those opened so far."""
        self.roles: dict[Location, Role] = {}
        """By the location of each root."""
        self.unopened: list[Unopened] = []
        self.application: Location | None = None
        """With a classpath, the only target, or else what comes first."""
        self._setting = setting
        self._release = release
        libraries = [] if setting.jdk is None else setting.jdk.libraries()
        self._pending = [_Pending(library, "jdk") for library in reversed(libraries)]
        self._past_jdk = False
        self._opened: dict[object, Location] = {}
        self._targets: set[object] = set()
        self._by_package: dict[str, list[Root]] = {}
        self._nested = 0
        self._lock = threading.RLock()

    def reaches(self, position: int) -> bool:
        """Open what is pending until there is a root at `position`, if there can be."""
        with self._lock:
            while position >= len(self.roots) and (self._pending or self._go_past_jdk()):
                pending = self._pending.pop()
                try:
                    self._open(pending)
                except SourceError as error:
                    self.unopened.append(Unopened(*pending, error))
            return position < len(self.roots)

    def candidates(self, name: str) -> Iterable[Root]:
        """The roots that may hold a class, in order. A long classpath has few for each package."""
        package = name[: name.rfind("/") + 1]
        known = self._by_package.get(package)
        if known is not None:
            return known
        with self._lock:
            if self._pending or not self._past_jdk or len(self.roots) <= _FEW_ROOTS:
                return self._each_root()
        known = self._by_package[package] = [root for root in self.roots if root.may_hold(package)]
        return known

    def _each_root(self) -> Iterator[Root]:
        position = 0
        while position < len(self.roots) or self.reaches(position):
            yield self.roots[position]
            position += 1

    def open_all(self) -> list[Root]:
        while self.reaches(len(self.roots)):
            pass
        return self.roots

    def spelling_of(self, place: Location) -> Location | None:
        """The path under which `place` is searched, be it a link's; None if it is not searched."""
        if place in self.roles:
            return place
        key = identity(place)
        while key not in self._opened and self.reaches(len(self.roots)):
            pass
        return self._opened.get(key)

    def role_of(self, place: Location) -> Role | None:
        spelling = self.spelling_of(place)
        return None if spelling is None else self.roles.get(spelling)

    def problems(self) -> list[str]:
        """A manifest may name jars that are optional, and what was found may go again."""
        return [
            f"{file}: this argument file names no entry" for file in self._setting.empty_files
        ] + [
            str(error)
            for _, role, error in self.unopened
            if role in ("jdk", "module", "entry") or not isinstance(error, MissingError)
        ]

    def _go_past_jdk(self) -> bool:
        if not self._past_jdk:
            self._past_jdk = True
            setting = self._setting
            pending = [_Pending(home, "home") for home in setting.homes]
            pending += [_Pending(root, "target") for root in self._roots_off_the_classpath()]
            pending += [_Pending(module, "module") for module in setting.module_path]
            pending += [_Pending(entry, "entry") for entry in setting.entries or ()]
            pending += [_Pending(extra, "extra") for extra in setting.extras]
            self._pending = pending[::-1]
        return bool(self._pending)

    def _roots_off_the_classpath(self) -> list[Location]:
        setting = self._setting
        if not setting.stated or not setting.roots:
            return list(setting.roots)
        self._targets = set(map(identity, setting.roots))
        stated = set(map(identity, (*setting.module_path, *(setting.entries or ()))))
        roots = [root for root in setting.roots if identity(root) not in stated]
        if not roots or not setting.roots_are_targets:
            return roots
        # A manifest's Class-Path gives a place on the classpath too.
        stated_only = Setting(None, (), setting.entries, (), 0)
        alone = SearchOrder(stated_only, self._release)
        return [root for root in roots if alone.spelling_of(root) is None]

    def _open(self, pending: _Pending) -> None:
        location, role = pending
        key = identity(location)
        if key in self._opened:
            return
        self._opened[key] = location
        if not location.entries and disk.is_folder(location.path):
            self._is_application(key, role)
            self._add(FolderRoot(location), role)
        elif location.entries and not is_archive_name(location.entries[-1]):
            outer = storage.open_container(location.container)
            if isinstance(outer, Archive):
                self._add(ArchiveRoot(outer, location.entries[-1].rstrip("/") + "/", 0), role)
        else:
            container = storage.open_container(location)
            if isinstance(container, Image):
                self._add(ImageRoot(container), role)
            elif isinstance(container, Archive):
                self._add_archive(container, role, self._is_application(key, role))

    def _is_application(self, key: object, role: Role) -> bool:
        """Only in such an archive are classes looked for under BOOT-INF, or in nested jars."""
        if not self._setting.stated or role in ("home", "packaged", "extra"):
            return True
        if role == "jdk" or self.application is not None:
            return False
        if len(self._targets) == 1 and key not in self._targets:
            return False
        self.application = self._opened[key]
        return True

    def _add(self, root: Root, role: Role) -> None:
        if role == "home":  # What is wrong with its jar is told once, not by each neighbour.
            root.refused, root.defines_packages = False, True
        elif role == "module":
            root.defines_packages = True
        self.roles[root.location] = role
        self.roots.append(root)

    def _add_archive(self, archive: Archive, role: Role, is_application: bool) -> None:
        location = archive.location
        self._add(ArchiveRoot(archive, "", self._release() if archive.versions() else 0), role)
        following: list[_Pending] = []
        if is_application or location.name.lower().endswith(_ONLY_FOR_BUILDS):
            following += self._packaged_in(archive, role)
        if role != "module" and not self.roots[-1].refused:
            urls = archive.manifest().class_path
            named = filter(None, [class_path_location(location, url) for url in urls])
            following += [_Pending(jar, "extra" if role == "extra" else "named") for jar in named]
        self._pending += reversed(following)

    def _packaged_in(self, archive: Archive, role: Role) -> list[_Pending]:
        location = archive.location
        inner: Role = "extra" if role == "extra" else "packaged"
        packaged = [_Pending(location.entry(name), inner) for name in archive.class_folders]
        resources: list[_Pending] = []
        is_jar = location.name.lower().endswith(".jar")
        is_target = role in ("home", "target") or identity(location) in self._targets
        for name in archive.nested:
            is_library = not is_jar or name.startswith(LAUNCHER_FOLDERS)
            if (is_library or is_target) and not is_resource_fork(name):
                self._nested += 1
                if self._nested > MAX_NESTED_ARCHIVES:
                    limit = f"the limit of {MAX_NESTED_ARCHIVES:,} archives"
                    error = SourceError(f"{location.path}: holds more than {limit}")
                    self.unopened.append(Unopened(location, role, error))
                    break
                if is_library:
                    packaged.append(_Pending(location.entry(name), inner))
                else:
                    resources.append(_Pending(location.entry(name), "extra"))
        # Only a loader of the application's own would read these, so they shadow nothing.
        self._pending[:0] = reversed(resources)
        return packaged


def identity(location: Location) -> object:
    """By the file itself, not its path: a link, or another case, leads to the same place."""
    try:
        return folder_identity(location.path), location.entries
    except (OSError, ValueError):
        return location  # Opening it will say what is wrong.
