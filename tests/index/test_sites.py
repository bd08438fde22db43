"""The index finds lines without the listing's spans, so the spans are its oracle."""

import random
import zipfile

from hypothesis import given
from hypothesis import strategies as st

from classfile.explain.referents import named_by
from classfile.format.reader import read_class
from classfile.index.places import Places, pack_places
from classfile.index.records import Rows
from classfile.index.sites import DECLARES, sites_of
from classfile.listing import kinds
from classfile.listing.javap import Origin, javap_listing
from tests.support.java import GUAVA, compile_java
from tests.support.workspace import SOURCES


def placed(cf):
    places = Places(pack_places(cf))
    return [(site, places.range(number, "utf-32")) for number, site in enumerate(sites_of(cf))]


def test_declarations_and_the_members_that_instructions_use_stand_where_the_spans_do():
    with zipfile.ZipFile(GUAVA) as jar:
        names = [name for name in jar.namelist() if name.endswith(".class")]
        sample = [jar.read(name) for name in random.Random(1).sample(names, 80)]
    compared = 0
    for cf in map(read_class, sample):
        listing = javap_listing(cf, Origin("A.class", 0.0))
        found = placed(cf)
        uses = {(site[0], place) for site, place in found if site[1] != DECLARES}
        for span in listing.spans:
            if named_by(span) and span.kind != kinds.CLASS_NAME and span.within(kinds.INSTRUCTION):
                assert (named_by(span), span.range) in uses, listing.lines[span.line]
                compared += 1
        for (target, role, _, _), place in found:
            if role == DECLARES and target.name != "<clinit>":
                assert place == listing.declaration(*target).range, target
    assert compared > 1000


@given(st.data())
def test_a_mutated_class_is_indexed_with_every_place_inside_its_text(data):
    mutant = bytearray((compile_java(SOURCES) / "app" / "Main.class").read_bytes())
    changes = st.tuples(st.integers(0, len(mutant) - 1), st.integers(0, 255))
    for at, value in data.draw(st.lists(changes, min_size=1, max_size=3)):
        mutant[at] = value
    cf = read_class(bytes(mutant))
    Rows().add(0, cf)
    lines = javap_listing(cf, Origin("A.class", 0.0)).lines
    assert all(0 <= start <= end <= len(lines[line]) for _, (line, start, end) in placed(cf))
