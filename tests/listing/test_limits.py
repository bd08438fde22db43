"""At the format's limits, a view's size stays in step with the file's."""

import pytest

from classfile.format.reader import read_class
from classfile.listing.byteview import byte_listing
from classfile.listing.diff.hunks import class_diff
from classfile.listing.normalized import normalized_text
from classfile.listing.pooltext import LONG_TEXT_ALLOWANCE
from tests.listing.specimens import assert_views_are_sound, listing_of, span_at
from tests.support.builder import Class, u1


def test_the_fullest_pool_keeps_its_columns():
    a = Class()
    while a.pool_count < 65534:
        a.integer(a.pool_count)
    a.cls(a.utf8("A"))
    a.constant(8, 1)
    lines = listing_of(a).lines
    assert (
        lines[lines.index("Constant pool:") + 2] == "      #2 = Class              #1          // A"
    )
    assert lines[-3] == "  #65534 = String             #1          // A"


def test_a_long_text_used_many_times_is_cut_short_once_it_has_had_its_share():
    def build(last):
        a = Class()
        load = u1(0x12) + u1(a.string("x" * 65_000 + last))
        a.method("m", "()V", load * 2000)
        return read_class(bytes(a))

    cf = build("a")
    listing = listing_of(cf.data)
    for text in (listing.text, byte_listing(cf).text, normalized_text(cf)):
        assert len(text) < 1.1 * LONG_TEXT_ALLOWANCE
    assert listing.lines[-2].endswith(f"// String {'x' * 64}…")
    assert span_at(listing, "3998: ldc           ‸#").line == len(listing.lines) - 2
    assert sum(line.startswith("+") for line in class_diff(cf, build("b"))) == 2000


@pytest.mark.parametrize("depth", [254, 1000])
def test_deep_annotations_and_signatures(depth):
    a = Class()
    kind, name = a.utf8("LA;"), a.utf8("v")
    nested = (b"@" + kind.to_bytes(2) + b"\0\1" + name.to_bytes(2)) * depth
    a.attribute("RuntimeVisibleAnnotations", [(kind, [(name, nested, b"s", name)])])
    a.field("f", "LA;").attribute("Signature", a.utf8("LA<" * depth + "LA;" + ">;" * depth))
    assert_views_are_sound(bytes(a))
    for text in (listing_of(a).text, normalized_text(read_class(bytes(a)))):
        assert ('v="v"' in text and "public A<A<A<" in text) == (depth == 254)
    assert ("past the limit of 256" in listing_of(a).text) == (depth == 1000)


def test_a_long_chain_of_shared_dynamic_constants_is_spelled_once():
    a = Class()
    constant = a.integer(0)
    for _ in range(3000):
        constant = a.dynamic("c", "I", a.bootstrap(None, constant, constant))
    a.method("m", "()V", f"ldc_w #{constant}")
    assert normalized_text(read_class(bytes(a))).count("\nbootstrap method B") == 2999
