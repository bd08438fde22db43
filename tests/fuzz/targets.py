"""What is fuzzed: each target takes any bytes, and must finish without an exception."""

import contextlib
import functools
import io
import zipfile

from classfile.checks.check import check_class
from classfile.checks.verifier.frames import method_frames
from classfile.classpath.archive import Archive
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.jdk import find_jdk
from classfile.classpath.jimage import Image
from classfile.classpath.location import Location
from classfile.classpath.regions import BytesRegion
from classfile.format import signatures
from classfile.format.reader import read_class
from classfile.format.smap import parse_smap
from classfile.listing.byteview import byte_listing
from classfile.listing.javap import Origin, javap_listing
from classfile.listing.normalized import normalized_text
from tests.format.test_smap import KOTLIN
from tests.fuzz.assembly_targets import fuzz_round_trip, fuzz_text, text_seeds
from tests.listing import rare
from tests.support.images import image_of
from tests.support.java import GUAVA


@functools.cache
def jdk():
    return Hierarchy(ClassPath(find_jdk(), [], None))


def fuzz_class(data):
    """The reader, and all that rests on it."""
    cf = read_class(data)
    view = jdk().for_class(cf)
    findings = check_class(cf, view)
    for method in cf.methods:
        method_frames(cf, method, view)
    normalized_text(cf, debug=True).encode()
    for listing in (javap_listing(cf, Origin("A.class", None)), byte_listing(cf)):
        listing.text.encode()
        for span in listing.spans:
            assert 0 <= span.start <= span.end <= len(listing.lines[span.line])
        for found in findings:
            assert 0 <= found.offset <= len(data)
            listing.range_at(found.offset)


def fuzz_signature(data):
    text = data.decode("utf-8", "replace")
    for parse in (
        signatures.parse_class_signature,
        signatures.parse_method_signature,
        signatures.parse_field_signature,
    ):
        parsed = parse(text)
        assert parsed.error or parsed.main
        for named in parsed.classes:
            assert text.startswith(named.name, named.start)
            assert named.class_name().endswith(named.name)


def fuzz_smap(data):
    smap = parse_smap(data.decode("utf-8", "replace"))
    for stratum in smap.strata.values() if smap else ():
        for lines in stratum.ranges[:50]:
            assert stratum.source_line(lines.output_start) is not None
            stratum.class_lines(lines.source.name, lines.input_start)


def read_all(kind, data):
    with contextlib.suppress(SourceError):
        container = kind(Location("fuzzed"), (), BytesRegion(data))
        for name in container.names()[:50]:
            with contextlib.suppress(SourceError):
                container.read(name)
        return container


def fuzz_jimage(data):
    image = read_all(Image, data)
    with contextlib.suppress(SourceError):
        if image:
            image.class_entry("a/B")


def fuzz_zip(data):
    archive = read_all(Archive, data)
    with contextlib.suppress(SourceError):
        if archive:
            archive.manifest()
            archive.versions()


def class_seeds():
    built = [rare.every_opcode, rare.dynamic_constants, rare.rare_attributes, rare.module]
    seeds = [bytes(build()) for build in (*built, rare.annotations)]
    with zipfile.ZipFile(GUAVA) as jar:
        small = [e for e in jar.infolist() if e.filename.endswith(".class") and e.file_size < 2500]
        seeds += [jar.read(entry) for entry in small[::40]]
    as_version_49 = [seed[:6] + (49).to_bytes(2) + seed[8:] for seed in seeds[::2]]
    return seeds + as_version_49


def zip_seeds():
    written = io.BytesIO()
    with zipfile.ZipFile(written, "w", zipfile.ZIP_DEFLATED) as jar:
        jar.writestr("META-INF/MANIFEST.MF", "Multi-Release: true\nClass-Path: a.jar\n")
        jar.writestr("META-INF/versions/11/B.class", "stored", zipfile.ZIP_STORED)
        with jar.open("\u00e9/B.class", "w", force_zip64=True) as entry:
            entry.write(b"deflated" * 9)
    return [written.getvalue()]


TARGETS = {
    "class": (fuzz_class, class_seeds),
    "signature": (
        fuzz_signature,
        lambda: [b"<T:La/B;:La/I<-TT;>;>([[TT;La/O<*>.In<+[I>;J)V^La/E;^TT;", b"<A:>La;Lb<TA;>;"],
    ),
    "smap": (fuzz_smap, lambda: [KOTLIN.encode()]),
    "jimage": (
        fuzz_jimage,
        lambda: [image_of({"m/a/B.class": b"short", "m/a/C.class": b"compressed" * 9})],
    ),
    "zip": (fuzz_zip, zip_seeds),
    "assembly": (fuzz_text, text_seeds),
    "round-trip": (fuzz_round_trip, class_seeds),
}
