"""Traces that real JVMs print, unless a test says that it takes a wording from elsewhere."""

import os
import re

import pytest

from classfile.builds.model import Dependency, Rival, SourceSet
from classfile.classpath import storage
from classfile.format.reader import read_class
from classfile.listing.javap import Origin, javap_listing
from tests.support.archives import entries_of, write_jar
from tests.support.failing import JVMS, SCENES
from tests.support.java import JDK, compile_java

FROM_1 = "comes from lib/lib-1.jar."
IN_2 = "in lib/lib-2.jar"
CHANGED = "is sound on disk, so something changed it at run time, such as a -javaagent"

# By scene: the one instruction or declaration that comes first, and what else must be said.
EXPECTED = {
    "noMethod": (
        "invokestatic void lib.Util.greet(String)",
        "has no method void greet(java.lang.String); it has void greet(java.lang.Object)",
        f"lib.Util {FROM_1}",
        f"{IN_2} has it, but it is not on the classpath",
        "app.Main comes from app.jar",
    ),
    "noMethodReference": ("invokedynamic Consumer accept() for void lib.Util.greet(String)", IN_2),
    "noConstructor": (
        "invokespecial lib.Util(int)",
        "constructor lib.Util(int); it has lib.Util()",
    ),
    "noField": ("getstatic int lib.Util.limit", "it has long limit", f"{IN_2} has it"),
    "noClass": ("invokestatic void lib.Gone.go()", f"lib.Gone {IN_2} would serve"),
    "noSuperclass": (
        "[link/missing-class]",
        "the superclass of app.Main$Heir",
        "new app.Main$Heir",
    ),
    "notFound": ("Class.forName(String), which asks for it", IN_2),
    "privateMethod": ("void lib.Util.open()", "[link/inaccessible-member]", f"{IN_2} fits"),
    "privateField": ("getstatic int lib.Util.secret", "[link/inaccessible-member]", FROM_1),
    "hiddenClass": ("new lib.Hidden", "[link/inaccessible-class]", f"{IN_2} fits"),
    "notStatic": ("void lib.Util.once()", "[link/static-mismatch]", f"{IN_2} fits"),
    "notStaticField": ("int lib.Util.total", "[link/static-mismatch]", f"{IN_2} fits"),
    "notInterface": ("lib.Shape.unit()", "[link/interface-mismatch]", f"lib.Shape {FROM_1}"),
    "unimplemented": (
        "invokeinterface void lib.Task.run()",
        "[link/unimplemented-method]",
        f"lib.OldTask {IN_2} fits",
    ),
    "finalClass": ("new app.Main$Child", "[link/final-superclass]", f"lib.Base {IN_2} fits"),
    "finalMethod": ("new app.Main$Stepper", "[link/final-method-overridden]", f"Parent {FROM_1}"),
    "abstractClass": ("new lib.Part", "[link/abstract-instantiation]", f"{IN_2} fits"),
    "tooNew": ("", "lib.Future needs Java 27, and was run on", FROM_1, f"{IN_2} is old enough"),
    "truncated": ("[format/truncated]", f"lib.Cut {FROM_1}", "void lib.Cut.go(), which loads"),
    "wrongName": ("", "The file for lib.Moved holds old.Moved", "void lib.Moved.go(), which loads"),
    "notAssignable": ("lib.Animal.feed()", "[verify/bad-operand]", f"Cat {IN_2} would pass"),
    "broken": ("app/Main$Broken.twice(I)I @2: fmul", "[verify/bad-operand]"),
    "woven": ("Woven.twice(I)I @2: imul, as it is on disk", CHANGED, "first at offset 2"),
    "mangled": ("app.Main$Mangled, as it is on disk", CHANGED),
    "initializer": ("Settings.port, which runs the static initializer that fails", "parseInt"),
    "initializerAgain": ("", "is not missing: its static initializer failed earlier"),
    "nullField": ("String.length(), where m.name is null",),
    "nullLocal": ("String.length(), where b is null",),
    "nullResult": ("String.length(), where the result of app.Main.nothing() is null",),
    "nullChain": ("app.Main.next, where m.next.next is null",),
    "nullStatic": ("String.length(), where app.Main.shared is null",),
    "nullElement": ("String.length(), where s[1] is null",),
    "nullArray": ("iastore, where m.counts is null",),
    "nullInLambda": ("String.trim(), where the result of app.Main.nothing() is null",),
    "nullArgument": ("requireNonNull(Object), where app.Main.shared is null",),
    "cast": ("checkcast java.lang.String, where o is of the class Integer",),
    "index": ("iaload, on a[5]",),
    "divide": ("app/Main.over(J)I @2: ldiv, where n is 0",),
    "negativeSize": ("newarray long, where n is negative",),
    "arrayStore": ("aastore, where a was made for another type",),
    "overflow": ("app.Main.deep(int), which recurs", "... this frame 1,023 more times"),
    "wrapped": ("the program makes the exception here", "checkcast", "where m.name is null"),
}


def causes(rows):
    return [row.text for row in rows if row.kind == "cause"]


def told(rows):
    return "\n".join(row.text for row in rows if row.kind != "thrown")


def line_of(row):
    listing = javap_listing(read_class(storage.read(row.location)), Origin("", None))
    return " ".join(listing.lines[row.line].split())


@pytest.mark.parametrize("jvm", JVMS)
@pytest.mark.parametrize("scene", SCENES)
def test_each_failure_leads_to_its_instruction_and_says_why(explain, failing, jvm, scene):
    rows = explain(failing.traces(JVMS[jvm])[scene])
    first, *others = EXPECTED[scene]
    assert causes(rows)[0].endswith(first), told(rows)
    assert [each for each in others if each not in told(rows)] == [], told(rows)
    assert others or len(causes(rows)) == 1
    assert ("changed it at run time" in told(rows)) == (CHANGED in others)
    assert all(row.location for row in rows if row.text.startswith("at app."))


def test_each_frame_leads_to_the_call_of_the_frame_above(explain, failing):
    rows = explain(failing.traces(JDK)["nullInLambda"])
    frames = [line_of(row) for row in rows if row.text.startswith("at app.")]
    assert [line.partition("// ")[2].partition(":")[0] for line in frames] == [
        "Method java/lang/String.trim",
        "InterfaceMethod java/lang/Runnable.run",
        "Method java/lang/reflect/Method.invoke",
    ]


class TestWithLessInTheMessage:
    @pytest.fixture
    def traces(self, failing):
        hidden = ["-XX:+UnlockDiagnosticVMOptions", "-XX:+ShowHiddenFrames"]
        return failing.traces(JDK, "-XX:-ShowCodeDetailsInExceptionMessages", *hidden)

    def test_all_that_can_be_null_is_given_but_not_constants_or_new_arrays(self, explain, traces):
        rows = explain(traces["nullField"])
        assert [cause.rpartition(", ")[2] for cause in causes(rows)] == [
            "if m is null",
            "if m.name is null",
        ]
        assert "2 instructions of line 47 can have thrown it" in told(rows)

    def test_a_local_that_was_just_used_is_not_null(self, explain, traces):
        values = [cause.rpartition(", if ")[2] for cause in causes(explain(traces["nullChain"]))]
        assert values == ["m is null", "m.next is null", "m.next.next is null"]

    def test_a_lambdas_own_frame_leads_to_where_it_is_made(self, explain, traces):
        [row] = [row for row in explain(traces["nullInLambda"]) if "app.Main$$Lambda" in row.text]
        assert "invokedynamic" in line_of(row)


@pytest.mark.parametrize(
    ("scene", "message"),
    [
        # Java 8's, from its linkResolver.cpp.
        ("noMethod", "NoSuchMethodError: lib.Util.greet(Ljava/lang/String;)V"),
        ("noConstructor", "NoSuchMethodError: lib.Util: method <init>(I)V not found"),
        ("noField", "NoSuchFieldError: limit"),
        (
            "privateMethod",
            "IllegalAccessError: tried to access method lib.Util.open()V from class app.Main",
        ),
        (
            "privateField",
            "IllegalAccessError: tried to access field lib.Util.secret from class app.Main",
        ),
        ("notStatic", "IncompatibleClassChangeError: Expected static method lib.Util.once()V"),
        (
            "notInterface",
            "IncompatibleClassChangeError: Found class lib.Shape, but interface was expected",
        ),
        ("unimplemented", "AbstractMethodError: lib.OldTask.run()V"),
        ("hiddenClass", "IllegalAccessError: tried to access class lib.Hidden from class app.Main"),
        ("cast", "ClassCastException: java.lang.Integer cannot be cast to java.lang.String"),
        ("index", "ArrayIndexOutOfBoundsException: 5"),
        # As Java 11 printed them.
        ("finalClass", "VerifyError: Cannot inherit from final class"),
        (
            "finalMethod",
            "VerifyError: class app.Main$Stepper overrides final method lib.Parent.step()V",
        ),
        ("wrongName", "NoClassDefFoundError: old/Moved (wrong name: lib/Moved)"),
        # Java 9 and 10 put the module first.
        (
            "cast",
            "ClassCastException: java.base/java.lang.Integer cannot be cast to "
            "java.base/java.lang.String",
        ),
    ],
)
def test_older_wordings_give_the_same(explain, failing, scene, message):
    trace = failing.traces(JDK)[scene]
    older = f"java.lang.{message}\n{trace.partition(chr(10))[2]}"
    assert told(explain(older)) == told(explain(trace))


BARE = """
import java.util.*;
public class Bare {
    static int pair(String a, long wide, String b) { return a.length() + b.length(); }
    static int either(boolean c, String a, String b) { return (c ? a : b).length() + a.length(); }
    static native void lacking();
    static void run(Runnable scene) {
        try { scene.run(); } catch (Throwable e) { e.printStackTrace(System.out); }
    }
    public static void main(String[] none) {
        run(() -> pair("", 1, null));
        run(() -> either(false, "", null));
        run(() -> ((List<String>) (List) List.of(1)).forEach(s -> {}));
        run(() -> { java.util.function.Consumer<String> f = String::trim; f.accept(null); });
        run(() -> lacking());
    }
}"""


@pytest.mark.parametrize("debug", ["-g:lines", "-g:none"])
def test_classes_without_the_names_of_locals_and_frames_that_are_hidden(explain, failing, debug):
    classes = compile_java(BARE, debug, "--release", "11")
    pair, either, cast, reference, native = causes(
        explain(failing.java(JDK, "-cp", str(classes), "Bare"), (classes,))
    )
    assert pair.endswith("@5: invokevirtual int java.lang.String.length(), where <local3> is null")
    assert either.endswith(
        "@9: invokevirtual int java.lang.String.length(), where the reference is null"
    )
    assert re.search(r"a lambda that java\.\S+\.forEach gives the wrong type$", cast)
    assert reference.endswith("or is a method reference that is given null")
    assert "has this native method" in native


class TestTheLauncher:
    @pytest.mark.parametrize(
        ("main", "said"),
        [
            ("app.Main$Broken", "[verify/bad-operand]"),
            ("lib.Cut", "[format/truncated]"),
            ("lib.Future", "needs Java 27"),
            ("app.Main$Heir", "the superclass of app.Main$Heir"),
            ("lib.Gone", f"{IN_2} would serve"),
        ],
    )
    def test_a_main_class_that_does_not_load(self, explain, failing, main, said):
        assert said in told(explain(failing.java(JDK, main)))

    def test_the_verifier_of_old_versions(self, explain, failing, tmp_path):
        data = storage.read(explain("at app.Main$Broken.twice(Main.java)")[1].location)
        java_5 = data[:7] + bytes([49]) + data[8:]
        jar = write_jar(tmp_path / "old.jar", {"app/Main$Broken.class": java_5})
        trace = failing.java(JDK, "-cp", str(jar), "app.Main$Broken")
        assert "method: twice signature" in trace
        assert causes(explain(trace, (jar,))) == ["app/Main$Broken.twice(I)I @2: fmul"]


class TestOnAnotherClasspath:
    def test_a_later_jar_has_it(self, explain, failing):
        rows = explain(
            failing.traces(JDK)["noMethod"], ("app.jar", "lib/lib-1.jar", "lib/lib-2.jar")
        )
        assert f"{IN_2} has it, but lib-1.jar comes first" in told(rows)

    @pytest.mark.parametrize(
        ("scene", "said"),
        [
            ("noMethod", "lib.Util in lib/lib-1.jar lacks it"),
            ("noClass", "lib.Gone is in lib/lib-2.jar, so the program ran without that"),
            ("notStatic", "lib.Util in lib/lib-1.jar may be the one that ran"),
            ("notAssignable", "lib.Cat in lib/lib-1.jar would fail like this"),
            ("tooNew", "The copy on disk is for Java 11"),
        ],
    )
    def test_the_run_had_another_jar(self, explain, failing, scene, said):
        assert said in told(explain(failing.traces(JDK)[scene], ("app.jar", "lib/lib-2.jar")))

    def test_without_the_caller_the_message_still_tells(self, explain, failing):
        text = told(explain(failing.traces(JDK)["noMethod"], ("lib/lib-1.jar",)))
        assert "it has void greet(java.lang.Object)" in text
        assert "app.Main is not on the classpath" in text

    def test_a_class_that_was_renamed(self, explain, failing, tmp_path):
        jar = write_jar(tmp_path / "shaded.jar", entries_of("shaded/lib/Gone"))
        text = told(explain("java.lang.NoClassDefFoundError: lib/Gone", (jar,)))
        assert re.search(r"shaded\.lib\.Gone, in .*shaded\.jar, may be it renamed", text)

    def test_another_build_is_noticed(self, explain, failing):
        trace = failing.traces(JDK)["cast"].replace("cast(Main.java:56)", "cast(Main.java:99)")
        rows = explain(trace)
        assert (causes(rows), line_of(rows[2])) == ([], "static void cast();")
        assert "has no line 99 in cast: another build of it ran" in told(rows)

    def test_the_jar_that_a_logger_names_is_taken(self, explain):
        frame = "at lib.Util.open(Util.java:2) ~[lib-2.jar:2]"
        [_, row] = explain(frame, ("lib/lib-1.jar", "lib/lib-2.jar"))
        assert row.location.path.endswith("lib-2.jar")


def test_the_dependency_that_brought_each_jar(explain, failing):
    old, new = (str(failing.folder / "lib" / f"lib-{version}.jar") for version in (1, 2))
    rival = Rival("2", ("g:app", "g:modern:5"), new)
    brought = Dependency(old, "g:lib:1", ("g:app", "g:legacy:3"), rivals=(rival,))
    built = SourceSet("g:app", "main", os.fspath(failing.folder), (), (brought,))
    text = told(explain(failing.traces(JDK)["noMethod"], source_set=built))
    assert "from lib/lib-1.jar (g:lib:1, brought by g:app > g:legacy:3)" in text
    assert "lib-2.jar (version 2, brought by g:app > g:modern:5, lost to g:lib:1) has it" in text


@pytest.mark.parametrize("folder", ["g/lib/{0}", "g/lib/{0}/hash{0}"])
def test_other_versions_in_the_caches_of_maven_and_gradle(explain, failing, tmp_path, folder):
    old, new = (tmp_path / folder.format(version) / f"lib-{version}.jar" for version in (1, 2))
    for jar in (old, new):
        jar.parent.mkdir(parents=True)
        jar.write_bytes((failing.folder / "lib" / jar.name).read_bytes())
    assert "lib-2.jar has it" in told(explain(failing.traces(JDK)["noMethod"], ("app.jar", old)))


def test_an_error_that_a_framework_only_quotes(explain):
    trace = (
        "org.spring.BeanException: Failed; nested exception is java.lang.NoSuchMethodError: "
        "lib.Util.greet(Ljava/lang/String;)V\n\tat org.spring.Factory.make(Factory.java:1)"
    )
    assert f"{IN_2} has it" in told(explain(trace))


def test_a_trace_that_repeats_is_told_once(explain, failing):
    trace = failing.traces(JDK)["cast"]
    rows = explain(f"ERROR {trace.splitlines()[0]}\n{trace}INFO retrying\n{trace}")
    assert [row.text[-9:] for row in rows if row.kind == "thrown"] == ["(2 times)"]


def test_text_from_a_log_is_escaped(explain):
    [row] = explain("java.lang.IllegalStateException: a\u202eb\x07")
    assert row.text == r"java.lang.IllegalStateException: a\u202eb\u0007"
