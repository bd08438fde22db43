"""A hierarchy in which classes that exist only as text so far can be found."""

from collections.abc import Mapping

from classfile.assembly.assembler import declarations
from classfile.classpath.classpath import ClassPath
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.summary import ClassInfo, summarize


class TextHierarchy(Hierarchy):
    """`texts` are by internal name, and come before the classpath. Each is read when asked for."""

    def __init__(self, classpath: ClassPath, texts: Mapping[str, str]) -> None:
        super().__init__(classpath)
        self._texts = texts
        self._declared: dict[str, ClassInfo | None] = {}

    def lookup(self, name: str) -> ClassInfo | None:
        if name not in self._declared:
            text = self._texts.get(name)
            cf = None if text is None else declarations(text, self)
            self._declared[name] = None if cf is None else summarize(cf, None, self.classpath)
        return self._declared[name] or super().lookup(name)
