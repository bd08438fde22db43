from pathlib import Path

import pytest

from classfile.checks.jars.open_class import check_open_class
from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.jdk import find_jdk
from classfile.classpath.location import parse_location
from classfile.classpath.syntax import parse_classpath
from classfile.classpath.targets import classpath_for
from classfile.format.reader import read_class
from tests.support.archives import entries_of, write_classes, write_jar, zipped
from tests.support.builder import Class
from tests.support.jar_programs import calling, findings, having, loading, verdicts
from tests.support.java import HOTSPOT_25, compile_java

DUPLICATE = ("jar/duplicate-class", "warning", None)
NO_METHOD = ("link/no-such-method", "warning", "NoSuchMethodError")
NO_CLASS = ("link/missing-class", "warning", "NoClassDefFoundError")
OLD = entries_of(having("m/Lib"), having("m/Other"), "m/Same")
NEW = entries_of(having("m/Lib", "m"), "m/Other", "m/Same", calling("m/User", "m/Lib.m"))


def never_loaded(target, name, classpath=None, **options):
    entries = classpath and classpath.split()
    program = classpath_for([target.partition("!")[0]], entries, str(HOTSPOT_25), **options)
    why = program.never_loaded(parse_location(target), name)
    return why and why.cause


@pytest.mark.parametrize("targets", ["new.jar", "old.jar new.jar", ".", "new.jar!/m/User.class"])
def test_a_class_sees_the_classpath_in_order_wherever_it_lies(targets):
    write_jar(Path("old.jar"), OLD)
    write_jar(Path("new.jar"), NEW)
    assert verdicts(targets, "old.jar new.jar") == [DUPLICATE, NO_METHOD]
    assert verdicts(targets, "new.jar old.jar") == [DUPLICATE]


def test_java_agrees_and_the_pair_is_told_once():
    write_jar(Path("old.jar"), OLD)
    write_jar(Path("new.jar"), NEW)
    assert loading("old.jar new.jar", "m.User") == NO_METHOD[2]
    assert loading("new.jar old.jar", "m.User") is None
    assert findings("new.jar", "old.jar new.jar")[0].message == (
        "old.jar has another version of m.Lib and m.Other, and comes first, so java takes that"
    )


def test_targets_off_the_classpath_come_first_in_their_own_order():
    write_jar(Path("old.jar"), OLD)
    write_classes(Path("build/out"), having("m/Lib", "m"), calling("m/User", "m/Lib.m"))
    assert verdicts("build", "old.jar") == [DUPLICATE]
    assert verdicts("old.jar build", "gone")[1:] == [DUPLICATE, NO_METHOD]


def test_without_a_classpath_each_target_sees_itself_first():
    write_jar(Path("old.jar"), OLD)
    write_jar(Path("new.jar"), NEW)
    assert verdicts("old.jar new.jar") == [("jar/duplicate-class", "info", None)]


def test_a_manifest_gives_a_target_its_place():
    write_jar(Path("lib/a.jar"), NEW)
    write_jar(Path("lib/b.jar"), OLD)
    write_jar(Path("app.jar"), {}, manifest="Class-Path: lib/b.jar lib/a.jar")
    assert loading("app.jar", "m.User") == NO_METHOD[2]
    assert verdicts("lib", "app.jar") == [DUPLICATE, NO_METHOD]


@pytest.mark.posix
def test_a_link_to_a_target_gives_it_its_place():
    write_jar(Path("old.jar"), OLD)
    Path("link.jar").symlink_to(write_jar(Path("new.jar"), NEW))
    assert verdicts("new.jar", "old.jar link.jar") == [DUPLICATE, NO_METHOD]
    assert never_loaded("new.jar!/m/User.class", "m/User", "old.jar link.jar") is None


def test_a_shadowed_class_gives_no_link_warnings():
    write_jar(Path("a.jar"), entries_of("p/A"))
    write_jar(Path("b.jar"), entries_of(calling("p/A", "p/Gone.m")))
    assert never_loaded("b.jar!/p/A.class", "p/A", "a.jar b.jar") == "shadowed"
    assert verdicts("b.jar", "a.jar b.jar") == [DUPLICATE]


@pytest.mark.parametrize(("package", "is_owned"), [("javax/xml/parsers", True), ("javax", False)])
def test_a_package_of_the_jdk_is_not_looked_for_elsewhere(package, is_owned):
    name = f"{package}/Extra"
    write_jar(Path("app.jar"), entries_of(calling("Main", f"{name}.m")))
    write_jar(Path("lib.jar"), entries_of(having(name, "m")))
    assert loading("app.jar lib.jar", "Main") == (NO_CLASS[2] if is_owned else None)
    assert verdicts("app.jar lib.jar", "lib.jar") == [NO_CLASS] * is_owned
    assert never_loaded(f"lib.jar!/{name}.class", name) == ("jdk-package" if is_owned else None)
    assert never_loaded(f"lib.jar!/{name}.class", name, release=8) is None


@pytest.mark.parametrize(
    "inside",
    [
        entries_of(having("p/A", "m"), under="BOOT-INF/classes/"),
        {"WEB-INF/lib/x.jar": zipped(entries_of(having("p/A", "m")))},
        {"lib/x.jar": zipped(entries_of(having("p/A", "m")))},
    ],
)
def test_only_the_application_is_searched_inside(inside):
    main = entries_of(calling("Main", "p/A.m"))
    write_jar(Path("app.jar"), main)
    write_jar(Path("boot.jar"), inside)
    write_jar(Path("whole.jar"), main | inside)
    assert loading("app.jar boot.jar", "Main") == NO_CLASS[2]
    assert (
        verdicts("app.jar", "boot.jar") == verdicts(".", "app.jar boot.jar whole.jar") == [NO_CLASS]
    )
    assert verdicts("whole.jar", "app.jar") == []


def test_the_libraries_of_an_application_have_its_order():
    write_jar(
        Path("a.jar"), {"BOOT-INF/lib/old.jar": zipped(OLD), "BOOT-INF/lib/new.jar": zipped(NEW)}
    )
    assert verdicts("a.jar") == [DUPLICATE, NO_METHOD]


def test_each_version_is_compared_with_what_one_jvm_would_see():
    def classes(body, under=""):
        folder = compile_java(f"public class A {{ {body} }}", "--release", "11")
        return {under + path.name: path.read_bytes() for path in folder.iterdir()}

    base = classes("private static int x; Object o = new Object() { int y = x; };")
    later = classes("", "META-INF/versions/17/")
    future = entries_of(calling("B", "java/lang/String.later"), under="META-INF/versions/99/")
    write_jar(Path("a.jar"), base | later | future, manifest="Multi-Release: true")
    assert verdicts("a.jar", "a.jar") == []
    assert never_loaded("a.jar!/A$1.class", "A$1") == "replaced"
    assert never_loaded("a.jar!/A$1.class", "A$1", release=11) is None
    assert never_loaded("a.jar!/META-INF/versions/99/B.class", "B") == "versioned"


def test_a_nested_class_that_the_later_version_still_uses_is_checked_beside_it():
    entries = entries_of(Class("A"), calling("A$In", "Gone.m"))
    entries |= entries_of(calling("A", "A$In.m"), under="META-INF/versions/11/")
    write_jar(Path("a.jar"), entries, manifest="Multi-Release: true")
    assert never_loaded("a.jar!/A$In.class", "A$In") is None


def opened(target, classpath, folders=()):
    """What an editor adds for a class, in a workspace with these class folders."""
    roots = [parse_location(folder) for folder in folders]
    workspace = ClassPath(find_jdk(str(HOTSPOT_25)), roots, parse_classpath(classpath.split()))
    location = parse_location(target)
    cf = read_class(storage.read(location))
    view = Hierarchy(workspace).for_class(cf, location)
    return [found.message for found in check_open_class(cf, view)]


def test_an_open_class_tells_its_place_in_the_program():
    write_jar(Path("old.jar"), OLD, manifest="Sealed: true")
    write_jar(Path("new.jar"), NEW | entries_of("other/Fine"))
    write_jar(Path("bad.jar"), entries_of("b/B"), manifest="oops")
    assert opened("new.jar!/m/Lib.class", "old.jar new.jar") == [
        "m.Lib is never loaded from here: old.jar comes first, and has it too"
    ]
    assert "old.jar seals the package m" in opened("new.jar!/m/User.class", "old.jar new.jar")[0]
    assert opened("new.jar!/other/Fine.class", "old.jar new.jar") == []
    [message] = opened("bad.jar!/b/B.class", "old.jar")
    assert message.startswith("java cannot read the manifest")


def test_rival_builds_in_a_workspace_do_not_shadow_each_other():
    folders = [str(write_classes(Path(name), "p/A")) for name in ("bin", "target")]
    assert opened("target/p/A.class", "gone", folders) == []
    assert "never loaded" in opened("target/p/A.class", "bin target", folders)[0]


def test_a_long_classpath_gives_the_same_answers_once_it_is_all_open():
    for number in range(12):
        versioned = entries_of(f"v{number // 2}/V", under="META-INF/versions/9/")
        entries = entries_of(f"p{number % 5}/A", f"Top{number // 4}") | versioned
        write_jar(Path(f"lib/{number:02}.jar"), entries, manifest="Multi-Release: true")
    names = ["p3/A", "v4/V", "Top2", "p3/Gone", "java/lang/Long"]
    all_open = classpath_for([], ["lib/*"], str(HOTSPOT_25))
    all_open.roots()
    found = [all_open.find(name) for name in names]
    assert found == [all_open.renewed().find(name) for name in names]
    assert [at and Path(at.path).stem for at in found] == ["03", "08", "08", None, "modules"]
