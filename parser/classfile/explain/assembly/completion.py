"""What can be written at a place: opcodes, directives, labels, classes and their members."""

import re
from collections.abc import Callable, Iterator
from typing import Final, Literal, NamedTuple

from classfile.assembly import roles
from classfile.assembly.keywords import DIRECTIVES, MNEMONICS
from classfile.assembly.parsing.words import word_spans
from classfile.assembly.spelling import member_text, name_text
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.summary import ClassInfo
from classfile.explain import java
from classfile.explain.assembly.words import Words
from classfile.format import opcodes
from classfile.format.descriptors import java_type
from classfile.format.escape import escape
from classfile.format.flags import ACC_PRIVATE, ACC_STATIC

Kind = Literal["opcode", "keyword", "label", "class", "field", "method"]

_PUNCTUATION: Final = (",", "{", "}")
_OWNER: Final = re.compile(r'("[^"\\]*"|[^."]+)\.')
_IN_DESCRIPTOR: Final = re.compile(r'(?:^\[|[:(;)])[\[BCDFIJSZ]*L([^;:()"]*)$')
_BEFORE_CLASS: Final = (
    "new", "anewarray", "multianewarray", "checkcast", "instanceof", "class",
    ".super", ".implements", ".catch",
)  # fmt: skip
_BEFORE_LABEL: Final = ("from", "to", "using")
_CASE: Final = re.compile(r"(default|-?\d+):")
_USES: Final = re.compile(r"(?:ref_)?((?:get|put)(?:field|static)|(?:new)?invoke(?!dyn)\w+)")
_INTERFACE: Final = "InterfaceMethod"


class Offer(NamedTuple):
    label: str
    kind: Kind
    detail: str
    text: str
    """It takes the place of what lies from `start` to the cursor."""
    start: int
    matches: str
    """What an editor should compare with that."""


def offers(
    words: Words,
    line: int,
    column: int,
    hierarchy: Callable[[], Hierarchy],
    find_classes: Callable[[str], list[str]],
) -> list[Offer]:
    """`find_classes` gives the internal names that suit a part of one, the best first."""
    head = words.lines[line][:column]
    spans = word_spans(head)
    before = [head[start:end] for start, end in spans]
    touches = before and spans[-1][1] == column and before[-1] not in _PUNCTUATION
    typed = before.pop() if touches else ""
    start = column - len(typed)
    if typed.startswith("//") or typed.count('"') % 2:
        return []
    if before and _CASE.fullmatch(before[-1]):
        return _labels(words, line, start)
    if before and before[0].endswith(":"):
        del before[0]
    if not before:
        return _first_words(words, line, start, typed)

    def classes(part: str, suffix: str = "") -> list[Offer]:
        own = words.class_name
        names = [own] if own and part.lower() in own.lower() else []
        names += find_classes(part)
        return [
            Offer(escape(name), "class", "", name_text(name) + suffix, column - len(part), part)
            for name in dict.fromkeys(names)
        ]

    marked = before[-1] == _INTERFACE and len(before) > 1
    previous = before[-1 - marked]
    opcode = MNEMONICS.get(previous)
    if in_descriptor := _IN_DESCRIPTOR.search(typed):
        return classes(in_descriptor[1], ";")
    if use := _USES.fullmatch(previous.lower()):
        owner = _OWNER.match(typed)
        info = owner and hierarchy().lookup(owner[1].strip('"'))
        if info is None:
            return classes(typed)
        return list(_members(hierarchy(), info, use[1], start, marked))
    if previous in _BEFORE_CLASS:
        return classes(typed)
    if previous in _BEFORE_LABEL or (
        opcode and opcode.form in (opcodes.BRANCH, opcodes.WIDE_BRANCH)
    ):
        return _labels(words, line, start)
    if opcode and opcode.form == opcodes.ARRAY_TYPE:
        names = map(java_type, opcodes.ARRAY_TYPES.values())
        return [Offer(name, "keyword", "", name, start, name) for name in names]
    return []


def _first_words(words: Words, line: int, start: int, typed: str) -> list[Offer]:
    member = words.member_at(line)
    found = []
    if member is not None and member.kind == "method" and not typed.startswith("."):
        found += [
            Offer(name, "opcode", opcode.summary, name, start, name)
            for name, opcode in MNEMONICS.items()
        ]
    if not found or not typed:
        found += [
            Offer(name, "keyword", summary, name, start, name)
            for name, summary in DIRECTIVES.items()
        ]
    return found


def _labels(words: Words, line: int, start: int) -> list[Offer]:
    return [
        Offer(
            escape(label.value), "label", f"line {label.line + 1}", label.value, start, label.value
        )
        for label in words.labels(line)
        if label.role == roles.LABEL_DEFINITION
    ]


def _members(
    hierarchy: Hierarchy, owner: ClassInfo, use: str, start: int, marked: bool
) -> Iterator[Offer]:
    """Those that suit the instruction, the class's own before the inherited."""
    calls, static = "invoke" in use, use.endswith("static")
    ancestry = hierarchy.ancestry(owner)
    needs_mark = owner.is_interface and use in ("invokestatic", "invokespecial") and not marked
    seen: set[tuple[str, str]] = set()
    for info in (*ancestry.classes, *ancestry.interfaces):
        inherited = info is not owner
        if inherited and calls and static and (info.is_interface or owner.is_interface):
            continue  # An interface's static methods are not inherited, and it inherits none.
        for key, flags in (info.methods if calls else info.fields).items():
            name, descriptor = key
            if key in seen or bool(flags & ACC_STATIC) != static:
                continue
            if name.startswith("<") and (inherited or not use.endswith("special")):
                continue
            if flags & ACC_PRIVATE and not _are_nestmates(info, hierarchy.own):
                continue
            seen.add(key)
            text = member_text(owner.name, name, descriptor)
            yield Offer(
                escape(f"{name}:{descriptor}"),
                "method" if calls else "field",
                escape(java.member(info.name, name, descriptor)),
                f"{_INTERFACE} {text}" if needs_mark else text,
                start,
                text,
            )


def _are_nestmates(one: ClassInfo, other: ClassInfo | None) -> bool:
    return other is not None and (one.nest_host or one.name) == (other.nest_host or other.name)
