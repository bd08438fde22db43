import random
import subprocess
import zipfile
from pathlib import Path

import pytest

from classfile.checks.jars.signature_block import read_block
from tests.support.archives import entries_of, write_classes, write_jar
from tests.support.jar_programs import findings, having, loading, verdicts
from tests.support.java import JDK

MANIFEST = "META-INF/MANIFEST.MF"
SECURITY = "SecurityException"


@pytest.mark.parametrize(
    ("manifest", "patch", "is_refused"),
    [
        ("Sealed: true", "db/Patch", True),
        ("\r\nName: db/\r\nSealed: TRUE", "db/Patch", True),
        ("Sealed: true\r\n\r\nName: db/\r\nSealed: false", "db/Patch", False),
        ("Sealed: true", "db/sub/Patch", False),
    ],
)
def test_a_sealed_package(manifest, patch, is_refused):
    write_jar(Path("lib.jar"), entries_of("db/A"), manifest=manifest)
    write_jar(Path("app.jar"), entries_of(patch))
    error = loading("app.jar lib.jar", patch.replace("/", "."), "db.A")
    assert error == (SECURITY if is_refused else None)
    found = findings("app.jar", "lib.jar")
    assert [(f.rule, f.jvm_error) for f in found] == [("jar/sealed-package", error)] * is_refused
    assert all("lib.jar seals the package db, in which app.jar" in f.message for f in found)


def test_a_copy_that_is_never_loaded_breaks_no_seal():
    write_jar(Path("lib.jar"), entries_of("db/A", "db/B"), manifest="Sealed: true")
    write_classes(Path("out"), "db/A")
    assert (loading("lib.jar out", "db.A", "db.B"), verdicts("out", "lib.jar out")) == (None, [])
    error = loading("out lib.jar", "db.A", "db.B")
    assert verdicts("out", "out lib.jar") == [("jar/sealed-package", "warning", error)]


@pytest.fixture(scope="module")
def signed(tmp_path_factory):
    """The entries of signed jars, by name."""
    folder = tmp_path_factory.mktemp("signing")
    store = ["-J-XX:TieredStopAtLevel=1", "-keystore", "keys", "-storepass", "secret"]

    def run(tool, *arguments):
        command = [JDK / "bin" / tool, *store, *arguments]
        subprocess.run(command, cwd=folder, capture_output=True, check=True)

    def sign(name, key, *options):
        write_jar(folder / "a.jar", entries_of(f"db/{name}") | {"x.txt": "x"}, manifest="X: y")
        run("jarsigner", *options, "a.jar", key)
        with zipfile.ZipFile(folder / "a.jar") as archive:
            return {entry: archive.read(entry) for entry in archive.namelist()}

    for key, algorithm in [("one", "RSA"), ("two", "EC")]:
        run("keytool", "-genkeypair", "-alias", key, "-keyalg", algorithm, "-dname", f"CN={key}")
    return {
        "A by one": sign("A", "one"),
        "B by one": sign("B", "one"),
        "B by two": sign("B", "two"),
        "weak B": sign("B", "one", "-digestalg", "SHA-1", "-sigalg", "SHA1withRSA"),
    }


def edited(entries, name, old, new):
    assert old in entries[name]
    return entries | {name: entries[name].replace(old, new, 1)}


@pytest.mark.posix
@pytest.mark.parametrize(
    ("change", "told"),
    [
        (lambda e: e | {MANIFEST: b"Manifest-Version: 1.0\r\n\r\n"}, "made for another manifest"),
        (lambda e: edited(e, MANIFEST, b"Name: x.txt", b"Name: y.txt"), "signs x.txt, which"),
        (lambda e: edited(e, MANIFEST, b"x.txt\r\n", b"x.txt\r\nA: b\r\n"), "does not fit what"),
        (lambda e: edited(e, "META-INF/ONE.SF", b"Created", b"Changed"), "changed since it was"),
        (lambda e: e | entries_of(having("db/A")), "db/A.class or what"),
        (lambda e: e | {MANIFEST: e[MANIFEST] + b"Name: db/\r\nA: b\r\n\r\n"}, "db/A.class or"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_stale_signature(signed, change, told):
    write_jar(Path("a.jar"), change(signed["A by one"]))
    [found] = findings("a.jar")
    assert (found.rule, found.severity) == ("jar/stale-signature", "error")
    assert found.jvm_error == loading("a.jar", "db.A")
    assert told in found.message


@pytest.mark.posix
def test_signatures_that_java_accepts_or_ignores(signed):
    sound = signed["A by one"]
    merged = {MANIFEST: b"Manifest-Version: 1.0\r\n\r\n"}
    for entries in [
        sound | {MANIFEST: sound[MANIFEST] + b"Name: new\r\nA: b\r\n\r\n"} | entries_of("q/New"),
        sound | merged | {"META-INF/ONE.RSA": b"not a block"},
        {name: data for name, data in (sound | merged).items() if not name.endswith(".RSA")},
        signed["weak B"] | merged | entries_of("db/A"),
    ]:
        write_jar(Path("a.jar"), entries)
        assert (loading("a.jar", "db.A"), verdicts("a.jar")) == (None, [])


@pytest.mark.posix
@pytest.mark.parametrize(
    ("other", "told"),
    [
        ("B by one", ""),
        ("B by two", "a.jar has signed classes and b.jar has ones signed by others"),
        ("weak B", "a.jar has signed classes and b.jar has unsigned ones"),
    ],
)
def test_the_signers_of_a_package_in_two_jars(signed, other, told):
    write_jar(Path("a.jar"), signed["A by one"])
    write_jar(Path("b.jar"), signed[other])
    assert loading("a.jar b.jar", "db.A", "db.B") == (SECURITY if told else None)
    found = findings("a.jar", "b.jar")
    assert [(f.rule, told in f.message) for f in found] == [("jar/mixed-signers", True)] * bool(
        told
    )


@pytest.mark.posix
def test_a_class_added_to_a_signed_jar(signed):
    write_jar(Path("a.jar"), signed["A by one"] | entries_of("db/B"))
    assert verdicts("a.jar") == [("jar/mixed-signers", "warning", loading("a.jar", "db.A", "db.B"))]


@pytest.mark.posix
def test_a_damaged_signature_block_is_read_or_passed_over(signed):
    block = signed["A by one"]["META-INF/ONE.RSA"]
    assert read_block(block).algorithm in ("SHA-256", "SHA-384")
    assert {read_block(block[:size]) for size in range(len(block))} == {None}
    assert read_block(b"\x30\x80" * 5000) is None
    chance = random.Random(1)
    for _ in range(2000):
        changed = bytearray(block)
        changed[chance.randrange(len(block))] = chance.choice([0, 0x80, 0x84, 0xA0, 0xFF])
        read = read_block(bytes(changed))
        assert read is None or read.certificates
