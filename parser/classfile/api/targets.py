"""What a Python program may name as a target, and the one failure of reading it."""

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.targets import TargetClass, Unreadable, classpath_for, expand

Path: TypeAlias = str | os.PathLike[str]
Bytes: TypeAlias = bytes | bytearray | memoryview
Target: TypeAlias = Path | Bytes
Paths: TypeAlias = Path | Iterable[Path] | None

BYTES_NAME = "<bytes>"


class TargetError(Exception):
    """A target, a classpath file or a JDK cannot be read. The message names it and the cause."""

    __module__ = "classfile"


def spelled(target: Path) -> str:
    """As on the command line. A Path is a file, and is never taken for a class's name."""
    if isinstance(target, str):
        return target
    path = os.fsdecode(target)
    if not os.path.lexists(path) and "!" not in path:
        raise TargetError(f"{path}: no such file or folder")
    return path


def entries_of(paths: Paths) -> list[str] | None:
    if paths is None:
        return None
    return [
        os.fsdecode(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)
    ]


def classpath_of(
    targets: Sequence[str],
    classpath: Paths,
    jdk: Path | None,
    release: int | None = None,
    module_path: Paths = None,
    add_exports: Sequence[str] = (),
) -> ClassPath:
    try:
        return classpath_for(
            targets,
            entries_of(classpath),
            None if jdk is None else os.fsdecode(jdk),
            release=release,
            module_path=entries_of(module_path),
            add_exports=add_exports,
        )
    except SourceError as error:
        raise TargetError(str(error)) from None


def readable(targets: Sequence[str], classpath: ClassPath) -> Iterator[TargetClass]:
    for found in expand(targets, classpath):
        if isinstance(found, Unreadable):
            raise TargetError(found.message)
        yield found
