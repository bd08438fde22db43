"""Which types a lambda can turn into which (JLS 5.1.2 to 5.1.8), by their descriptors."""

from typing import Final

from classfile.checks.linkage.classes import ClassResolver

_OBJECT: Final = "Ljava/lang/Object;"
_ABOVE_ARRAYS: Final = ("Ljava/lang/Cloneable;", "Ljava/io/Serializable;")
_WIDER: Final = {"B": "SIJFD", "S": "IJFD", "C": "IJFD", "I": "JFD", "J": "FD", "F": "D"}
_BOXES: Final = {
    "Z": "Ljava/lang/Boolean;",
    "B": "Ljava/lang/Byte;",
    "S": "Ljava/lang/Short;",
    "C": "Ljava/lang/Character;",
    "I": "Ljava/lang/Integer;",
    "J": "Ljava/lang/Long;",
    "F": "Ljava/lang/Float;",
    "D": "Ljava/lang/Double;",
    "V": "Ljava/lang/Void;",
}
_UNBOXED: Final = {box: primitive for primitive, box in _BOXES.items()}


class Conversion:
    """A question that a missing class leaves open is answered with yes."""

    __slots__ = ("_classes",)

    def __init__(self, classes: ClassResolver) -> None:
        self._classes = classes

    def is_subtype(self, given: str, wanted: str) -> bool:
        """As Class.isAssignableFrom, which unlike the verifier takes interfaces seriously."""
        if given == wanted:
            return True
        while given.startswith("[") and wanted.startswith("["):
            given, wanted = given[1:], wanted[1:]
        if len(given) == 1 or not wanted.startswith("L"):
            return False
        if wanted == _OBJECT:
            return True
        if given.startswith("["):
            return wanted in _ABOVE_ARRAYS
        hierarchy = self._classes.hierarchy
        info = hierarchy.lookup(given[1:-1])
        if info is None or hierarchy.lookup(wanted[1:-1]) is None:
            return True
        lineage = hierarchy.lineage(info)
        return lineage.is_a(wanted[1:-1]) or lineage.missing is not None

    def converts(self, given: str, wanted: str, may_cast: bool) -> bool:
        if given == wanted or "V" in (given, wanted):
            return given == wanted
        if len(wanted) > 1:
            if len(given) == 1:
                return self.is_subtype(_BOXES[given], wanted)
            return may_cast or self.is_subtype(given, wanted)
        primitive = given if len(given) == 1 else _UNBOXED.get(given)
        if primitive is None:
            return may_cast
        return primitive == wanted or wanted in _WIDER.get(primitive, "")
