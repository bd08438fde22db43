"""The values of a class's annotations, for those in which a compiler keeps its own data."""

from classfile.format.annotations import Annotation, Annotations, ElementValue
from classfile.format.constants import INTEGER
from classfile.format.model import ClassFile
from classfile.format.pool import ConstantPool


def find_annotation(cf: ClassFile, descriptor: str) -> Annotation | None:
    """The class's first annotation of that type, visible or not."""
    for attribute in cf.attributes:
        if attribute.name in ("RuntimeVisibleAnnotations", "RuntimeInvisibleAnnotations"):
            body = attribute.body
            if isinstance(body, Annotations):
                for annotation in body.annotations:
                    if cf.pool.utf8(annotation.type_index) == descriptor:
                        return annotation
    return None


class Elements:
    """An absent element has no values, and a single value is a list of one."""

    def __init__(self, pool: ConstantPool, annotation: Annotation) -> None:
        self._pool = pool
        self._values: dict[str, list[ElementValue]] = {}
        for _, name_index, value in annotation.element_value_pairs:
            is_array = value.tag == ord("[")
            self._values[pool.utf8(name_index) or ""] = value.values if is_array else [value]
        self.damaged = False
        """Whether a value that was asked for was left out, as being of another type."""

    def names(self) -> set[str]:
        return set(self._values)

    def texts(self, name: str) -> list[str]:
        found: list[str] = []
        size = 0
        for value in self._values.get(name, []):
            text = self._pool.utf8(value.const_value_index)
            # No compiler repeats a long text, and a small file could ask for gigabytes that way.
            if text is None or size > 16 * len(self._pool.data):
                self.damaged = True
            else:
                found.append(text)
                size += len(text)
        return found

    def numbers(self, name: str) -> list[int]:
        found: list[int] = []
        for value in self._values.get(name, []):
            if self._pool.tag(value.const_value_index) == INTEGER:
                found.append(int(self._pool.number(value.const_value_index) or 0))
            else:
                self.damaged = True
        return found
