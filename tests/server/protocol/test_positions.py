import pytest
from lsprotocol.types import Position

from classfile_lsp.protocol.positions import Positions

LINES = ["plain", "aé😀b"]


@pytest.mark.parametrize(
    ("encoding", "characters"),
    [("utf-8", [0, 1, 3, 7, 8]), ("utf-16", [0, 1, 2, 4, 5]), ("utf-32", [0, 1, 2, 3, 4])],
)
def test_columns_are_counted_in_the_clients_units(encoding, characters):
    positions = Positions(LINES, encoding)
    assert [positions.character(1, column) for column in range(5)] == characters
    assert [positions.decode(Position(1, each))[1] for each in characters] == [0, 1, 2, 3, 4]


@pytest.mark.parametrize(("encoding", "inside"), [("utf-8", 5), ("utf-16", 3)])
def test_a_position_inside_a_character_means_its_start(encoding, inside):
    assert Positions(LINES, encoding).decode(Position(1, inside)) == (1, 2)


def test_positions_outside_the_text():
    positions = Positions(LINES, "utf-16")
    assert positions.decode(Position(0, 99)) == (0, 5)
    assert positions.decode(Position(1, 99)) == (1, 4)
    assert positions.decode(Position(2, 0)) is None
    assert positions.position(7, 99) == Position(1, 5)
