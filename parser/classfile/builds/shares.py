"""Which targets are checked on which of a build's classpaths."""

import os
from collections.abc import Sequence
from typing import NamedTuple

from classfile.builds.membership import Membership, mains_first
from classfile.builds.model import SourceSet, lies_in
from classfile.classpath import disk
from classfile.classpath.classpath import ClassPath
from classfile.classpath.location import Location, is_archive_name, is_class_name, parse_location
from classfile.classpath.targets import TargetClass, expand
from classfile.classpath.walk import files_in


class Share(NamedTuple):
    targets: list[str]
    source_set: SourceSet | None


def outputs_in(
    folder: str, source_sets: Sequence[SourceSet], everywhere: bool = False
) -> list[Share]:
    """The output folders below `folder` that hold classes, spelled from it as it was typed."""
    top = parse_location(folder).path
    shares = []
    for source_set in mains_first(source_sets):
        targets = [
            os.path.normpath(os.path.join(folder, path[len(top) :].lstrip(os.sep)))
            if lies_in(path, top)
            else path
            for path in source_set.outputs
            if (everywhere or lies_in(path, top)) and _holds_classes(path)
        ]
        if targets:
            shares.append(Share(targets, source_set))
    return shares


def shares_of(targets: Sequence[str], source_sets: Sequence[SourceSet]) -> list[Share]:
    """In the order of the targets. A module's folder stands for its output folders."""
    membership = Membership(source_sets)
    shares: list[Share] = []
    for target in targets:
        for share in _shares_of_one(target, membership):
            if shares and shares[-1].source_set == share.source_set:
                shares[-1].targets.extend(share.targets)
            else:
                shares.append(share)
    return shares


def _shares_of_one(target: str, membership: Membership) -> list[Share]:
    source_sets = membership.source_sets
    path = parse_location(target).path
    if not (target and disk.exists(path)):
        path = _class_named(target, source_sets)
    elif disk.is_folder(path) and (shares := outputs_in(target, source_sets)):
        return shares
    if owner := path and membership.owner(path):
        return [Share([target], owner)]
    around = [source_set for source_set in source_sets if lies_in(path, source_set.folder)]
    nearest = max(around, key=lambda source_set: len(source_set.folder), default=None)
    if nearest and is_archive_name(path):
        nearest = nearest._replace(outputs=())  # A module's jar takes the place of its folders.
    return [Share([target], nearest or next(iter(source_sets), None))]


def _class_named(target: str, source_sets: Sequence[SourceSet]) -> str:
    for source_set in source_sets:
        classpath = ClassPath(None, (), list(map(Location, source_set.classpath())))
        found = next(expand([target.partition("#")[0]], classpath), None)
        if isinstance(found, TargetClass):
            return found.location.path
    return ""


def _holds_classes(folder: str) -> bool:
    files = files_in(folder) if disk.is_folder(folder) else ()
    return any(isinstance(path, str) and is_class_name(path) for path in files)
