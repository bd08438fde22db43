"""What a method's debug tables say of each instruction: its source line, and its local's name."""

from bisect import bisect_right
from typing import NamedTuple

from classfile.explain.markdown import code
from classfile.format.attribute import find_body
from classfile.format.descriptors import slot_count, split_method
from classfile.format.flags import ACC_STATIC
from classfile.format.instructions import Instruction
from classfile.format.model import ClassFile, Member
from classfile.format.smap import SourceMap, Stratum, source_map
from classfile.format.structures import (
    LineNumberTable,
    LocalVariableTable,
    MethodParameters,
    SourceFile,
)


class Local(NamedTuple):
    name: str
    descriptor: str
    start: int
    end: int
    offset: int
    """Of the table row that names it, or -1."""


class Lines:
    def __init__(self, method: Member) -> None:
        self.starts: dict[int, int] = {}
        """By pc, the source line that begins there."""
        for attribute in method.code.attributes if method.code else ():
            if attribute.name == "LineNumberTable" and isinstance(attribute.body, LineNumberTable):
                for row in attribute.body.line_number_table:
                    self.starts.setdefault(row.start_pc, row.line_number)
        self._pcs = sorted(self.starts)

    def at(self, pc: int) -> int | None:
        place = bisect_right(self._pcs, pc)
        return self.starts[self._pcs[place - 1]] if place else None


class Locals:
    def __init__(self, cf: ClassFile, method: Member) -> None:
        self._by_slot: dict[int, list[Local]] = {}
        for attribute in method.code.attributes if method.code else ():
            if isinstance(attribute.body, LocalVariableTable):
                for row in attribute.body.local_variable_table:
                    name = cf.pool.utf8(row.name_index)
                    if name is not None:
                        descriptor = cf.pool.utf8(row.descriptor_index) or ""
                        end = row.start_pc + row.length
                        local = Local(name, descriptor, row.start_pc, end, row.offset)
                        self._by_slot.setdefault(row.slot, []).append(local)
        if not self._by_slot:
            self._add_parameters(cf, method)
        for locals_ in self._by_slot.values():
            locals_.sort(key=lambda local: local.start)

    def at(self, slot: int, pc: int) -> Local | None:
        candidates = self._by_slot.get(slot, [])
        place = bisect_right(candidates, pc, key=lambda local: local.start)
        return candidates[place - 1] if place and pc < candidates[place - 1].end else None

    def used_by(self, instruction: Instruction) -> Local | None:
        slot, pc = instruction.local(), instruction.pc
        if is_store(instruction):  # A variable's range starts after its first store.
            return self.at(slot, pc + instruction.length) or self.at(slot, pc)
        return self.at(slot, pc)

    def _add_parameters(self, cf: ClassFile, method: Member) -> None:
        """With no LocalVariableTable, `this` and what MethodParameters names are still known."""
        end = len(method.code.code) if method.code else 0
        slot = 0
        if not method.access_flags & ACC_STATIC:
            slot = 1
            if not any(each.local() == 0 and is_store(each) for each in method.instructions):
                self._by_slot[0] = [Local("this", f"L{cf.name};", 0, end, -1)]
        named = find_body(method.attributes, "MethodParameters")
        parts = split_method(method.descriptor or "")
        if isinstance(named, MethodParameters) and parts is not None:
            for row, descriptor in zip(named.parameters, parts[0], strict=False):
                if name := cf.pool.utf8(row.name_index):
                    self._by_slot[slot] = [Local(name, descriptor, 0, end, row.offset)]
                slot += slot_count([descriptor])


def source_file(cf: ClassFile) -> str | None:
    body = find_body(cf.attributes, "SourceFile")
    return cf.pool.utf8(body.sourcefile_index) if isinstance(body, SourceFile) else None


def line_origin(cf: ClassFile, mapping: SourceMap | None, number: int) -> tuple[int, str | None]:
    """The true line behind one of LineNumberTable, with its file unless that is the class's own."""
    origin = mapping and mapping.default.source_line(number)
    if not origin:
        return number, None
    return origin[1], None if origin[0].name == source_file(cf) else origin[0].name


def line_in_words(cf: ClassFile, number: int) -> str:
    """`line 12`, or for inlined code `line 7 of Maps.kt, inlined at line 12`, as Markdown."""
    mapping = source_map(cf)
    line, file = line_origin(cf, mapping, number)
    call = mapping and mapping.strata.get("KotlinDebug", Stratum([])).source_line(number)
    inlined = f", inlined at line {call[1]}" if call else ""
    return f"line {line}{f' of {code(file)}' if file else ''}{inlined}"


def is_store(instruction: Instruction) -> bool:
    return instruction.local() >= 0 and bool(instruction.op.pops)


def instruction_at(method: Member, pc: int) -> Instruction | None:
    """The instruction that starts exactly there."""
    instructions = method.instructions
    place = bisect_right(instructions, pc, key=lambda instruction: instruction.pc)
    return instructions[place - 1] if place and instructions[place - 1].pc == pc else None
