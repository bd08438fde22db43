"""The functions of the package. Each raises TargetError for a target that cannot be read."""

import functools
import itertools
import os
from collections.abc import Iterable, Iterator, Sequence

from classfile.api.findings import Finding
from classfile.api.resolved import Class
from classfile.api.targets import (
    BYTES_NAME,
    Bytes,
    Path,
    Paths,
    Target,
    TargetError,
    classpath_of,
    entries_of,
    readable,
    spelled,
)
from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.targets import Unreadable
from classfile.format.reader import read_class


def read(target: Target, *, classpath: Paths = None, jdk: Path | None = None) -> Class:
    """The one class that `target` stands for. Damaged bytes give what can be read, and findings."""
    found = list(itertools.islice(classes(target, classpath=classpath, jdk=jdk), 2))
    if len(found) != 1:
        holds = "more than one class; use classfile.classes" if found else "no class"
        raise TargetError(f"{target!s}: holds {holds}")
    return found[0]


def classes(target: Target, *, classpath: Paths = None, jdk: Path | None = None) -> Iterator[Class]:
    """Each class of a folder, archive or JDK image, read when its turn comes."""
    if isinstance(target, Bytes):
        yield _class(bytes(target), BYTES_NAME, None, classpath_of([], classpath, jdk))
        return
    names = [spelled(target)]
    where = classpath_of(names, classpath, jdk)
    for found in readable(names, where):
        try:
            data = storage.read(found.location)
        except SourceError as error:
            raise TargetError(str(error)) from None
        yield _class(data, found.display, found.location, where)


def show(
    target: Target, *, assembly: bool = False, classpath: Paths = None, jdk: Path | None = None
) -> str:
    """The listing that `classfile show` prints; with `assembly`, the text for `assemble`."""
    if assembly:
        from classfile.api.assembling import assembly_text

        return assembly_text(classes(target, classpath=classpath, jdk=jdk), classpath, jdk)
    if isinstance(target, Bytes):
        from classfile.listing.javap import Origin, javap_listing

        return javap_listing(read_class(bytes(target)), Origin(BYTES_NAME, None)).text
    from classfile.bulk.show_all import ShowJob
    from classfile.bulk.show_targets import show_targets, split_member

    named = split_member(spelled(target))
    texts = []
    for shown in show_targets([named], classpath_of([named[0]], classpath, jdk), ShowJob(), 1):
        if isinstance(shown, Unreadable):
            raise TargetError(shown.message)
        texts.append(shown.text)
    return "".join(texts)


def check(
    *targets: Target,
    classpath: Paths = None,
    jdk: Path | None = None,
    ignore: str | Iterable[str] = (),
    release: int | None = None,
    module_path: Paths = None,
    add_exports: str | Iterable[str] = (),
    reachable: bool = False,
    baseline: Path | None = None,
) -> list[Finding]:
    """What `classfile check` finds. What it would take for a wrong call is a ValueError."""
    from classfile.api.verdicts import check_targets

    def where(names: Sequence[str]) -> ClassPath:
        return classpath_of(names, classpath, jdk, release, module_path, _words(add_exports))

    return check_targets(targets, where, _words(ignore), reachable, baseline)


def diff(
    old: Target,
    new: Target,
    *,
    debug: bool = False,
    classpath: Paths = None,
    jdk: Path | None = None,
) -> str:
    """What `classfile diff` prints: "" if the two mean the same. `debug` is its `--debug`."""
    from classfile.api.staging import staged
    from classfile.bulk.diff_all import diff_all
    from classfile.bulk.pairing import read_side

    entries, home = entries_of(classpath), None if jdk is None else os.fsdecode(jdk)
    lines = []
    with staged([old, new]) as stage:
        try:
            before, after = (read_side(name, entries, home) for name in stage.names)
        except SourceError as error:
            raise TargetError(str(error)) from None
        for result in diff_all(before, after, debug, 1):
            if isinstance(result, Unreadable):
                raise TargetError(result.message)
            lines += [*map(stage.unstaged, result.heading()), *result.hunks]
    return "".join(f"{line}\n" for line in lines)


def _words(given: str | Iterable[str]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given)


def _class(data: bytes, file: str, location: Location | None, classpath: ClassPath) -> Class:
    return Class(data, file, functools.partial(_findings, data, file, location, classpath))


def _findings(
    data: bytes, file: str, location: Location | None, classpath: ClassPath
) -> list[Finding]:
    from classfile.api.verdicts import check_bytes

    return check_bytes(data, file, location, classpath)
