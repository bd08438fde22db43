"""Where a name resolves: the JDK, the targets, the module path, and then the classpath."""

import os
from collections.abc import Sequence
from typing import Final

from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.jdk import Jdk, jdk_of_image
from classfile.classpath.location import Location, is_archive_name
from classfile.classpath.roots import ImageRoot, Root
from classfile.classpath.search_order import SearchOrder
from classfile.classpath.setting import Setting as Setting
from classfile.classpath.standing import NeverLoaded, Standing, is_jdk, standing_of

_OBJECT: Final = "java/lang/Object"
_RELEASE_TO_MAJOR: Final = 44
_ANY_RELEASE: Final = 1 << 30
_FIRST_WITH_MODULES: Final = 9
_VIEWS_KEPT: Final = 8


class ClassPath:
    """Finds classes by name. Archives are opened when a search first reaches them.

    `Setting` describes the arguments. It sees each archive and name as they were when first
    searched; `renewed` looks again.
    """

    def __init__(
        self,
        jdk: Jdk | None,
        roots: Sequence[Location] = (),
        entries: Sequence[Location] | None = None,
        extras: Sequence[Location] = (),
        release: int = 0,
        target_release: int = 0,
        jdk_named: bool = False,
        module_path: Sequence[Location] = (),
        add_exports: Sequence[str] = (),
        roots_are_targets: bool = False,
        homes: Sequence[Location] = (),
        partial: bool = False,
        empty_files: Sequence[Location] = (),
    ) -> None:
        self.setting = Setting(
            jdk,
            tuple(roots),
            None if entries is None else tuple(entries),
            tuple(extras),
            release,
            target_release,
            jdk_named,
            tuple(module_path),
            tuple(add_exports),
            roots_are_targets,
            tuple(homes),
            partial,
            tuple(empty_files),
        )
        self.jdk = jdk
        self.given = self.setting.stated and not partial
        """Whether a class that is not found is known to be missing from the program."""
        self.order = SearchOrder(self.setting, self.release)
        self.program = self
        """The classpath of the whole program, of which this may be one class's view."""
        libraries = [] if jdk is None else jdk.libraries()
        self._jdk_paths = {library.path for library in libraries}
        self._release = release or target_release
        self._problems: dict[str, None] = {}
        self._found: dict[str, Location | None] = {}
        self._parts: tuple[ClassPath, ClassPath] | None = None
        self._views: dict[tuple[Location, ...], ClassPath] = {}
        self._last: tuple[object, Standing] | None = None

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return ClassPath, tuple(self.setting)

    def renewed(self) -> "ClassPath":
        """The same places as they are now. Archives that have not changed are not read again."""
        renewed = class_path_of(self.setting)
        if self.program is not self:
            renewed.program = self.program.renewed()
        return renewed

    def changed_to(self, setting: Setting) -> "ClassPath":
        """The ClassPath of a setting that `around` gave. It shares this one's answers if it can.

        Without that, a thousand targets with a root each would search a million times.
        """
        changed = class_path_of(setting)
        changed.program = self.program
        if (setting.jdk, setting.release) == (self.setting.jdk, self.setting.release):
            alone = setting._replace(roots=(), entries=None, extras=(), module_path=())
            changed._parts = class_path_of(alone), self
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
        for root in self.order.candidates(name):
            try:
                found = None if root.refused else root.find(name)
                if found is not None:
                    if self.in_jdk(found):
                        return found
                    barred = self.jdk_module_for(name) or (
                        "/" in name and not root.defines_packages
                    )
                    return None if barred else found
            except SourceError as error:
                self.report(error)
        return None

    def find_all(self, name: str) -> list[Location]:
        """Every copy of a class in the order searched, also those that are never loaded."""
        copies: list[Location] = []
        for root in self.order.candidates(name):
            try:
                found = root.find(name)
                if found is not None and found not in copies:
                    copies.append(found)
            except SourceError as error:
                self.report(error)
        return copies

    def roots(self) -> list[Root]:
        """All that is searched, in order, with nested archives and Class-Path entries."""
        return self.order.open_all()

    def problems(self) -> list[str]:
        """A message for each part of the classpath that is missing or damaged."""
        self.roots()
        return list(dict.fromkeys([*self.order.problems(), *self._problems]))

    def report(self, error: SourceError) -> None:
        self._problems[str(error)] = None

    def in_jdk(self, location: Location) -> bool:
        return location.path in self._jdk_paths

    def jdk_module_for(self, name: str) -> str | None:
        """The JDK's module that has this class's package, and so is the only place searched."""
        if self.jdk is None or 0 < self.setting.target_release < _FIRST_WITH_MODULES:
            return None
        root = self.order.roots[0] if self.order.reaches(0) else None
        return root.module_with(name.rpartition("/")[0]) if isinstance(root, ImageRoot) else None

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

        Its own folder or archive comes first, unless the program gives that a place. A class of a
        JDK sees that JDK, and one of a multi-release jar a release that loads it.
        """
        return self._standing(location, name).setting

    def never_loaded(self, location: Location, name: str) -> NeverLoaded | None:
        """Why the program would not take the class `name` from `location`, if it would not."""
        return self.program._standing(location, name).never_loaded

    def _standing(self, location: Location, name: str) -> Standing:
        """Most classes stand as the one before them did, which one search can confirm."""
        path = location.entries[-1] if location.entries else location.path
        file = name + ".class" if location.entries else name.replace("/", os.sep) + ".class"
        root = location.entries and location.path, location.entries[:-1], path.removesuffix(file)
        last = self._last
        if last is not None and last[0] == root:
            search = last[1].search
            if search is not None and search.find(name) == location:
                return last[1]
        standing = standing_of(self, location, name)
        if standing.search is not None:
            self._last = root, standing
        return standing

    def starting_at(self, homes: tuple[Location, ...]) -> "ClassPath":
        """The view in which these places come before all but the JDK."""
        if not homes or (not self.setting.stated and self.setting.roots[: len(homes)] == homes):
            return self
        view = self._views.get(homes)
        if view is None:
            if len(self._views) >= _VIEWS_KEPT:
                self._views = {}
            view = self._views[homes] = self.changed_to(self.setting._replace(homes=homes))
        return view


def class_path_of(setting: Setting) -> ClassPath:
    return ClassPath(*setting)


def own_jdk(location: Location) -> Jdk | None:
    """The JDK, if `location` is a JDK's image or lies in one."""
    outermost = Location(location.path)
    if is_archive_name(location.path) and outermost.name != "rt.jar":
        return None
    try:
        if storage.is_container(outermost) and is_jdk(storage.open_container(outermost)):
            return jdk_of_image(location.path)
    except SourceError:
        pass
    return None


def _release_of(jdk: Jdk) -> int:
    """Object's class version tells, also for an image that has no `release` file beside it."""
    if is_archive_name(jdk.image):
        return 8
    try:
        data = storage.read(Location(jdk.image, (f"java.base/{_OBJECT}.class",)))
    except SourceError:
        return _ANY_RELEASE
    return int.from_bytes(data[6:8], "big") - _RELEASE_TO_MAJOR
