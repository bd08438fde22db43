"""The classes that the tests of the views share, and what must hold of any view."""

import functools
import random
import re
import zipfile
from pathlib import Path

from classfile.format.reader import read_class
from classfile.listing.byteview import write_bytes
from classfile.listing.javap import Origin, javap_listing, write_class
from classfile.listing.listing import Listing
from tests.listing.rare import RARE
from tests.support.java import GUAVA, compile_java

UNSAFE = re.compile("[\0-\t\v-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def source(name):
    return {name: (Path(__file__).parent / "sources" / name).read_text(encoding="utf-8")}


@functools.cache
def everything():
    """The folder of classes that hold all that javac can write."""
    return compile_java(source("Everything.java"), "-g", "-parameters") / "rich"


@functools.cache
def specimens():
    """Class files by name: compiled ones, and the built ones but for one that is merely long."""
    found = {path.stem: path.read_bytes() for path in sorted(everything().glob("*.class"))}
    return found | {
        build.__name__: bytes(build()) for build in RARE if build.__name__ != "long_code"
    }


def guava_sample(count):
    with zipfile.ZipFile(GUAVA) as jar:
        names = sorted(name for name in jar.namelist() if name.endswith(".class"))
        return [jar.read(name) for name in random.Random(count).sample(names, count)]


def listing_of(subject):
    """`subject` is a builder or bytes."""
    return javap_listing(read_class(bytes(subject)), Origin("A.class", None))


def shown(listing, place):
    return listing.lines[place.line][place.start : place.end]


def span_at(listing, marked):
    """The span under the `‸` of `marked`, which is part of a line."""
    text = marked.replace("‸", "")
    number, line = next((n, line) for n, line in enumerate(listing.lines) if text in line)
    return listing.span_at(number, line.index(text) + marked.index("‸"))


def assert_views_are_sound(data):
    cf = read_class(data)
    _assert_sound(lambda out: write_class(out, cf, Origin("A.class", None)), len(data))
    _assert_sound(lambda out: write_bytes(out, cf), len(data))


def _assert_sound(write, size):
    """Safe text, the same with marks as without, and only ranges that lie in it."""
    writers = []
    listing = Listing(lambda out: (writers.append(out), write(out)))
    lines = listing.lines
    listing.spans_in(0, 0)
    assert writers[1].lines == lines
    assert listing.text == "".join(line + "\n" for line in lines)
    assert not UNSAFE.search(listing.text)
    assert listing.text.count("\n") == len(lines)
    for span in listing.spans:
        assert 0 <= span.start < span.end <= len(lines[span.line])
        assert span.offset + span.size <= size
        outer = span.parent
        assert outer is None or (outer.start <= span.start and span.end <= outer.end)
    end = (0, 0)
    for token in listing.tokens():
        assert end <= (token.line, token.start) < (token.line, token.end)
        end = (token.line, token.end)
    _assert_nested(listing.regions, 0, len(lines) - 1)
    for offset in [*range(0, size, max(size // 200, 1)), size, size + 1]:
        line, start, end = listing.range_at(offset)
        assert 0 <= start < end <= len(lines[line])
    for line in range(0, len(lines), max(len(lines) // 20, 1)):
        assert 0 <= listing.offset_at(line, len(lines[line]) // 2) <= size


def _assert_nested(regions, first, last):
    for region in regions:
        assert first <= region.first <= region.selection.line <= region.last <= last
        assert region.name.strip()
        assert not UNSAFE.search(region.name + region.detail)
        _assert_nested(region.children, region.first, region.last)
        first = region.last + 1
