"""Field and method descriptors (JVMS 4.3), taken apart and written as Java.

Only their shape is judged here. Whether the class names in them are legal depends on the class's
version, and is a format check.
"""

import re
from typing import Final

PRIMITIVES: Final = {
    "B": "byte",
    "C": "char",
    "D": "double",
    "F": "float",
    "I": "int",
    "J": "long",
    "S": "short",
    "Z": "boolean",
    "V": "void",
}
MAX_DIMENSIONS: Final = 255

_TYPE: Final = r"\[*+(?:[BCDFIJSZ]|L[^;]++;)"
_FIELD: Final = re.compile(_TYPE)
_METHOD: Final = re.compile(rf"\(((?:{_TYPE})*+)\)({_TYPE}|V)")
_CLASS_NAME: Final = re.compile(r"L([^;]++);")


def is_field_descriptor(text: str) -> bool:
    return _FIELD.fullmatch(text) is not None


def split_method(descriptor: str) -> tuple[list[str], str] | None:
    """The descriptors of the parameters and of the result; None for a malformed descriptor."""
    match = _METHOD.fullmatch(descriptor)
    return None if match is None else (_FIELD.findall(match.group(1)), match.group(2))


def slot_count(descriptors: list[str]) -> int:
    """The locals or stack slots that values of these types take."""
    return len(descriptors) + descriptors.count("J") + descriptors.count("D")


def element_class(name: str) -> str | None:
    """The class behind a Class constant: itself, an array's element, or None for primitives."""
    if not name.startswith("["):
        return name
    element = name.lstrip("[")
    return element[1:-1] if element.startswith("L") and element.endswith(";") else None


def package_of(name: str) -> str:
    return name[: max(name.rfind("/"), 0)]


def class_names(descriptor: str) -> list[tuple[int, str]]:
    """Each class that a well-formed descriptor names, after its position there."""
    return [(match.start(1), match.group(1)) for match in _CLASS_NAME.finditer(descriptor)]


def java_type(descriptor: str) -> str:
    """`[Ljava/lang/String;` as `java.lang.String[]`. A malformed one is given back as it is."""
    element = descriptor.lstrip("[")
    if element.startswith("L") and element.endswith(";"):
        name = element[1:-1].replace("/", ".")
    elif element in PRIMITIVES:
        name = PRIMITIVES[element]
    else:
        return descriptor
    return name + "[]" * (len(descriptor) - len(element))


def java_class(name: str) -> str:
    """What a Class constant holds, as Java writes it."""
    return java_type(name) if name.startswith("[") else name.replace("/", ".")


def java_member(owner: str, name: str, descriptor: str) -> str:
    """`int a.B.x`, `void a.B.m(int)` or the constructor `a.B(int)`. `owner` may be ""."""
    prefix = f"{java_class(owner)}." if owner else ""
    parts = split_method(descriptor)
    if parts is None:
        return f"{java_type(descriptor)} {prefix}{name}"
    parameters = ", ".join([java_type(parameter) for parameter in parts[0]])
    if name == "<init>" and owner:
        return f"{java_class(owner)}({parameters})"
    return f"{java_type(parts[1])} {prefix}{name}({parameters})"
