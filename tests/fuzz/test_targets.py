"""The fuzzing targets hold their assertions on seeded mutations, without atheris."""

import functools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.fuzz.targets import TARGETS

EDITS = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 2), st.binary(max_size=2)), min_size=1, max_size=4
)


@functools.cache
def seeds_of(name):
    return TARGETS[name][1]()


@pytest.mark.parametrize("name", TARGETS)
@settings(max_examples=150)
@given(number=st.integers(0, 999), edits=EDITS)
def test_a_mutated_seed(name, number, edits):
    seeds = seeds_of(name)
    data = bytearray(seeds[number % len(seeds)])
    for place, removed, inserted in edits:
        start = int(place * len(data))
        data[start : start + removed] = inserted
    TARGETS[name][0](bytes(data))


@pytest.mark.parametrize("name", TARGETS)
@given(data=st.binary())
def test_any_bytes(name, data):
    TARGETS[name][0](data)
