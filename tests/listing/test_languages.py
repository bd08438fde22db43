"""Kotlin and Scala in a diff."""

import zipfile

import pytest

from classfile.format.reader import read_class
from classfile.listing.diff.hunks import class_diff
from classfile.listing.javap import Origin, javap_listing
from classfile.listing.normalized import normalized_text
from tests.support.builder import Class, u1
from tests.support.java import JARS
from tests.support.kotlin import KOTLIN_STDLIB, kotlin_sample, with_metadata


def edits(old, new, debug=False):
    lines = class_diff(read_class(bytes(old)), read_class(bytes(new)), debug)
    return [line[0] + line[1:].strip() for line in lines if line[0] in "+-"]


def entry(jar, name):
    with zipfile.ZipFile(jar) as archive:
        return read_class(archive.read(f"{name}.class"))


def file_with_a_function(*, flags=6, nullable=0, texts=("f", "kotlin/String"), **options):
    """`fun f(): String`, whose strings may stand in any order."""
    name, result = texts.index("f"), texts.index("kotlin/String")
    function = bytes([0x48, flags, 0x10, name, 0x1A, 4, 0x30, result, 0x18, nullable])
    data = bytes([4, 0x0A, 2, 0x08, len(texts), 0x1A, len(function)]) + function
    a = Class("AKt")
    a.method("f", "()Ljava/lang/String;", "aconst_null", "areturn")
    return with_metadata(a, data, texts, kind=2, **options)


def test_what_only_kotlin_knows_is_a_difference():
    assert edits(file_with_a_function(), file_with_a_function(flags=0, nullable=1)) == [
        "-kotlin: fun f(): String",
        "+kotlin: internal fun f(): String?",
    ]


def test_the_numbering_of_strings_is_none_and_the_version_is_for_debug():
    later = file_with_a_function(texts=("kotlin/String", "f"), version=(2, 5, 0))
    assert edits(file_with_a_function(), later) == []
    assert edits(file_with_a_function(), later, debug=True) == [
        "-version 2.4.0, flags 0",
        "+version 2.5.0, flags 0",
    ]


def test_metadata_that_cannot_be_read_is_compared_by_a_digest():
    old, new = edits(*(with_metadata(Class(), b"\x00\x4a\x7f" + rest) for rest in (b"a", b"b")))
    assert old.startswith("-@Lkotlin/Metadata;(<digest ")
    assert len(old) == len(new) < 50


@pytest.mark.parametrize("debug", [False, True])
def test_no_line_of_a_large_part_of_the_standard_library_is_enormous(debug):
    text = normalized_text(entry(KOTLIN_STDLIB, "kotlin/text/StringsKt___StringsKt"), debug)
    assert max(map(len, text.splitlines())) < 600
    assert "  kotlin: fun CharSequence.firstOrNull(): Char?" in text


def test_a_coroutines_line_numbers_are_for_debug():
    cf = read_class((kotlin_sample() / "shop/Cart$checkout$1.class").read_bytes())
    assert ["DebugMetadata" in normalized_text(cf, debug) for debug in (False, True)] == [
        False,
        True,
    ]


def test_annotations_that_only_the_metadata_has():
    text = normalized_text(read_class((kotlin_sample() / "shop/SampleKt.class").read_bytes()))
    assert (
        'fun tagged(): @shop.Tag(text = "a\\"b", sizes = [1, -2], size = shop.Size.LARGE, '
        "of = Array<String>::class, ratio = 1.5, share = 0.5f, mask = 4000000000u, letter = 'x', "
        "on = true) Int"
    ) in text


def inlining(*methods, padding=0, version=1):
    a = Class()
    for number in range(padding):
        a.utf8(f"unused {number}")
    rows = [(a.utf8(name), a.utf8("()V"), u1(flags)) for name, flags in methods]
    return a.attribute("ScalaInlineInfo", u1(version), u1(4), a.utf8("run"), a.utf8("()V"), rows)


def test_scala_inline_info_goes_by_names():
    assert edits(inlining(("a", 1), ("b", 0)), inlining(("b", 0), ("a", 1), padding=3)) == []
    assert edits(inlining(("a", 1)), inlining(("a", 5))) == [
        "-method name=a descriptor=()V flags=final",
        "+method name=a descriptor=()V flags=final|inline",
    ]


def test_a_later_scala_inline_info_goes_by_bytes():
    assert "<unknown, length 8>" in normalized_text(read_class(bytes(inlining(version=2))))


def test_a_pickle_takes_one_short_line_and_the_listing_stays_javaps():
    cf = entry(JARS / "scala-library.jar", "scala/Predef")
    (line,) = [line for line in normalized_text(cf).splitlines() if "ScalaSignature" in line]
    assert line.strip().startswith("@Lscala/reflect/ScalaSignature;(<pickle, digest ")
    assert len(line) < 80
    assert "ScalaSig: length = 0x3 (unknown attribute)" in javap_listing(cf, Origin("", None)).text
