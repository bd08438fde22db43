"""A class as its compiler left it: which language it is in, and what that language declared."""

import functools
from functools import cached_property
from typing import TYPE_CHECKING, Final

from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.explain.debug import source_file
from classfile.explain.subject import Subject
from classfile.format.model import ClassFile
from classfile.format.reader import read_class

if TYPE_CHECKING:
    from classfile.format.kotlin.model import Metadata

_SCALA_ATTRIBUTES: Final = ("Scala", "ScalaSig", "ScalaInlineInfo", "TASTY")
_CLASSES_KEPT: Final = 16


class Compiled:
    def __init__(self, cf: ClassFile) -> None:
        self.cf = cf
        self.name = cf.name or ""

    @cached_property
    def kotlin(self) -> "Metadata | None":
        if b"Lkotlin/Metadata;" not in self.cf.data:
            return None
        from classfile.format.kotlin.metadata import read_metadata

        return read_metadata(self.cf)

    @cached_property
    def is_scala(self) -> bool:
        marked = any(attribute.name in _SCALA_ATTRIBUTES for attribute in self.cf.attributes)
        return marked or (source_file(self.cf) or "").endswith(".scala")


def compiled_class(subject: Subject, name: str) -> Compiled | None:
    """None for a class that is missing or in the JDK. The hierarchy keeps too little of each."""
    if name == subject.cf.name:
        return subject.compiled
    info = subject.hierarchy.lookup(name)
    if info is None or info.location is None or info.in_jdk:
        return None
    try:
        return _read(info.location, info.stamp)
    except SourceError:
        return None


@functools.lru_cache(_CLASSES_KEPT)
def _read(location: Location, stamp: object) -> Compiled:
    return Compiled(read_class(storage.read(location)))
