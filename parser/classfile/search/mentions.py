"""The instructions, declarations and annotations of a class that use what a text matches."""

from collections.abc import Iterator
from typing import Any, Final

from classfile.classpath.location import Location
from classfile.explain.java import string_literal
from classfile.explain.spots import (
    bootstrap_operands,
    constant_text,
    instruction_text,
    spot_name,
)
from classfile.format import constants as c
from classfile.format import layout
from classfile.format.annotations import Annotation, ElementValuePair
from classfile.format.attribute import Attribute, find_body
from classfile.format.attributes import ATTRIBUTE_KINDS
from classfile.format.descriptors import java_type
from classfile.format.escape import escape
from classfile.format.model import ClassFile, Member
from classfile.format.structures import CODE_START, Signature
from classfile.search.entries import Pattern, matching_entries
from classfile.search.query import HEADING, Match, Query

_WIDEST: Final = 160
_FEW: Final = 16
_VALUES: Final = (c.STRING, c.INTEGER, c.LONG, c.FLOAT, c.DOUBLE)
_PARTS: Final = {c.CLASS: 1, c.NAME_AND_TYPE: 1, c.UTF8: 2}
"""An entry is told before those that it is made of, which it then accounts for."""
_PASSED_OVER: Final = ("Code", "BootstrapMethods", "LineNumberTable", "StackMapTable")


class TextSearch:
    def __init__(self, query: Query) -> None:
        self._pattern = Pattern(query)

    def may_match(self, data: bytes) -> bool:
        return self._pattern.sieve.passes(data) or self._pattern.numbers.may_be_in(data)

    def matches(self, cf: ClassFile, location: Location) -> list[Match]:
        return _Mentions(cf, self._pattern).find()


class _Mentions:
    def __init__(self, cf: ClassFile, pattern: Pattern) -> None:
        self._cf = cf
        self._pattern = pattern
        self._entries = matching_entries(cf, pattern)
        self._told: set[int] = set()
        """The entries that a match has accounted for, with all that they are made of."""
        self._matches: list[Match] = []
        self._in_code = [
            index.to_bytes(2, "big") for index in self._entries if cf.pool.tags[index] != c.UTF8
        ]
        self._in_code += [b"\x12" + index[1:] for index in self._in_code if not index[0]]  # ldc

    def find(self) -> list[Match]:
        cf = self._cf
        members = cf.fields + cf.methods
        supertypes = [cf.super_class, *[cell.value for cell in cf.interfaces]]
        if cf.this_class in self._entries:
            self._add(HEADING, None, None, "declared here", cf.this_class)
        for index in filter(self._entries.__contains__, supertypes):
            self._add(HEADING, None, None, f"supertype {constant_text(cf, index)}", index)
        if not self._matches and (index := _signature(cf.attributes)) in self._entries:
            self._add(HEADING, None, None, f"Signature {constant_text(cf, index)}", index)
        for member in members if self._entries or self._pattern.is_qualified else ():
            self._declaration(member)
        for method in cf.methods:
            self._code(method)
        if self._entries:
            holders = [(None, cf.attributes), *[(each, each.attributes) for each in members]]
            for holder, attributes in holders:
                for attribute in filter(_counts, attributes):
                    self._attribute(holder, attribute)
            self._leftovers(holders)
        return sorted(self._matches)

    def _add(
        self, offset: int, member: Member | None, pc: int | None, text: str, *indices: int
    ) -> None:
        spot = escape(spot_name(self._cf, member, pc))
        self._matches.append(Match(offset, spot, escape(self._clipped(text))))
        self._account_for(list(indices))

    def _clipped(self, text: str) -> str:
        if len(text) <= _WIDEST:
            return text
        found = self._pattern.search(text)
        start = 0 if found is None else found.start() - _WIDEST // 4
        if start <= _WIDEST // 2:
            return text[:_WIDEST] + "…"
        rest = "…" if start + _WIDEST // 2 < len(text) else ""
        return f"{text[: _WIDEST // 2]}…{text[start : start + _WIDEST // 2]}{rest}"

    def _account_for(self, pending: list[int]) -> None:
        pool = self._cf.pool
        while pending:
            index = pending.pop()
            kind = c.CONSTANT_KINDS.get(pool.tag(index))
            if index not in self._told and kind is not None:
                self._told.add(index)
                for (_, item), read in zip(kind.items, (pool.first, pool.second), strict=False):
                    if item.role == layout.POOL_INDEX:
                        pending.append(read(index))
                pending += bootstrap_operands(self._cf, index)

    def _declaration(self, member: Member) -> None:
        indices = member.name_index, member.descriptor_index
        names = self._cf.name or "", member.name or "", member.descriptor or ""
        if any(index in self._entries for index in indices) or self._pattern.is_member(*names):
            self._add(member.offset + 2, member, None, "declared here", *indices)
        elif (index := _signature(member.attributes)) in self._entries:
            text = f"Signature {constant_text(self._cf, index)}"
            self._add(member.offset + 2, member, None, text, index)

    def _code(self, method: Member) -> None:
        cf, entries, numbers = self._cf, self._entries, self._pattern.numbers
        attribute = next((each for each in method.attributes if each.name == "Code"), None)
        if attribute is None:
            return
        raw = attribute.info
        has_numbers = numbers.may_be_in_code(raw)
        may_match = len(self._in_code) > _FEW or any(index in raw for index in self._in_code)
        code = method.code if has_numbers or may_match else None
        if code is None:
            return
        start = code.offset + CODE_START
        for instruction in method.instructions:
            pc, index = instruction.pc, instruction.operand
            if instruction.op.uses_pool:
                if index in entries and instruction.fault is None:
                    text = f"{instruction.op.name} {constant_text(cf, entries[index])}"
                    self._add(start + pc, method, pc, text, index)
            elif has_numbers and instruction.fault is None:
                value = numbers.held_by(instruction)
                if value is not None:
                    case = f", case {value}" if instruction.cases else ""
                    self._add(start + pc, method, pc, instruction_text(cf, instruction) + case)
        for row in code.exception_table:
            if row.catch_type in entries:
                text = f"catches {constant_text(cf, row.catch_type)}"
                self._add(row.offset, method, row.handler_pc, text, row.catch_type)
        for child in filter(_counts, code.attributes):
            self._attribute(method, child)

    def _attribute(self, member: Member | None, attribute: Attribute, always: bool = True) -> None:
        """Unless `always`, only for entries that nothing else has used."""
        cf = self._cf
        if attribute.kind is None or attribute.name in _PASSED_OVER:
            return
        for offset, index, annotation, element in _indices(attribute.body):
            if index in self._entries and (always or index not in self._told):
                text = constant_text(cf, index)
                if index == annotation:
                    text = f"@{java_type(text)}"
                elif annotation:
                    name = java_type(cf.pool.utf8(annotation) or "")
                    value = "…" if index == element else _value(cf, index, offset)
                    text = f"@{name}({cf.pool.utf8(element)} = {value})"
                elif attribute.name == "AnnotationDefault":
                    text = f"default {_value(cf, index, offset)}"
                else:
                    text = f"{attribute.name} {text}"
                self._add(offset, member, None, text, index)

    def _leftovers(self, holders: list[tuple[Member | None, list[Attribute]]]) -> None:
        """Debug tables and the like repeat names, so they count where nothing else matches."""
        cf, pool = self._cf, self._cf.pool
        unused = [index for index in self._entries if index not in self._told]
        if self._matches:
            unused = [index for index in unused if pool.tags[index] in _VALUES]
        else:
            unused = [index for index in unused if pool.utf8(index) not in ATTRIBUTE_KINDS]
            for holder, attributes in holders if unused else ():
                for attribute in attributes:
                    for each in (attribute, *attribute.children()):
                        self._attribute(holder, each, always=False)
        for index in sorted(unused, key=lambda index: _PARTS.get(pool.tags[index], 0)):
            if index not in self._told:
                text = f"constant #{index}, {constant_text(cf, self._entries[index])}"
                self._add(pool.offsets[index], None, None, text, index)


def _counts(attribute: Attribute) -> bool:
    name = attribute.name or ""
    return name == "ConstantValue" or name == "Exceptions" or "Annotation" in name


def _signature(attributes: list[Attribute]) -> int:
    body = find_body(attributes, "Signature")
    return body.signature_index if isinstance(body, Signature) else 0


def _value(cf: ClassFile, index: int, offset: int) -> str:
    """Of an annotation's element, whose tag is at `offset`."""
    text = constant_text(cf, index)
    return string_literal(text) if cf.data[offset] == ord("s") else java_type(text)


def _indices(body: object) -> Iterator[tuple[int, int, int, int]]:
    """Each pool index after its row's offset, and then the annotation and element that it is in."""
    pending: list[tuple[Any, int, int]] = [(body, 0, 0)] if body is not None else []
    while pending:
        row, annotation, element = pending.pop()
        if isinstance(row, Annotation):
            annotation, element = row.type_index, 0
        elif isinstance(row, ElementValuePair):
            element = row.element_name_index
        first = row[1] if len(row) > 1 and isinstance(row[1], int) else 0
        inner: list[Any] = []
        for name, item in layout.elements(type(row), first & 0xFF):
            value = getattr(row, name)
            if isinstance(item, layout.Nested):
                inner += [value] if value is not None else []
            elif isinstance(item, layout.Number):
                if item.role == layout.POOL_INDEX:
                    yield row.offset, value, annotation, element
            elif isinstance(item, layout.Table):
                if not isinstance(item.row, layout.Number):
                    inner += value
                elif item.row.role == layout.POOL_INDEX:
                    yield from ((cell.offset, cell.value, annotation, element) for cell in value)
        pending += [(each, annotation, element) for each in reversed(inner)]
