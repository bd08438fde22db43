"""Names (JVMS 4.2) and descriptors (4.3), as the specification has them and as HotSpot does.

Before version 49 HotSpot applies the older rule that a name is a Java identifier.
"""

import re
import unicodedata
from typing import Final

from classfile.checks.format.report import Report, quote
from classfile.checks.format.rules import DESCRIPTOR, NAME, UNCHECKED_NAME
from classfile.format.constants import UTF8
from classfile.format.descriptors import (
    MAX_DIMENSIONS,
    class_names,
    is_field_descriptor,
    split_method,
)

# The kinds of text. Each is a bit of `Report.passed`.
PLAIN_NAME: Final = 1
METHOD_NAME: Final = 2
CLASS_NAME: Final = 4
FIELD_DESCRIPTOR: Final = 8
METHOD_DESCRIPTOR: Final = 16
RETURN_DESCRIPTOR: Final = 32
FIRST_OTHER_KIND: Final = 64

FREE_NAMES_SINCE: Final = 49
MAX_PARAMETER_SLOTS: Final = 255

_NOUNS: Final = {
    PLAIN_NAME: "name",
    METHOD_NAME: "method name",
    CLASS_NAME: "class name",
    FIELD_DESCRIPTOR: "field descriptor",
    METHOD_DESCRIPTOR: "method descriptor",
    RETURN_DESCRIPTOR: "return descriptor",
}
_STARTS_IDENTIFIER: Final = ("Lu", "Ll", "Lt", "Lm", "Lo", "Nl", "Sc", "Pc")
_CONTINUES_IDENTIFIER: Final = ("Nd", "Mn", "Mc", "Cf", "Cc")


def _grammar(name: str, method: str, qualified: str, class_end: str) -> dict[int, re.Pattern[str]]:
    field = rf"\[{{0,{MAX_DIMENSIONS}}}+(?:[BCDFIJSZ]|L{qualified};)"
    return {
        PLAIN_NAME: re.compile(name),
        METHOD_NAME: re.compile(f"{method}|<init>|<clinit>"),
        CLASS_NAME: re.compile(rf"{qualified}{class_end}|(?=\[){field}"),
        FIELD_DESCRIPTOR: re.compile(field),
        METHOD_DESCRIPTOR: re.compile(rf"\((?:{field})*+\)(?:V|{field})"),
        RETURN_DESCRIPTOR: re.compile(f"V|{field}"),
    }


_SPECIFIED: Final = _grammar(r"[^.;\[/]+", r"[^.;\[/<>]+", r"[^.;\[/]++(?:/[^.;\[/]++)*+", "")
_OLD: Final[dict[int, re.Pattern[str]]] = {}


def check_text(
    report: Report, offset: int, index: int, kind: int, item: str, enforced: bool = True
) -> str | None:
    """The text that `item` at `offset` names, if that is a Utf8 which can serve as a `kind`."""
    pool = report.pool
    if index < pool.size and report.passed[index] & kind:
        return pool.utf8(index)
    if not report.index(offset, index, UTF8, item, enforced):
        return None
    text = pool.utf8(index) or ""
    judged = report.unfit.get((index, kind)) if report.unfit else None
    if judged is None:
        specified = _SPECIFIED[kind].fullmatch(text) is not None
        loadable = _is_old_form(text, kind) if report.major < FREE_NAMES_SINCE else specified
        if specified and loadable:
            report.passed[index] |= kind
            return text
        why = "before version 49 names are Java identifiers" if specified else _fault(text, kind)
        report.unfit[index, kind] = specified, loadable, why
    else:
        specified, loadable, why = judged
    if specified and not enforced:
        return text
    is_name = kind < FIELD_DESCRIPTOR
    rule = UNCHECKED_NAME if loadable or not enforced else NAME if is_name else DESCRIPTOR
    message = f"{report.label(item)} is {quote(text)}, which is not a {_NOUNS[kind]}: {why}"
    section = "4.2" if is_name else "4.3"
    report.add_once((section, index), rule, offset, message, section)
    return text if loadable else None


def identifier_shape(text: str) -> str:
    """`text` with each character outside ASCII replaced by one that Java treats in the same way."""
    if text.isascii() and "\0" not in text:
        return text
    return "".join([c if "\0" < c < "\x80" else _stand_in(c) for c in text])


def _stand_in(character: str) -> str:
    category = unicodedata.category(character)
    if category in _STARTS_IDENTIFIER:
        return "a"
    return "0" if category in _CONTINUES_IDENTIFIER else "!"


def _is_old_form(text: str, kind: int) -> bool:
    if not _OLD:
        # A slash may lead, and inside a descriptor it may trail; a digit may follow one.
        identifier = r"[A-Za-z_$][A-Za-z0-9_$]*"
        qualified = r"(?![0-9])(?:[A-Za-z0-9_$]++|/(?!/))++"
        _OLD.update(_grammar(identifier, identifier, qualified, "(?<!/)"))
    return _OLD[kind].fullmatch(identifier_shape(text)) is not None


def _fault(text: str, kind: int) -> str:
    if not text:
        return "it is empty"
    if kind == PLAIN_NAME:
        return _reserved_character(text, ".;[/")
    if kind == METHOD_NAME:
        return _reserved_character(text, ".;[/<>")
    if kind == CLASS_NAME and not text.startswith("["):
        return _class_name_fault(text)
    if "[" * (MAX_DIMENSIONS + 1) in text:
        return f"an array has at most {MAX_DIMENSIONS} dimensions"
    if kind == METHOD_DESCRIPTOR and split_method(text) is None:
        return "expected parameter types in brackets and a return type, as in (ILa/B;)V"
    if kind != METHOD_DESCRIPTOR and not is_field_descriptor(text):
        return "expected one type, such as I, La/B; or [J"
    for _, name in class_names(text):
        if name.startswith("[") or _SPECIFIED[CLASS_NAME].fullmatch(name) is None:
            return f"in the class name {quote(name)}, {_class_name_fault(name)}"
    return "it does not follow the grammar"


def _class_name_fault(name: str) -> str:
    if name.startswith("L") and name.endswith(";"):
        return "it is written as a descriptor, with L and ;"
    if "." in name:
        return "packages are separated by / and not by ."
    return _reserved_character(name, ";[") or "a part before or after a / is empty"


def _reserved_character(text: str, reserved: str) -> str:
    for character in text:
        if character in reserved:
            return f"the character {character} is not allowed"
    return ""
