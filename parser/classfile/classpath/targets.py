"""What the command line's TARGETs stand for."""

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Final, NamedTuple

from classfile.classpath import disk, storage
from classfile.classpath.archive import VERSIONS
from classfile.classpath.classpath import ClassPath, Setting, class_path_of, own_jdk
from classfile.classpath.errors import SourceError
from classfile.classpath.jdk import Jdk, find_jdk, jdk_at
from classfile.classpath.location import Location, is_archive_name, is_class_name, parse_location
from classfile.classpath.syntax import parse_module_path, read_classpath
from classfile.classpath.walk import classes_in, files_in
from classfile.classpath.wildcards import expand_wildcards

_PLACES_NAMED: Final = 8
_CANDIDATES_NAMED: Final = 20
_MAX_NESTED_NAME: Final = 16


class TargetClass(NamedTuple):
    display: str
    """The target as typed, extended to the class."""
    location: Location


class Unreadable(NamedTuple):
    """A target, or a part of one, that cannot be read. The message names it."""

    message: str


def classpath_for(
    targets: Sequence[str],
    classpath: Iterable[str] | None,
    jdk: str | None,
    *,
    release: int | None = None,
    module_path: Iterable[str] | None = None,
    add_exports: Iterable[str] = (),
    partial: bool = False,
) -> ClassPath:
    """Where names resolve for these targets, given the options of the same names.

    Raises SourceError if `jdk` is no JDK, or an `@file` cannot be read.
    """
    chosen = find_jdk(jdk)
    stated = read_classpath(classpath or ())
    setting = Setting(
        chosen,
        roots=(),
        entries=None if classpath is None else stated.entries,
        extras=(),
        release=0,
        target_release=release or 0,
        jdk_named=bool(jdk),
        module_path=(*parse_module_path(module_path or ()), *stated.module_path),
        add_exports=(*add_exports, *stated.add_exports),
        empty_files=stated.empty_files,
        partial=partial,
    )
    return class_path_of(with_targets(setting, target_locations(targets)))


def target_locations(targets: Iterable[str]) -> list[Location]:
    """Where the targets would be if they are files. A class's name gives a place that is absent."""
    return [parse_location(target) for target in expand_wildcards(targets) if target]


def with_targets(setting: Setting, targets: Iterable[Location]) -> Setting:
    """The setting in which to check these targets. Its own roots become a last resort."""
    among_targets: Jdk | None = None
    roots: list[Location] = []
    extras: list[Location] = []
    folders_seen: set[str] = set()
    for location in targets:
        is_folder = not location.entries and disk.is_folder(location.path)
        image = jdk_at(location.path) if is_folder else own_jdk(location)
        paths: list[str] = []
        if image is not None:
            among_targets = among_targets or image
        elif is_folder:
            paths = [path for path in files_in(location.path) if isinstance(path, str)]
            if not setting.stated or any(map(is_class_name, paths)):
                roots.append(location)
        elif location.entries or storage.is_container(location):
            roots.append(Location(location.path))
        elif disk.is_file(location.path):
            paths = [location.path]
        archives = list(filter(is_archive_name, paths))
        classes = [path for path in paths if not is_archive_name(path)]
        for root in _package_roots(classes, folders_seen):
            # With no classpath, a class sees its own package root first, and the others last.
            is_version = VERSIONS in root.path.replace(os.sep, "/")
            (roots if setting.stated and not is_version else extras).append(root)
        roots += map(Location, archives)
    return setting._replace(
        jdk=among_targets or setting.jdk,
        roots=tuple(dict.fromkeys(roots)),
        extras=tuple(dict.fromkeys([*extras, *setting.roots, *setting.extras])),
        roots_are_targets=True,
    )


def expand(targets: Iterable[str], classpath: ClassPath) -> Iterator[TargetClass | Unreadable]:
    """The classes of each target in turn. Their bytes are not read here."""
    for target in expand_wildcards(targets):
        location = parse_location(target)
        exists = bool(target) and disk.exists(location.path)
        if exists and not _is_only_a_folder_by_that_name(target, classpath):
            for found in classes_in(location):
                if isinstance(found, SourceError):
                    yield Unreadable(as_typed(str(found), target, location))
                else:
                    yield TargetClass(as_typed(str(found), target, location), found)
        elif location.entries:
            yield Unreadable(f"{target}: no such archive")
        else:
            yield _by_name(target, classpath)


def _package_roots(paths: Iterable[str], folders_seen: set[str]) -> list[Location]:
    """The first class of a folder whose path matches its name speaks for that folder."""
    roots: list[Location] = []
    for path in paths:
        folder = os.path.dirname(path)
        if folder not in folders_seen:
            from classfile.classpath.discovery import package_root_of

            root = package_root_of(Location(path))
            if root is not None:
                folders_seen.add(folder)
                roots.append(root)
    return roots


def _is_only_a_folder_by_that_name(target: str, classpath: ClassPath) -> bool:
    """`Main` beside a folder `main` is the class, where the file system ignores case."""
    if not target.isidentifier() or not disk.is_folder(target):
        return False
    return target not in os.listdir() and isinstance(_by_name(target, classpath), TargetClass)


def as_typed(text: str, target: str, location: Location) -> str:
    """Put the user's spelling of the target in place of the absolute one that starts `text`."""
    whole = str(location).rstrip("/" + os.sep)
    if not text.startswith(whole):
        return text
    rest = text[len(whole) :]
    if rest.startswith("!/") and target.endswith(("!/", "!" + os.sep)):
        return target + rest[2:]
    if rest.startswith(("/", os.sep)) and target.endswith(("/", os.sep)):
        return target + rest[1:]
    return target + rest


def _by_name(target: str, classpath: ClassPath) -> TargetClass | Unreadable:
    looks_like_a_file = is_class_name(target) and not target.endswith(".Class")
    if not target or target.startswith((".", "/", "~")) or "\\" in target or looks_like_a_file:
        return Unreadable(f"{target or repr(target)}: no such file or folder")
    if "*" in target or "?" in target:
        return Unreadable(f"{target}: no class or archive matches")
    # Like the JDK's tools, look in the working folder when there is no classpath.
    here = ClassPath(None, [] if classpath.given else [Location(os.getcwd())])
    name = target.replace(".", "/")
    for _ in range(_MAX_NESTED_NAME):
        found = classpath.find(name) or here.find(name)
        # One that java would never load can still be looked at.
        found = found or next(iter(classpath.find_all(name)), None)
        if found is not None:
            return TargetClass(target, found)
        outer, slash, inner = name.rpartition("/")
        if not slash:
            break
        name = f"{outer}${inner}"  # java.util.Map.Entry
    if is_archive_name(target):
        return Unreadable(f"{target}: no such file or folder")
    candidates = {} if "/" in target else _by_simple_name(target, (classpath, here))
    if len(candidates) == 1:
        return TargetClass(target, *candidates.values())
    if candidates:
        return Unreadable(f"{target}: several classes have that name: {_listed(candidates)}")
    return Unreadable(f"{target}: no such file, and no class of that name {_where(classpath)}")


def _by_simple_name(target: str, classpaths: Iterable[ClassPath]) -> dict[str, Location]:
    if "." in target and not target[0].isupper():
        return {}  # It starts with a package, as `Map.Entry` does not.
    from classfile.classpath.simple_names import classes_called

    searches = (classes_called(target.replace(".", "$"), classpath) for classpath in classpaths)
    return next(filter(None, searches), {})


def _listed(names: Iterable[str]) -> str:
    words = sorted(name.replace("/", ".") for name in names)
    if len(words) > _CANDIDATES_NAMED:
        words[_CANDIDATES_NAMED:] = [f"and {len(words) - _CANDIDATES_NAMED} more"]
    return ", ".join(words)


def _where(classpath: ClassPath) -> str:
    setting = classpath.setting
    places = [] if setting.jdk is None else [f"the JDK at {setting.jdk.home}"]
    places += [str(place) for place in (*setting.roots, *(setting.entries or ()))]
    if not classpath.given:
        places.append("the working folder")
    if len(places) > _PLACES_NAMED:
        places[_PLACES_NAMED:] = [f"{len(places) - _PLACES_NAMED} more"]
    text = "in " + (", ".join(places) or "the empty classpath")
    if setting.jdk is None:
        text += "; no JDK was found (use --jdk, or set JAVA_HOME)"
    if not classpath.given:
        text += "; name other places with --classpath"
    return "; ".join([text, *classpath.problems()[:_PLACES_NAMED]])
