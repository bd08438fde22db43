"""The strings that metadata refers to by number, and the JVM's names for Kotlin's types."""

from typing import Final

from classfile.format.kotlin.wire import Message, MetadataError

_PRIMITIVES: Final = {
    "Byte": "B", "Double": "D", "Float": "F", "Int": "I", "Long": "J", "Short": "S",
    "Boolean": "Z", "Char": "C",
}  # fmt: skip
_COLLECTIONS: Final = {
    "Iterable": "java/lang/Iterable",
    "Collection": "java/util/Collection",
    "List": "java/util/List",
    "Set": "java/util/Set",
    "Map": "java/util/Map",
    "Map.Entry": "java/util/Map$Entry",
    "Iterator": "java/util/Iterator",
    "ListIterator": "java/util/ListIterator",
}
_READ_ONLY_AND_MUTABLE: Final = {
    f"collections/{prefix}{name.replace('.', '.' + prefix)}": java
    for name, java in _COLLECTIONS.items()
    for prefix in ("", "Mutable")
}
_PREDEFINED: Final = [
    "kotlin/" + name
    for name in (
        *("Any", "Nothing", "Unit", "Throwable", "Number"),
        *_PRIMITIVES,
        *("CharSequence", "String", "Comparable", "Enum", "Array"),
        *(f"{name}Array" for name in _PRIMITIVES),
        *("Cloneable", "Annotation"),
        *_READ_ONLY_AND_MUTABLE,
    )
]
_SAME_IN_JAVA: Final = "String CharSequence Throwable Cloneable Number Comparable Enum"
_CLASSES: Final = {
    "Any": "java/lang/Object",
    "Nothing": "java/lang/Void",
    "Annotation": "java/lang/annotation/Annotation",
    **{name: f"java/lang/{name}" for name in _SAME_IN_JAVA.split()},
    **_READ_ONLY_AND_MUTABLE,
    **{f"Function{arity}": f"kotlin/jvm/functions/Function{arity}" for arity in range(23)},
    **{f"reflect/KFunction{arity}": "kotlin/reflect/KFunction" for arity in range(23)},
    **{
        f"{name}.Companion": f"kotlin/jvm/internal/{name}CompanionObject"
        for name in (*_PRIMITIVES, "String", "Enum")
        if name != "Boolean"
    },
}
_DESCRIPTORS: Final = {
    "kotlin/Unit": "V",
    **{f"kotlin/{name}": code for name, code in _PRIMITIVES.items()},
    **{f"kotlin/{name}Array": f"[{code}" for name, code in _PRIMITIVES.items()},
    **{f"kotlin/{name}": f"L{java};" for name, java in _CLASSES.items()},
}
_FROM_DESCRIPTOR: Final = 2


def default_descriptor(class_name: str) -> str:
    """The metadata leaves out each descriptor that follows from the types in this way."""
    return _DESCRIPTORS.get(class_name) or f"L{class_name.removeprefix('.').replace('.', '$')};"


class Strings:
    """`texts` is the annotation's d2, and `table` says how each is to be changed or replaced."""

    def __init__(self, table: Message, texts: list[str]) -> None:
        self._stored = texts
        self._records: list[Message] = []
        self._texts: dict[int, str] = {}
        for record in table.parts(1):
            self._records += [record] * min(record.number(1, 1), len(texts) - len(self._records))
            record.skip(2, 3, 4, 5, 6)
        self._local = set(table.numbers(5))

    def text(self, number: int) -> str:
        if number not in self._texts:
            if number >= len(self._records):
                raise MetadataError(f"it names string {number} of {len(self._records)}")
            self._texts[number] = _changed(self._records[number], self._stored[number])
        return self._texts[number]

    def class_name(self, number: int) -> str:
        return ("." if number in self._local else "") + self.text(number)


def _changed(record: Message, text: str) -> str:
    if 6 in record:
        text = record.blob(6).decode("utf-8", "replace")
    elif 2 in record and record.number(2) < len(_PREDEFINED):
        text = _PREDEFINED[record.number(2)]
    bounds, swap = record.numbers(4), record.numbers(5)
    if len(bounds) >= 2 and bounds[0] <= bounds[1] <= len(text):
        text = text[bounds[0] : bounds[1]]
    if len(swap) >= 2:
        text = text.replace(chr(swap[0] & 0xFFFF), chr(swap[1] & 0xFFFF))
    operation = record.number(3, 0)
    if operation == _FROM_DESCRIPTOR and len(text) >= 2:
        text = text[1:-1]
    return text.replace("$", ".") if operation else text
