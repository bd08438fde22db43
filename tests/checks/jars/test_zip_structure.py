import struct
import zipfile
from pathlib import Path
from unittest import mock

import pytest

from tests.support.archives import entries_of, write_classes, write_jar, zipped
from tests.support.builder import Class
from tests.support.cli import classfile
from tests.support.jar_programs import calling, findings, having, loading, verdicts

A = entries_of("p/A")
SCRIPT = b'#!/bin/sh\nexec java -jar "$0" "$@"\n'
FLAGS, METHOD, CRC, PACKED_SIZE, SIZE = 8, 10, 16, 20, 24  # Offsets in a directory record.
NOT_FOUND = "ClassNotFoundException"


def patched(archive, field, value, form="<I", record=b"PK\1\2"):
    """Set one field of the last such record."""
    at = archive.rindex(record) + field
    return archive[:at] + struct.pack(form, value) + archive[at + struct.calcsize(form) :]


def beside(name="x.txt", **fields):
    """The class, and then an entry with these fields."""
    info = zipfile.ZipInfo(name)
    for field, value in fields.items():
        setattr(info, field, value)
    return zipped([*A.items(), (info, b"x")])


def zip64_field(size):
    """zipfile would drop the field, so it is written under another tag."""
    tagged = beside(extra=struct.pack("<HH", 0x7777, size) + bytes(size))
    return tagged.replace(b"\x77\x77", b"\1\0")


def zip64():
    with mock.patch.object(zipfile, "ZIP_FILECOUNT_LIMIT", 0):
        return zipped(A)


def counting_the_script():
    Path("script.jar").write_bytes(SCRIPT)
    with zipfile.ZipFile("script.jar", "a") as archive:
        archive.writestr("p/A.class", A["p/A.class"])
    return Path("script.jar").read_bytes()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: beside(extra=struct.pack("<HH", 0xCAFE, 9)), "(tag 0xcafe) that is longer"),
        (lambda: zip64_field(4), "zip64 extra field of 4 bytes where 0 belong"),
        (lambda: zip64_field(8), "where 0 belong (Java 17 still accepts that)"),
        (lambda: patched(beside(), FLAGS, 1, "<H"), "x.txt is encrypted"),
        (lambda: patched(beside(), METHOD, 12, "<H"), "x.txt is compressed by method 12"),
        (lambda: beside("caf?").replace(b"caf?", b"caf\xe9"), "a name that is not UTF-8"),
        (lambda: beside(comment=b"caf\xe9"), "a comment that is not UTF-8"),
        (lambda: beside(comment=b"c" * 65_500), "record of more than 65,535 bytes"),
        (lambda: patched(zipped(A), 10, 50, "<H", b"PK\5\6"), "counts 50 entries"),
        (lambda: patched(zipped(A), 20, 5, "<H", b"PK\5\6"), "closing comment is cut short"),
        (lambda: counting_the_script() + b"\n", "stray bytes follow"),
        (lambda: SCRIPT + zip64(), "offsets do not count the bytes in front"),
        (lambda: patched(zip64(), 10, 7, "<H", b"PK\5\6"), "two end records disagree"),
        (lambda: zip64() + b"\n", "stray bytes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_jar_that_java_cannot_open(make, cause):
    Path("a.jar").write_bytes(make())
    assert loading("a.jar", "p.A") == NOT_FOUND
    [found] = findings("a.jar")
    assert (found.rule, found.severity, found.jvm_error) == ("jar/unopenable", "error", NOT_FOUND)
    assert cause in found.message


def test_odd_jars_that_java_opens():
    makers = [
        lambda: SCRIPT + zipped(A),
        lambda: SCRIPT + zipped(A) + b"\n",
        lambda: zipped(A) + bytes(100),
        lambda: patched(zipped(A), 10, 0, "<H", b"PK\5\6"),
        lambda: beside(extra=b"\0\0\0"),
        lambda: zip64_field(0),
        counting_the_script,
        zip64,
    ]
    for number, make in enumerate(makers):
        Path("a.jar").write_bytes(make())
        assert (number, loading("a.jar", "p.A"), verdicts("a.jar")) == (number, None, [])


def test_the_next_jar_answers_for_one_that_java_cannot_open():
    write_jar(Path("app.jar"), entries_of(calling("Main", "p/A.m")))
    Path("bad.jar").write_bytes(patched(beside(), FLAGS, 1, "<H"))
    write_jar(Path("good.jar"), entries_of(having("p/A", "m")))
    unopenable = ("jar/unopenable", "warning", NOT_FOUND)
    assert loading("app.jar bad.jar good.jar", "Main") is None
    assert verdicts("app.jar", "bad.jar good.jar") == [unopenable]
    assert loading("app.jar bad.jar", "Main") == "NoClassDefFoundError"
    assert verdicts("app.jar", "bad.jar") == [
        *[unopenable, ("link/missing-class", "warning", "NoClassDefFoundError")]
    ]


def test_entries_of_the_classpath_that_give_nothing():
    write_jar(Path("app.jar"), A)
    Path("page.jar").write_text("<html>404</html>")
    Path("empty.txt").write_text("# nothing\n")
    assert verdicts("app.jar", "gone.jar page.jar @empty.txt") == [
        ("jar/empty-argument-file", "info", None),
        ("jar/absent-entry", "info", None),
        ("jar/unopenable", "warning", NOT_FOUND),
    ]


@pytest.mark.parametrize(
    ("field", "change", "expected"),
    [
        (CRC, 0, ("jar/checksum", "info", None)),
        (SIZE, -1, ("jar/entry-size", "error", "ClassFormatError")),
        (SIZE, 1, ("jar/entry-size", "error", "NoClassDefFoundError")),
    ],
)
def test_an_entry_that_is_not_as_the_directory_says(field, change, expected):
    entries = entries_of(calling("Main", "p/A.m"), having("p/A", "m"))
    Path("a.jar").write_bytes(patched(zipped(entries), field, len(entries["p/A.class"]) + change))
    assert loading("a.jar", "Main") == expected[2]
    assert verdicts("a.jar") == [expected]
    assert "public class p.A" in classfile("show", "a.jar!/p/A.class").stdout


@pytest.mark.parametrize("place", ["a.jar", "out"])
def test_an_entry_that_holds_another_class(place):
    write_jar(Path("a.jar"), {"p/B.class": A["p/A.class"]})
    (write_classes(Path("out"), "p/A") / "p" / "A.class").rename("out/p/B.class")
    [found] = findings(place, place)
    assert (found.rule, found.jvm_error) == ("jar/wrong-name", loading(place, "p.B"))
    assert "looks for p.B, but it holds p.A" in found.message


def test_a_loose_file_may_have_any_name():
    Path("Copy.class").write_bytes(A["p/A.class"])
    assert verdicts("Copy.class") == []


@pytest.mark.parametrize("spelling", ["classes/p/", "/p/", "./p/", "p\\"])
def test_classes_where_java_does_not_look_are_told_once(spelling):
    entries = [(zipfile.ZipInfo(), bytes(Class(f"p/{name}"))) for name in "AB"]
    for (info, _), name in zip(entries, "AB", strict=True):
        info.filename = f"{spelling}{name}.class"
    write_jar(Path("a.jar"), entries)
    assert verdicts("a.jar") == [("jar/misplaced-classes", "warning", loading("a.jar", "p.A"))]


def test_classes_kept_for_a_loader_of_the_jars_own_get_a_note():
    write_jar(Path("agent.jar"), A | entries_of("q/B", under="inst/"))
    write_jar(Path("boot.jar"), A | entries_of("q/B", under="BOOT-INF/classes/"))
    assert [verdict[:2] for verdict in verdicts("agent.jar")] == [("jar/misplaced-classes", "info")]
    assert verdicts("boot.jar") == []


def test_names_that_clash():
    pairs = [("x", "1"), ("x", "1"), ("y", "1"), ("y", "2"), *entries_of("p/A", "p/a").items()]
    write_jar(Path("a.jar"), pairs)
    assert loading("a.jar", "p.A", "p.a") is None
    assert [(found.severity, found.message) for found in findings("a.jar")] == [
        ("info", "there are different entries named y; java takes the last"),
        (
            "info",
            "p/A.class and p/a.class differ only in case; unpacking loses one on Windows and macOS",
        ),
    ]
    assert verdicts("a.jar!/p/A.class") == []


@pytest.mark.parametrize(
    ("folder", "rule"), [("shaded/", "jar/misplaced-classes"), ("app/shaded/", "jar/wrong-name")]
)
def test_a_class_that_was_moved_but_not_renamed(folder, rule):
    moved = entries_of(having("p/A", "m"), under=folder)
    write_jar(Path("a.jar"), entries_of(calling("app/Main", f"{folder}p/A.m")) | moved)
    assert (rule, "warning", loading("a.jar", "app.Main")) in verdicts("a.jar")


def test_only_the_application_gets_an_error_for_what_bars_its_classes():
    write_jar(Path("app.jar"), entries_of("Main"))
    write_jar(Path("good.jar"), entries_of("Good"))
    for name in ("bad.jar", "bad.zip"):
        Path(name).write_bytes(beside(comment=b"\xe9"))

    def severity(*program):
        return verdicts(*program)[0][1]

    assert severity("bad.jar", "app.jar") == "error"
    assert severity("bad.jar good.jar", "app.jar bad.jar good.jar") == "warning"
    assert severity("bad.zip") == "info"


def test_whoever_needs_an_entry_that_is_cut_short_gets_the_finding():
    write_jar(Path("app.jar"), entries_of(calling("Main", "p/A.m")))
    Path("lib.jar").write_bytes(patched(zipped(entries_of(having("p/A", "m"))), PACKED_SIZE, 60))
    error = loading("app.jar lib.jar", "Main")
    assert verdicts("app.jar", "lib.jar") == [("link/missing-class", "warning", error)]
    assert "its compressed data is cut short" in classfile("show", "lib.jar").stderr
