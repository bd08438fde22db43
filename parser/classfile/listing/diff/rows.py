"""The content of an attribute by meaning. It follows the declared layout, so it omits nothing."""

from typing import Any, Final

from classfile.format import annotations as a
from classfile.format import constants as c
from classfile.format import layout
from classfile.format.layout import Blob, Element, Nested, Number, Table
from classfile.listing.diff.labels import fenced, without_labels
from classfile.listing.diff.meanings import Meanings
from classfile.listing.flagtext import flag_list
from classfile.listing.sections.annotations import path_step

# The tables in whose order neither the JVM nor reflection promises any meaning.
_UNORDERED: Final = {
    "classes", "requires", "exports", "opens", "uses_index", "provides", "exports_to_index",
    "opens_to_index", "package_index", "hashes", "local_variable_table",
    "local_variable_type_table", "inline_methods",
}  # fmt: skip
_SHORT_NAMES: Final = {
    "inner_class_info_index": "class",
    "outer_class_info_index": "outer",
    "inner_name_index": "name",
    "inner_class_access_flags": "flags",
    "start_pc": "from",
    "end_pc": "to",
    "length": "to",
    "handler_pc": "handler",
    "catch_type": "type",
    "pc": "at",
    "target_type": "target",
    "target_path": "location",
    "requires_flags": "flags",
    "requires_version_index": "version",
    "exports_flags": "flags",
    "exports_to_index": "to",
    "opens_flags": "flags",
    "opens_to_index": "to",
    "provides_with_index": "with",
    "inline_methods": "method",
}


class Rows:
    """`pcs` are the offsets that can have a label: those of the instructions, and of the end."""

    def __init__(self, names: Meanings, pcs: set[int]) -> None:
        self.names = names
        self.pcs = pcs

    def pc(self, pc: int) -> str:
        return fenced(pc) if pc in self.pcs else f"<offset {pc}>"

    def content(self, body: Any) -> tuple[str, list[str]]:
        """What follows the attribute's name, and the lines under that."""
        fields = _stored(body)
        if len(fields) == 1 and isinstance(fields[0][1], Table):
            return "", self.table(*fields[0])
        tables = [field for field in fields if isinstance(field[1], Table)]
        lines: list[str] = []
        for name, element, rows in tables:
            label = _short(name)
            for row in self.table(name, element, rows):
                lines.append(f"{label} {row.removeprefix(label + '=')}")
        return self._fields([field for field in fields if not isinstance(field[1], Table)]), lines

    def table(self, name: str, element: Element, rows: Any) -> list[str]:
        if isinstance(element, Table) and isinstance(element.row, Number):
            lines = [self._number(element.row, cell.value, 0) for cell in rows]
        elif rows and isinstance(rows[0], a.TypeAnnotation):
            lines = [self.row(row) for row in sorted(rows, key=_target)]
        else:
            lines = [self.row(row) for row in rows]
        return sorted(lines, key=without_labels) if name in _UNORDERED else lines

    def row(self, row: Any) -> str:
        if isinstance(row, a.Annotation):
            return self._annotation(row)
        if isinstance(row, a.ElementValue):
            return self._element_value(row)
        if isinstance(row, a.PathStep):
            return path_step(row)
        return self._fields(_stored(row))

    def _fields(self, fields: list[tuple[str, Element, Any]]) -> str:
        parts: list[str] = []
        start_pc = 0
        for name, element, value in fields:
            if isinstance(element, Number):
                shown = self._number(element, value, start_pc)
                start_pc = value if name == "start_pc" else start_pc
            elif isinstance(element, Table):
                shown = f"[{', '.join(self.table(name, element, value))}]" if value else ""
            elif isinstance(element, Nested):
                shown = self.row(value)
            elif isinstance(element, Blob):
                shown = value.hex()
            else:
                continue
            if len(fields) == 1:
                return shown
            if shown:
                parts.append(f"{_short(name)}={shown}")
        return " ".join(parts)

    def _number(self, element: Number, value: int, start_pc: int) -> str:
        role = element.role
        if role == layout.POOL_INDEX:
            absent = value == 0 and element.optional
            return "" if absent else self.names.meaning(value, *element.tags)
        if role in (layout.PC, layout.PC_LENGTH):
            return self.pc(value if role == layout.PC else start_pc + value)
        if element.flags is not None:
            return flag_list(self.names.out, element.flags, value).replace(", ", "|") or "0"
        return str(value) if element.names is None else element.names.get(value, str(value))

    def _annotation(self, annotation: a.Annotation) -> str:
        pairs = [
            f"{self.names.utf8(pair.element_name_index)}={self._element_value(pair.value)}"
            for pair in annotation.element_value_pairs
        ]
        return f"@{self.names.utf8(annotation.type_index)}({', '.join(pairs)})"

    def _element_value(self, value: a.ElementValue) -> str:
        names = self.names
        tag = chr(value.tag)
        if value.annotation_value is not None:
            return self._annotation(value.annotation_value)
        if tag == "[":
            return "{" + ", ".join([self._element_value(element) for element in value.values]) + "}"
        if tag == "e":
            return f"enum {names.utf8(value.type_name_index)} {names.utf8(value.const_name_index)}"
        if tag == "c":
            return f"class {names.utf8(value.class_info_index)}"
        if tag == "s":
            return names.utf8(value.const_value_index, None)
        wanted = {"D": c.DOUBLE, "F": c.FLOAT, "J": c.LONG}.get(tag, c.INTEGER)
        return (
            f"{a.ELEMENT_VALUE_NAMES[value.tag]} {names.meaning(value.const_value_index, wanted)}"
        )


def _stored(row: Any) -> list[tuple[str, Element, Any]]:
    first = row[1] if len(row) > 1 and isinstance(row[1], int) else 0
    present = layout.elements(type(row), first & 0xFF)
    return [(name, element, getattr(row, name)) for name, element in present]


def _target(row: a.TypeAnnotation) -> list[int]:
    """What it annotates. Only among the annotations of one target does the order matter."""
    numbers = [value for value in row[1:] if isinstance(value, int)]
    for part in (*row.table, *row.target_path):
        numbers += part[1:]
    return numbers


def _short(name: str) -> str:
    return _SHORT_NAMES.get(name) or name.removesuffix("_index")
