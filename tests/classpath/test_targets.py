import os
import time

import pytest

from classfile.classpath.discovery import Discovery
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import parse_location
from classfile.classpath.targets import TargetClass, classpath_for, expand
from tests.support.archives import entries_of, write_classes, write_jar, zipped
from tests.support.java import HOTSPOT_25, JDK


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_classes(tmp_path / "out", "p/B", "p/A", "p/q/C", "Top")
    nested = {"lib/x.jar": zipped(entries_of("x/X"))}
    write_jar(tmp_path / "app.jar", nested | entries_of("a/Z", "a/Z$In", "b/Y"))


def slashed(text):
    return str(text).replace(os.sep, "/")


def shown(*targets, classpath=None):
    found = expand(targets, classpath_for(targets, classpath, str(JDK)))
    return [
        slashed(item.display if isinstance(item, TargetClass) else item.message) for item in found
    ]


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        ("./out/Top.class", ["./out/Top.class"]),
        ("out/p", ["out/p/A.class", "out/p/B.class", "out/p/q/C.class"]),
        ("out/p/q/", ["out/p/q/C.class"]),
        ("app.jar!/a/Z.class", ["app.jar!/a/Z.class"]),
        ("app.jar!/a", ["app.jar!/a/Z.class", "app.jar!/a/Z$In.class"]),
        ("app.jar!/b/", ["app.jar!/b/Y.class"]),
        ("app.jar!/lib/x.jar", ["app.jar!/lib/x.jar!/x/X.class"]),
        ("app.jar!/lib/x.jar!/", ["app.jar!/lib/x.jar!/x/X.class"]),
        ("app.jar!/lib/x.jar!/x/X.class", ["app.jar!/lib/x.jar!/x/X.class"]),
        ("java.lang.String", ["java.lang.String"]),
        ("java.lang.Class", ["java.lang.Class"]),
        ("java/util/Map$Entry", ["java/util/Map$Entry"]),
        ("app.jar!/a/No.class", ["app.jar!/a/No.class: no such entry"]),
        ("no.jar!/A.class", ["no.jar!/A.class: no such archive"]),
        ("no.jar", ["no.jar: no such file or folder"]),
        ("out/No.class", ["out/No.class: no such file or folder"]),
        ("", ["'': no such file or folder"]),
    ],
)
def test_each_form(target, expected):
    assert shown(target) == expected


def test_an_archive_gives_its_own_classes_and_then_the_nested_ones():
    assert shown("app.jar", "out/Top.class") == [
        *["app.jar!/a/Z.class", "app.jar!/a/Z$In.class", "app.jar!/b/Y.class"],
        *["app.jar!/lib/x.jar!/x/X.class", "out/Top.class"],
    ]


def test_a_nested_class_may_be_named_as_in_source():
    [found] = expand(["a.Z.In"], classpath_for(["a.Z.In"], ["app.jar"], None))
    assert found.location.entries == ("a/Z$In.class",)


def test_with_no_classpath_a_name_is_looked_for_in_the_working_folder(monkeypatch):
    monkeypatch.chdir("out")
    assert shown("p.A") == ["p.A"]


def test_an_unknown_name_says_where_it_was_looked_for(tmp_path):
    assert shown("p.No", classpath=["app.jar:gone"]) == [
        slashed(
            f"p.No: no such file, and no class of that name in the JDK at {JDK}, "
            f"{tmp_path}/app.jar, {tmp_path}/gone; {tmp_path}/gone: no such file or folder"
        )
    ]


@pytest.mark.posix
def test_links_that_loop_give_each_class_once(tmp_path):
    (tmp_path / "out" / "p" / "q" / "up").symlink_to("../..")
    (tmp_path / "out" / "alias").symlink_to("p")
    (tmp_path / "out" / "self").symlink_to("self")
    (tmp_path / "out" / "more").symlink_to(write_classes(tmp_path / "elsewhere", "E"))
    assert shown("out") == [
        *["out/Top.class", "out/p/A.class", "out/p/B.class", "out/p/q/C.class", "out/more/E.class"]
    ]


@pytest.mark.parametrize(
    ("target", "name"),
    [("out/p/q/C.class", "p/A"), ("out/p/q", "Top"), (".", "p/A"), (".", "x/X"),
     ("app.jar!/a/Z.class", "b/Y")],
)  # fmt: skip
def test_targets_bring_their_roots(target, name):
    assert classpath_for([target], None, None).find(name) is not None


def test_a_loose_class_on_the_classpath_sees_the_order_of_the_classpath(tmp_path):
    write_classes(tmp_path / "other", "o/O", "p/B", "b/Y")
    targets = ["other/o/O.class", "out/p/A.class"]
    hierarchy = Hierarchy(classpath_for(targets, ["app.jar", "other", "out"], None))
    seen = hierarchy.around(parse_location(targets[1]), "p/A").classpath
    assert [slashed(os.path.relpath(seen.find(name).path)) for name in ("p/B", "b/Y", "o/O")] == [
        *["other/p/B.class", "app.jar", "other/o/O.class"]
    ]


def test_a_class_whose_path_is_not_its_name_brings_no_root():
    os.rename("out/p/A.class", "out/A.class")
    assert classpath_for(["out/A.class"], None, None).find("Top") is None


@pytest.mark.parametrize("inside", ["", "/lib/modules", "/lib/modules!/java.sql"])
def test_an_image_among_the_targets_is_its_own_jdk(inside):
    assert classpath_for([f"{HOTSPOT_25}{inside}"], None, str(JDK)).jdk.home == str(HOTSPOT_25)


def test_a_module_of_an_image():
    target = f"{HOTSPOT_25}/lib/modules!/java.se"
    assert shown(target) == [slashed(f"{target}/module-info.class")]


def test_discovery_finds_the_output_of_every_build_tool(tmp_path):
    main = ["bin", "gradle/build/classes/java/main", "gradle/build/classes/kotlin/main"]
    main += ["maven/target/classes", "out/production/app", "sbt/target/scala-2.13/classes"]
    tests = ["gradle/build/classes/java/test", "maven/target/test-classes"]
    top = tmp_path / "workspace"
    for folder in [*main, *tests, ".git/x", "node_modules/x"]:
        write_classes(top / folder, "com/a/A", "com/b/B")
    for jar in ["lib/a.jar", "lib/a-sources.jar", "data.zip", "maven/target/w.WAR"]:
        write_jar(top / jar, {})
    (top / "loop").symlink_to(".")
    found = Discovery().scan([str(top)])
    assert [
        slashed(os.path.relpath(root.path, top)) for root in found.class_folders
    ] == main + tests
    assert [archive.name for archive in found.archives] == ["a.jar", "w.WAR"]


def test_a_later_scan_sees_a_build(tmp_path):
    long_ago = time.time() - 60
    for folder, _, _ in os.walk(tmp_path):
        os.utime(folder, (long_ago, long_ago))
    discovery = Discovery()
    assert discovery.scan([str(tmp_path)]) == discovery.scan([str(tmp_path)])
    write_classes(tmp_path / "out" / "p" / "more", "m/M")
    (tmp_path / "app.jar").unlink()
    found = discovery.scan([str(tmp_path)])
    assert ([root.name for root in found.class_folders], found.archives) == (["out", "more"], ())


@pytest.mark.parametrize(
    ("target", "entry"),
    [
        ("String", "java.base/java/lang/String.class"),
        ("Map.Entry", "java.base/java/util/Map$Entry.class"),
        ("SimpleImmutableEntry", "java.base/java/util/AbstractMap$SimpleImmutableEntry.class"),
        ("FileChannelImpl", "java.base/sun/nio/ch/FileChannelImpl.class"),
        ("Y", "b/Y.class"),
    ],
)
def test_a_simple_name_that_only_one_class_has(target, entry):
    [found] = expand([target], classpath_for([target], ["app.jar"], str(HOTSPOT_25)))
    assert (found.display, found.location.entries) == (target, (entry,))


def test_a_simple_name_that_several_classes_have(tmp_path):
    write_classes(tmp_path / "out", "p/List")
    assert shown("List", classpath=["out"]) == [
        "List: several classes have that name: java.awt.List, java.util.List, p.List"
    ]


def test_a_class_that_is_never_loaded_can_be_named(tmp_path):
    write_classes(tmp_path / "out", "javax/xml/parsers/Extra")
    assert shown("javax.xml.parsers.Extra", classpath=["out"]) == ["javax.xml.parsers.Extra"]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("out/p/?.class", ["out/p/A.class", "out/p/B.class"]),
        ("out/p/q/*", ["out/p/q/C.class"]),
        ("out/**/C.class", ["out/p/q/C.class"]),
        ("*.jar!/b", ["app.jar!/b/Y.class"]),
        ("*.war", ["*.war: no class or archive matches"]),
    ],
)
def test_wildcards_that_the_shell_left(tmp_path, pattern, expected):
    (tmp_path / "out" / "p" / "q" / "README").write_text("not a class")
    assert shown(pattern) == expected
