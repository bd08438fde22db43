"""The text of TARGETs as they were typed, each of which may end in a member: `String#length`."""

import contextlib
import itertools
import os
from collections.abc import Generator, Sequence

from classfile.bulk.show_all import ShowJob, Shown, show_all
from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.location import parse_location
from classfile.classpath.targets import TargetClass, Unreadable, expand


def split_member(target: str) -> tuple[str, str]:
    """The target without its member, and that. A `#` in the name of a file is just that."""
    holder, _, member = target.rpartition("#")
    name = member.partition("(")[0].partition(":")[0]
    if not (holder and name) or any(mark in name for mark in "/\\."):
        return target, ""
    location = parse_location(target)
    is_file = storage.exists(location) if location.entries else os.path.lexists(location.path)
    return (target, "") if is_file else (holder, member)


def show_targets(
    targets: Sequence[tuple[str, str]], classpath: ClassPath, job: ShowJob, jobs: int | None = None
) -> Generator[Shown | Unreadable, None, None]:
    """`targets` are as `split_member` gives them."""
    for member, group in itertools.groupby(targets, lambda target: target[1]):
        names = [name for name, _ in group]
        for batch in [[name] for name in names] if member else [names]:
            found = False
            results = show_all(expand(batch, classpath), job._replace(member=member), jobs)
            with contextlib.closing(results):
                for shown in results:
                    found = found or isinstance(shown, Unreadable) or bool(shown.text)
                    yield shown
            if member and not found:
                yield Unreadable(f"{batch[0]}#{member}: {_absence(batch[0], member, classpath)}")


def _absence(target: str, member: str, classpath: ClassPath) -> str:
    import difflib

    from classfile.classpath.hierarchy import Hierarchy
    from classfile.format.descriptors import java_class, java_member
    from classfile.format.reader import read_class
    from classfile.listing.selection import is_named

    classes = list(itertools.islice(expand([target], classpath), 2))
    if len(classes) != 1 or not isinstance(classes[0], TargetClass):
        return "no class there has such a member"
    try:
        cf = read_class(storage.read(classes[0].location))
    except SourceError as error:
        return str(error)
    lacks = f"{java_class(cf.name or target)} declares no such member"
    hierarchy = Hierarchy(classpath).for_class(cf, classes[0].location)
    ancestry = hierarchy.ancestry(hierarchy.own) if hierarchy.own else None
    for info in [*ancestry.classes[1:], *ancestry.interfaces] if ancestry else []:
        keys = [key for key in (*info.fields, *info.methods) if not key[0].startswith("<")]
        if any(is_named(info.name, *key, member) for key in keys):
            return f"{lacks}; a supertype does: {java_class(info.name)}#{member}"
    declared = [(each.name or "", each.descriptor or "") for each in cf.fields + cf.methods]
    near = difflib.get_close_matches(member.partition("(")[0], {name for name, _ in declared}, 1)
    choices = [java_member("", *each) for each in declared if each[0] in near]
    return f"{lacks}; it has {', '.join(choices[:12])}" if choices else lacks
