"""From a place in a source file to the instruction or declaration compiled from it."""

import re
from typing import Final, NamedTuple

from classfile.explain.referents import of_constant
from classfile.format.flags import ACC_BRIDGE, ACC_SYNTHETIC
from classfile.format.model import Member
from classfile.format.smap import source_map
from classfile.format.structures import CODE_START, LineNumberTable
from classfile.sources.compiled import Compiled
from classfile.sources.text import SourceText

_ONLY_CLOSERS: Final = re.compile(r"[\s})\];,]+")
_FORWARDER: Final = re.compile(r"^access\$|^\$deserializeLambda\$|\$adapted$|\$default$|^\$values$")
_INITIALIZERS: Final = ("<init>", "<clinit>")


class Spot(NamedTuple):
    compiled: Compiled
    member: Member | None = None
    offset: int = -1
    """Of the instruction; -1 for the declaration."""


class _Body(NamedTuple):
    compiled: Compiled
    method: Member
    lines: dict[int, int]
    """By source line, counted from 0, the offset in the file of its first instruction."""


def spot_for(text: SourceText, line: int, column: int, classes: list[Compiled]) -> Spot:
    line = min(line, len(text.lines) - 1)
    bodies = [body for compiled in classes for body in _bodies(compiled, text.name)]
    bodies = [body for body in bodies if not _forwards(body.method)] or bodies
    if not any(line in body.lines for body in bodies):
        declared = _declared_on(text, line, classes, bodies)
        nearest = _nearest_line(text, line, bodies)
        if declared is not None or nearest is None:
            return declared or Spot(_class_around(text, line, classes))
        line, column = nearest, 0
    holding = sorted((body for body in bodies if line in body.lines), key=_unlikeliness)
    holding.sort(key=lambda body: -_declared_before(text, line, column, body.method))
    holding = _in_source_order(holding)
    chosen = holding[min(text.nested_function_at(line, column), len(holding) - 1)]
    return Spot(chosen.compiled, chosen.method, chosen.lines[line])


def _bodies(compiled: Compiled, file_name: str) -> list[_Body]:
    mapping = source_map(compiled.cf)
    bodies = []
    for method in compiled.cf.methods:
        code = method.code
        if code is None:
            continue
        tables = [each.body for each in code.attributes if isinstance(each.body, LineNumberTable)]
        rows = [row for table in tables for row in table.line_number_table]
        lines: dict[int, int] = {}
        for row in sorted(rows, key=lambda row: row.start_pc):
            origin = mapping and mapping.default.source_line(row.line_number)
            if row.start_pc < len(code.code) and (not origin or origin[0].name == file_name):
                number = origin[1] if origin else row.line_number
                lines.setdefault(number - 1, code.offset + CODE_START + row.start_pc)
        if lines:
            bodies.append(_Body(compiled, method, lines))
    return bodies


def _forwards(method: Member) -> bool:
    """A method that the compiler wrote, and gave the line of something else."""
    return bool(method.access_flags & ACC_BRIDGE or _FORWARDER.search(method.name or ""))


def _nearest_line(text: SourceText, line: int, bodies: list[_Body]) -> int | None:
    """The next line with code, as for a breakpoint; from a closing bracket, the one before."""
    numbers = {number for body in bodies for number in body.lines if 0 <= number < len(text.lines)}
    before = max((number for number in numbers if number < line), default=None)
    after = min((number for number in numbers if number > line), default=None)
    if before is None or after is None:
        return after if before is None else before
    # A statement's later lines have no entry of their own unless they hold a call.
    closes = _ONLY_CLOSERS.fullmatch(text.code_lines[line]) and text.code_lines[line].strip()
    between = "".join(text.code_lines[before:line]).rstrip()
    continues = between.endswith((",", "(", "+", "&&", "||", "=", "?"))
    return before if closes or continues else after


def _declared_on(
    text: SourceText, line: int, classes: list[Compiled], bodies: list[_Body]
) -> Spot | None:
    """What a line with no code declares: a class, a field or a method with no lines."""
    for name in text.types_declared(line):
        if named := _class_called(name, classes):
            return Spot(named)
    if any(
        min(body.lines) <= line <= max(body.lines) and body.method.name not in _INITIALIZERS
        for body in bodies
    ):
        return None
    with_lines = {id(body.method) for body in bodies}
    around = _class_around(text, line, classes)
    head = text.code_lines[line].partition("=")[0]  # What follows only uses names.
    words = set(re.findall(r"[\w$]+", head))
    here = range(line, line + 1)
    # A parameter may well be called as a field is.
    fields = [] if "(" in head else around.cf.fields
    for members, is_method in ((around.cf.methods, True), (fields, False)):
        for member in members:
            name = member.name or ""
            lineless = name in words and id(member) not in with_lines and not _forwards(member)
            if lineless and text.find_member(name, is_method, here):
                return Spot(around, member)
    return None


def _class_around(text: SourceText, line: int, classes: list[Compiled]) -> Compiled:
    for name in text.types_around(line):
        if named := _class_called(name, classes):
            return named
    stem = text.name.rpartition(".")[0]
    return _class_called(stem, classes) or min(classes, key=lambda each: len(each.cf.name or ""))


def _class_called(simple_name: str, classes: list[Compiled]) -> Compiled | None:
    pattern = re.compile(rf"(?:^|/|\$\d*){re.escape(simple_name)}\$?$")
    named = [each for each in classes if pattern.search(each.cf.name or "")]
    return min(named, key=lambda each: len(each.cf.name or ""), default=None)


def _in_source_order(holding: list[_Body]) -> list[_Body]:
    """The method that the line belongs to, then the lambdas and classes that are written in it.

    Compilers number lambdas as they please, but a method creates them in the source's order.
    """
    inner = [_created_by(body, holding) for body in holding]
    created = {position for positions in inner for position in positions}
    pending = [at for at in reversed(range(len(holding))) if at not in created] or [0]
    order: dict[int, None] = {}
    while pending:
        position = pending.pop()
        if position not in order:
            order[position] = None
            pending += reversed(inner[position])
    return [holding[position] for position in order]


def _declared_before(text: SourceText, line: int, column: int, method: Member) -> int:
    """Of methods that share a line, the cursor is in the last to start. -1 for any other."""
    place = text.find_member(method.name or "", True, range(line, line + 1))
    return place[1] if place and place[1] <= column else -1


def _unlikeliness(body: _Body) -> tuple[object, ...]:
    """Scala's and Groovy's static forwarders repeat a line, but hold less code."""
    method = body.method
    size = len(method.code.code) if method.code else 0
    return bool(method.access_flags & ACC_SYNTHETIC), method.name in _INITIALIZERS, -size


def _created_by(body: _Body, holding: list[_Body]) -> list[int]:
    cf = body.compiled.cf
    positions: dict[int, None] = {}
    for instruction in body.method.instructions:
        kind = instruction.op.name
        if instruction.fault is not None or kind not in ("invokedynamic", "new", "getstatic"):
            continue
        target = of_constant(cf, instruction.operand)
        if target is None:
            continue
        own = target.owner == cf.name
        name = target.name.removesuffix("$adapted")
        for position, other in enumerate(holding):
            if other is body or other.compiled.cf.name != target.owner:
                continue
            if kind == "invokedynamic":
                matches = other.method.name == name
            else:  # A class that is written in the method, or Kotlin's one instance of it.
                matches = not own and other.compiled.cf.attribute("EnclosingMethod") is not None
            if matches:
                positions[position] = None
                break
    return list(positions)
