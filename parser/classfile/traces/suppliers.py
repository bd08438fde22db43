"""Which jar supplied a class, which dependency brought that jar, and where other copies lie."""

import glob
import os
import re
from collections.abc import Callable, Iterable
from typing import Final

from classfile.classpath.archive import VERSIONS
from classfile.classpath.classpath import ClassPath, class_path_of
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.classpath.roots import package_root
from classfile.format.descriptors import java_class
from classfile.traces.program import Program, Row, note

_MOST_JARS: Final = 300
_MOST_COPIES: Final = 4
_NOT_CLASSES: Final = ("-sources.jar", "-javadoc.jar")
_NOT_AT_RUN_TIME: Final = ("provided", "test", "system")


def home_of(copy: Location, name: str) -> Location:
    """The folder or archive that one puts on a classpath."""
    is_versioned = copy.entries and copy.entries[-1].startswith(VERSIONS)
    return (None if is_versioned else package_root(copy, name)) or copy.container


def supplier(program: Program, copy: Location, name: str) -> str:
    """Its jar or folder, and how that came onto the classpath."""
    classpath = program.classpath
    if classpath.jdk is not None and classpath.in_jdk(copy):
        return f"the JDK at {classpath.jdk.home}"
    place = program.label(home_of(copy, name))
    dependencies = program.source_set.dependencies if program.source_set else ()
    if brought := program.source_set and program.source_set.origin(copy.path):
        scope = f" in the scope {brought.scope}" if brought.scope in _NOT_AT_RUN_TIME else ""
        return f"{place} ({brought.name}, {_asked_by(brought.via)}{scope})"
    for winner in dependencies:
        for rival in winner.rivals:
            if rival.path == copy.path:
                lost = f"version {rival.version}, {_asked_by(rival.via)}, lost to {winner.name}"
                return f"{place} ({lost})"
    return place


def supplied(program: Program, *names: str) -> list[Row]:
    return [row for name in names for row in _supplied(program, name)]


def _supplied(program: Program, name: str) -> list[Row]:
    """Where a class comes from, and the versions that the build passed over for that one."""
    loaded = program.load(name)
    if loaded is None:
        return []
    text = f"{java_class(name)} comes from {supplier(program, loaded.location, name)}."
    brought = program.source_set and program.source_set.origin(loaded.location.path)
    rivals = [
        f"{rival.version} ({_asked_by(rival.via)})" for rival in (brought.rivals if brought else ())
    ]
    if rivals:
        text += f" The build chose it over {', '.join(rivals[:_MOST_COPIES])}."
    return [program.row("note", text, loaded)]


def other_copies(program: Program, name: str) -> list[Location]:
    """Those later on the classpath, then those in other versions of the jars that have one."""
    classpath = program.classpath
    copies = classpath.find_all(name)
    jars = [jar for copy in copies if copy.entries for jar in other_versions(copy.path)]
    copies += copies_in(program, jars, name)
    return [copy for copy in copies if copy != classpath.find(name)]


def copies_in(program: Program, jars: Iterable[str], name: str) -> list[Location]:
    """Off the classpath: in the versions that the build passed over, and then in `jars`."""
    dependencies = program.source_set.dependencies if program.source_set else ()
    jars = [*[rival.path for each in dependencies for rival in each.rivals if rival.path], *jars]
    searched = {os.path.realpath(root.location.path) for root in program.classpath.roots()}
    by_file = {os.path.realpath(jar): jar for jar in reversed(list(jars))}
    places = [Location(jar) for file, jar in reversed(by_file.items()) if file not in searched]
    return ClassPath(None, places[:_MOST_JARS]).find_all(name)


def other_versions(jar: str) -> list[str]:
    """Beside it, or in the repository of Maven or the cache of Gradle that it lies in."""
    folder, file = os.path.split(jar)
    stem = glob.escape(re.sub(r"[-_][0-9].*|\.jar$", "", file))
    above = os.path.dirname(folder)
    if _is_version_folder(folder, file):  # artifact/version/
        folder = os.path.join(glob.escape(above), "*")
    elif _is_version_folder(above, file):  # artifact/version/hash/
        folder = os.path.join(glob.escape(os.path.dirname(above)), "*", "*")
    else:
        folder = glob.escape(folder)
    found = [path for end in ("[-_][0-9]*", "") for path in jars_in(folder, stem + end)]
    return [path for path in found if path != jar]


def _is_version_folder(folder: str, jar: str) -> bool:
    artifact, version = os.path.split(folder)
    return jar.startswith(f"{os.path.basename(artifact)}-{version}")


def jars_in(folders: str, stem: str = "*") -> list[str]:
    """Both are patterns. Higher versions come first."""
    found = glob.glob(os.path.join(folders, f"{stem}.jar"))
    kept = [path for path in found if not path.endswith(_NOT_CLASSES)]
    return sorted(kept, key=lambda path: list(map(int, re.findall(r"[0-9]+", path))), reverse=True)


def copies_that(
    program: Program, names: Iterable[str], verb: str, holds: Callable[[Hierarchy], object]
) -> list[Row]:
    """A row for each other jar with one of some classes that, if it came first, makes `holds` so.

    `verb` says what that means.
    """
    rows: list[Row] = []
    tried: set[Location] = set()
    for name in names:
        chosen = []
        for copy in other_copies(program, name):
            home = home_of(copy, name)
            if home not in tried:
                tried.add(home)
                setting = program.classpath.setting._replace(homes=(home,))
                chosen += [copy] if holds(Hierarchy(class_path_of(setting))) else []
        rows += copy_rows(program, name, verb, chosen)
    return rows


def copy_rows(program: Program, name: str, verb: str, copies: list[Location]) -> list[Row]:
    rows = []
    on_classpath = program.classpath.find_all(name)
    for copy in copies[:_MOST_COPIES]:
        why = "it is not on the classpath"
        if copy in on_classpath:
            never = program.classpath.never_loaded(copy, name)
            why = never.reason if never else "it comes later on the classpath"
        text = f"The {java_class(name)} in {supplier(program, copy, name)} {verb}, but {why}."
        rows.append(program.row("note", text, program.read(copy)))
    if len(copies) > _MOST_COPIES:
        rows.append(note(f"The same holds for {len(copies) - _MOST_COPIES} more."))
    return rows


def absent(program: Program, name: str) -> Row:
    """For a class that the explanation needs."""
    where = "is not on the classpath" if program.classpath.setting.stated else "was not found"
    return note(f"{java_class(name)} {where}, so it could not be examined.")


def _asked_by(via: tuple[str, ...]) -> str:
    return f"brought by {' > '.join(via)}" if via else "named by the build"
