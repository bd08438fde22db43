import itertools

import pytest

from classfile.builds.maven.versions import compare, in_range

ASCENDING = (
    "0.9 1-alpha1 1-a2 1-beta 1-M1 1-rc1 1-CR2 1-SNAPSHOT 1 1-sp1 1-android 1-jre 1.0.1 1.2 1.10 "
    "2.0.0.RC1 2.0.0.RELEASE 20040616"
)


def test_order():
    for low, high in itertools.combinations(ASCENDING.split(), 2):
        assert compare(low, high) < 0 < compare(high, low), (low, high)


@pytest.mark.parametrize("same", ["1.0.0", "1-ga", "1.0.Final", "01", "1_0"])
def test_padding_means_nothing(same):
    assert compare("1", same) == 0


@pytest.mark.parametrize(
    ("text", "inside"),
    [
        ("[1,2)", "1 1.5 2-rc1"),
        ("(1, 2]", "1.5 2-rc1 2"),
        ("[1.5]", "1.5"),
        ("(,1],[2,)", "1 2 3"),
        ("[2.*]", "2-rc1 2"),
        ("[1,", ""),
    ],
)
def test_ranges(text, inside):
    assert " ".join(v for v in ("1", "1.5", "2-rc1", "2", "3") if in_range(v, text)) == inside
