"""A long view is mapped part by part, and each part says what the whole would."""

import pytest

from classfile.format.reader import read_class
from classfile.listing.byteview import write_bytes
from classfile.listing.javap import Origin, write_class
from classfile.listing.listing import Listing
from tests.listing.specimens import specimens
from tests.support.builder import Class

VIEWS = {"listing": lambda out, cf: write_class(out, cf, Origin("A", None)), "bytes": write_bytes}


def views(data, view, writers=None):
    """In parts of 50 lines, and whole."""
    cf = read_class(data)

    def write(out):
        (writers if writers is not None else []).append(out)
        VIEWS[view](out, cf)

    return Listing(write, cf, 50), Listing(lambda out: VIEWS[view](out, cf), None, 1 << 30)


def facts(span):
    return span and (span.range, span.kind, span.offset, span.value, span.text, span.owner, span.pc)


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("cut", [None, -40])
def test_spans_and_definitions_are_those_of_the_whole(view, cut):
    parts, whole = views(specimens()["Everything"][:cut], view)
    for line in range(0, len(whole.lines), 3):
        spans = parts.spans_in(line, line + 2)
        assert list(map(facts, spans)) == list(map(facts, whole.spans_in(line, line + 2)))
        for span in spans:
            assert facts(parts.definition(span)) == facts(whole.definition(span))


@pytest.mark.parametrize("view", VIEWS)
def test_a_place_and_its_definition_cost_two_parts(view):
    a = Class()
    for number in range(600):
        a.method(f"m{number}", "()V", "invokestatic A.m0:()V", "return")
    writers = []
    listing, _ = views(bytes(a), view, writers)
    line = max(at for at, text in enumerate(listing.lines) if "invokestatic" in text)
    span = listing.span_at(line, listing.lines[line].index("m0"))
    assert "void m0()" in listing.lines[listing.definition(span).line]
    assert [len(out.lines) < 100 for out in writers] == [False, True, True]


def test_a_part_knows_how_much_long_text_came_before_it():
    a = Class()
    for number in range(400):
        a.method(f"m{number}", "()V", f"ldc_w #{a.string('x' * 60_000)}", "return")
    listing, _ = views(bytes(a), "listing")
    line = max(at for at, text in enumerate(listing.lines) if "ldc_w" in text)
    assert listing.lines[line].endswith("…")
    assert listing.spans_in(line, line)[0].end == len(listing.lines[line])


@pytest.mark.parametrize("view", VIEWS)
def test_regions_and_tokens_are_those_of_the_whole_and_need_none_of_its_spans(view):
    def outline(regions):
        return [
            (r.kind, r.name, r.detail, r.first, r.last, r.selection, outline(r.children))
            for r in regions
        ]

    for data in [*specimens().values(), specimens()["Everything"][:-40]]:
        writers = []
        parts, whole = views(data, view, writers)
        assert outline(parts.regions) == outline(whole.regions)
        runs = parts.part_ranges(0, len(whole.lines))
        tokens = [each for run in runs for each in parts.tokens(*run, keep=False)]
        assert [(*t[:3], t.span.kind) for t in tokens] == [
            (*t[:3], t.span.kind) for t in whole.tokens()
        ]
        if len(runs) > 2:
            assert max(len(out.spans) for out in writers[1:]) < len(whole.spans)
