"""A class that cannot be found is told once, is never an error, and leaves the rest undecided."""

import pytest

from classfile.checks.check import check_class
from classfile.checks.linkage import rules
from classfile.classpath.classpath import ClassPath
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.jdk import jdk_at
from classfile.classpath.location import Location
from classfile.format.reader import read_class
from tests.support.archives import entries_of, write_classes, write_jar
from tests.support.assembler import OPCODES
from tests.support.builder import ABSTRACT, FINAL, PRIVATE, PUBLIC, STATIC, Class, interface
from tests.support.hotspot import judge
from tests.support.java import HOTSPOT_25

JDK = jdk_at(str(HOTSPOT_25))


def findings_of(built, *, targets=(), classpath=None, jdk=JDK, ignore=()):
    roots = [Location(str(path)) for path in targets]
    entries = None if classpath is None else [Location(str(path)) for path in classpath]
    cf = read_class(bytes(built))
    return check_class(cf, Hierarchy(ClassPath(jdk, roots, entries)).for_class(cf), ignore)


def running(*code, extends="java/lang/Object", implements=()):
    a = Class("A", extends, implements)
    a.method("run", "()V", *code, "return")
    return a


@pytest.mark.parametrize(
    ("classpath", "severity", "message"),
    [
        (None, "info", "class p.Gone was not found, and no classpath was given"),
        ([], "warning", "class p.Gone is not on the classpath"),
    ],
)
def test_a_missing_class_is_told_once_at_its_first_use(classpath, severity, message):
    a = running("getstatic p/Gone.x:I", "new p/Gone", "ldc class [Lp/Gone;")
    a.method("other", "()V", "invokestatic p/Gone.m:()V", "return")
    [found] = findings_of(a, classpath=classpath)
    assert (found.rule, found.severity, found.message) == (
        rules.MISSING_CLASS.id,
        severity,
        message,
    )
    assert bytes(a)[found.offset] == OPCODES["getstatic"]
    assert found.jvm_error == judge(a, run="run").error == "NoClassDefFoundError"


def test_a_class_that_the_jvm_never_loads_is_not_missed():
    a = running("aconst_null", "putstatic A.x:LGone;")
    a.field("x", "LGone;", STATIC)
    a.method("m", "(LGone;)V", "return").attribute("Exceptions", [a.cls("GoneToo")])
    a.methodref("Unused", "m", "()V")
    assert findings_of(a) == []
    assert judge(a, run="run").error is None


def test_what_the_verifier_leaves_open_is_a_note_of_the_same_finding():
    a = running("new Gone", "dup", "invokespecial Gone.<init>:()V", "athrow", ".same")
    [found] = findings_of(a)
    assert (found.rule, found.severity) == (rules.MISSING_CLASS.id, "info")
    [note] = found.related
    assert bytes(a)[note.offset] == OPCODES["athrow"]
    assert "undecided" in note.message


def test_nothing_is_claimed_of_members_behind_a_missing_supertype(tmp_path):
    i = interface("I")
    i.method("todo", "()V", flags=PUBLIC | ABSTRACT)
    a = running("invokestatic A.m:()V", "getstatic A.x:I", extends="Gone", implements=["I"])
    [found] = findings_of(a, targets=[write_classes(tmp_path, i)])
    assert (
        found.message
        == "class Gone, the superclass of A, was not found, and no classpath was given"
    )


@pytest.mark.parametrize("place", ["targets", "classpath"])
def test_a_missing_supertype_of_a_class_that_is_used(tmp_path, place):
    b = Class("B", implements=["Gone"])
    a = running("invokestatic B.m:()V")
    [found] = findings_of(a, **{place: [write_classes(tmp_path, b)]})
    assert found.message.startswith("class Gone, a supertype of B, ")
    assert found.jvm_error == judge(a, b, run="run").error


def test_a_refused_class_is_told_by_its_users_only_if_it_is_not_checked_itself(tmp_path):
    others = [Class("B", "C"), Class("C", flags=PUBLIC | FINAL)]
    jar = write_jar(tmp_path / "lib.jar", entries_of(*others))
    a = running("ldc class B", "new B")
    assert findings_of(a, targets=[jar]) == []
    [found] = findings_of(a, classpath=[jar])
    assert (found.rule, found.severity) == (rules.REFUSED_CLASS.id, "warning")
    assert found.message == (
        "B (in lib.jar) cannot be loaded: B extends C (in lib.jar), which is final"
    )
    assert found.jvm_error == judge(a, *others, run="run").error


def test_a_missing_nest_host_leaves_private_access_open(tmp_path):
    a, b = running("invokestatic B.m:()V"), Class("B")
    b.method("m", "()V", "return", flags=PRIVATE | STATIC)
    for member in (a, b):
        member.attribute("NestHost", member.cls("Host"))
    [found] = findings_of(a, targets=[write_classes(tmp_path, b)])
    assert (found.severity, found.missing) == ("info", "Host")


@pytest.mark.parametrize("data", [b"", bytes(Class("Other"))])
def test_a_file_that_does_not_hold_the_class(tmp_path, data):
    (tmp_path / "B.class").write_bytes(data)
    [found] = findings_of(running("new B"), classpath=[tmp_path])
    assert found.message == (
        f"class B cannot be loaded: {tmp_path / 'B.class'} is damaged, or holds another class"
    )
    assert found.jvm_error == judge(running("new B"), classpath=[tmp_path], run="run").error


def test_without_a_jdk_that_is_said_once():
    a = running("new java/lang/String", "new javax/swing/JFrame", "new Gone")
    no_jdk, gone = findings_of(a, jdk=None)
    assert no_jdk.message.startswith("no JDK was found")
    assert (no_jdk.severity, gone.missing) == ("info", "Gone")


def test_rules_are_ignored_by_id_and_by_group():
    a = running("new Gone", "invokestatic A.gone:()V")
    a.method("bad", "()V", "pop", "return")
    missing, no_method, bad = findings_of(a)
    assert findings_of(a, ignore=["link/missing-class"]) == [no_method, bad]
    assert findings_of(a, ignore=["link"]) == [bad]
    assert findings_of(a, ignore=["verify", "link/no-such-method"]) == [missing]


def test_a_name_from_the_class_cannot_break_the_message():
    [found] = findings_of(running("new E\x1bc\u202e\ud800"))
    assert found.message.startswith(r"class E\u001bc\u202e\ud800 was not found")
