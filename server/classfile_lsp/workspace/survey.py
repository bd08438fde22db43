"""The classpaths that one look at the workspace gives: the whole, and one for each source set."""

import functools
import os
import time
from collections.abc import Callable, Sequence
from typing import Final

from classfile.builds.model import SourceSet
from classfile.classpath import disk
from classfile.classpath.classpath import class_path_of
from classfile.classpath.discovery import Discovered
from classfile.classpath.errors import SourceError
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.jdk import find_jdk
from classfile.classpath.location import Location
from classfile.classpath.releases import setting_problems
from classfile.classpath.setting import Setting
from classfile.classpath.syntax import parse_module_path, read_classpath
from classfile_lsp.workspace.builds import Builds
from classfile_lsp.workspace.settings import Settings

_MOMENT: Final = 0.1  # Requests this close in time may share one look at the disk.


def stated_by(settings: Settings, base: str, problems: list[str]) -> Setting:
    """What the user's settings say. Relative paths start at `base`."""
    home = settings.jdk
    try:
        jdk = find_jdk(home and os.path.join(base, os.path.expanduser(home)))
    except SourceError as error:
        problems.append(f"{error}. The setting classfile.jdk is not used.")
        home, jdk = None, find_jdk()
    entries: list[Location] = []
    modules: list[Location] = []
    empty_files: list[Location] = []
    add_exports = list(settings.add_exports)
    values = [("modulePath", value) for value in settings.module_path]
    for name, value in values + [("classpath", value) for value in settings.classpath]:
        try:
            if name == "modulePath":
                modules += parse_module_path([value], base)
                continue
            stated = read_classpath([value], base)
            entries += stated.entries
            modules += stated.module_path
            add_exports += stated.add_exports
            empty_files += stated.empty_files
        except SourceError as error:
            problems.append(f"{error}. It is named by the setting classfile.{name}.")
    return Setting(
        jdk,
        roots=(),
        entries=tuple(entries) if settings.classpath else None,
        extras=(),
        release=0,
        target_release=settings.release or 0,
        jdk_named=bool(home),
        module_path=tuple(modules),
        add_exports=tuple(add_exports),
        empty_files=tuple(empty_files),
    )


class Survey:
    def __init__(self, stated: Setting, found: Discovered, builds: Builds) -> None:
        self.builds = builds
        self._stated = stated
        self._found = found
        roots = dict.fromkeys([*found.class_folders, *_present(builds.outputs)])
        needed = [each for each in _present(builds.dependencies) if each not in roots]
        extras = dict.fromkeys([*needed, *found.archives])
        self.whole = stated._replace(roots=tuple(roots), extras=tuple(extras))
        """Every class there is: for searches, and for a class that belongs to no source set."""
        self._hierarchies: dict[object, tuple[float, Hierarchy]] = {}

    def setting_of(self, source_set: SourceSet | None) -> Setting:
        """What is known to be incomplete falls back on what lies in the workspace."""
        if source_set is None:
            return self.whole
        is_partial = self.builds.is_partial(source_set)
        return self._stated._replace(
            roots=tuple(_present(source_set.outputs)),
            roots_are_targets=True,
            entries=tuple(map(Location, source_set.classpath())),
            extras=(*self._found.class_folders, *self._found.archives) if is_partial else (),
            target_release=self._stated.target_release or source_set.release,
            partial=is_partial,
        )

    def hierarchy(self, source_set: SourceSet | None, fresh: bool = False) -> Hierarchy:
        key = source_set and source_set.outputs
        made, hierarchy = self._hierarchies.get(key, (0.0, None))
        if hierarchy is None:
            hierarchy = Hierarchy(class_path_of(self.setting_of(source_set)))
        elif fresh or time.monotonic() - made > _MOMENT:
            hierarchy = hierarchy.renewed()
        else:
            return hierarchy
        self._hierarchies[key] = time.monotonic(), hierarchy
        return hierarchy

    def problems(self) -> list[str]:
        """Those of the user's settings, and of the places that are searched."""
        classpath = self.hierarchy(None).classpath
        return [*setting_problems(classpath), *classpath.problems()]

    def widened(self, source_set: SourceSet) -> Hierarchy:
        """A source set's classes, and after them those of every other, which may use them."""
        everything = (*self.whole.roots, *self.whole.extras)
        return Hierarchy(class_path_of(self.setting_of(source_set)._replace(extras=everything)))

    def sharing(self, hierarchy: Hierarchy) -> Callable[[Location, str], bool]:
        """A test of whether a name means to the classes of a place what it does in `hierarchy`.

        Two modules may each have a class of one name, or each another version of a library.
        """
        membership = self.builds.membership

        @functools.cache
        def shares(place: Location, name: str) -> bool:
            meant = hierarchy.classpath.find(name)
            users = membership.all_with(place.path)
            if meant is None or not users or not membership.all_with(meant.path):
                return True
            found = (self.hierarchy(user).classpath.find(name) for user in users)
            return any(each is None or disk.is_same_file(each.path, meant.path) for each in found)

        return shares


def _present(paths: Sequence[str]) -> list[Location]:
    return [Location(path) for path in paths if disk.exists(path)]
