"""What is known of other classes, by name."""

import threading
from typing import Final

from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath, Setting
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.summary import ClassInfo, summarize
from classfile.format.model import ClassFile
from classfile.format.reader import read_class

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

    def renewed(self) -> "Hierarchy":
        """The same classpath as it is on disk now."""
        return Hierarchy(self.classpath.renewed())

    def consulted(self) -> list[str]:
        """The names looked up here, found or not, apart from that of the view's own class."""
        own = None if self.own is None else self.own.name
        return [name for name in list(self._known) if name != own]

    def is_current(self) -> bool:
        """Whether every name consulted would still get the same answer."""
        now = self.renewed()
        jdk_stamps: dict[str, object] = {}
        for name in self.consulted():
            info = self._known[name]
            if info is not None and info.in_jdk and info.location is not None:
                path = info.location.path
                if path not in jdk_stamps:
                    jdk_stamps[path] = storage.stamp(info.location)
                if jdk_stamps[path] != info.stamp:
                    return False
            elif _origin(now.lookup(name)) != _origin(info):
                return False
        return True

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
        location = self.classpath.find(name)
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
        in_jdk = self.classpath.in_jdk(location)
        if info is not None and info.stamp == stamp and info.in_jdk == in_jdk:
            return info
        try:
            info = summarize(read_class(storage.read(location)), location, self.classpath)
        except SourceError as error:
            self.classpath.report(error)
            return None
        if info is not None:
            info.stamp = stamp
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
