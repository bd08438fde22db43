"""Verdicts from earlier runs, each good for as long as its basis stands."""

import os
import sys
from typing import Any, Final

from classfile import version
from classfile.bulk.cache_file import CacheFile
from classfile.bulk.verdict import Job, Place, Placed, Source, Verdict
from classfile.checks.rules import Finding, Related
from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath, Setting
from classfile.classpath.location import Location
from classfile.classpath.regions import Stamp

_NO_FINDINGS: Final = Verdict(())

# The file holds plain tuples only: by a location's path and entries, a Basis and then the findings.
_Key = tuple[str, tuple[str, ...]]
_Entry = tuple[str, Stamp, tuple[Source, ...], tuple[Any, ...]]


class ResultCache:
    """The verdicts of one job. Each file on disk is looked at once in a run."""

    def __init__(self, job: Job) -> None:
        classpath = job.classpath
        libraries = [] if classpath.jdk is None else classpath.jdk.libraries()
        self._file = CacheFile(
            "check",
            identity=repr((classpath.setting, sorted(set(job.ignore)), job.columns)),
            edition=repr(([storage.stamp(library) for library in libraries], _our_code())),
        )
        self._entries: dict[_Key, _Entry] = self._file.read() or {}
        self._changed = False
        self._classpath = classpath
        self._stamps: dict[str, Stamp | None] = {}
        self._views: dict[Setting, tuple[ClassPath, dict[str, Source]]] = {}
        self._own_view: tuple[ClassPath, dict[str, Source]] = (classpath, {})
        self._shared: dict[object, Any] = {}

    def get(self, location: Location) -> Verdict | None:
        entry = self._entries.get(location)
        if entry is None:
            return None
        name, stamp, sources, findings = entry
        if stamp != self._stamp(location) or (sources and not self._hold(sources, location, name)):
            return None
        return Verdict(tuple(map(_placed, findings))) if findings else _NO_FINDINGS

    def put(self, location: Location, verdict: Verdict) -> None:
        basis = verdict.basis
        if basis is not None:
            share = self._shared.setdefault  # Equal values become one, in memory and on disk.
            self._entries[share(location.path, location.path), location.entries] = (
                basis.name,
                share(basis.stamp, basis.stamp),
                tuple([share(source, source) for source in basis.sources]),
                tuple(map(_plain, verdict.findings)),
            )
            self._changed = True

    def save(self) -> None:
        """Keep also what other runs left, as long as its class is unchanged."""
        if self._changed:
            entries = self._entries.items()
            self._file.write(
                {key: entry for key, entry in entries if entry[1] == self._stamp(Location(*key))}
            )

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
    return tuple(found._replace(related=())), notes, places, placed.member


def _placed(plain: tuple[Any, ...]) -> Placed:
    fields, notes, places, member = plain
    found = Finding(*fields)._replace(related=tuple(map(Related._make, notes)))
    return Placed(found, Place(*places[0]), tuple(map(Place._make, places[1:])), member)
