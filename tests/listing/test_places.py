"""A sketch of the listing puts each declaration where the listing itself has it."""

import random

from classfile.format.reader import read_class
from classfile.listing.places import declaration_places
from tests.listing.specimens import guava_sample, listing_of, shown, specimens


def assert_same_lines(data):
    cf, listing = read_class(data), listing_of(data)
    places = declaration_places(cf)
    for place in places.values():
        assert listing.lines[place.name.line] == place.text or place.name.line == 0
    return cf, listing, places


def test_real_and_rare_classes():
    for data in [*specimens().values(), *guava_sample(60)]:
        cf, listing, places = assert_same_lines(data)
        for (name, descriptor), place in places.items():
            declared = listing.declaration(cf.name, name, descriptor)
            assert declared is None or declared.line == place.name.line
            if name.isidentifier():
                assert shown(listing, place.name) == name


def test_damaged_classes():
    rng = random.Random(0)
    data = specimens()["Everything"]
    for _ in range(150):
        damaged = bytearray(data)
        damaged[rng.randrange(len(data) // 2, len(data))] = rng.randrange(256)
        assert_same_lines(bytes(damaged[: rng.choice([None, None, rng.randrange(len(data))])]))
