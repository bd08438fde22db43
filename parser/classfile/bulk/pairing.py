"""Which class of OLD `classfile diff` compares with which of NEW."""

import os
import re
from collections.abc import Iterable
from typing import Final, NamedTuple

from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.targets import TargetClass, Unreadable, classpath_for, expand
from classfile.format.reader import read_class

Pair = tuple[TargetClass | None, TargetClass | None]

_RELEASE: Final = re.compile(r"META-INF/versions/(\d+)/")


class Side(NamedTuple):
    classes: dict[str, TargetClass]
    """By path within the target, which is "" where the target is one class."""
    problems: list[str]


def read_side(target: str, classpath: Iterable[str] | None, jdk: str | None) -> Side:
    return side_of([(target, classpath_for([target], classpath, jdk))])


def side_of(targets: Iterable[tuple[str, ClassPath]]) -> Side:
    """Several targets lie over each other as on a classpath: at each path, the first class wins."""
    side = Side({}, [])
    for target, classpath in targets:
        for found in expand([target], classpath):
            if isinstance(found, Unreadable):
                side.problems.append(found.message)
            else:
                path = found.display.removeprefix(target).replace(os.sep, "/")
                side.classes.setdefault(path.removeprefix("!").removeprefix("/"), found)
    return side


def pair_classes(old: Side, new: Side) -> list[Pair]:
    """By path, and what that leaves over by class name. None stands for an absent class.

    Names join a folder to BOOT-INF/classes, and lib/a-1.0.jar to lib/a-1.1.jar.
    """
    pairs: dict[str, Pair] = {
        path: (found, new.classes[path])
        for path, found in old.classes.items()
        if path in new.classes
    }
    removed = {path: found for path, found in old.classes.items() if path not in pairs}
    added = {path: found for path, found in new.classes.items() if path not in pairs}
    if removed and added:
        one = "" in old.classes or "" in new.classes
        candidates: dict[str | None, list[str]] = {}
        for path in sorted(added, key=_shortest_first, reverse=True):
            candidates.setdefault(_identity(path, added[path], one), []).append(path)
        candidates.pop(None, None)
        for path in sorted(removed, key=_shortest_first):
            namesakes = candidates.get(_identity(path, removed[path], one))
            if namesakes:
                pairs[path] = (removed.pop(path), added.pop(namesakes.pop()))
    # One class is compared with its namesake alone, and what could not be listed is not absent.
    if "" not in new.classes and not new.problems:
        pairs.update({path: (found, None) for path, found in removed.items()})
    if "" not in old.classes and not old.problems:
        pairs.update({path: (None, found) for path, found in added.items()})
    return [pairs[path] for path in sorted(pairs)]


def _identity(path: str, found: TargetClass, by_name_alone: bool) -> str | None:
    """None for a class that no JVM would find at its path, since its moving is a difference."""
    try:
        name = read_class(storage.read(found.location)).name
    except SourceError:
        return None
    if by_name_alone or name is None:
        return name
    release = _RELEASE.search(path)
    return f"{release[1] if release else ''}:{name}" if path[:-6].endswith(name) else None


def _shortest_first(path: str) -> tuple[int, str]:
    return (len(path), path)
