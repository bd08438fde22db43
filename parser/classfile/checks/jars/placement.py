"""Whole trees of classes that lie where no class loader looks, told once for a jar."""

from typing import Final, NamedTuple
from weakref import WeakKeyDictionary

from classfile.checks.jars import rules
from classfile.checks.jars.report import JarFinding, about
from classfile.classpath.archive import VERSIONS, Archive
from classfile.classpath.errors import SourceError
from classfile.classpath.multi_release import has_text_constant
from classfile.classpath.walk import is_resource_fork
from classfile.format.descriptors import java_class

_SUFFIX: Final = ".class"
_BACKSLASH: Final = "\\"


class _Survey(NamedTuple):
    folders: int
    """How many at the top hold classes."""
    strays: dict[str, tuple[str, str]]
    """For each whose first class is misplaced, that entry and the name of its class."""


_surveys: Final[WeakKeyDictionary[Archive, _Survey]] = WeakKeyDictionary()


def is_misplaced(entry: str, name: str) -> bool:
    """Whether the entry is that of the class `name`, but not where a class loader looks."""
    path = "/" + entry.replace(_BACKSLASH, "/")
    return entry != name + _SUFFIX and path.endswith(f"/{name}{_SUFFIX}")


def is_told_for_the_jar(archive: Archive, entry: str) -> bool:
    return _top_folder(entry) in _survey(archive).strays


def check_placement(archive: Archive) -> list[JarFinding]:
    survey = _survey(archive)
    if not survey.strays:
        return []
    entry, name = next(iter(survey.strays.values()))
    message = f"java looks for {java_class(name)} at {name}{_SUFFIX}, but it is at {entry}"
    location = archive.location
    # Other zips are ways to ship files, which no one puts on a classpath.
    is_jar = location.name.lower().endswith(".jar")
    is_all = len(survey.strays) == survey.folders and not archive.class_folders
    if is_jar and (is_all or _BACKSLASH in survey.strays):
        return [about(location, rules.MISPLACED_CLASSES, message)]
    if is_jar and _is_wanted(archive, survey):
        found = about(location, rules.MISPLACED_CLASSES, message).finding
        return [JarFinding(location, found._replace(jvm_error=rules.NO_CLASS))]
    is_worth_a_note = is_jar or is_all
    return [about(location, rules.MISPLACED_CLASSES, message, "", "info")] * is_worth_a_note


def _survey(archive: Archive) -> _Survey:
    survey = _surveys.get(archive)
    if survey is None:
        samples: dict[str, str] = {}
        for entry in _plain_classes(archive):
            samples.setdefault(_top_folder(entry), entry)
        strays: dict[str, tuple[str, str]] = {}
        for folder, entry in samples.items():
            name = _name_in(archive, entry)
            if name is not None and is_misplaced(entry, name):
                strays[folder] = entry, name
        survey = _surveys[archive] = _Survey(len(samples), strays)
    return survey


def _name_in(archive: Archive, entry: str) -> str | None:
    """A class that has its entry's name for a constant is taken to have that name."""
    data, expected = _bytes_of(archive, entry), entry[: -len(_SUFFIX)]
    if has_text_constant(data, expected):
        return expected
    from classfile.format.reader import read_class

    return read_class(data).name


def _is_wanted(archive: Archive, survey: _Survey) -> bool:
    """Whether other classes use the strays under the names that their entries suggest."""
    packages = [
        entry[: entry.rfind("/") + 1].encode(errors="replace")
        for entry, name in survey.strays.values()
        if "/" in name
    ]
    for entry in _plain_classes(archive) if packages else []:
        if _top_folder(entry) not in survey.strays:
            data = _bytes_of(archive, entry)
            if any(package in data for package in packages):
                return True
    return False


def _plain_classes(archive: Archive) -> list[str]:
    elsewhere = (VERSIONS, *archive.class_folders)
    return [
        entry
        for entry in archive.names()
        if entry.endswith(_SUFFIX) and not entry.endswith("module-info.class")
        if not entry.startswith(elsewhere) and not is_resource_fork(entry)
    ]


def _top_folder(entry: str) -> str:
    return _BACKSLASH if _BACKSLASH in entry else entry[: entry.find("/") + 1]


def _bytes_of(archive: Archive, entry: str) -> bytes:
    try:
        return archive.read(entry)
    except SourceError:
        return b""  # It is told when its turn comes.
