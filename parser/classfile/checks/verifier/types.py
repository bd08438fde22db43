"""Verification types (JVMS 4.10.1.2), as small ints.

A frame's locals are a `str` with one character a slot, whose code is the type. That makes them
compact and immutable, so that frames can share them, and comparing them costs one `memcmp`.
Slots past the end of the string hold TOP.
"""

import threading
from typing import Final

from classfile.format.descriptors import element_class, java_class, split_method

# The first seven are the tags of verification_type_info.
TOP: Final = 0
INT: Final = 1
FLOAT: Final = 2
DOUBLE: Final = 3
LONG: Final = 4
NULL: Final = 5
UNINITIALIZED_THIS: Final = 6
DOUBLE_HALF: Final = 7
LONG_HALF: Final = 8
TO_HALF: Final = 4
"""Added to DOUBLE or LONG, gives the type of its second slot."""
VOID: Final = 9

OBJECT: Final = 10
"""The first of the named types: classes, interfaces and arrays."""
THROWABLE: Final = 11
UNKNOWN: Final = 12
"""The common superclass of two classes, where a missing class hides it."""
UNINITIALIZED: Final = 0xF0000
"""Plus the pc of the `new`."""
RETURN_ADDRESS: Final = 0x100000
"""Plus the pc of the subroutine."""

UNKNOWN_NAME: Final = "."  # No class can have it.
_WORDS: Final = (
    "top", "int", "float", "double", "long", "null", "uninitialized this", "double", "long", "void",
)  # fmt: skip
_PRIMITIVES: Final = {"F": FLOAT, "D": DOUBLE, "J": LONG, "V": VOID} | dict.fromkeys("BCISZ", INT)
_NAMES_KEPT: Final = 20_000


def is_wide(kind: int) -> bool:
    return DOUBLE <= kind <= LONG


def is_half(kind: int) -> bool:
    return DOUBLE_HALF <= kind <= LONG_HALF


def is_named(kind: int) -> bool:
    return OBJECT <= kind < UNINITIALIZED


def is_uninitialized(kind: int) -> bool:
    return kind == UNINITIALIZED_THIS or UNINITIALIZED <= kind < RETURN_ADDRESS


def is_reference(kind: int) -> bool:
    return OBJECT <= kind < RETURN_ADDRESS or NULL <= kind <= UNINITIALIZED_THIS


def slots_of(kind: int) -> str:
    return chr(kind) + chr(kind + TO_HALF) if is_wide(kind) else chr(kind)


def first_difference(a: str, b: str, start: int, end: int) -> int:
    """The first slot from `start` in which two frames differ, or `end`, which both must reach."""
    while end - start > 16:
        middle = (start + end) // 2
        if a[start:middle] == b[start:middle]:
            start = middle
        else:
            end = middle
    while start < end and ord(a[start]) == ord(b[start]):
        start += 1
    return start


class MethodType:
    __slots__ = ("parameters", "result", "slots")

    def __init__(self, parameters: list[int], result: int) -> None:
        self.parameters = parameters
        self.result = result
        self.slots: str = "".join([slots_of(parameter) for parameter in parameters])


class TypeTable:
    """Numbers the named types. It knows nothing of what they are, so classes share one."""

    __slots__ = ("_by_descriptor", "_by_name", "_lock", "_methods", "names")

    def __init__(self) -> None:
        self.names: list[str] = [""] * OBJECT
        self._by_name: dict[str, int] = {}
        self._by_descriptor: dict[str, int] = dict(_PRIMITIVES)
        self._methods: dict[str, MethodType] = {}
        self._lock = threading.Lock()
        for name in ("java/lang/Object", "java/lang/Throwable", UNKNOWN_NAME):
            self.named(name)

    def named(self, name: str) -> int:
        """The type for what a Class constant holds."""
        kind = self._by_name.get(name)
        if kind is not None:
            return kind
        with self._lock:
            if len(self.names) >= UNINITIALIZED:
                return UNKNOWN
            self.names.append(name)
            return self._by_name.setdefault(name, len(self.names) - 1)

    def of_descriptor(self, descriptor: str) -> int:
        kind = self._by_descriptor.get(descriptor)
        if kind is None:
            kind = self.named(descriptor[1:-1] if descriptor.startswith("L") else descriptor)
            self._by_descriptor[descriptor] = kind
        return kind

    def of_method(self, descriptor: str) -> MethodType | None:
        method = self._methods.get(descriptor)
        if method is None:
            parts = split_method(descriptor)
            if parts is None:
                return None
            parameters = [self.of_descriptor(parameter) for parameter in parts[0]]
            method = MethodType(parameters, self.of_descriptor(parts[1]))
            self._methods[descriptor] = method
        return method

    def is_array(self, kind: int) -> bool:
        return is_named(kind) and self.names[kind].startswith("[")

    def component(self, kind: int) -> int:
        """The element type of an array of references; TOP for any other type."""
        if is_named(kind) and self.names[kind].startswith(("[L", "[[")):
            return self.of_descriptor(self.names[kind][1:])
        return TOP

    def array_of(self, kind: int) -> int:
        name = self.names[kind]
        return self.named(f"[{name}" if name.startswith("[") else f"[L{name};")

    def describe(self, kind: int) -> str:
        if kind < OBJECT:
            return _WORDS[kind]
        if kind >= RETURN_ADDRESS:
            return f"return address of the subroutine at {kind - RETURN_ADDRESS}"
        if kind >= UNINITIALIZED:
            return f"uninitialized object from {kind - UNINITIALIZED}"
        name = self.names[kind]
        if element_class(name) == UNKNOWN_NAME:
            return "?" + "[]" * name.count("[")
        return java_class(name)

    def is_full(self) -> bool:
        return len(self.names) + len(self._methods) > _NAMES_KEPT


_current: Final = [TypeTable()]


def shared_table() -> TypeTable:
    """The table to use for one class. A full one is left to those who still hold it."""
    if _current[0].is_full():
        _current[0] = TypeTable()
    return _current[0]
