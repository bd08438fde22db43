"""A hierarchy in which classes that exist only as text so far can be found."""

from collections.abc import Mapping

from classfile.assembly.assembler import declarations
from classfile.classpath.classpath import ClassPath
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.classpath.summary import ClassInfo, summarize


class TextHierarchy(Hierarchy):
    """`texts` are by internal name, and come before the classpath. Each is read when asked for."""

    def __init__(
        self, classpath: ClassPath, texts: Mapping[str, str], beneath: Hierarchy | None = None
    ) -> None:
        super().__init__(classpath)
        self._texts = texts
        self._beneath: Hierarchy = beneath or Hierarchy(classpath)
        self._declared: dict[str, ClassInfo | None] = {}
        self._over: dict[Hierarchy, TextHierarchy] = {self._beneath: self}

    def lookup(self, name: str) -> ClassInfo | None:
        if name not in self._declared:
            text = self._texts.get(name)
            cf = None if text is None else declarations(text, self)
            self._declared[name] = None if cf is None else summarize(cf, None, self.classpath)
        return self._declared[name] or self._beneath.lookup(name)

    def around(self, location: Location, name: str) -> Hierarchy:
        return self._laid_over(self._beneath.around(location, name))

    def as_run(self) -> Hierarchy:
        return self._laid_over(self._beneath.as_run())

    def _laid_over(self, other: Hierarchy) -> Hierarchy:
        if other not in self._over:
            over = self._over[other] = TextHierarchy(other.classpath, self._texts, other)
            over._declared = self._declared
        return self._over[other]
