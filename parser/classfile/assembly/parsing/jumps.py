"""Gives each instruction its pc, and each jump the form that reaches its target."""

from typing import Final

from classfile.assembly.parsing.instructions import Jump
from classfile.assembly.pool_writer import MAX_U2, u1, u2, u4
from classfile.format import opcodes as o
from classfile.format.instructions import switch_operands

_GOTO_W: Final[int] = o.BY_NAME["goto_w"].code
_FAR_FORMS: Final = {o.BY_NAME[name].code: o.BY_NAME[f"{name}_w"].code for name in ("goto", "jsr")}
_IFNULL: Final[int] = o.BY_NAME["ifnull"].code
_EXACT_ROUNDS: Final = 8


def lay_out(instructions: list[bytes], jumps: list[Jump], labels: dict[str, int]) -> list[int]:
    """Each instruction's pc, and then the code's length. If that fits, the jumps are filled in.

    `labels` gives the number of an instruction, for every label that is used.
    """
    rounds = 0
    while True:
        pcs = _pcs(instructions, jumps)
        if pcs[-1] > MAX_U2:
            return pcs
        # Widening one jump can push the next out of reach; a growing margin cuts such chains short.
        margin = 1 << rounds - _EXACT_ROUNDS if rounds > _EXACT_ROUNDS else 0
        if pcs[-1] < 0x8000 or not _widen(jumps, labels, pcs, 0x8000 - margin):
            break
        rounds += 1
    for jump in jumps:
        instructions[jump.number] = _encoded(jump, labels, pcs)
    return pcs


def _pcs(instructions: list[bytes], jumps: list[Jump]) -> list[int]:
    pcs = [0]
    pc = passed = 0
    for instruction in instructions:
        if instruction:
            pc += len(instruction)
        else:
            pc = _end(jumps[passed], pc)
            passed += 1
        pcs.append(pc)
    return pcs


def _end(jump: Jump, pc: int) -> int:
    form = jump.op.form
    if form == o.TABLE_SWITCH:
        return switch_operands(pc) + 16 + 4 * (max(jump.cases) - min(jump.cases))
    if form == o.LOOKUP_SWITCH:
        return switch_operands(pc) + 8 + 8 * len(jump.cases)
    if not jump.is_far:
        return pc + 3
    return pc + (5 if form == o.WIDE_BRANCH or jump.op.code in _FAR_FORMS else 8)


def _widen(jumps: list[Jump], labels: dict[str, int], pcs: list[int], reach: int) -> bool:
    widened = False
    for jump in jumps:
        distance = pcs[labels[jump.target.name]] - pcs[jump.number]
        if jump.op.form == o.BRANCH and not jump.is_far and not -reach <= distance < reach:
            jump.is_far = widened = True
    return widened


def _encoded(jump: Jump, labels: dict[str, int], pcs: list[int]) -> bytes:
    code, form, pc = jump.op.code, jump.op.form, pcs[jump.number]
    distance = pcs[labels[jump.target.name]] - pc
    if form <= o.WIDE_BRANCH:
        if not jump.is_far:
            return u1(code) + u2(distance & MAX_U2)
        if form == o.WIDE_BRANCH or code in _FAR_FORMS:
            return u1(_FAR_FORMS.get(code, code)) + u4(distance)
        # No condition has a far form, so its opposite skips a goto_w. Opposites are neighbours.
        opposite = code ^ 1 if code >= _IFNULL else (code + 1 ^ 1) - 1
        return u1(opposite) + u2(8) + u1(_GOTO_W) + u4(distance - 3)
    cases = {key: pcs[labels[use.name]] - pc for key, use in jump.cases.items()}
    numbers = [distance]
    if form == o.TABLE_SWITCH:
        low, high = min(cases), max(cases)
        numbers += [low, high, *[cases.get(key, distance) for key in range(low, high + 1)]]
    else:
        numbers.append(len(cases))
        for key in sorted(cases):
            numbers += [key, cases[key]]
    return u1(code) + bytes(switch_operands(pc) - pc - 1) + b"".join([u4(n) for n in numbers])
