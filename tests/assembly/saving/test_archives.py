"""One entry changes, and everything else in the archive stays as it was."""

import io
import struct
import subprocess
import zipfile
import zlib

import pytest

from classfile.assembly.saving.changes import Change, write_copy, write_in_place
from classfile.assembly.saving.refusal import RefusedError
from classfile.classpath import storage
from classfile.classpath.location import Location
from tests.support.archives import write_jar, zipped
from tests.support.java import GUAVA, JDK, compiled

SCRIPT = b'#!/bin/sh\nexec java -jar "$0" "$@"\n'
ENTRIES = {"first.txt": b"1" * 500, "a/B.class": b"old" * 50, "ünï/": b"", "last.txt": b"z" * 90}
NEW = bytes(range(256)) * 3


class Unseekable(io.BytesIO):
    """zipfile then puts each entry's sizes in a descriptor after it, as Java does."""

    def seek(self, *_):
        raise OSError


def archive(buffer, *, mode="w", wide=False, comment=b""):
    with zipfile.ZipFile(buffer, mode) as out:
        out.comment = comment
        for number, (name, data) in enumerate(ENTRIES.items()):
            info = zipfile.ZipInfo(name, (2001 + number, 2, 3, 4, 5, 6))
            info.compress_type = zipfile.ZIP_DEFLATED if number < 2 else zipfile.ZIP_STORED
            info.comment, info.extra = name.encode(), struct.pack("<HH", 0xCAFE, 0)
            with out.open(info, "w", force_zip64=wide) as entry:
                entry.write(data)
    return buffer.getvalue()


def zip64(buffer):
    """Every size and offset is in a zip64 field, as in a file of many gigabytes."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(zipfile, "ZIP64_LIMIT", 1)
        return archive(buffer, wide=True)


FORMS = {
    "plain": lambda: archive(io.BytesIO()),
    "descriptors": lambda: archive(Unseekable()),
    "zip64": lambda: zip64(io.BytesIO()),
    "zip64 descriptors": lambda: zip64(Unseekable()),
    "comment": lambda: archive(io.BytesIO(), comment=b"made by hand"),
    "script": lambda: SCRIPT + archive(io.BytesIO()),
    "script that the offsets count": lambda: archive(io.BytesIO(SCRIPT), mode="a"),
}


def patch(location, new=NEW, **options):
    return write_in_place([Change(location, storage.read(location), new)], **options)


def facts(data, apart_from):
    """All that zipfile knows of the entries, and the raw bytes from each header to the next."""
    with zipfile.ZipFile(io.BytesIO(data)) as opened:
        assert opened.testzip() is None
        infos = opened.infolist()
        ends = [info.header_offset for info in infos[1:]] + [opened.start_dir]
        rows = [
            (info.filename, info.date_time, info.compress_type, info.comment, info.external_attr)
            + (() if info.filename == apart_from else (data[info.header_offset : end],))
            for info, end in zip(infos, ends, strict=True)
        ]
        return data[: infos[0].header_offset], rows, opened.comment


@pytest.mark.parametrize("new", [NEW, b"short"], ids=["longer", "shorter"])
@pytest.mark.parametrize("form", FORMS)
def test_other_entries_keep_their_bytes_order_compression_and_times(tmp_path, form, new):
    jar, before = tmp_path / "a.jar", FORMS[form]()
    jar.write_bytes(before)
    location = Location(str(jar), ("a/B.class",))
    patch(location, new)
    assert facts(jar.read_bytes(), "a/B.class") == facts(before, "a/B.class")
    with zipfile.ZipFile(jar) as opened:
        assert opened.read("a/B.class") == storage.read(location) == new


def test_the_jdk_reads_each_form_by_its_directory_and_as_a_stream(tmp_path):
    reader = compiled("""
        import java.io.*; import java.util.zip.*;
        public class Read { public static void main(String[] paths) throws Exception {
            for (String path : paths) try (ZipFile zip = new ZipFile(path)) {
                System.out.print(zip.getInputStream(zip.getEntry("a/B.class")).readAllBytes().length);
                try (ZipInputStream in = new ZipInputStream(new FileInputStream(path))) {
                    if (path.endsWith("stream.jar"))
                        while (in.getNextEntry() != null) in.readAllBytes();
                }
                System.out.print(" ");
            }
        } }""", "--release", "17")  # fmt: skip
    paths = [tmp_path / f"{form}.jar" for form in FORMS]
    for path, make in zip(paths, FORMS.values(), strict=True):
        path.write_bytes(make())
        patch(Location(str(path), ("a/B.class",)))
    stream = Unseekable()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as out:
        for name, data in ENTRIES.items():
            out.writestr(name, data)
    paths.append(tmp_path / "stream.jar")
    paths[-1].write_bytes(stream.getvalue())
    patch(Location(str(paths[-1]), ("a/B.class",)))
    command = [JDK / "bin" / "java", "-XX:TieredStopAtLevel=1", "-cp", reader.parent, "Read"]
    done = subprocess.run([*command, *paths], capture_output=True, text=True, check=False)
    assert (done.stderr, done.stdout.split()) == ("", [str(len(NEW))] * len(paths))


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_a_nested_jar_keeps_its_method_as_spring_boot_needs(tmp_path, method):
    inner, name = FORMS["descriptors"](), "BOOT-INF/lib/inner.jar"
    before = SCRIPT + zipped({"BOOT-INF/lib/a.jar": inner, name: inner, "z": b"z"}, method=method)
    jar = tmp_path / "app.jar"
    jar.write_bytes(before)
    patch(Location(str(jar), (name, "a/B.class")))
    assert facts(jar.read_bytes(), name) == facts(before, name)
    with zipfile.ZipFile(jar) as outer:
        after = outer.read(name)
    assert facts(after, "a/B.class") == facts(inner, "a/B.class")
    assert zipfile.ZipFile(io.BytesIO(after)).read("a/B.class") == NEW


@pytest.mark.parametrize(
    ("source", "entry"),
    [
        (GUAVA, "com/google/common/base/Joiner.class"),
        (JDK / "jmods" / "java.sql.jmod", "classes/java/sql/Date.class"),
    ],
)
def test_a_copy_of_a_real_jar_or_jmod(tmp_path, source, entry):
    location, out = Location(str(source), (entry,)), tmp_path / source.name
    write_copy(str(source), [Change(location, storage.read(location), NEW)], str(out))
    assert facts(out.read_bytes(), entry) == facts(source.read_bytes(), entry)
    assert storage.read(Location(str(out), (entry,))) == NEW


def test_of_two_entries_with_one_name_the_one_that_the_jvm_takes_changes(tmp_path):
    jar = tmp_path / "a.jar"
    jar.write_bytes(zipped([("A.class", b"first"), ("A.class", b"last")]))
    patch(Location(str(jar), ("A.class",)))
    with zipfile.ZipFile(jar) as opened:
        assert [opened.read(info) for info in opened.infolist()] == [b"first", NEW]


@pytest.mark.parametrize("form", FORMS)
def test_a_new_entry_goes_last(tmp_path, form):
    jar, before = tmp_path / "a.jar", FORMS[form]()
    jar.write_bytes(before)
    write_in_place([Change(Location(str(jar), ("é/New.class",)), None, NEW)])
    prefix, rows, comment = facts(jar.read_bytes(), None)
    assert (prefix, rows[:-1], comment) == facts(before, None)
    with zipfile.ZipFile(jar) as opened:
        assert zlib.crc32(NEW) == opened.getinfo("é/New.class").CRC


def test_the_65536th_entry_makes_a_zip64_archive(tmp_path):
    jar = tmp_path / "a.jar"
    jar.write_bytes(zipped({str(n): b"" for n in range(0xFFFF)}, method=zipfile.ZIP_STORED))
    location = Location(str(jar), ("A.class",))
    write_in_place([Change(location, None, NEW)])
    assert struct.unpack_from("<4s28xQ", jar.read_bytes(), -98) == (b"PK\6\6", 0x10000)
    assert storage.read(location) == NEW


def sign(jar):
    store = ["-keystore", jar.with_name("keys.p12"), "-storepass", "password"]
    for tool, *words in (
        ("keytool", "-genkeypair", "-alias", "key", "-keyalg", "EC", "-dname", "CN=Test"),
        ("jarsigner", jar, "key"),
    ):
        command = [JDK / "bin" / tool, "-J-XX:TieredStopAtLevel=1", *store, *words]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stdout + done.stderr


def test_a_signed_jar_needs_consent_and_then_still_runs(tmp_path):
    source = 'public class A { public static void main(String[] a) { System.out.print("one"); } }'
    data = compiled(source, "--release", "17").read_bytes()
    jar = write_jar(tmp_path / "a.jar", {"A.class": data}, manifest="Created-By: test")
    sign(jar)
    before = jar.read_bytes()
    location, changed = Location(str(jar), ("A.class",)), data.replace(b"one", b"two")
    with pytest.raises(RefusedError, match="is signed"):
        patch(location, changed)
    assert jar.read_bytes() == before

    assert patch(location, changed, unsign=True) == [Location(str(jar))]
    with zipfile.ZipFile(jar) as opened:
        assert opened.namelist() == ["META-INF/MANIFEST.MF", "A.class"]
    command = [JDK / "bin" / "java", "-XX:TieredStopAtLevel=1", "-cp", jar, "A"]
    assert subprocess.run(command, capture_output=True, check=True).stdout == b"two"


def test_only_the_signatures_of_archives_that_change_go(tmp_path):
    signature = {"META-INF/K.SF": b"", "META-INF/K.RSA": b"", "META-INF/maps/x.SF": b""}
    inner = zipped({**signature, "A.class": b"old"})
    jar = tmp_path / "app.jar"
    jar.write_bytes(zipped({**signature, "a.jar": inner, "b.jar": inner}))
    outer = Location(str(jar))
    unsigned = patch(outer.entry("a.jar").entry("A.class"), unsign=True)
    assert unsigned == [outer.entry("a.jar"), outer]
    assert storage.open_container(outer).names() == ["META-INF/maps/x.SF", "a.jar", "b.jar"]
    assert storage.read(outer.entry("b.jar")) == inner
