"""The listing against javap, and each place where it departs from javap by design."""

import random
import struct

import pytest

from classfile.classpath import storage
from classfile.classpath.location import Location
from classfile.classpath.walk import classes_in
from classfile.listing.floats import double_text, float_text
from tests.listing.rare import RARE
from tests.listing.specimens import guava_sample, listing_of, specimens
from tests.support.builder import Class, u1
from tests.support.java import DEBIAN_JDK, HOTSPOT_25, JARS, JDK, compiled
from tools.compare_javap import compare_files

OLD_SOURCE = """
class Old {
    class Inner {}
    synchronized int m(int n) {
        try { return Old.class.hashCode() / n; } finally { synchronized (this) { n++; } }
    }
}
"""


def sample(path, count):
    classes = sorted(classes_in(Location(str(path))))
    return [storage.read(location) for location in random.Random(0).sample(classes, count)]


def compare(classes, folder):
    paths = [folder / f"{number}.class" for number in range(len(classes))]
    for path, data in zip(paths, classes, strict=True):
        path.write_bytes(data)
    return compare_files([str(path) for path in paths], str(DEBIAN_JDK / "bin" / "javap"))


@pytest.mark.posix
def test_a_sample_of_real_classes_reads_as_in_javap(tmp_path):
    classes = guava_sample(100) + sample(JDK / "lib" / "modules", 200)
    classes += sample(HOTSPOT_25 / "lib" / "modules", 40)
    for jar in ("scala-library.jar", "groovy.jar", "clojure.jar"):
        classes += sample(JARS / jar, 20)
    assert compare(classes, tmp_path).differences == []


@pytest.mark.posix
def test_every_structure_reads_as_in_javap(tmp_path):
    old = compiled(OLD_SOURCE, "-source", "1.3", "-target", "1.1", "-g", compiler="ecj")
    assert " jsr " in listing_of(old.read_bytes()).text
    classes = [*specimens().values(), *(bytes(build()) for build in RARE), old.read_bytes()]
    result = compare(classes, tmp_path)
    assert result.differences == []
    assert result.departures["dots after throws"] <= 1


@pytest.mark.posix
def test_the_comparison_notices_a_difference(tmp_path):
    a = Class()
    a.attribute("SourceID", a.utf8("1"))
    (difference,) = compare([bytes(a)], tmp_path).differences
    assert difference.endswith('\n+SourceID: "1"')


def test_the_first_lines_keep_their_shape_without_a_date():
    first, second, third = listing_of(b"").lines[:3]
    assert (first, second) == ("Classfile A.class", "  Last modified unknown; size 0 bytes")
    assert third.startswith("  SHA-256 checksum e3b0c442")


def test_misleading_characters_are_escaped_in_names_and_strings():
    a = Class("A\u202e")
    a.field("a\nb\x1b", "LB\u2028;").attribute("ConstantValue", a.string("\ud800\u2066\u2029"))
    a.attribute("SourceFile", a.utf8("\r.java"))
    lines = listing_of(a).lines
    assert r"public class A\u202e" in lines
    assert lines[lines.index("{") + 1 :] == [
        r"  public B\u2028 a\u000ab\u001b;",
        r"    descriptor: LB\u2028;",
        r"    flags: (0x0001) ACC_PUBLIC",
        r"    ConstantValue: String \ud800\u2066\u2029",
        "",
        "}",
        r'SourceFile: "\u000d.java"',
    ]


def test_a_line_break_as_an_annotation_value_stays_on_its_line():
    assert r"      c='\u000a'" in listing_of(specimens()["Everything"]).lines


def test_thrown_classes_have_dots_beside_a_type_variable():
    assert "throws X, java.io.IOException;" in listing_of(specimens()["Everything"]).text


@pytest.mark.parametrize(
    "text",
    ["1.0E23", "2.0E-3", "4.9E-324", "9.9E-324", "1.7976931348623157E308", "1.0E7", "9999999.0"],
)
def test_a_double_has_the_shortest_digits(text):
    assert double_text(float(text)) == text.replace("2.0E-3", "0.002")


@pytest.mark.parametrize(
    "text", ["1.4E-45", "1.1754944E-38", "3.4028235E38", "1.6777216E7", "0.1", "-100.0", "0.001"]
)
def test_a_float_has_the_shortest_digits(text):
    assert float_text(struct.unpack("f", struct.pack("f", float(text)))[0]) == text


def test_an_attribute_that_the_jvm_ignores_is_still_decoded():
    a = Class(version=45)
    a.field("f", "I").attribute("NestHost", a.cls("B")).attribute("Exceptions", [a.cls("E")])
    a.attribute("Code", 1, 2, b"\0\0\0\1", u1(0xB1), [], [])
    lines = listing_of(a).lines
    assert lines[lines.index("{") + 4 :] == [
        "    NestHost: class B",
        "    Exceptions:",
        "      throws E",
        "",
        "}",
        "Code:",
        "  stack=1, locals=2",
        "     0: return",
    ]
