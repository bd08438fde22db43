"""Where in a TARGET the class of some name is, or would go."""

import os
from collections.abc import Sequence

from classfile.assembly.saving.changes import entry_name
from classfile.classpath import disk, storage
from classfile.classpath.archive import Archive
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.jdk import jdk_at
from classfile.classpath.location import Location, is_archive_name, parse_location
from classfile.classpath.targets import TargetClass, Unreadable, expand
from classfile.format.descriptors import java_class
from classfile.format.reader import read_class


class Destination:
    """A TARGET that is to be changed. Raises SourceError, if it cannot be read at all."""

    def __init__(self, target: str, classpath: ClassPath) -> None:
        self.found = list(expand([target], classpath))
        self._classes = [each for each in self.found if isinstance(each, TargetClass)]
        if self.found and not self._classes:
            raise SourceError(self.found[0][0])
        self._target = target
        self._is_class = [each.display for each in self._classes] == [target]
        self._top = self._classes[0].location if self._is_class else parse_location(target)
        jdk = jdk_at(self._top.path) if disk.is_folder(self._top.path) else None
        self.path = self._top.path if jdk is None else jdk.image
        """The file or folder that holds it all."""

    def places(self, names: Sequence[str]) -> list[Location]:
        """Raises SourceError where a name leaves a doubt."""
        if self._is_class:
            if len(names) > 1:
                raise SourceError(f"{self._target}: is one class, but the text has {len(names)}")
            return [self._top]
        by_file: dict[str, list[TargetClass]] = {}
        for each in self._classes:
            by_file.setdefault(each.location.name, []).append(each)
        return [
            self._place(name, by_file.get(f"{name.rpartition('/')[2]}.class", [])) for name in names
        ]

    def _place(self, name: str, candidates: list[TargetClass]) -> Location:
        copies = [c for c in candidates if read_class(storage.read(c.location)).name == name]
        if len(copies) > 1:
            listed = ", ".join(copy.display for copy in copies)
            raise SourceError(f"{java_class(name)} is there more than once; name one of {listed}")
        if copies:
            return copies[0].location
        for each in self.found:
            if isinstance(each, Unreadable):
                raise SourceError(f"{each.message}; it may hold {java_class(name)}")
        place = self._new_place(entry_name(name))
        if storage.exists(place):
            raise SourceError(
                f"{place}: is not the class {java_class(name)}; name it as the TARGET"
            )
        return place

    def _new_place(self, entry: str) -> Location:
        top = Location(self.path, self._top.entries)
        if not top.entries and disk.is_folder(top.path):
            return Location(os.path.join(top.path, *entry.split("/")))
        if top.entries and not is_archive_name(top.entries[-1]):
            return top.container.entry(f"{top.entries[-1].rstrip('/')}/{entry}")
        container = storage.open_container(top)
        folders = container.class_folders if isinstance(container, Archive) else []
        return top.entry("".join(folders[:1]) + entry)
