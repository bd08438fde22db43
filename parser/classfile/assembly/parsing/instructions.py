"""One instruction's text, to its bytes. A jump has to wait until the code is laid out."""

from typing import Final

from classfile.assembly import roles
from classfile.assembly.keywords import ELEMENT_TYPES, MNEMONICS, USUAL_TAGS, WIDE_SUFFIX
from classfile.assembly.numbers import integer
from classfile.assembly.parsing.attributes import LabelUse
from classfile.assembly.parsing.constants import ConstantParser
from classfile.assembly.parsing.words import Words, did_you_mean, shown
from classfile.assembly.pool_writer import MAX_U2, u1, u2
from classfile.assembly.problems import LIMIT, TextError
from classfile.assembly.spelling import word_value
from classfile.format import opcodes as o
from classfile.format.descriptors import slot_count, split_method
from classfile.format.opcodes import Opcode

_WIDE: Final[bytes] = u1(o.BY_NAME["wide"].code)
_LDC_W: Final[int] = o.BY_NAME["ldc_w"].code
_LDC2_W: Final[int] = o.BY_NAME["ldc2_w"].code
_DEFAULT: Final = "default:"
_MOST_CASES: Final = MAX_U2 // 4


class Jump:
    __slots__ = ("cases", "is_far", "number", "op", "target")

    def __init__(self, op: Opcode, target: LabelUse, cases: dict[int, LabelUse]) -> None:
        self.op = op
        self.target = target
        """For a switch, the default."""
        self.cases = cases
        self.number = 0
        """Which instruction it is."""
        self.is_far: bool = op.form == o.WIDE_BRANCH


def opcode(words: Words, mnemonic: str) -> Opcode:
    """`mnemonic` has been taken."""
    op = MNEMONICS.get(mnemonic)
    if op is not None:
        return op
    if mnemonic == "wide":
        raise words.error("wide is added where it is needed; to insist on it, write iload_w")
    raise words.error(
        f"{shown(mnemonic)} is no instruction{did_you_mean(mnemonic, list(MNEMONICS))}"
    )


def plain_instruction(constants: ConstantParser, op: Opcode, mnemonic: str) -> bytes:
    words, form, code = constants.words, op.form, u1(op.code)
    if form == o.NO_OPERAND:
        return code
    if op.uses_pool:
        return _with_constant(constants, op)
    if form == o.BYTE_VALUE:
        return code + u1(words.number(roles.NUMBER, "a value", -0x80, 0x7F) & 0xFF)
    if form == o.SHORT_VALUE:
        return code + u2(words.number(roles.NUMBER, "a value", -0x8000, 0x7FFF) & MAX_U2)
    if form == o.ARRAY_TYPE:
        return code + u1(words.choice(roles.KEYWORD, "a primitive type", ELEMENT_TYPES))
    slot = words.number(roles.SLOT, "a slot", 0, MAX_U2 - (2 if mnemonic[0] in "ld" else 1))
    is_wide = slot > 0xFF or mnemonic.endswith(WIDE_SUFFIX)
    if form == o.LOCAL:
        return _WIDE + code + u2(slot) if is_wide else code + u1(slot)
    words.accept(",", "")
    step = words.number(roles.NUMBER, "an increment", -0x8000, 0x7FFF)
    if is_wide or not -0x80 <= step <= 0x7F:
        return _WIDE + code + u2(slot) + u2(step & MAX_U2)
    return code + u1(slot) + u1(step & 0xFF)


def _with_constant(constants: ConstantParser, op: Opcode) -> bytes:
    words, tag = constants.words, USUAL_TAGS[op.code]
    if not tag:
        index, is_wide = constants.loadable()
        if op.code == _LDC2_W and not is_wide:
            raise words.error("ldc2_w loads a long or a double, such as 1L or 1.5d; use ldc")
        if op.form == o.POOL_BYTE and index <= 0xFF and not is_wide:
            return u1(op.code) + u1(index)
        return u1(_LDC2_W if is_wide else _LDC_W) + u2(index)
    start = u1(op.code) + u2(constants.of_tag(tag))
    if op.form == o.POOL:
        return start
    if op.form == o.DYNAMIC_CALL:
        return start + b"\0\0"
    if op.form == o.DIMENSIONS:
        words.accept(",", "")
        return start + u1(words.number(roles.NUMBER, "a number of dimensions", 0, 0xFF))
    if words.accept(",", ""):
        return start + u2(words.number(roles.NUMBER, "a count", 0, 0xFF) << 8)
    member = words.words[words.at - 1]
    quoted = member.endswith('"')
    descriptor = (
        word_value(member[member.rfind(':"') + 1 :]) if quoted else member[member.rfind(":(") + 1 :]
    )
    return start + u2(interface_count(descriptor) << 8)


def interface_count(descriptor: str) -> int:
    """The count operand of an invokeinterface."""
    parts = split_method(descriptor)
    return 1 if parts is None else min(1 + slot_count(parts[0]), 0xFF)


def jump(words: Words, op: Opcode) -> Jump:
    if op.form <= o.WIDE_BRANCH:
        return Jump(op, LabelUse(words), {})
    line, word, problems = words.line, words.at - 1, len(words.problems)
    cases: dict[int, LabelUse] = {}
    default: LabelUse | None = None
    words.open_table()
    while words.next_row():
        try:
            if words.accept(_DEFAULT):
                if default is not None:
                    raise words.error("this switch has a default already")
                default = LabelUse(words)
            else:
                key = _key(words)
                if key in cases:
                    raise words.error(f"this switch has a case for {key} already")
                cases[key] = LabelUse(words)
            words.end_row()
        except TextError as error:
            words.recover_row(error)
    if default is None and cases and len(words.problems) > problems:
        default = cases[min(cases)]  # The row in error may have been meant for it.
    if default is None:
        raise words.error_at(line, word, "a switch needs a row 'default: LABEL'")
    if op.form == o.TABLE_SWITCH and not cases:
        raise words.error_at(line, word, "a tableswitch needs a case; a lookupswitch does not")
    if op.form == o.TABLE_SWITCH and max(cases) - min(cases) >= _MOST_CASES:
        message = "these keys lie too far apart for a tableswitch; use lookupswitch"
        raise words.error_at(line, word, message, LIMIT)
    return Jump(op, default, cases)


def _key(words: Words) -> int:
    word = words.take(roles.NUMBER, "a case")
    key = integer(word[:-1]) if word.endswith(":") else None
    if key is None or not -(1 << 31) <= key < 1 << 31:
        raise words.error(f"expected a case, such as '1: LABEL', but found {shown(word)}")
    return key
