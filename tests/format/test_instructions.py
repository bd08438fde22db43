import pytest

from classfile.format.instructions import decode
from classfile.format.opcodes import OPCODES, UNDEFINED
from tests.support import assembler
from tests.support.builder import Class


def assembled(*lines):
    return bytes(assembler.Assembler(Class(), lines).code)


def test_the_opcodes_are_those_of_the_tests_own_assembler():
    assert {op.name: op.code for op in OPCODES if op.form != UNDEFINED} == assembler.OPCODES
    assert len(OPCODES) == 256


@pytest.mark.parametrize(
    ("line", "length", "operand", "extra"),
    [
        ("aload_3", 1, 3, 0),
        ("bipush -128", 2, -128, 0),
        ("sipush -2", 3, -2, 0),
        ("iinc 200 -1", 3, 200, -1),
        ("wide iinc 300 -300", 6, 300, -300),
        ("wide dload 65534", 4, 65534, 0),
        ("goto -5", 3, -5, 0),
        ("goto_w 70000", 5, 70000, 0),
        ("multianewarray #7 3", 4, 7, 3),
        ("invokeinterface #258 2 0", 5, 258, 2),
    ],
)
def test_operands(line, length, operand, extra):
    (found,) = decode(assembled(line))
    assert (found.length, found.operand, found.extra, found.fault) == (length, operand, extra, None)


@pytest.mark.parametrize("padding", range(4))
def test_switches_at_each_alignment(padding):
    nops = ["nop"] * padding
    table = decode(assembled(*nops, "tableswitch -1 7 8 default:9"))[-1]
    lookup = decode(assembled(*nops, "lookupswitch -5:7 5:8 default:9"))[-1]
    assert (table.cases, table.targets()) == ([(-1, 7), (0, 8)], [9, 7, 8])
    assert (lookup.cases, lookup.targets()) == ([(-5, 7), (5, 8)], [9, 7, 8])


def test_an_undefined_opcode_costs_only_itself():
    found = decode(assembled("nop", bytes([0xEE]), "return"))
    assert [(i.pc, i.fault) for i in found] == [
        (0, None),
        (1, "238 (0xEE) is not the opcode of any instruction"),
        (2, None),
    ]


@pytest.mark.parametrize(
    "line", ["sipush 1", "wide iinc 1 1", "tableswitch 0 0 default:0", "lookupswitch 1:0 default:0"]
)
def test_an_instruction_cut_anywhere_covers_what_is_left(line):
    code = assembled(line)
    for size in range(1, len(code)):
        (found,) = decode(code[:size])
        assert found.length == size
        assert "run past the end" in found.fault
