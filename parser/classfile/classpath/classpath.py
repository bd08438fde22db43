"""The order in which names are resolved: the JDK, the roots at hand, then the classpath."""

import os
import threading
from collections.abc import Sequence
from typing import Final, NamedTuple

from classfile.classpath import storage
from classfile.classpath.archive import VERSIONS, Archive
from classfile.classpath.errors import MAX_NESTED_ARCHIVES, MissingError, SourceError
from classfile.classpath.jdk import Jdk, jdk_of_image
from classfile.classpath.jimage import Image
from classfile.classpath.location import Location, is_archive_name
from classfile.classpath.manifest import class_path_location
from classfile.classpath.roots import ArchiveRoot, FolderRoot, ImageRoot, Root, package_root
from classfile.classpath.walk import folder_identity, is_resource_fork

_OBJECT: Final = "java/lang/Object"
_RELEASE_TO_MAJOR: Final = 44
_ANY_RELEASE: Final = 1 << 30
_LIBRARY_FOLDERS: Final = ("BOOT-INF/", "WEB-INF/")


class Setting(NamedTuple):
    """All that defines a ClassPath, as plain values."""

    jdk: Jdk | None
    roots: tuple[Location, ...]
    entries: tuple[Location, ...] | None
    extras: tuple[Location, ...]
    release: int


class _Pending(NamedTuple):
    location: Location
    required: bool
    """Whether its absence is worth a message. A manifest may name jars that are optional."""
    whole: bool
    """Whether every archive in it is searched, or only those that a launcher would search."""


class ClassPath:
    """Finds classes by name. Archives are opened when a search first reaches them.

    `roots` are the targets or the workspace's class folders, `entries` the user's classpath (None
    if there is none), and `extras` what was merely found lying about. `release` picks the versions
    of multi-release jars, and is by default the JDK's.

    It sees each archive and name as they were when first searched; `renewed` looks again.
    """

    def __init__(
        self,
        jdk: Jdk | None,
        roots: Sequence[Location] = (),
        entries: Sequence[Location] | None = None,
        extras: Sequence[Location] = (),
        release: int = 0,
    ) -> None:
        given = None if entries is None else tuple(entries)
        self.setting = Setting(jdk, tuple(roots), given, tuple(extras), release)
        self.jdk = jdk
        self.given = entries is not None
        libraries = [] if jdk is None else jdk.libraries()
        self._jdk_paths = {library.path for library in libraries}
        self._release = release
        self._roots: list[Root] = []
        self._problems: dict[str, None] = {}
        self._seen: set[object] = set()
        self._nested = 0
        self._lock = threading.RLock()
        self._pending = [_Pending(library, True, False) for library in reversed(libraries)]
        self._past_jdk = False
        self._found: dict[str, Location | None] = {}
        self._parts: tuple[ClassPath, ClassPath] | None = None

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return ClassPath, tuple(self.setting)

    def renewed(self) -> "ClassPath":
        """The same places as they are now. Archives that have not changed are not read again."""
        return class_path_of(self.setting)

    def changed_to(self, setting: Setting) -> "ClassPath":
        """The ClassPath of a setting that `around` gave. It shares this one's answers if it can.

        Without that, a thousand targets with a root each would search a million times.
        """
        changed = class_path_of(setting)
        if (setting.jdk, setting.release) == (self.setting.jdk, self.setting.release):
            homes = setting.roots[: len(setting.roots) - len(self.setting.roots)]
            changed._parts = ClassPath(setting.jdk, homes, None, (), setting.release), self
        return changed

    def find(self, name: str) -> Location | None:
        """Where the class with this internal name is loaded from."""
        if name in self._found:
            return self._found[name]
        parts = self._parts
        found = self._search(name) if parts is None else parts[0].find(name) or parts[1].find(name)
        self._found[name] = found
        return found

    def _search(self, name: str) -> Location | None:
        roots = self._roots
        position = 0
        while position < len(roots) or self._open_up_to(position):
            try:
                found = roots[position].find(name)
                if found is not None:
                    return found
            except SourceError as error:
                self.report(error)
            position += 1
        return None

    def find_all(self, name: str) -> list[Location]:
        """Every copy of a class. The first shadows the others."""
        copies: list[Location] = []
        for root in self.roots():
            try:
                found = root.find(name)
                if found is not None and found not in copies:
                    copies.append(found)
            except SourceError as error:
                self.report(error)
        return copies

    def roots(self) -> list[Root]:
        """All that is searched, in order, with nested archives and Class-Path entries."""
        while self._open_up_to(len(self._roots)):
            pass
        return self._roots

    def problems(self) -> list[str]:
        """A message for each part of the classpath that is missing or damaged."""
        self.roots()
        return list(self._problems)

    def report(self, error: SourceError) -> None:
        self._problems[str(error)] = None

    def in_jdk(self, location: Location) -> bool:
        return location.path in self._jdk_paths

    def module_of(self, location: Location) -> str | None:
        """The module of a class of the JDK. Classes on a classpath are in none (JVMS 5.3.6)."""
        if location.entries and self.in_jdk(location) and not is_archive_name(location.path):
            return location.entries[0].partition("/")[0]
        return None

    def module_info(self, module: str) -> Location | None:
        """The `module-info.class` of one of the JDK's modules."""
        if self.jdk is None:
            return None
        location = Location(self.jdk.image, (f"{module}/module-info.class",))
        return location if storage.exists(location) else None

    def release(self) -> int:
        """The Java release whose view of multi-release jars is taken; with no JDK, the newest."""
        if not self._release:
            self._release = _ANY_RELEASE if self.jdk is None else _release_of(self.jdk)
        return self._release

    def around(self, location: Location, name: str) -> Setting:
        """The setting in which the class `name` at `location` would be loaded.

        Its own folder or archive comes first, unless the user's classpath says where that stands.
        A class of a JDK sees that JDK, and one of a multi-release jar a release that loads it.
        """
        setting = self.setting
        if self.in_jdk(location):
            return setting
        own = package_root(location, name)
        homes = [] if own is None else [own]
        if location.entries:
            try:
                container = storage.open_container(location.container)
                if _is_jdk(container):
                    return setting._replace(jdk=jdk_of_image(location.path), release=0)
                if isinstance(container, Archive) and container.versions():
                    homes.clear()
                    release = _release_that_loads(container, location.entries[-1], self.release())
                    if release != self.release():
                        setting = setting._replace(release=release)
            except SourceError:
                return setting
            depths = range(len(location.entries) - 1, -1, -1)
            homes += [Location(location.path, location.entries[:depth]) for depth in depths]
        elif own is not None and VERSIONS in own.path.replace(os.sep, "/"):
            homes.append(Location(own.path[: own.path.rindex("META-INF") - 1]))
        homes = list(dict.fromkeys(homes))
        if not homes or list(setting.roots[: len(homes)]) == homes:
            return setting
        at_hand = setting.roots if location.entries else setting.roots + setting.extras
        if homes[-1] in (setting.entries or ()) and homes[-1] not in at_hand:
            return setting
        return setting._replace(roots=(*homes, *setting.roots))

    def _open_up_to(self, position: int) -> bool:
        """Open what is pending until there is a root at `position`, if there can be."""
        with self._lock:
            while position >= len(self._roots) and (self._pending or self._go_past_jdk()):
                pending = self._pending.pop()
                try:
                    self._open(pending)
                except MissingError as error:
                    if pending.required:
                        self.report(error)
                except SourceError as error:
                    self.report(error)
            return position < len(self._roots)

    def _go_past_jdk(self) -> bool:
        if not self._past_jdk:
            self._past_jdk = True
            setting = self.setting
            pending = [_Pending(root, False, True) for root in setting.roots]
            pending += [_Pending(entry, True, False) for entry in setting.entries or ()]
            pending += [_Pending(extra, False, False) for extra in setting.extras]
            self._pending = pending[::-1]
        return bool(self._pending)

    def _open(self, pending: _Pending) -> None:
        location = pending.location
        if not location.entries and os.path.isdir(location.path):
            if self._is_new(location):
                self._roots.append(FolderRoot(location))
            return
        if not self._is_new(location):
            return
        if location.entries and not is_archive_name(location.entries[-1]):
            outer = storage.open_container(location.container)
            if isinstance(outer, Archive):
                self._roots.append(ArchiveRoot(outer, location.entries[-1].rstrip("/") + "/", 0))
            return
        container = storage.open_container(location)
        if isinstance(container, Image):
            self._roots.append(ImageRoot(container))
        elif isinstance(container, Archive):
            self._add_archive(container, pending.whole)

    def _add_archive(self, archive: Archive, whole: bool) -> None:
        location = archive.location
        urls: tuple[str, ...] = ()
        release = 0
        try:
            urls = archive.manifest().class_path
            if archive.versions():
                release = self.release()
        except SourceError as error:  # Its classes may still be sound.
            self.report(error)
        self._roots.append(ArchiveRoot(archive, "", release))
        following = [_Pending(location.entry(name), False, False) for name in archive.class_folders]
        packaging = whole or not location.name.lower().endswith(".jar")
        for name in archive.nested:
            if (packaging or name.startswith(_LIBRARY_FOLDERS)) and not is_resource_fork(name):
                self._nested += 1
                if self._nested > MAX_NESTED_ARCHIVES:
                    limit = f"the limit of {MAX_NESTED_ARCHIVES:,} archives"
                    self.report(SourceError(f"{location.path}: holds more than {limit}"))
                    break
                following.append(_Pending(location.entry(name), False, whole))
        for url in urls:
            named = class_path_location(location, url)
            if named is not None:
                following.append(_Pending(named, False, False))
        self._pending += reversed(following)

    def _is_new(self, location: Location) -> bool:
        """By the file itself, not its path, so that cycles through links end."""
        try:
            key = (folder_identity(location.path), location.entries)
        except (OSError, ValueError):
            return True  # Opening it will say what is wrong.
        if key in self._seen:
            return False
        self._seen.add(key)
        return True


def class_path_of(setting: Setting) -> ClassPath:
    return ClassPath(setting.jdk, setting.roots, setting.entries, setting.extras, setting.release)


def own_jdk(location: Location) -> Jdk | None:
    """The JDK, if `location` is a JDK's image or lies in one."""
    outermost = Location(location.path)
    if is_archive_name(location.path) and outermost.name != "rt.jar":
        return None
    try:
        if storage.is_container(outermost) and _is_jdk(storage.open_container(outermost)):
            return jdk_of_image(location.path)
    except SourceError:
        pass
    return None


def _is_jdk(container: object) -> bool:
    if isinstance(container, Archive):
        location = container.location
        is_rt_jar = not location.entries and location.name == "rt.jar"
        return is_rt_jar and container.has(f"{_OBJECT}.class")
    return True


def _release_of(jdk: Jdk) -> int:
    """Object's class version tells, also for an image that has no `release` file beside it."""
    if is_archive_name(jdk.image):
        return 8
    try:
        data = storage.read(Location(jdk.image, (f"java.base/{_OBJECT}.class",)))
    except SourceError:
        return _ANY_RELEASE
    return int.from_bytes(data[6:8], "big") - _RELEASE_TO_MAJOR


def _release_that_loads(archive: Archive, entry: str, preferred: int) -> int:
    """The release nearest to `preferred` for which a JVM would take this entry."""
    first = 0
    if entry.startswith(VERSIONS):
        number, _, entry = entry[len(VERSIONS) :].partition("/")
        first = next((version for version in archive.versions() if str(version) == number), 0)
    release = max(preferred, first)
    for version in archive.versions():
        if first < version <= release and archive.has(f"{VERSIONS}{version}/{entry}"):
            release = version - 1
    return release
