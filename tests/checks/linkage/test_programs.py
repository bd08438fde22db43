"""Linkage among several jars, and what follows from what."""

from pathlib import Path

import pytest

from classfile.checks.check import check_class
from classfile.checks.linkage import rules
from classfile.classpath import storage
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.classpath.targets import classpath_for
from classfile.format.reader import read_class
from tests.checks.linkage.programs import error_of, main, modular, plain
from tests.checks.linkage.test_missing_classes import findings_of, running
from tests.support.archives import write_classes
from tests.support.builder import ABSTRACT, PRIVATE, PUBLIC, STATIC, Class, interface
from tests.support.hotspot import judge
from tests.support.jar_programs import calling, findings, having, java, loading
from tests.support.java import HOTSPOT_25


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def linkage(targets, classpath=None):
    return [found for found in findings(targets, classpath) if not found.rule.startswith("jar/")]


@pytest.mark.parametrize("named", ["m/Base", "m/Heir"])
def test_the_copy_that_has_a_missing_member_is_named(named):
    plain("old.jar", having("m/Base"), Class("m/Heir", "m/Base"))
    plain("other.jar", having("m/Base", "other"))
    plain("new.jar", having("m/Base", "describe"))
    plain("app.jar", calling("app/Main", f"{named}.describe"))
    [found] = linkage("app.jar", "old.jar other.jar new.jar")
    assert "in new.jar has the one that is wanted" in found.message
    assert found.jvm_error == loading("app.jar old.jar other.jar new.jar", "app.Main")
    assert linkage("app.jar", "new.jar old.jar") == []


def test_a_shadowed_class_is_not_held_to_the_other_versions_neighbours():
    user = calling("m/User", "m/Base.gone")
    user.method("up", "(Lm/Heir;)Lm/Base;", "aload_0", "areturn")
    plain("old.jar", user, having("m/Base", "gone"), Class("m/Heir", "m/Base"))
    plain("new.jar", having("m/User"), having("m/Base"), Class("m/Heir"))
    assert linkage("old.jar", "new.jar old.jar") == []
    user.method("bad", "()V", "pop", "return")
    plain("old.jar", user)
    assert [found.rule for found in linkage("old.jar", "new.jar old.jar")] == [
        "verify/stack-underflow"
    ]


def test_a_missing_class_that_is_there_but_never_loaded():
    plain("lib.jar", having("org/w3c/dom/Extra", "m"))
    plain("app.jar", calling("app/Main", "org/w3c/dom/Extra.m"))
    [found] = linkage("app.jar", "lib.jar")
    assert found.message.endswith("its package belongs to the JDK's module java.xml")
    assert found.jvm_error == loading("app.jar lib.jar", "app.Main")


@pytest.mark.parametrize("lacking", ["above the target", "beside the value"])
def test_the_verifier_needs_the_supertypes_of_what_it_loads(lacking):
    base = interface("Base", ["Gone"]) if lacking == "above the target" else Class("Base")
    heir = Class("Heir") if lacking == "above the target" else Class("Heir", "Base", ["Gone"])
    a = Class("A")
    a.method("never", "(LHeir;)LBase;", "aload_0", "areturn")
    [found] = findings_of(a, classpath=[write_classes(Path.cwd(), base, heir)])
    assert (found.severity, found.missing) == ("warning", "Gone")
    assert "the whole class fails to link" in found.message
    assert judge(a, base, heir)[::2] == (found.jvm_error, "link")
    assert findings_of(a, classpath=[Path.cwd()], ignore=["link/missing-class"]) == []


def test_what_only_follows_from_an_ignored_finding_goes_with_it():
    internal = Class("Mine", implements=["sun/nio/ch/DirectBuffer"], flags=PUBLIC | ABSTRACT)
    a = running("ldc class Other", extends="Mine")
    b = running("ldc class Mine")
    b.method("up", "(LMine;)Ljava/lang/Number;", "aload_0", "areturn")
    where = [write_classes(Path.cwd(), internal, Class("Other", "Mine"))]
    for user in (a, b):
        assert len(findings_of(user, classpath=where)) == 2
        assert findings_of(user, classpath=where, ignore=["link/unexported-supertype"]) == []
        assert len(findings_of(user, classpath=where, ignore=["link/final-superclass"])) == 2


@pytest.mark.parametrize(("flags", "stops"), [(PUBLIC | STATIC, True), (PRIVATE | STATIC, False)])
@pytest.mark.parametrize("place", ["parameter", "throws"])
def test_a_class_that_only_a_declaration_names(place, flags, stops):
    a = main()
    method = a.method(
        "set", "([Lopt/Gone;)V" if place == "parameter" else "()V", "return", flags=flags
    )
    if place == "throws":
        method.attribute("Exceptions", [a.cls("opt/Gone")])
    plain("app.jar", a)
    [found] = linkage("app.jar", "app.jar")
    expected = (rules.MISSING_CLASS, "warning") if stops else (rules.MISSING_IN_DESCRIPTOR, "info")
    assert (found.rule, found.severity) == (expected[0].id, expected[1])
    assert error_of(java("-cp", "app.jar", "app.Main")) == (found.jvm_error if stops else None)
    assert [found.severity for found in linkage("app.jar")] == ["info"][:stops]


def view_after_a_check(classpath=None, **options):
    program = classpath_for(["app.jar"], classpath, str(HOTSPOT_25), **options)
    location = Location(str(Path("app.jar").absolute()), ("app/Main.class",))
    cf = read_class(storage.read(location))
    view = Hierarchy(program).for_class(cf, location)
    check_class(cf, view)
    assert view.is_current()
    return view


def test_a_verdict_is_outdated_by_a_far_supertype():
    plain("far.jar", Class("Top"))
    plain("near.jar", Class("Near", "Top"))
    plain("app.jar", main(extends="Near"))
    view = view_after_a_check(["near.jar", "far.jar"])
    assert "Top" in view.record(10)
    assert view.record(1) is None
    plain("far.jar", interface("Top"), "Padding")
    assert not view.is_current()


def test_a_verdict_is_outdated_by_a_descriptor():
    modular("app", main(), requires=["core"])
    modular("core")
    view = view_after_a_check(module_path=["core.jar"])
    modular("core", requires=["java.sql"])
    assert not view.is_current()


def test_a_verdict_is_outdated_by_a_class_that_comes_to_shadow_it():
    plain("first.jar", "Other")
    plain("app.jar", main())
    view = view_after_a_check(["first.jar", "app.jar"])
    plain("first.jar", main(), "Other")
    assert not view.is_current()


def test_a_verdict_is_outdated_by_another_copy_and_not_before():
    plain("old.jar", having("m/Base"))
    plain("new.jar", "Other")
    plain("app.jar", calling("app/Main", "m/Base.gone"))
    view = view_after_a_check(["old.jar", "new.jar"], release=25)
    assert view.record(100) is None
    plain("new.jar", having("m/Base", "gone"))
    assert not view.is_current()


def test_the_verifier_tells_of_a_missing_supertype_beside_one_that_misfits():
    others = [Class("Heir", "java/lang/String", ["Gone"]), Class("Base")]
    a = Class("A")
    a.method("never", "(LHeir;)LBase;", "aload_0", "areturn")
    found = findings_of(a, classpath=[write_classes(Path.cwd(), *others)])
    assert {one.jvm_error for one in found} == {
        judge(a, *others).error,
        "IncompatibleClassChangeError",
    }
    assert len(found) == 2
