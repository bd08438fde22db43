"""Verdicts from earlier runs, each good for as long as its basis stands."""

import os
import sys
from collections.abc import Callable
from typing import Any

from classfile import version
from classfile.bulk.cache_file import CacheFile
from classfile.bulk.verdict import Job, Place, Placed, Source, Verdict, may_change_unseen
from classfile.checks.rules import Finding, Related
from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath, Setting
from classfile.classpath.location import Location
from classfile.classpath.regions import Stamp
from classfile.classpath.roots import FolderRoot

# The file holds plain tuples only: the state of the archives and the modules, and by a location's
# path and entries a Basis, the methods that were checked, its standing, and the findings. Last
# come the findings about the archives.
_Key = tuple[str, tuple[str, ...]]
_Methods = tuple[int, ...] | None
_Entry = tuple[str, Stamp, tuple[Source, ...] | None, _Methods, object, tuple[Any, ...]]


class ResultCache:
    """The verdicts of one job. Each file on disk is looked at once in a run."""

    def __init__(self, job: Job) -> None:
        classpath = self._classpath = job.classpath
        self._stamps: dict[str, Stamp | None] = {}
        self._views: dict[Setting, tuple[ClassPath, dict[str, Source]]] = {}
        self._own_view: tuple[ClassPath, dict[str, Source]] = (classpath, {})
        self._copies: dict[str, tuple[Source, ...]] = {}
        self._shared: dict[object, Any] = {}
        self._file = CacheFile(
            "check",
            identity=repr((classpath.setting, sorted(set(job.ignore)), job.columns)),
            edition=repr((_jdk_stamps(classpath), _our_code())),
        )
        self._archives = self._archives_now()
        archives, modules, entries, of_archives = self._file.read() or (None, "", {}, {})
        self._unchanged = bool(self._archives) and archives == self._archives
        self._modules: str = modules if self._unchanged else _modules(classpath)
        self._entries: dict[_Key, _Entry] = entries if modules == self._modules else {}
        self._of_archives: dict[str, list[Any]] = of_archives if self._unchanged else {}
        self._proven: set[_Key] = set()
        self._changed = bool(self._archives) and not self._unchanged

    def get(self, location: Location, methods: _Methods = None) -> Verdict | None:
        entry = self._entries.get(location)
        if entry is None or entry[3] != methods or not self._stands(location, entry):
            return None
        return Verdict(tuple(map(_placed, entry[5])) if entry[5] else (), None, entry[2])

    def put(self, location: Location, verdict: Verdict, methods: _Methods = None) -> None:
        basis = verdict.basis
        if basis is not None and (basis.sources is not None or location.path in self._archives):
            share = self._shared.setdefault  # Equal values become one, in memory and on disk.
            self._entries[share(location.path, location.path), location.entries] = (
                basis.name,
                share(basis.stamp, basis.stamp),
                basis.sources and tuple([share(source, source) for source in basis.sources]),
                methods,
                self._standing(location, basis.name, basis.sources if verdict.findings else ()),
                tuple(map(_plain, verdict.findings)),
            )
            self._proven.add(location)
            self._changed = True

    def of_archives(
        self, targets: list[Location], judge: Callable[[], list[tuple[Location, Placed]]]
    ) -> list[tuple[Location, Placed]]:
        """What `judge` says of the archives, which is asked again only when one has changed."""
        if not self._archives:
            return judge()
        key = repr(targets)
        if key not in self._of_archives:
            self._of_archives = {key: [(*at, _plain(placed)) for at, placed in judge()]}
            self._changed = True
        return [(Location(path, at), _placed(plain)) for path, at, plain in self._of_archives[key]]

    def save(self) -> None:
        """Keep also what other runs left, as long as it stands."""
        if self._changed:
            kept = {
                key: entry
                for key, entry in self._entries.items()
                if key in self._proven or self._stands(Location(*key), entry)
            }
            self._file.write((self._archives, self._modules, kept, self._of_archives))

    def _stands(self, location: Location, entry: _Entry) -> bool:
        if self._unchanged and location.path in self._archives:
            return True
        name, stamp, sources, _, standing, findings = entry
        if sources is None or stamp != self._stamp(location):
            return False
        if standing != self._standing(location, name, sources if findings else ()):
            return False
        if sources and not self._hold(sources, location, name):
            return False
        self._proven.add(location)
        return True

    def _archives_now(self) -> dict[str, Stamp | None]:
        """The stamps of a program that has no folders, which alone say that nothing has changed."""
        roots = self._classpath.roots()
        if any(isinstance(root, FolderRoot) for root in roots):
            return {}
        places = [root.location for root in roots]
        places += [place.location for place in self._classpath.order.unopened]
        stamps = {place.path: self._stamp(place) for place in places}
        return {} if any(map(may_change_unseen, filter(None, stamps.values()))) else stamps

    def _standing(self, location: Location, name: str, used: tuple[Source, ...] | None) -> object:
        """Whether the class is loaded at all, and the other copies that a message may speak of."""
        never = self._classpath.never_loaded(location, name)
        return never and never.reason, tuple([self._copies_of(source[0]) for source in used or ()])

    def _copies_of(self, name: str) -> tuple[Source, ...]:
        if name not in self._copies:
            copies = self._classpath.find_all(name)
            self._copies[name] = tuple([(name, *copy, self._stamp(copy)) for copy in copies])
        return self._copies[name]

    def _stamp(self, location: Location) -> Stamp | None:
        if location.path not in self._stamps:
            self._stamps[location.path] = storage.stamp(location)
        return self._stamps[location.path]

    def _hold(self, sources: tuple[Source, ...], location: Location, name: str) -> bool:
        """Whether each name still resolves, for the class at `location`, as it did."""
        classpath, current = self._view(self._classpath.around(location, name))
        for source in sources:
            used = source[0]
            if used not in current:
                found = classpath.find(used)
                current[used] = (
                    (used, *found, self._stamp(found)) if found else (used, "", (), None)
                )
            if current[used] != source:
                return False
        return True

    def _view(self, setting: Setting) -> tuple[ClassPath, dict[str, Source]]:
        if setting is self._classpath.setting:
            return self._own_view
        if setting not in self._views:
            self._views[setting] = (self._classpath.changed_to(setting), {})
        return self._views[setting]


def _jdk_stamps(classpath: ClassPath) -> object:
    jdk = classpath.jdk
    files = [] if jdk is None else [*jdk.libraries(), Location(f"{jdk.home}/lib/ct.sym")]
    return [storage.stamp(file) for file in files]


def _modules(classpath: ClassPath) -> str:
    """The descriptors and the exports added by a manifest, which bear on every class."""
    from classfile.classpath.modules import fingerprint  # Not needed while no archive has changed.

    return repr(fingerprint(classpath))


def _our_code() -> object:
    """The version, and the state of each file of ours, which a developer changes without it."""
    files = []
    for folder, subfolders, names in os.walk(os.path.dirname(version.__file__)):
        subfolders[:] = sorted(set(subfolders) - {"__pycache__"})
        files += [storage.stamp(Location(os.path.join(folder, name))) for name in sorted(names)]
    return version.VERSION, sys.version, files


def _plain(placed: Placed) -> tuple[Any, ...]:
    found = placed.finding
    notes = tuple(map(tuple, found.related))
    places = tuple(map(tuple, (placed.place, *placed.related)))
    return tuple(found._replace(related=())), notes, places, placed.member, placed.entry


def _placed(plain: tuple[Any, ...]) -> Placed:
    fields, notes, places, member, entry = plain
    found = Finding(*fields)._replace(related=tuple(map(Related._make, notes)))
    return Placed(found, Place(*places[0]), tuple(map(Place._make, places[1:])), member, entry)
