import random

from hypothesis import given, settings
from hypothesis import strategies as st

from classfile.listing.diff.matching import common_lines

texts = st.lists(st.sampled_from("abcd"), max_size=25)


def longest_common(old, new):
    row = [0] * (len(new) + 1)
    for line in old:
        above, row = row, [0]
        for at, other in enumerate(new):
            row.append(above[at] + 1 if line == other else max(row[at], above[at + 1]))
    return row[-1]


def checked(old, new):
    pairs = common_lines(old, new)
    assert all(old[x] == new[y] for x, y in pairs)
    for side in zip(*pairs, strict=True):
        assert list(side) == sorted(set(side))
    return pairs


@settings(derandomize=True, max_examples=200, deadline=None)
@given(texts, texts)
def test_short_texts_get_a_longest_match(old, new):
    assert len(checked(old, new)) == longest_common(old, new)


def test_a_thousand_insertions_among_repeated_lines_show_as_no_more():
    chance = random.Random(1)
    old = chance.choices("abcdefgh", k=30_000)
    new = list(old)
    for _ in range(1000):
        new.insert(chance.randrange(len(new)), chance.choice("abcdefgh"))
    assert len(checked(old, new)) == len(old)


def test_a_long_moved_block_leaves_the_rest_matched():
    old = [str(number) for number in range(3000)]
    assert len(checked(old, old[500:] + old[:500])) == 2500


def test_unrelated_texts_still_get_a_valid_match():
    chance = random.Random(2)
    assert checked(chance.choices("abcdefgh", k=2000), chance.choices("abcdefgh", k=900))
