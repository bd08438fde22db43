"""A class by meaning: its text without pool numbering, code offsets or the order of members."""

from typing import Final, NamedTuple

from classfile.format import annotations as a
from classfile.format import constants as c
from classfile.format import flags as f
from classfile.format import mutf8
from classfile.format import structures as s
from classfile.format.attribute import Attribute
from classfile.format.escape import escape
from classfile.format.instructions import decode
from classfile.format.model import NOT_READ, ClassFile, Member
from classfile.format.scala.inline_info import inline_info
from classfile.listing import kinds
from classfile.listing.diff.code import code_lines
from classfile.listing.diff.labels import finished
from classfile.listing.diff.languages import KotlinLines, is_debug_annotation, summary
from classfile.listing.diff.meanings import Meanings, digest
from classfile.listing.diff.rows import Rows
from classfile.listing.flagtext import flag_list
from classfile.listing.quoting import literal
from classfile.listing.sections.declarations import class_declaration, member_declaration

_DEBUG_ATTRIBUTES: Final = {
    "SourceFile", "SourceDebugExtension", "LineNumberTable", "LocalVariableTable",
    "LocalVariableTypeTable", "CharacterRangeTable", "SourceID", "CompilationID",
}  # fmt: skip
_SAME_AS_NONE_WHEN_EMPTY: Final = {
    "LocalVariableTable", "LocalVariableTypeTable", "CharacterRangeTable", "InnerClasses",
}  # fmt: skip
_HEX_ROW: Final = 32
_CLASS, _FIELD, _METHOD, _BOOTSTRAP = range(4)


class Section(NamedTuple):
    """The class itself, or one member. Sections stand in the order of their keys."""

    key: tuple[int, str, str, int]
    title: str
    lines: list[str]
    """With their labels still fenced, and ending with an empty one."""


def normalized_text(cf: ClassFile, debug: bool = False, members: list[Member] | None = None) -> str:
    """`debug` keeps line numbers, the names of locals and the like. `members` are the only ones."""
    parts = sections(cf, debug)
    if members is not None:
        wanted = {_identity(member) for member in members}
        parts = [part for part in parts if (part.key[1], part.key[2]) in wanted]
    return "".join(["\n".join(finished(part.lines)) + "\n" for part in parts])


def sections(cf: ClassFile, debug: bool) -> list[Section]:
    return _Normalizer(cf, debug).sections()


class _Normalizer:
    def __init__(self, cf: ClassFile, debug: bool) -> None:
        self.cf = cf
        self.debug = debug
        self.names = Meanings(cf)
        self.rows = Rows(self.names, set())
        self.kotlin = KotlinLines(cf, debug)

    def sections(self) -> list[Section]:
        found = [self._class()]
        found += self._members(_FIELD, self.cf.fields)
        found += self._members(_METHOD, self.cf.methods)
        for name, lines in sorted(self.names.bootstraps.items()):
            title = f"bootstrap method {name}"
            found.append(Section((_BOOTSTRAP, name, "", 0), title, [title, *lines, ""]))
        return found

    def _class(self) -> Section:
        cf, names = self.cf, self.names
        title = "<unreadable class>"
        lines = [f"<{escape(problem.message)}>" for problem in cf.file_problems]
        if cf.file_problems:
            unread = cf.data[cf.end :] if cf.complete else cf.data
            lines.append(f"<digest {digest(unread)}>")
        if cf.access_flags_offset != NOT_READ:
            title = class_declaration(names)
            lines.append(f"version: {cf.major_version}.{cf.minor_version}")
            lines.append(self._flags(f.CLASS_FLAGS, cf.access_flags))
            lines.append(f"this_class: {names.meaning(cf.this_class, c.CLASS)}")
            if cf.super_class:
                lines.append(f"super_class: {names.meaning(cf.super_class, c.CLASS)}")
            lines += [f"interface: {names.meaning(cell.value, c.CLASS)}" for cell in cf.interfaces]
            lines += self.kotlin.of_class
            lines += self._attributes(cf.attributes, self.rows)
        return Section((_CLASS, "", "", 0), title, [title, *_indented(lines), ""])

    def _members(self, rank: int, members: list[Member]) -> list[Section]:
        found: list[Section] = []
        kind = kinds.FIELD if rank == _FIELD else kinds.METHOD
        flag_set = f.FIELD_FLAGS if rank == _FIELD else f.METHOD_FLAGS
        seen: dict[tuple[str, str], int] = {}
        for member in sorted(members, key=_identity):
            name, descriptor = identity = _identity(member)
            seen[identity] = seen.get(identity, 0) + 1
            title = member_declaration(self.names, member, kind)
            exact_name = self.names.utf8(member.name_index)
            lines = [] if exact_name == name else [f"name: {exact_name}"]
            lines.append(f"descriptor: {self.names.utf8(member.descriptor_index)}")
            lines.append(self._flags(flag_set, member.access_flags))
            lines += self.kotlin.of_member.pop(identity, [])
            lines += self._attributes(member.attributes, self.rows)
            key = (rank, name, descriptor, seen[identity])
            found.append(Section(key, title, [title, *_indented(lines), ""]))
        return found

    def _flags(self, flag_set: f.FlagSet, value: int) -> str:
        return f"flags: {flag_list(self.names.out, flag_set, value) or 'none'}"

    def _attributes(self, attributes: list[Attribute], rows: Rows) -> list[str]:
        lines: list[str] = []
        for attribute in sorted(attributes, key=_attribute_name):
            if not self._is_left_out(attribute):
                lines += self._attribute(attribute, rows)
        return lines

    def _is_left_out(self, attribute: Attribute) -> bool:
        if not _is_whole(attribute):
            return False
        name = attribute.name
        if name == "BootstrapMethods":  # Each row stands where it is used.
            return attribute is self.cf.attribute(name)
        if name in _SAME_AS_NONE_WHEN_EMPTY and attribute.length == 2:
            return True
        return name == "StackMapTable" or (name in _DEBUG_ATTRIBUTES and not self.debug)

    def _attribute(self, attribute: Attribute, rows: Rows) -> list[str]:
        body = attribute.body
        name = self.names.utf8(attribute.name_index)
        scala = inline_info(self.cf.pool, attribute)
        if scala is not None:
            heading, lines = rows.content(scala.info)
            return [f"{name}: {heading}", *_indented(lines)]
        if attribute.name == "ScalaSig":  # Before Scala 2.8, the pickle itself.
            return [f"{name}: <length {attribute.length}, digest {digest(attribute.info)}>"]
        heading = ""
        if isinstance(body, a.Annotations) and attribute.place == s.IN_CLASS:
            lines = [line for row in body.annotations for line in self._class_annotation(row)]
            if body.annotations and not lines and _is_whole(attribute):
                return []
        elif isinstance(body, s.Code):
            heading, lines = f"stack={body.max_stack}, locals={body.max_locals}", self._code(body)
        elif isinstance(body, s.Record):
            lines = []
            for component in body.components:
                lines.append(rows.row(component))
                lines += _indented(self._attributes(component.attributes, rows))
        elif isinstance(body, s.SourceDebugExtension) and mutf8.first_fault(body[1]) < 0:
            lines = [f'"{literal(line)}"' for line in mutf8.decode(body[1]).split("\n")]
        elif body is not None:
            heading, lines = rows.content(body)
        else:
            lines = []
        if not _is_whole(attribute):
            state = "unknown" if attribute.kind is None else "damaged"
            info = attribute.info
            lines.append(f"<{state}, length {attribute.length}>")
            lines += [info[at : at + _HEX_ROW].hex(" ") for at in range(0, len(info), _HEX_ROW)]
        return [f"{name}: {heading}".rstrip(), *_indented(lines)]

    def _class_annotation(self, annotation: a.Annotation) -> list[str]:
        descriptor = self.cf.pool.utf8(annotation.type_index) or ""
        if annotation is self.kotlin.annotation:
            if self.kotlin.complete:
                return []
            return [f"@{descriptor}(<digest {digest(self.rows.row(annotation).encode())}>)"]
        if is_debug_annotation(descriptor) and not self.debug:
            return []
        return [summary(descriptor, self.rows.row(annotation))]

    def _code(self, code: s.Code) -> list[str]:
        instructions = decode(code.code)
        rows = Rows(self.names, {len(code.code), *[step.pc for step in instructions]})
        line_numbers: list[s.LineNumber] = []
        others: list[Attribute] = []
        for attribute in code.attributes:
            if (
                self.debug
                and isinstance(attribute.body, s.LineNumberTable)
                and _is_whole(attribute)
            ):
                line_numbers += attribute.body.line_number_table
            else:
                others.append(attribute)
        handlers = [f"catch {rows.row(handler)}" for handler in code.exception_table]
        tables = self._attributes(others, rows)
        return code_lines(rows, code.code, instructions, line_numbers, handlers, tables)


def _is_whole(attribute: Attribute) -> bool:
    return attribute.body is not None and attribute.problem is None and not attribute.cut


def _identity(member: Member) -> tuple[str, str]:
    return (member.name or "", member.descriptor or "")


def _attribute_name(attribute: Attribute) -> tuple[bool, str]:
    """Code comes last, so that a method's short facts stand under its declaration."""
    return (attribute.name == "Code", attribute.name or "")


def _indented(lines: list[str]) -> list[str]:
    return ["  " + line for line in lines]
