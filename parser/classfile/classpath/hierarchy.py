"""What is known of other classes, by name."""

import threading
from typing import TYPE_CHECKING, Final

from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath, Setting
from classfile.classpath.errors import SourceError
from classfile.classpath.lineage import Lineage, add_ancestors, trace_lineage
from classfile.classpath.location import Location
from classfile.classpath.standing import NeverLoaded
from classfile.classpath.summary import ClassInfo, summarize
from classfile.format.model import ClassFile
from classfile.format.reader import read_class

if TYPE_CHECKING:
    from classfile.classpath.runtime import Runtime

_SUMMARIES_KEPT: Final = 3_000
_SETTINGS_KEPT: Final = 8


class Ancestry:
    """All the supertypes of a class, each once, even where they form a circle."""

    __slots__ = ("circular", "classes", "interfaces", "missing")

    def __init__(self) -> None:
        self.classes: list[ClassInfo] = []
        """The class itself, then its superclasses as far as they are found."""
        self.interfaces: list[ClassInfo] = []
        """Its superinterfaces, direct or not, the nearest first."""
        self.missing: str | None = None
        """The first supertype that is not found."""
        self.circular = False
        """Whether the chain of superclasses runs into itself."""


class Hierarchy:
    """Answers each name once and remembers it, so it shows one moment of the disk.

    A long-lived user takes `renewed()` for each piece of work. That is cheap: classes and
    archives that have not changed are not read again.
    """

    def __init__(self, classpath: ClassPath, parent: "Hierarchy | None" = None) -> None:
        self.classpath = classpath
        self.own: ClassInfo | None = None
        """In a view, the class that it was made for."""
        self._parent = parent
        self._known: dict[str, ClassInfo | None] = {}
        self._ancestries: dict[str, Ancestry] = {}
        self._others: dict[Setting, Hierarchy] = {}
        self._lineages: dict[ClassInfo, Lineage] = {}
        self._bare: dict[int, Hierarchy] = {}
        self._runtime: Runtime | None = None
        self._as_run: Hierarchy | None = None
        self._is_as_run = False
        self._never_loaded: list[NeverLoaded | None] = []
        self._copies: dict[str, object] = {}

    def lookup(self, name: str) -> ClassInfo | None:
        """The class with this internal name; None if it is missing or too damaged to tell."""
        known = self._known
        if name in known:
            return known[name]
        info = self._load(name) if self._parent is None else self._parent.lookup(name)
        known[name] = info
        return info

    def for_class(self, cf: ClassFile, location: Location | None = None) -> "Hierarchy":
        """A view in which `cf` stands for its own name, and which records what it is asked.

        With a `location`, other names resolve as `ClassPath.around` says.
        """
        base = self._parent or self
        if location is not None:
            base = base.around(location, cf.name or "")
        view = Hierarchy(base.classpath, base)
        own = summarize(cf, location, base.classpath)
        if own is not None:
            view.own = view._known[own.name] = own
        return view

    def around(self, location: Location, name: str) -> "Hierarchy":
        """The hierarchy that the class `name` at `location` sees."""
        setting = self.classpath.around(location, name)
        if setting is self.classpath.setting:
            return self
        other = self._others.get(setting)
        if other is None:
            if len(self._others) >= _SETTINGS_KEPT:
                self._others = {}
            other = self._others[setting] = Hierarchy(self.classpath.changed_to(setting))
        return other

    def runtime(self) -> "Runtime":
        base = self._parent or self
        runtime = base._runtime
        if runtime is None:
            from classfile.classpath import runtime as lazily  # Only the checks pay for it.

            runtime = base._runtime = lazily.Runtime(self.classpath)
        return runtime

    def as_run(self) -> "Hierarchy":
        """The same, with names resolved as `Runtime.find` does. What it is asked is recorded here.

        Linkage wants that. Navigation does not: a symbol file has no code to show.
        """
        setting = self.classpath.setting
        if self._is_as_run or not (setting.target_release or setting.module_path):
            return self
        if self.own is not None and self.own.in_jdk:
            return self
        twin = self._as_run
        if twin is None:
            base = None if self._parent is None else self._parent.as_run()
            twin = self._twin(self.classpath, base)
            twin._runtime, twin._is_as_run = self.runtime(), True
            self._as_run = twin
        return twin

    def with_only_the_jdk(self, release: int = 0) -> "Hierarchy":
        """A view for the same class, in which no other exists but those of a JDK's release."""
        base = self._parent or self
        bare = base._bare.get(release)
        if bare is None:
            classpath = ClassPath(self.classpath.jdk, target_release=release)
            bare = base._bare[release] = Hierarchy(classpath)
        return self._twin(bare.classpath, bare).as_run()

    def _twin(self, classpath: ClassPath, parent: "Hierarchy | None") -> "Hierarchy":
        twin = Hierarchy(classpath, parent)
        if self.own is not None:
            twin.own = twin._known[self.own.name] = self.own
        return twin

    def never_loaded(self) -> NeverLoaded | None:
        """Why the program would not load the class of this view, if it would not."""
        own = self.own
        if own is None or own.location is None:
            return None
        if not self._never_loaded:
            self._never_loaded = [self.classpath.never_loaded(own.location, own.name)]
        return self._never_loaded[0]

    def copies(self, name: str) -> list[Location]:
        """Every copy of a class outside the JDK."""
        copies = self.runtime().copies(name)
        if name not in self._copies:
            self._copies[name] = [(copy, storage.stamp(copy)) for copy in copies]
        return copies

    def renewed(self) -> "Hierarchy":
        """The same classpath as it is on disk now."""
        return Hierarchy(self.classpath.renewed())

    def consulted(self) -> list[str]:
        """The names looked up here, found or not, apart from that of the view's own class."""
        return self._names(-1)

    def record(self, limit: int) -> list[str] | None:
        """`consulted`; None if those are more than `limit`, or are not all that was relied on."""
        names = self._names(limit)
        twin = self._as_run
        if len(names) > limit or self._copies or (twin is not None and twin._copies):
            return None
        return names if twin is None or self.runtime().rerouted.isdisjoint(names) else None

    def _names(self, limit: int) -> list[str]:
        """Stops soon after `limit`, unless that is negative."""
        names: dict[str, None] = {}
        for view in [self] if self._as_run is None else [self, self._as_run]:
            view._add_names(names, limit if limit < 0 else limit + 1)
        if self.own is not None:
            del names[self.own.name]
        return list(names)

    def _add_names(self, names: dict[str, None], limit: int) -> None:
        names.update(dict.fromkeys(list(self._known)))
        add_ancestors(names, list(self._lineages.values()), limit)

    def is_current(self) -> bool:
        """Whether all that was asked would still get the same answer."""
        now, own = self.renewed(), self.own
        if self._never_loaded and own is not None and own.location is not None:
            standing = now.classpath.never_loaded(own.location, own.name)
            if standing != self._never_loaded[0]:
                return False
        runtime = (self._parent or self)._runtime
        if runtime is not None and not runtime.modules.is_current(now.classpath):
            return False
        twin = self._as_run
        return self._agrees_with(now) and (twin is None or twin._agrees_with(now.as_run()))

    def _agrees_with(self, now: "Hierarchy") -> bool:
        names: dict[str, None] = {}
        self._add_names(names, -1)
        jdk_stamps: dict[str, object] = {}
        for name in names:
            info = self.lookup(name)
            if info is not None and info is self.own:
                continue
            if info is not None and info.in_jdk and info.location is not None:
                path = info.location.path
                if path not in jdk_stamps:
                    jdk_stamps[path] = storage.stamp(info.location)
                if jdk_stamps[path] != info.stamp:
                    return False
            elif _origin(now.lookup(name)) != _origin(info):
                return False
        for name in list(self._copies):
            now.copies(name)
        return self._copies == now._copies

    def lineage(self, start: ClassInfo) -> Lineage:
        """It may be shared with other views, so pass a class from it through `as_seen`."""
        lineage = self._known_lineage(start)
        return lineage or trace_lineage(start, self.lookup, self._known_lineage, self._lineages)

    def as_seen(self, info: ClassInfo) -> ClassInfo:
        own = self.own
        return own if own is not None and own.name == info.name else info

    def _known_lineage(self, info: ClassInfo) -> Lineage | None:
        """A view takes its base's, unless that passes through another version of its class."""
        lineage = self._lineages.get(info)
        base, own = self._parent, self.own
        if lineage is not None or base is None or info is own:
            return lineage
        lineage = base.lineage(info)
        may_pass = own is not None and (not info.in_jdk or own.name.startswith("java"))
        if own is not None and may_pass and lineage.is_a(own.name):
            namesake = base.lookup(own.name)
            if namesake is None or not namesake.links_like(own):
                return None
        self._lineages[info] = lineage
        return lineage

    def ancestry(self, start: ClassInfo) -> Ancestry:
        ancestry = self._ancestries.get(start.name)
        if ancestry is None or ancestry.classes[0] is not start:
            if len(self._ancestries) > _SUMMARIES_KEPT:
                self._ancestries = {}
            ancestry = self._ancestries[start.name] = self._trace(start)
        return ancestry

    def _trace(self, start: ClassInfo) -> Ancestry:
        ancestry = Ancestry()
        seen = {start.name}
        pending: list[str] = []
        info: ClassInfo | None = start
        while info is not None:
            ancestry.classes.append(info)
            pending += info.interfaces
            parent = info.super_name
            if parent is None:
                break
            if parent in seen:
                ancestry.circular = True
                break
            seen.add(parent)
            info = self.lookup(parent)
            if info is None:
                ancestry.missing = parent
        position = 0
        while position < len(pending):
            name = pending[position]
            position += 1
            if name not in seen:
                seen.add(name)
                info = self.lookup(name)
                if info is not None:
                    ancestry.interfaces.append(info)
                    pending += info.interfaces
                elif ancestry.missing is None:
                    ancestry.missing = name
        return ancestry

    def _load(self, name: str) -> ClassInfo | None:
        location = self.runtime().find(name) if self._is_as_run else self.classpath.find(name)
        if location is None:
            return None
        info = self.read(location)
        # A file under a name that is not its own is not that class (JVMS 5.3.5).
        return info if info is not None and info.name == name else None

    def read(self, location: Location) -> ClassInfo | None:
        """The class at `location`, whether or not its name resolves to it."""
        # The stamp is taken first: a change during the read then shows at the next look.
        stamp = storage.stamp(location)
        info = _summaries.get(location)
        symbols = self.runtime().symbols if self._is_as_run else None
        is_symbol = symbols is not None and symbols.holds(location)
        in_jdk = is_symbol or self.classpath.in_jdk(location)
        if info is not None and info.stamp == stamp and info.in_jdk == in_jdk:
            return info
        try:
            info = summarize(read_class(storage.read(location)), location, self.classpath)
        except SourceError as error:
            self.classpath.report(error)
            return None
        if info is not None:
            info.stamp = stamp
            if is_symbol and symbols is not None:
                info.in_jdk, info.module = True, symbols.module_of(location)
            if len(_summaries) >= _SUMMARIES_KEPT:
                trim_summaries(_SUMMARIES_KEPT * 3 // 4)
            with _lock:
                _summaries[location] = info
        return info


def trim_summaries(keep: int) -> None:
    """Of the classes that all hierarchies share, forget all but the `keep` last read."""
    with _lock:
        for oldest in list(_summaries)[: max(len(_summaries) - keep, 0)]:
            del _summaries[oldest]


def _origin(info: ClassInfo | None) -> object:
    return None if info is None else (info.location, info.stamp)


_summaries: Final[dict[Location, ClassInfo]] = {}
_lock: Final = threading.Lock()
