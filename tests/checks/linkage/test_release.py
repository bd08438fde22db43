"""`--release`, and a class that is newer than the JDK. javac reads the same ct.sym."""

import shutil

import pytest

from classfile.checks.check import check_class
from classfile.checks.linkage import rules
from classfile.classpath.classpath import class_path_of
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.releases import jdk_release, setting_problems
from classfile.classpath.targets import classpath_for
from classfile.format.reader import read_class
from tests.support.archives import entries_of, write_jar
from tests.support.builder import Class
from tests.support.hotspot import judge
from tests.support.java import HOTSPOT_25, JDK, compile_java

OWN = jdk_release(classpath_for([], None, str(JDK)).jdk)


def findings_of(subject, release=None, *, jars=None, jdk=JDK, named=True, ignore=()):
    classpath = classpath_for([], jars and list(map(str, jars)), str(jdk), release=release)
    if not named:
        classpath = class_path_of(classpath.setting._replace(jdk_named=False))
    cf = read_class(bytes(subject))
    return check_class(cf, Hierarchy(classpath).for_class(cf), ignore)


def using(*code, extends="java/lang/Object", version=52):
    a = Class("A", extends, version=version)
    a.method("run", "()V", *code, "return")
    return a


FLIP = ("aconst_null", "invokevirtual java/nio/ByteBuffer.flip:()Ljava/nio/ByteBuffer;")
BLANK = ("aconst_null", "invokevirtual java/lang/String.isBlank:()Z")
DESTROY = ("aconst_null", "invokevirtual java/lang/Thread.destroy:()V")
HEX = ("invokestatic java/util/HexFormat.of:()Ljava/util/HexFormat;",)
FIELD = ("getstatic java/math/BigInteger.TWO:Ljava/math/BigInteger;",)
JAXB = ("ldc class javax/xml/bind/JAXB",)


@pytest.mark.parametrize(
    ("code", "lacks", "has", "error", "history"),
    [
        (FLIP, 8, 9, "NoSuchMethodError", "came with Java 9"),
        (BLANK, 10, 11, "NoSuchMethodError", "came with Java 11"),
        (FIELD, 8, 9, "NoSuchFieldError", "came with Java 9"),
        (HEX, 16, 17, "NoClassDefFoundError", "came with Java 17"),
        (["new java/net/http/HttpTimeoutException"], 8, 11, "NoClassDefFoundError", "Java 11"),
        (DESTROY, 11, 10, "NoSuchMethodError", "was removed in Java 11"),
        (JAXB, 11, 8, "NoClassDefFoundError", "was removed in Java 11"),
        (JAXB, OWN, 8, "NoClassDefFoundError", "was removed in Java 11"),
    ],
)
def test_api_is_told_with_the_release_that_brought_or_took_it(code, lacks, has, error, history):
    [found] = findings_of(using(*code), lacks)
    assert (found.severity, found.jvm_error) == ("warning", error)
    assert found.message.endswith(history)
    assert findings_of(using(*code), has) == []


def test_removed_api_is_explained_without_a_release_too():
    [found] = findings_of(using(*JAXB))
    assert (found.rule, found.severity) == (rules.MISSING_CLASS.id, "info")
    assert found.message.endswith("in the JDK it was removed in Java 11")


def test_newer_api_that_is_inherited_or_extended():
    call = "invokevirtual A.readAllBytes:()[B"
    a = using("aconst_null", call, extends="java/io/ByteArrayInputStream")
    [found] = findings_of(a, 8)
    assert found.message.endswith("came with Java 9")
    [found] = findings_of(
        Class("A", implements=["java/util/random/RandomGenerator"], version=52), 8
    )
    assert (found.rule, found.severity) == (rules.NOT_IN_RELEASE.id, "warning")


def test_javac_and_we_agree_on_what_a_release_has():
    source = """class A { static Object run(java.nio.ByteBuffer b, StringBuilder s) {
        java.util.function.Supplier<Object> f = b::flip;
        return s.append(f.get()).substring(s.length()) + java.util.Arrays.asList(b.clear());
    } }"""
    for_8, for_11 = (
        (compile_java(source, "--release", release) / "A.class").read_bytes()
        for release in ("8", "11")
    )
    assert findings_of(for_8, 8) == findings_of(for_11, 11) == []
    assert {found.jvm_error for found in findings_of(for_11, 8)} == {
        "UnsupportedClassVersionError",
        "NoSuchMethodError",
        "NoClassDefFoundError",  # StringConcatFactory
    }


@pytest.mark.parametrize("release", [8, 11])
@pytest.mark.parametrize(
    "name",
    [
        "sun/misc/Unsafe",
        "sun/misc/BASE64Encoder",
        "sun/nio/ch/DirectBuffer",
        "com/sun/nio/file/ExtendedOpenOption",
        "com/sun/org/apache/xerces/internal/impl/Constants",
        "com/sun/tools/javac/tree/JCTree",
        "com/sun/image/codec/jpeg/JPEGCodec",
        "java/awt/peer/ComponentPeer",
        "javax/smartcardio/Card",
        "org/w3c/dom/html/HTMLElement",
    ],
)
def test_what_the_symbol_file_cannot_know_is_not_claimed(name, release, tmp_path):
    if (name, release) != ("sun/misc/BASE64Encoder", 11):
        assert findings_of(using(f"ldc class {name}"), release, jars=[tmp_path]) == []
    else:  # From Java 9 on, the file has all of that package.
        assert findings_of(using(f"ldc class {name}"), release, jars=[tmp_path]) != []


def test_a_library_is_still_missed(tmp_path):
    for name in ("com/sun/jna/Native", "javax/inject/Inject", "java/util/Never"):
        [found] = findings_of(using(f"ldc class {name}"), 8, jars=[tmp_path])
        assert (found.rule, found.missing) == (rules.MISSING_CLASS.id, name)


def test_internals_are_closed_from_16_on():
    a = using("ldc class sun/nio/ch/DirectBuffer")
    assert findings_of(a, 15) == []
    assert [found.rule for found in findings_of(a, 16)] == [rules.UNEXPORTED_CLASS.id]


def test_a_jar_may_supply_what_the_release_lacks(tmp_path):
    names = ["org/w3c/dom/ElementTraversal", "org/w3c/dom/Extra", "javax/xml/bind/JAXB"]
    jar = write_jar(tmp_path / "apis.jar", entries_of(*[Class(n, version=49) for n in names]))
    a = using(*[f"ldc class {name}" for name in names])
    assert findings_of(a, 8, jars=[jar]) == []
    assert [found.missing for found in findings_of(a, 11, jars=[jar])] == ["org/w3c/dom/Extra"]


@pytest.mark.parametrize("use", ["call", "extend", "inherit", "verify"])
def test_a_dependency_that_is_too_new(tmp_path, use):
    new = Class("New", "java/lang/Error", version=70)
    new.method("m", "()V", "return")
    others = [new, Class("Heir", "New", version=52), Class("Unused", version=70)]
    jar = write_jar(tmp_path / "lib.jar", entries_of(*others))
    a = {
        "call": using("invokestatic New.m:()V", "invokestatic New.m:()V"),
        "extend": using(extends="New"),
        "inherit": using("ldc class Heir"),
        "verify": using(),
    }[use]
    if use == "verify":
        a.method("m", "(LNew;)V", "aload_0", "athrow")
    for options, rule, severity in [
        ({"release": 25}, rules.TOO_NEW_DEPENDENCY, "error"),
        ({}, rules.TOO_NEW_DEPENDENCY, "warning"),
        ({"named": False}, rules.NEWER_THAN_JDK, "info"),
    ]:
        [found] = findings_of(a, jars=[jar], jdk=HOTSPOT_25, **options)
        assert (found.rule, found.severity) == (rule.id, severity)
        assert found.message.startswith("New (in lib.jar)")
    assert found.jvm_error == judge(a, *others, run="run").error
    assert findings_of(using(), 25, jars=[jar], jdk=HOTSPOT_25) == []


def test_a_class_that_is_too_new():
    assert findings_of(using(version=55), 11) == []
    [found] = findings_of(using(version=56), 11)
    assert (found.rule, found.severity, found.offset) == (rules.TOO_NEW_CLASS.id, "error", 6)
    assert "needs Java 12; Java 11 loads only up to 55" in found.message


def test_previews_run_on_their_own_release_alone():
    a = Class(version=60, minor=0xFFFF)
    assert [found.severity for found in findings_of(a, 16)] == ["info"]
    assert [found.severity for found in findings_of(a, 17)] == ["info", "error"]


def test_what_a_newer_class_misses_in_a_jdk_merely_found_is_not_claimed():
    a = using("invokestatic java/lang/Thread.soon:()V", "new java/lang/Soon", version=OWN + 45)
    [note] = findings_of(a, named=False)
    assert (note.severity, note.jvm_error) == ("info", "UnsupportedClassVersionError")
    assert "NoSuchMethodError" in [found.jvm_error for found in findings_of(a)]


@pytest.mark.parametrize(
    ("extends", "claimed"), [("java/lang/RuntimeException", True), ("java/util/ArrayList", False)]
)
def test_a_newer_class_still_misses_what_no_jdk_would_supply(extends, claimed):
    a = using("aconst_null", "invokevirtual A.soon:()V", extends=extends, version=OWN + 45)
    errors = [found.jvm_error for found in findings_of(a, named=False)]
    assert ("NoSuchMethodError" in errors) == claimed


@pytest.mark.parametrize(
    ("jdk", "release", "why"),
    [
        (JDK, OWN + 1, f"is Java {OWN}"),
        (JDK, 5, "goes back only"),
        (HOTSPOT_25, 11, "no lib/ct.sym"),
    ],
)
def test_a_release_that_the_jdk_cannot_describe(jdk, release, why):
    [problem] = setting_problems(classpath_for([], None, str(jdk), release=release))
    assert problem.startswith(f"the API of Java {release} cannot be checked")
    assert why in problem
    a = using("invokestatic java/lang/Thread.soon:()V", "new java/lang/Soon", version=49)
    assert findings_of(a, release, jdk=jdk) == []
    a.version = release + 45
    assert rules.TOO_NEW_CLASS.id in [found.rule for found in findings_of(a, release, jdk=jdk)]


def test_the_jdks_own_release_needs_no_symbol_file():
    assert setting_problems(classpath_for([], None, str(HOTSPOT_25), release=25)) == []
    assert setting_problems(classpath_for([], None, str(JDK), release=8)) == []


def test_a_damaged_symbol_file_is_as_none(tmp_path):
    (tmp_path / "lib").mkdir()
    shutil.copy(HOTSPOT_25 / "lib" / "modules", tmp_path / "lib")
    (tmp_path / "lib" / "ct.sym").write_bytes(b"PK\3\4")
    [problem] = setting_problems(classpath_for([], None, str(tmp_path), release=8))
    assert "no lib/ct.sym" in problem
