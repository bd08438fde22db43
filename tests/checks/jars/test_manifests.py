from pathlib import Path

import pytest

from tests.support.archives import entries_of, write_jar, zipped
from tests.support.builder import PRIVATE, PUBLIC, STATIC, Class
from tests.support.jar_programs import calling, findings, having, java, loading, verdicts

HEAD = b"Manifest-Version: 1.0\n"
NOT_FOUND = "ClassNotFoundException"


def jar_with(manifest, entries=None, name="a.jar"):
    write_jar(Path(name), {"META-INF/MANIFEST.MF": manifest} | (entries or entries_of("p/A", "B")))


@pytest.mark.parametrize(
    ("manifest", "cause"),
    [
        (b"\xef\xbb\xbf" + HEAD, "line 1 starts with a byte-order mark"),
        ("Manifest-Version: 1.0\n".encode("utf-16"), "line 1 is UTF-16"),
        (HEAD + b"Built-By:me\n", "line 2 is not of the form"),
        (HEAD + b"Built By: me\n", "line 2 is not of the form"),
        (HEAD + b"X: " + b"x" * 509 + b"\n", "line 2 is longer than 511"),
        (b" " + HEAD, "line 1 starts with a space"),
        (HEAD + b"\nMain-Class: p.A\n", "line 3 follows a blank line"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_manifest_bars_the_classes_of_packages(manifest, cause):
    jar_with(manifest)
    [found] = findings("a.jar")
    assert (found.rule, found.jvm_error) == ("jar/malformed-manifest", loading("a.jar", "p.A"))
    assert cause in found.message


def test_a_malformed_manifest_ends_the_search_unless_it_has_a_class_path():
    write_jar(Path("app.jar"), entries_of(calling("Main", "p/A.m")))
    library = entries_of(having("p/A", "m"))
    write_jar(Path("good.jar"), library)
    jar_with(HEAD + b"oops\n", library)
    assert loading("app.jar a.jar good.jar", "Main") == "NoClassDefFoundError"
    assert [rule for rule, *_ in verdicts("app.jar", "a.jar good.jar")] == [
        *["jar/malformed-manifest", "link/missing-class"]
    ]
    jar_with(HEAD + b"oops\nClass-Path: x.jar\n", library)
    assert loading("app.jar a.jar good.jar", "Main") is None
    assert verdicts("app.jar", "a.jar good.jar") == [("jar/unopenable", "warning", NOT_FOUND)]


def test_manifests_that_java_reads():
    for manifest in [
        b"",
        b"Manifest-Version: 1.0\rX: " + b"x" * 508 + b"\r",
        HEAD + b"X: caf\xc3\n \xa9\nEmpty: \n\n\nname: p/\n x\nY: \xff\n",
    ]:
        jar_with(manifest)
        assert (loading("a.jar", "p.A"), verdicts("a.jar")) == (None, [])


@pytest.mark.parametrize("url", [b"C:/lib/x.jar", b"jar:file:x.jar", b"file://localhost:x/x.jar"])
def test_a_malformed_url_in_the_class_path_loses_the_whole_jar(url):
    jar_with(HEAD + b"Class-Path: " + url + b"\n")
    assert verdicts("a.jar") == [("jar/unopenable", "error", loading("a.jar", "B"))]


@pytest.mark.parametrize(
    "ending",
    [
        b"Class-Path: b.jar",
        b"Class-Path: b.jar\n  c.jar",
        b"\nName: x\nClass-Path: b.jar\n",
        b"Class-Path: b.jar\nClass-Path: \n",
    ],
)
def test_an_attribute_that_java_loses(ending):
    write_jar(Path("b.jar"), entries_of(having("q/Q", "m")))
    jar_with(HEAD + ending, entries_of(calling("Main", "q/Q.m")))
    assert verdicts("a.jar", "a.jar") == [
        ("jar/ignored-attribute", "warning", None),
        ("link/missing-class", "warning", loading("a.jar", "Main")),
    ]


@pytest.mark.parametrize(
    ("url", "hint"),
    [
        ("gone.jar", "which java will not find"),
        ("lib/*", "a wildcard means nothing there"),
        ("lib", "a folder needs a closing slash there"),
        ("in.jar", "it looks beside the jar, not inside it"),
    ],
)
def test_a_class_path_that_leads_nowhere_is_a_note(url, hint):
    Path("lib").mkdir()
    write_jar(Path("a.jar"), {"in.jar": zipped({})}, manifest=f"Class-Path: {url}")
    [found] = findings("a.jar")
    assert (found.rule, found.severity) == ("jar/absent-entry", "info")
    assert found.message.endswith(hint)


def test_java_25_follows_the_class_path_of_a_jar_with_an_index():
    write_jar(Path("b.jar"), entries_of(having("q/Q", "m")))
    index = {"META-INF/INDEX.LIST": "JarIndex-Version: 1.0\n\na.jar\nMain.class\n"}
    jar_with(HEAD + b"Class-Path: b.jar\n", index | entries_of(calling("Main", "q/Q.m")))
    assert verdicts("a.jar", "a.jar") == [("jar/ignored-index", "info", loading("a.jar", "Main"))]


@pytest.mark.parametrize(
    ("flag", "works"),
    [
        (b"multi-release: TRUE\n", True),
        (b"", False),
        (b"Multi-Release: true \n", False),
        (b"Multi-Release: tr\n ue\n", False),
    ],
)
def test_versioned_classes_need_their_flag(flag, works):
    jar_with(HEAD + flag, entries_of("p/A", under="META-INF/versions/11/"))
    assert loading("a.jar", "p.A") == (None if works else NOT_FOUND)
    assert verdicts("a.jar") == ([] if works else [("jar/lost-multi-release", "warning", None)])


def test_a_versioned_module_info_needs_no_flag():
    jar_with(HEAD, {"META-INF/versions/9/module-info.class": b""})
    assert verdicts("", "a.jar") == []


def with_main(name, descriptor="([Ljava/lang/String;)V", flags=PUBLIC | STATIC):
    built = having(name)
    built.method("main", descriptor, "return", flags=flags)
    return built


@pytest.mark.parametrize(
    ("value", "classes", "told"),
    [
        ("p/A ", [with_main("p/A")], ""),
        ("p.A", [Class("p/A", "p/B"), with_main("p/B")], ""),
        ("p.A", [with_main("p/A", "()V", 0)], ""),
        ("p.A", [with_main("p/A", flags=PRIVATE | STATIC)], "no main method"),
        ("p.Gone", [with_main("p/A")], "there is no such class"),
        ("p.A.class", [with_main("p/A")], "leave out '.class'"),
    ],
)
def test_the_main_class(value, classes, told):
    write_jar(Path("a.jar"), entries_of(*classes), manifest=f"Main-Class: {value}")
    done = java("-jar", "a.jar")
    found = findings("a.jar")
    assert (done.returncode != 0, len(found)) == (bool(told), bool(told))
    for finding in found:
        assert (finding.rule, finding.severity) == ("jar/main-class", "warning")
        assert told in finding.message
        assert (finding.jvm_error or "") in done.stderr


@pytest.mark.parametrize(
    ("name", "stray"), [("meta-inf/manifest.mf", b""), ("META-INF/MANIFEST.MF", b"\n")]
)
def test_a_jar_that_only_the_launcher_refuses(name, stray):
    entries = {name: HEAD + b"Main-Class: p.A\n"} | entries_of(with_main("p/A"))
    Path("a.jar").write_bytes(zipped(entries) + stray)
    assert loading("a.jar", "p.A") is None
    assert "Invalid or corrupt jarfile" in java("-jar", "a.jar").stderr
    assert verdicts("a.jar") == [("jar/unlaunchable", "warning", None)]


def test_an_older_release_needs_the_classic_main_method():
    write_jar(Path("a.jar"), entries_of(with_main("p/A", "()V", 0)), manifest="Main-Class: p.A")
    assert ("jar/main-class", "warning", None) in verdicts("a.jar", release=21)


def test_the_main_class_is_not_looked_for_under_boot_inf():
    entries = entries_of(with_main("p/A"), under="BOOT-INF/classes/")
    write_jar(Path("a.jar"), entries, manifest="Main-Class: p.A")
    assert NOT_FOUND in java("-jar", "a.jar").stderr
    assert verdicts("a.jar") == [("jar/main-class", "warning", NOT_FOUND)]


def test_the_start_class_of_a_packaged_application():
    entries = entries_of("p/A", under="BOOT-INF/classes/")
    write_jar(Path("right.jar"), entries, manifest="Start-Class: p.A")
    write_jar(Path("wrong.jar"), entries, manifest="Start-Class: p.B")
    assert verdicts("right.jar") == []
    assert verdicts("wrong.jar") == [("jar/main-class", "warning", NOT_FOUND)]
