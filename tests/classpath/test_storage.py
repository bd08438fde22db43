import os
import random
import struct
import subprocess
import sys
import time
import zipfile
import zlib

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from classfile.classpath import storage
from classfile.classpath.errors import MissingError, SourceError
from classfile.classpath.location import Location, parse_location
from classfile.classpath.walk import classes_in
from tests.support.archives import entries_of, write_jar, zipped
from tests.support.java import GUAVA, JDK

A = entries_of("p/A")["p/A.class"]
SCRIPT = b'#!/bin/sh\nexec java -jar "$0" "$@"\n'
PACKED_SIZE, SIZE = 20, 24  # Offsets in a record of the central directory.


def read(path, *entries):
    return storage.read(Location(str(path), entries))


def listed(path):
    found = classes_in(parse_location(str(path)))
    return [str(item).removeprefix(f"{path}!/") for item in found]


def with_field(archive, field, value):
    """Set one field of the last entry's record in the central directory."""
    at = archive.rindex(b"PK\1\2") + field
    return archive[:at] + struct.pack("<I", value) + archive[at + 4 :]


def bomb(name, mebibytes, declared=None):
    """An archive whose one entry unpacks to that many MiB of zeros."""
    packer = zlib.compressobj(9, wbits=-15)
    block = packer.compress(bytes(1 << 20)) + packer.flush(zlib.Z_FULL_FLUSH)
    archive = bytearray(zipped({name: block * mebibytes + packer.flush()}, method=0))
    archive[archive.rindex(b"PK\1\2") + 10] = zipfile.ZIP_DEFLATED
    return with_field(bytes(archive), SIZE, declared or mebibytes << 20)


@pytest.mark.parametrize("path", [GUAVA, JDK / "jmods" / "java.sql.jmod"])
def test_real_archives_read_as_with_zipfile(path):
    with zipfile.ZipFile(path) as archive:
        expected = {name: archive.read(name) for name in archive.namelist() if name[-1] != "/"}
    names = storage.open_container(Location(str(path))).names()
    assert {name: read(path, name) for name in names} == expected


@pytest.mark.parametrize(
    "wrap",
    [
        pytest.param(lambda data: SCRIPT + data, id="launch script"),
        pytest.param(lambda data: data + b"\n" * 100, id="bytes after the end"),
        pytest.param(
            lambda data: data[:-2] + struct.pack("<H", 999) + b"PK\5\6".ljust(999, b"."),
            id="comment that looks like the end record",
        ),
    ],
)
def test_bytes_around_the_zip_are_ignored(tmp_path, wrap):
    (tmp_path / "a.jar").write_bytes(wrap(zipped({"p/A.class": A})))
    assert read(tmp_path / "a.jar", "p/A.class") == A


@pytest.mark.parametrize("prefix", [b"", SCRIPT])
def test_zip64_sizes_and_offsets(tmp_path, monkeypatch, prefix):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 10)
    data = zipped({"first": b"x" * 50, "p/A.class": A})
    assert b"PK\6\6" in data
    (tmp_path / "a.jar").write_bytes(prefix + data)
    assert read(tmp_path / "a.jar", "p/A.class") == A


def test_a_hundred_thousand_entries(tmp_path):
    names = [f"p/C{number}.class" for number in range(100_000)]
    jar = write_jar(tmp_path / "a.jar", {name: name for name in names}, method=zipfile.ZIP_STORED)
    assert listed(jar) == names
    assert read(jar, names[-1]) == names[-1].encode()


@pytest.mark.parametrize("name", ["a.JAR", "a.war", "a.Ear", "a.aar", "a.zip", "a.hpi", "app"])
def test_an_archive_is_known_by_its_name_or_its_content(tmp_path, name):
    (tmp_path / name).write_bytes(SCRIPT + zipped({"p/A.class": A, "B.CLASS": A, "x.txt": b""}))
    assert listed(tmp_path / name) == ["p/A.class", "B.CLASS"]


def test_names_are_utf8_even_without_the_flag_and_else_code_page_437(tmp_path):
    data = zipped({"Gr????e.class": A, "Caf?.class": A, "日本/𐐀.class": A})
    data = data.replace(b"Gr????e", "Größe".encode()).replace(b"Caf?", "Café".encode("cp437"))
    (tmp_path / "a.jar").write_bytes(data)
    assert listed(tmp_path / "a.jar") == ["Größe.class", "Café.class", "日本/𐐀.class"]


def test_a_folder_named_like_a_class_is_one_only_if_it_has_bytes(tmp_path):
    entries = {"Empty.class/": b"", "Empty.class/B.class": A, "A.class/": A}
    jar = write_jar(tmp_path / "a.jar", entries | {"__MACOSX/._A.class": b"\0\5"})
    assert listed(jar) == ["Empty.class/B.class", "A.class"]
    assert read(jar, "A.class") == read(jar, "A.class/") == A


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_nested_archives_are_read_at_any_offset(tmp_path, method):
    chance = random.Random(1)
    inner = {f"C{number}.class": chance.randbytes(300_000) for number in range(12)}
    war = write_jar(tmp_path / "a.war", {"WEB-INF/lib/b.jar": zipped(inner)}, method=method)
    for name in chance.sample(sorted(inner), len(inner)):
        assert read(war, "WEB-INF/lib/b.jar", name) == inner[name]


def test_nesting_has_a_limit(tmp_path):
    data = zipped({"p/A.class": A})
    for _ in range(5):
        data = zipped({"p/A.class": A, "n.jar": data})
    (tmp_path / "a.jar").write_bytes(data)
    assert listed(tmp_path / "a.jar") == [
        *["n.jar!/" * depth + "p/A.class" for depth in range(5)],
        "n.jar!/" * 4 + "n.jar: archives are nested past the limit of 4 deep",
    ]


def test_archives_that_multiply_at_each_level_end(tmp_path):
    data = zipped({})
    for _ in range(4):
        data = zipped({f"{number}.jar": data for number in range(40)})
    (tmp_path / "a.jar").write_bytes(data)
    assert listed(tmp_path / "a.jar") == [
        f"{tmp_path / 'a.jar'}: holds more than the limit of 10,000 archives"
    ]


def overlapping():
    data = zipped({"A.class": random.Random(1).randbytes(5000)})
    start, end = data.index(b"PK\1\2"), data.index(b"PK\5\6")
    directory = data[start:end] * 50
    return data[:start] + directory + struct.pack("<4s8xIIH", b"PK\5\6", len(directory), start, 0)


SOUND = zipped({"A.class": A})


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", ": is empty, not an archive"),
        (b"just words", ": is not a zip archive"),
        (b"version https://git-lfs.github.com/spec/v1\n", ": is a Git LFS pointer"),
        (b"<html>404</html>", ": is an HTML or XML page"),
        (SOUND[:-30], ": damaged: the archive has no directory at its end"),
        (zipped({"x.jar": SOUND, "y": b""}, method=0)[:-60], ": damaged: the archive has no dir"),
        (overlapping(), ": damaged: its entries overlap"),
        (with_field(SOUND, PACKED_SIZE, 1 << 20), "!/A.class: damaged: it runs past the end"),
        (b"XX" + SOUND[2:], "!/A.class: damaged: it is not where"),
        (zipped({"A.class": A}, method=zipfile.ZIP_BZIP2), "!/A.class: is compressed by method 12"),
        (zipped({"B.class": A}), "!/A.class: no such entry"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage_is_named(tmp_path, data, cause):
    (tmp_path / "a.jar").write_bytes(data)
    with pytest.raises(SourceError) as raised:
        read(tmp_path / "a.jar", "A.class")
    assert str(raised.value).startswith(f"{tmp_path / 'a.jar'}{cause}")


@pytest.mark.posix
def test_bombs_are_refused_with_little_memory(tmp_path):
    bombs = {
        "honest.jar!/A.class": bomb("A.class", 3000),
        "lying.jar!/A.class": bomb("A.class", 3000, declared=100),
        "nested.jar!/n.jar!/A.class": bomb("n.jar", 3000),
        "nested-lying.jar!/n.jar!/A.class": bomb("n.jar", 3000, declared=100),
        "within.jar!/n.jar!/A.class": bomb("n.jar", 400),
    }
    for target, data in bombs.items():
        (tmp_path / target.partition("!")[0]).write_bytes(data)
    with open(tmp_path / "Big.class", "wb") as sparse:
        sparse.truncate(5 << 30)
    program = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (300 << 20, 300 << 20))
from classfile.classpath import errors, location, storage
for target in sys.argv[1:]:
    try:
        storage.read(location.parse_location(target))
    except errors.SourceError as error:
        print(str(error).partition(": ")[2])
"""
    command = [sys.executable, "-c", program, *bombs, "Big.class"]
    assert subprocess.check_output(command, cwd=tmp_path, text=True).splitlines() == [
        "larger than the limit of 64 MiB for a class",
        "larger than the limit of 64 MiB for a class",
        "larger than the limit of 1 GiB for a nested archive",
        "damaged: it unpacks to more than the 100 bytes that it declares",
        "is not a zip archive",
        "larger than the limit of 64 MiB for a class",
    ]


def test_nested_archives_share_one_limit(tmp_path):
    inner = bomb("n.jar", 1, declared=600 << 20)
    jar = write_jar(tmp_path / "a.jar", {"one.jar": inner, "two.jar": inner})
    assert [line.partition(": ")[2] for line in listed(jar)] == [
        "damaged: it unpacks to fewer than the 629,145,600 bytes that it declares",
        "with it, the nested archives together pass the limit of 1 GiB unpacked",
    ]


NESTING = zipped({"p/A.class": A, "n.jar": SOUND}, manifest="Multi-Release: true")


@given(st.lists(st.tuples(st.integers(0, len(NESTING) - 1), st.integers(0, 255)), max_size=6))
def test_a_mutated_archive_gives_the_right_bytes_or_an_error_or_a_wrong_checksum(tmp_path, changes):
    data = bytearray(NESTING)
    for at, value in changes:
        data[at] = value
    jar = tmp_path / f"{zlib.crc32(data)}.jar"
    jar.write_bytes(data)
    for found in classes_in(Location(str(jar))):
        try:
            if not isinstance(found, SourceError) and storage.read(found) != A:
                archive = storage.open_container(found.container)
                assert archive.stated(found.entries[-1])[1] != zlib.crc32(storage.read(found))
        except SourceError as error:
            assert str(error).startswith(str(jar))


@pytest.mark.posix
def test_a_rebuild_is_seen_even_with_the_same_size_and_time(tmp_path):
    jar = write_jar(tmp_path / "a.jar", {"A.class": b"old", "B.class": b"same"}, method=0)
    a = Location(str(jar), ("A.class",))
    stamp = storage.stamp(a)
    assert storage.read(a) == b"old"
    assert not [file for file in psutil.Process().open_files() if file.path == str(jar)]
    before = jar.stat()
    while jar.stat().st_ctime_ns == before.st_ctime_ns:
        write_jar(jar, {"B.class": b"same", "A.class": b"new"}, method=0)
        os.utime(jar, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert storage.read(a) == b"new"
    assert storage.stamp(a) != stamp
    jar.unlink()
    assert storage.stamp(a) is None
    with pytest.raises(MissingError):
        storage.read(a)


def test_an_entry_has_its_own_time(tmp_path):
    jar = write_jar(tmp_path / "a.jar", [(zipfile.ZipInfo("A.class", (2001, 2, 3, 4, 5, 6)), A)])
    modified = storage.modified(Location(str(jar), ("A.class",)))
    assert time.localtime(modified)[:6] == (2001, 2, 3, 4, 5, 6)


@pytest.mark.posix
def test_a_pipe_is_refused_rather_than_waited_for(tmp_path):
    os.mkfifo(tmp_path / "A.class")
    with pytest.raises(SourceError, match="is a device or pipe"):
        read(tmp_path / "A.class")


def test_the_disk_decides_where_a_path_ends(tmp_path):
    jar = write_jar(tmp_path / "wow!" / "a.jar", {})
    assert parse_location(f"{jar}") == Location(str(jar))
    assert parse_location(f"{jar}!/") == Location(str(jar))
    assert parse_location(f"{jar}!/b.jar!/oh!/A.class").entries == ("b.jar", "oh!/A.class")
    spring = parse_location(f"{jar}!/BOOT-INF/classes!/A.class")
    assert spring == Location(str(jar), ("BOOT-INF/classes/A.class",))
