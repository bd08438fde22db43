"""What the listing knows about each place in its text."""

import re

import pytest

from classfile.format import items, layout
from classfile.format.reader import read_class
from classfile.listing import kinds
from tests.listing.specimens import (
    assert_views_are_sound,
    guava_sample,
    listing_of,
    shown,
    span_at,
    specimens,
)


@pytest.fixture(scope="module")
def listing():
    return listing_of(specimens()["Everything"])


@pytest.fixture(scope="module")
def classes():
    return [*specimens().values(), *guava_sample(15)]


def lines_of(listing, spans):
    return [" ".join(listing.lines[span.line].split()) for span in spans]


def test_both_views_are_sound(classes):
    for data in classes:
        assert_views_are_sound(data)


def test_each_number_shown_is_the_one_stored_at_its_offset(classes):
    for data in classes:
        listing = listing_of(data)
        for span in listing.spans:
            if span.kind == kinds.POOL_INDEX:
                assert shown(listing, span) == f"#{span.value}"
            stored = (kinds.POOL_INDEX, kinds.LOCAL_SLOT, kinds.LINE_NUMBER, kinds.FLAGS)
            if span.kind in stored and span.offset >= 0:
                assert int.from_bytes(data[span.offset : span.offset + span.size]) == span.value


def test_every_stored_pool_index_leads_to_a_span_for_that_entry(classes):
    for data in classes:
        cf, listing = read_class(data), listing_of(data)
        unshown = {cell.offset for cell in cf.interfaces if cf.attribute("Signature")}
        unshown |= {empty.offset for empty in cf.attributes if empty.info == b"\0\0"}
        for item in items.items(cf):
            is_index = item.element is not None and item.element.role == layout.POOL_INDEX
            is_blank = cf.pool.utf8(item.value) == ""
            if is_index and item.value and not is_blank and item.offset not in unshown:
                line = listing.line_at(item.offset)
                assert any(
                    span.offset <= item.offset < span.offset + span.size
                    and span.value == item.value
                    for span in listing.spans_in(line, line)
                ), (item, listing.lines[line])


def test_every_hash_number_outside_a_string_is_a_span(classes):
    for data in classes:
        listing = listing_of(data)
        for number, line in enumerate(listing.lines):
            for match in re.finditer(r"#\d+", line):
                span = listing.span_at(number, match.start())
                assert span.kind in (kinds.POOL_INDEX, kinds.BOOTSTRAP_INDEX, kinds.STRING), line


@pytest.mark.parametrize(
    ("place", "kind", "meaning"),
    [
        ("ConstantValue: String see #‸12", kinds.STRING, "see #12"),
        ("InvokeDynamic      ‸#1:", kinds.BOOTSTRAP_INDEX, 1),
        ("// InvokeDynamic ‸#2:get", kinds.BOOTSTRAP_INDEX, 2),
        ("‸iinc_w", kinds.OPCODE, 132),
        ("iinc_w        ‸3", kinds.LOCAL_SLOT, 3),
        ("line ‸47: 0", kinds.LINE_NUMBER, 47),
        ("ACC_VARARGS, ‸ACC_ABSTRACT", kinds.FLAG, 0x400),
        ("protected ‸volatile", kinds.FLAG, 0x40),
        ("flags: (‸0x00c4)", kinds.FLAGS, 0xC4),
        ("‸major version", kinds.VERSION, 61),
        ("‸StackMapTable: number", kinds.ATTRIBUTE_NAME, "StackMapTable"),
        ("descriptor: ([[J[Ljava/‸lang", kinds.CLASS_NAME, "java/lang/String"),
        ("descriptor: ([[‸J[Ljava/lang", kinds.DESCRIPTOR, "([[J[Ljava/lang/String;)V"),
        (
            "<TA;TB;>.Inner<Ljava/lang/String;>.‸Deep",
            kinds.CLASS_NAME,
            "rich/Everything$Inner$Deep",
        ),
        ("Everything<A, B>.‸Inner<", kinds.CLASS_NAME, "rich/Everything$Inner"),
        ("Ljava/util/List<T‸X;>", kinds.TYPE_VARIABLE, "X"),
        ("Utf8               java/‸util/ArrayList", kinds.CLASS_NAME, "java/util/ArrayList"),
        ("Utf8               Lrich/‸Unseen;", kinds.CLASS_NAME, "rich/Unseen"),
        ("// ‸Pair=class", kinds.CLASS_NAME, "rich/Everything$Pair"),
        ("throws X, java.io.‸IOException", kinds.CLASS_NAME, "java/io/IOException"),
        ('SourceFile: "‸Every', kinds.SOURCE_FILE, "Everything.java"),
    ],
)
def test_what_stands_at_a_place(listing, place, kind, meaning):
    span = span_at(listing, place)
    assert span.kind == kind
    assert span.value == meaning if isinstance(meaning, int) else span.text.startswith(meaning)


@pytest.mark.parametrize(
    ("place", "member"),
    [
        ("// Field java/lang/System.‸out", ("java/lang/System", "out", "Ljava/io/PrintStream;")),
        ("// Field ‸FLOATS:[F", ("rich/Everything", "FLOATS", "[F")),
        ("// ‸close:()V", ("java/lang/AutoCloseable", "close", "()V")),
        ("Utf8               ‸close", ("java/lang/AutoCloseable", "close", "()V")),
        ("public rich.‸Everything();", ("rich/Everything", "<init>", "()V")),
        ("static ‸{};", ("rich/Everything", "<clinit>", "()V")),
        ("  ‸kind=Ljava", ("rich/Values", "kind", "")),
    ],
)
def test_a_member_name_knows_its_owner_and_descriptor(listing, place, member):
    span = span_at(listing, place)
    assert (span.owner, span.text, span.descriptor) == member


@pytest.mark.parametrize(
    ("place", "target"),
    [
        ("ifeq          ‸27", "27: aload 5"),
        ("100000: ‸228", "228: iload_3"),
        ("default: ‸197", "197: iload_3"),
        ("12    27    ‸42   Class", "42: astore 6"),
        ("line 48: ‸9", "9: aconst_null"),
        ("frame_type = ‸78", "42: astore 6"),
        ("offset_delta = ‸16", "59: astore 7"),
        ("uninitialized ‸129", "129: new #43 // class rich/Everything$Inner"),
        ("‸250      25    11", "250: aload_0"),
        ("INSTANCEOF, offset=‸13", "13: instanceof #11 // class java/lang/String"),
        ("ldc           #‸58", "#58 = Integer 40000"),
        ("// Field ‸FLOATS:[F", "static final float[] FLOATS;"),
    ],
)
def test_definitions(listing, place, target):
    assert lines_of(listing, [listing.definition(span_at(listing, place))]) == [target]


def test_a_bootstrap_index_leads_to_its_row(listing):
    row = listing.definition(span_at(listing, "// InvokeDynamic ‸#5:"))
    assert re.match(r"  5: #\d+ REF_invokeStatic .*makeConcat", listing.lines[row.line])


def test_a_slot_occurs_in_its_own_method_only(listing):
    uses = listing.occurrences(span_at(listing, "14: ‸aload_1"))
    assert [shown(listing, use) for use in uses] == ["aload_1", "1", "local"]
    assert lines_of(listing, uses) == ["14: aload_1", *["0 24 1 local Ljava/lang/String;"] * 2]


def test_an_entry_occurs_also_where_only_its_value_is_shown(listing):
    entry = span_at(listing, "Integer            ‸97").within(kinds.POOL_ENTRY)
    uses = listing.occurrences(listing.pool_entry(entry.value))
    assert lines_of(listing, uses) == [f"#{entry.value} = Integer 97", "ConstantValue: int 97"]


def test_a_byte_leads_to_what_shows_it():
    data = specimens()["Everything$Shape"]
    listing = listing_of(data)
    method = read_class(data).methods[2]
    places = [6, method.offset, method.offset + 2, method.offset + 4, method.offset + 8]
    places += [method.code.offset + 2, method.code.offset + 8]
    assert [shown(listing, listing.range_at(offset)) for offset in places] == [
        "major version: 61",
        "(0x0009) ACC_PUBLIC, ACC_STATIC",
        "make",
        "()V",
        "Code",
        "0",
        "0: return",
    ]


def test_the_outline(listing):
    (whole,) = listing.regions
    assert (whole.name, whole.detail, whole.first) == ("Everything", "rich", listing.heading)
    method = next(region for region in whole.children if region.name.startswith("plain"))
    assert (method.kind, method.name, method.detail) == (
        "method",
        "plain(long[][], String[])",
        "void",
    )
    assert shown(listing, method.selection) == "plain"
    assert [child.name for child in method.children] == ["Exceptions", "MethodParameters"]
    assert listing.lines[method.last : method.last + 2] == ["      b", ""]
