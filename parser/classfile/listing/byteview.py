"""The byte view: every byte of the file, with its offset, its name and its meaning."""

from collections.abc import Callable
from typing import Final

from classfile.format import constants as c
from classfile.format import items as it
from classfile.format import layout
from classfile.format.attribute import Attribute
from classfile.format.escape import escape
from classfile.format.flags import FlagSet
from classfile.format.instructions import Instruction, switch_operands
from classfile.format.items import Item
from classfile.format.layout import Number
from classfile.format.model import MAJOR_VERSION_OFFSET, MINOR_VERSION_OFFSET, ClassFile, Member
from classfile.format.opcodes import NO_OPERAND, TABLE_SWITCH
from classfile.format.problems import Problem
from classfile.format.versions import is_preview, java_release
from classfile.listing import kinds
from classfile.listing.flagtext import flag_list, flag_mask
from classfile.listing.listing import Listing
from classfile.listing.pooltext import PoolText
from classfile.listing.quoting import LITERAL, literal
from classfile.listing.roles import Roles, roles_on_demand
from classfile.listing.sections.declarations import member_declaration, outline_entry
from classfile.listing.sections.instructions import mnemonic, operands
from classfile.listing.sections.pool import entry_comment
from classfile.listing.tablerows import TableRow, rows_of
from classfile.listing.writer import Writer

_ROW: Final = 8
_HEX_COLUMNS: Final = 3 * _ROW - 1
# Wider rows for what is too long to read anyway keep the view's size near that of the hex.
_HUGE: Final = 1 << 16
_HUGE_ROW: Final = 64
_DEEPEST: Final = 16
_UTF8_KINDS: Final = {
    layout.DESCRIPTOR: kinds.DESCRIPTOR,
    layout.FIELD_DESCRIPTOR: kinds.DESCRIPTOR,
    layout.METHOD_DESCRIPTOR: kinds.DESCRIPTOR,
    layout.RETURN_DESCRIPTOR: kinds.DESCRIPTOR,
    layout.SIGNATURE: kinds.SIGNATURE,
}


def byte_listing(cf: ClassFile) -> Listing:
    items, problems, roles = it.items(cf), cf.problems, roles_on_demand(cf)
    return Listing(lambda out: _ByteView(out, cf, {}, roles).write(items, problems), cf)


def write_bytes(
    out: Writer,
    cf: ClassFile,
    notes: dict[int, list[str]] | None = None,
    members: list[Member] | None = None,
) -> None:
    """`notes` are comments to put under instructions, by the byte offset of each.

    With `members`, only their bytes are shown.
    """
    view = _ByteView(out, cf, notes or {}, roles_on_demand(cf))
    items, problems = it.items(cf), cf.problems
    if members is None:
        view.write(items, problems)
    for member in members or []:
        view.write(
            [item for item in items if member.offset <= item.offset < member.end],
            [problem for problem in problems if member.offset <= problem.offset < member.end],
        )


class _ByteView:
    def __init__(
        self, out: Writer, cf: ClassFile, notes: dict[int, list[str]], roles: Callable[[], Roles]
    ) -> None:
        self.out = out
        self.cf = cf
        self.notes = notes
        self.names = PoolText(cf, out)
        self.roles = roles() if out.marking else None
        self.digits = max(len(f"{len(cf.data):X}"), 4)
        self.item: Item | None = None
        self.headings: list[Item] = []
        self.attributes: list[Attribute] = []
        self.rows: dict[int, TableRow] = {}
        self.row: TableRow | None = None
        self.in_pool = False

    def write(self, items: list[Item], problems: list[Problem]) -> None:
        out = self.out
        problems = problems[::-1]
        wanted = True
        for item in items:
            if item.depth == 0:
                self._close_to(0)
                self._fold_pool(item.name.startswith("constant_pool"))
                wanted = self.names.piece()
            if wanted:
                self._close_to(item.depth)
                faults = len(out.faults)
                self.item = item
                self._item(item)
                self.item = None
                if not all(attribute.in_force for attribute in self.attributes):
                    del out.faults[faults:]  # The JVM ignores it, so nothing in it is at fault.
            while problems and problems[-1].offset < item.offset + item.size:
                self._damage(problems.pop().message, item.offset + item.size, item.depth)
        self._close_to(0)
        self._fold_pool(False)
        for problem in problems[::-1]:
            out.anchor(problem.offset)
            self._damage(problem.message, problem.offset, 0)

    def _fold_pool(self, in_pool: bool) -> None:
        if in_pool and not self.in_pool:
            self.out.open(kinds.POOL, "Constant pool")
        elif self.in_pool and not in_pool:
            self.out.close()
        self.in_pool = in_pool

    def _close_to(self, depth: int) -> None:
        while len(self.headings) > depth:
            subject = self.headings.pop().subject
            self.out.close()
            self.out.pc = -1
            self.row = None
            if isinstance(subject, Member):
                self.out.member = None
            elif isinstance(subject, Attribute):
                self.attributes.pop()

    def _damage(self, message: str, offset: int, depth: int) -> None:
        self.out.faults.append(message)
        self._line(offset, 0, depth, self.out.mark(kinds.DAMAGE, f"<{escape(message)}>"))

    def _line(self, offset: int, size: int, depth: int, text: str, label: str = "") -> None:
        """One row: at most _ROW bytes where there is a `text`."""
        out = self.out
        digits = self.cf.data[offset : offset + size].hex(" ").upper()
        gap = " " * (_HEX_COLUMNS - len(digits) + 2 + 2 * min(depth, _DEEPEST))
        row = (
            f"{offset:0{self.digits}X}  {out.mark(kinds.BYTES, digits, item=self.item)}{gap}{text}"
        )
        row = out.mark(kinds.ITEM, row, offset, size, -1, label, self.item)
        out.line(row, offset if size else -1)

    def _bytes(self, offset: int, size: int, depth: int, text: str, label: str) -> None:
        first = min(size, _ROW)
        self._line(offset, first, depth, text, label)
        step = _HUGE_ROW if size > _HUGE else _ROW
        for at in range(offset + first, offset + size, step):
            self._line(at, min(step, offset + size - at), 0, "", label)

    def _item(self, item: Item) -> None:
        out = self.out
        if item.kind == it.HEADING:
            self._heading(item)
        elif isinstance(item.subject, Instruction):
            self._instruction(item, item.subject)
        else:
            kind = kinds.DAMAGE if item.kind == it.UNREAD else kinds.LABEL
            text = out.mark(kind, item.name, item=item)
            if item.element is not None:
                text = self._value(item, item.element, text + " = ")
            elif item.kind == it.TEXT:
                text += f' = "{self._utf8(item.value, self.cf.pool.utf8(item.value) or "")}"'
            self._bytes(item.offset, item.size, item.depth, self._in_row(text), item.name)

    def _in_row(self, text: str) -> str:
        row = self.row
        if row is None:
            return text
        return self.out.mark(row.kind, text, -1, 0, row.value, "", row.model)

    def _utf8(self, index: int, text: str) -> str:
        return literal(text) if self.roles is None else self.roles.utf8(self.names, index, text)

    def _heading(self, item: Item) -> None:
        out, subject = self.out, item.subject
        self.headings.append(item)
        text = out.mark(kinds.LABEL, item.name, item=item)
        place = "" if item.value < 0 else str(item.value)
        comment = ""
        if isinstance(subject, Member):
            out.member = subject
            kind = kinds.METHOD if item.name == "methods" else kinds.FIELD
            out.open(kind, *outline_entry(self.names, subject.name_index, subject.descriptor_index))
            comment = member_declaration(self.names, subject, kind)
        elif isinstance(subject, Attribute):
            self.attributes.append(subject)
            name = self.names.text(subject.name_index) or ""
            comment = out.mark(kinds.ATTRIBUTE_NAME, escape(name), -1, 0, -1, name, subject)
            out.open(kinds.ATTRIBUTE, comment)
            self.rows = rows_of(subject.body)
        elif item.name == "constant_pool":
            self._pool_heading(item, text)
            return
        else:
            out.open(kinds.BLOCK, item.name)
            self.row = self.rows.get(item.offset)
            if self.row is not None:
                out.pc = self.row.pc
                if self.row.kind == kinds.FRAME_ROW:
                    comment = f"at pc {out.pc_at(out.pc, -1, 0)}"
            if item.name == "bootstrap_methods":
                place = out.mark(kinds.BOOTSTRAP_INDEX, place, -1, 0, item.value)
                out.defining()
        text += f"[{place}]" if place else ""
        text = out.commented(text, comment, -1, 2 * item.depth) if comment else text
        self._line(item.offset, 0, item.depth, self._in_row(text), item.name)

    def _pool_heading(self, item: Item, label: str) -> None:
        out, index = self.out, item.value
        out.open(kinds.BLOCK, item.name)
        text = f"{label}[{out.index(index, -1, 0)}]"
        out.defining()
        tag = self.cf.pool.tags[index]
        if tag not in (c.UTF8, c.DAMAGED):
            text = out.commented(text, entry_comment(self.names, self.roles, index), index)
        self._line(item.offset, 0, 0, out.mark(kinds.POOL_ENTRY, text, -1, 0, index), item.name)

    def _value(self, item: Item, element: Number, text: str) -> str:
        out = self.out
        value, role = item.value, element.role
        index = -1
        comment = ""
        if role == layout.POOL_INDEX:
            index = value
            shown = out.index(value, -1, 0)
            comment = self._constant(item, element)
        elif element.flags is not None:
            return text + self._flags(element.flags, value, element.size)
        elif role == layout.PC:
            shown = out.pc_at(value, -1, 0)
        elif role == layout.LOCAL:
            shown = out.slot(value, -1, 0)
        elif role in (layout.BOOTSTRAP_INDEX, layout.LINE):
            kind = kinds.LINE_NUMBER if role == layout.LINE else kinds.BOOTSTRAP_INDEX
            shown = out.mark(kind, str(value), -1, 0, value)
        elif item.offset in (MINOR_VERSION_OFFSET, MAJOR_VERSION_OFFSET):
            shown = out.mark(kinds.VERSION, out.number(value, -1, 0), item.offset, 2, value)
            comment = self._version(item.offset)
        elif item.name == "magic" or item.name.endswith("bytes"):
            shown = out.mark(kinds.NUMBER, f"0x{value:08X}")
        elif element.names is not None:
            shown = out.number(value, -1, 0)
            comment = self._named(item, element.names.get(value, "unknown"))
        else:
            shown = out.number(value, -1, 0)
        text += shown
        return out.commented(text, comment, index, 2 * item.depth) if comment else text

    def _constant(self, item: Item, element: Number) -> str:
        names, index = self.names, item.value
        if index == 0 and element.optional:
            return "none"
        if item.name == "this_class":
            self.out.heading = len(self.out.lines)
            shown = names.dotted_class(index)
            self.out.defining()
            return shown
        if element.tags != (c.UTF8,) or self.cf.pool.tag(index) != c.UTF8:
            shown = names.value(index)
            return f'"{shown}"' if self.cf.pool.tag(index) == c.STRING else shown
        kind = _UTF8_KINDS.get(element.content)
        if kind is not None:
            return names.word(index, kind, LITERAL)
        text = names.text(index) or ""
        return self._utf8(index, text) if text.strip(" ") else f'"{text}"'

    def _flags(self, flag_set: FlagSet, value: int, size: int) -> str:
        shown = f"0x{value:0{2 * size}x} {flag_list(self.out, flag_set, value)}".rstrip(" ")
        return flag_mask(self.out, flag_set, value, shown, -1)

    def _version(self, offset: int) -> str:
        cf = self.cf
        if offset == MINOR_VERSION_OFFSET:
            return "preview features" if is_preview(cf.major_version, cf.minor_version) else ""
        release = java_release(cf.major_version)
        return "" if release is None else f"Java {release}"

    def _named(self, item: Item, name: str) -> str:
        out = self.out
        if item.name == "reference_kind":
            return out.mark(kinds.REFERENCE_KIND, name, -1, 0, item.value)
        if self.headings[-1].name == "constant_pool" and item.value in c.CONSTANT_KINDS:
            return out.mark(kinds.CONSTANT_KIND, name, -1, 0, item.value)
        return out.mark(kinds.KEYWORD, name)

    def _instruction(self, item: Item, instruction: Instruction) -> None:
        out, op = self.out, instruction.op
        out.pc = instruction.pc
        comment = f"pc {out.pc_at(instruction.pc, -1, 0)}"
        out.defining()
        index = -1
        if instruction.fault is not None:
            out.faults.append(f"{instruction.fault}, at byte {item.offset}")
            text = out.mark(kinds.DAMAGE, f"<{instruction.fault}>")
        else:
            text = mnemonic(out, instruction)
            if op.form != NO_OPERAND and instruction.cases is None:
                text += " " + operands(out, instruction, item.offset).lstrip(" ")
            if op.uses_pool:
                index = instruction.operand
                comment += f": {self.names.tagged(index)}"
        text = out.commented(text, comment, index, 2 * item.depth)
        text = out.mark(kinds.INSTRUCTION, text, -1, 0, op.code, "", instruction)
        cases = instruction.cases
        self._bytes(item.offset, item.size if cases is None else 1, item.depth, text, item.name)
        if cases is not None:
            self._switch(item, instruction, cases)
        for note in self.notes.get(item.offset, []):
            margin = " " * (self.digits + _HEX_COLUMNS + 6 + 2 * item.depth)
            out.line(f"{margin}// {escape(note)}")

    def _switch(self, item: Item, instruction: Instruction, cases: list[tuple[int, int]]) -> None:
        out, depth = self.out, item.depth + 1
        at = item.offset - instruction.pc + switch_operands(instruction.pc)
        if at > item.offset + 1:
            padding = out.mark(kinds.LABEL, "padding")
            self._line(item.offset + 1, at - item.offset - 1, depth, padding, "padding")
        rows = [("default", 4, out.pc_at(instruction.operand, -1, 0))]
        size = 4 if instruction.op.form == TABLE_SWITCH else 8
        if size == 4:
            rows += [("low", 4, str(cases[0][0])), ("high", 4, str(cases[-1][0]))]
        else:
            rows.append(("npairs", 4, str(len(cases))))
        rows += [(f"case {key}", size, out.pc_at(target, -1, 0)) for key, target in cases]
        for name, size, shown in rows:
            self._line(at, size, depth, f"{out.mark(kinds.LABEL, name)} = {shown}", name)
            at += size
