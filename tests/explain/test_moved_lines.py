"""The cursor's line before a rebuild, and the line that it is on afterwards."""

import pytest

from classfile.explain.moved_lines import moved_lines, moved_rows
from classfile.format.reader import read_class
from classfile.listing.byteview import byte_listing
from classfile.listing.javap import Origin, javap_listing
from tests.support.java import compiled

OLD = """class A {
    int gone() { return 11; }
    int widened(int n) { return n * 12; }
    void kept(String s) { s.trim(); s.strip(); s.trim(); s.notify(); }
}"""
NEW = """class A {
    String field = "more" + hashCode();
    void added(String s) { s.trim(); s.strip(); s.trim(); s.notify(); }
    int widened(int n, int m) { m++; return n * 12; }
    void kept(String s) { s.length(); s.trim(); s.strip(); s.trim(); }
}"""


def views(source):
    cf = read_class(compiled(source).read_bytes())
    return cf, javap_listing(cf, Origin("A.class", None)), byte_listing(cf)


def line_of(listing, *texts):
    """The first line with the last text, after lines with the others."""
    at = -1
    for text in texts:
        at = next(n for n, line in enumerate(listing.lines) if n > at and text in line)
    return at


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (["void kept", "String.strip"], ["void kept", "String.strip"]),
        (
            ["void kept", "String.strip", "String.trim"],
            ["void kept", "String.strip", "String.trim"],
        ),
        (["void kept", "Object.notify"], ["void kept", "return"]),
        (["int widened", "imul"], ["int widened", "imul"]),
        (["int gone", "bipush"], ["int widened"]),
        (["= Utf8               kept"], ["= Utf8               kept"]),
        (["SourceFile: "], ["SourceFile: "]),
        (["this_class"], ["this_class"]),
    ],
)
def test_a_line_follows_its_member_and_instruction(before, after):
    (old_cf, old, _), (new_cf, new, _) = views(OLD), views(NEW)
    assert moved_lines(old_cf, old, new_cf, new, [line_of(old, *before)]) == [line_of(new, *after)]


def test_so_does_a_row_of_the_byte_view():
    (old_cf, *old), (new_cf, *new) = views(OLD), views(NEW)
    row = line_of(old[1], "imul")
    assert moved_rows(old_cf, tuple(old), new_cf, tuple(new), [row]) == [line_of(new[1], "imul")]


def test_every_line_stays_inside_the_text_whatever_the_class_has_become():
    old_cf, old, _ = views(OLD)
    lines = list(range(len(old.lines)))
    assert moved_lines(old_cf, old, old_cf, old, lines) == lines
    for size in range(0, len(old_cf.data), 37):
        cut = read_class(old_cf.data[:size])
        new = javap_listing(cut, Origin("A.class", None))
        assert all(0 <= line < len(new.lines) for line in moved_lines(old_cf, old, cut, new, lines))
