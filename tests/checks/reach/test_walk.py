"""A library calls methods that its own dependency has lost. Which of those calls can happen?"""

import pytest

import classfile
from tests.support.archives import entries_of, write_jar
from tests.support.builder import ABSTRACT, PUBLIC, STATIC, Class, interface
from tests.support.hotspot import judge
from tests.support.java import JDK, compile_java

LIBRARY = """package lib;
import java.util.*;
public class Lib {
    public static void safe() {}
    public static void direct() { Dep.gone(); }
    public static void far() { farther(); }
    static void farther() { direct(); }
    public static void firstUse() { Absent.use(); }
    public static void secondUse() { Absent.use(); }
    public static Runnable lambda() { return () -> Dep.gone(); }
    public static void serve() { for (Shape it : ServiceLoader.load(Shape.class)) it.draw(); }
    public static void draw(Shape shape) { shape.draw(); }
    public static Shape late() { return later(); }
    static Shape later() { return new Broken(); }
    public static void guarded() { try { new Orphan(); } catch (LinkageError error) {} }
    public static void unguarded() { new Orphan(); }

    public interface Shape { void draw(); default void fill() { Dep.gone(); } }
    public static class Sound implements Shape { public void draw() {} }
    public static class Broken implements Shape { public void draw() { Dep.gone(); } }
    public static class Mended extends Broken { public void draw() {} }
    public static class Heir extends Broken {}
    public static class Printed { public String toString() { Dep.gone(); return ""; } }
    public static class Initialised { static { Dep.gone(); } public static int field; }
    public static class Child extends Initialised { public static void call() {} }
    public static class Orphan extends Absent { Orphan() { Dep.gone(); } }
    public static class Listener implements Dep.Events { public void old() {} }
}"""
OLD = "package lib; public class Dep { static void gone() {} interface Events { void old(); } }"
NEW = """package lib;
public class Dep {
    public interface Events { void old(); void added(); }
    public static void fire(Events events) { events.added(); }
}"""
ABSENT = "package lib; class Absent { static void use() {} }"

GONE = "link/no-such-method"
CASES = {
    "Safe": ("Lib.safe();", None),
    "Direct": ("Lib.direct();", (GONE, "Lib.direct()")),
    "Far": ("Lib.far();", (GONE, "Lib.far() Lib.farther() Lib.direct()")),
    "Shortest": ("Lib.far(); Lib.direct();", (GONE, "Lib.direct()")),
    "SecondUse": ("Lib.secondUse();", ("link/missing-class", "Lib.secondUse()")),
    "MadeOnly": ("new Lib.Broken();", None),
    "AnotherIsMade": ("Lib.draw(new Lib.Sound());", None),
    "Overridden": ("Lib.Broken it = new Lib.Mended(); it.draw();", None),
    "Overriding": ("Lib.draw(new Lib.Broken());", (GONE, "Lib.draw(Lib$Shape) Lib$Broken.draw()")),
    "Inherited": ("new Lib.Heir().draw();", (GONE, "Lib$Broken.draw()")),
    "MadeLate": ("Lib.late().draw();", (GONE, "Lib$Broken.draw()")),
    "Default": ("new Lib.Sound().fill();", (GONE, "Lib$Shape.fill()")),
    "DefaultOfLambda": ("Lib.Shape it = () -> {}; it.fill();", (GONE, "Lib$Shape.fill()")),
    "CalledByTheJdk": ("String.valueOf(new Lib.Printed());", (GONE, "Lib$Printed.toString()")),
    "Initialiser": ("Lib.Initialised.field++;", (GONE, "Lib$Initialised.<clinit>()")),
    "Superclass": ("Lib.Child.call();", (GONE, "Lib$Initialised.<clinit>()")),
    "OnlyLoaded": ("Object it = Lib.Initialised.class;", None),
    "Lambda": ("Lib.lambda().run();", (GONE, "Lib.lambda() Lib.lambda$lambda$0()")),
    "Reference": ("Runnable it = Lib::direct; it.run();", (GONE, "Lib.direct()")),
    "Guarded": ("Lib.guarded();", None),
    "Unloadable": ("Lib.unguarded();", ("link/missing-class", "Lib.unguarded()")),
    "LacksUncalled": ("new Lib.Listener().old();", None),
}


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    """The folder of the cases, and the library."""
    cases = "".join(
        f"class {name} {{ static void run() {{ {code} }} }}\n" for name, (code, _) in CASES.items()
    )
    sources = {"Lib.java": LIBRARY, "Dep.java": OLD, "Absent.java": ABSENT}
    built = compile_java({**sources, "Cases.java": f"import lib.Lib;\n{cases}"}, "--release", "17")
    newer = compile_java({"Dep.java": NEW}, "--release", "17")
    entries = {
        f"lib/{path.name}": path.read_bytes()
        for folder in (built, newer)
        for path in (folder / "lib").iterdir()
        if path.stem != "Absent"
    }
    entries["META-INF/services/lib.Lib$Shape"] = b"lib.Lib$Broken\n"
    return built, write_jar(tmp_path_factory.mktemp("reach") / "lib.jar", entries)


def reached(data, *libraries):
    """Each warning or error, with its way after the target's own method."""
    findings = classfile.check(data, classpath=libraries, jdk=JDK, reachable=True)
    return [
        (found, " ".join(step.split(" ")[1].replace("lib.", "") for step in found.way[1:]))
        for found in findings
        if found.severity != "info"
    ]


@pytest.mark.parametrize("name", CASES)
def test_what_is_reported_is_what_hotspot_runs_into(program, name):
    built, library = program
    data = (built / f"{name}.class").read_bytes()
    findings = reached(data, library)
    assert [(found.rule, way) for found, way in findings] == [*filter(None, [CASES[name][1]])]
    error = judge(data, classpath=[library], run="run").error
    assert [found.jvm_error for found, _ in findings] == [*filter(None, [error])]


def running(*code):
    built = Class("App")
    built.method("run", "()V", *code, "return")
    return bytes(built)


def test_a_method_that_a_class_lacks_counts_once_it_is_called(program):
    made = ["new lib/Lib$Listener", "dup", "invokespecial lib/Lib$Listener.<init>:()V"]
    data = running(*made, "invokestatic lib/Dep.fire:(Llib/Dep$Events;)V")
    [(found, way)] = reached(data, program[1])
    assert (found.rule, way) == ("link/unimplemented-method", "Dep.fire(Dep$Events)")
    assert found.jvm_error == judge(data, classpath=[program[1]], run="run").error


def test_the_providers_of_a_service_are_made_where_it_is_loaded(program):
    [(found, way)] = reached(running("invokestatic lib/Lib.serve:()V"), program[1])
    assert (found.rule, way) == (GONE, "Lib.serve() Lib$Broken.draw()")


def test_an_instance_may_come_from_outside(program):
    data = running("aconst_null", "invokevirtual lib/Lib$Broken.draw:()V")
    assert [way for _, way in reached(data, program[1])] == ["Lib$Broken.draw()"]


def test_a_class_is_verified_whole_once_it_is_linked(tmp_path):
    bad = Class("Bad")
    bad.method("good", "()V", "return")
    bad.method("neverCalled", "()I", "fconst_0", "ireturn")
    library = write_jar(tmp_path / "lib.jar", entries_of(bad))
    for use, errors in (("ldc class Bad", []), ("invokestatic Bad.good:()V", ["VerifyError"])):
        assert [found.jvm_error for found, _ in reached(running(use), library)] == errors
        assert judge(running(use), classpath=[library], run="run").error == (errors or [None])[0]


def test_the_jdk_loads_its_own_services_where_their_package_is_used(tmp_path):
    driver = Class("Driver")
    driver.constructor()
    driver.method("<clinit>", "()V", "invokestatic Driver.gone:()V", "return", flags=STATIC)
    entries = {**entries_of(driver), "META-INF/services/java.sql.Driver": b"Driver"}
    library = write_jar(tmp_path / "lib.jar", entries)

    def rules(*code):
        found = classfile.check(running(*code), classpath=[library], reachable=True, ignore="jar")
        return [each.rule for each in found]

    assert rules("invokestatic java/sql/DriverManager.getLoginTimeout:()I") == [GONE]
    assert rules("invokestatic java/lang/System.gc:()V") == []


def test_a_long_way_and_a_deep_hierarchy_exhaust_no_stack(tmp_path):
    classes = [Class(f"C{n}", f"C{n + 1}" if n < 1100 else "java/lang/Object") for n in range(1101)]
    for number, built in enumerate(classes):
        built.method(
            f"m{number}",
            "()V",
            f"invokestatic C{min(number + 1, 1100)}.m{number + 1}:()V",
            "return",
        )
    library = write_jar(tmp_path / "lib.jar", entries_of(*classes))
    [(found, _)] = reached(running("invokestatic C0.m0:()V"), library)
    assert (found.rule, len(found.way)) == (GONE, 1102)


def test_a_target_that_names_only_targets_can_still_lead_out(tmp_path):
    """`Caller` calls on an interface of the application, which a library's class implements."""
    plugin = interface("Plugin")
    plugin.method("go", "()V", flags=PUBLIC | ABSTRACT)
    caller, maker, made = Class("Caller"), Class("Maker"), Class("Made", implements=["Plugin"])
    caller.method("call", "(LPlugin;)V", "aload_0", "invokeinterface Plugin.go:()V", "return")
    maker.method("make", "()V", "new Made", "return")
    made.method("go", "()V", "invokestatic Made.gone:()V", "return", flags=PUBLIC)
    app = write_jar(tmp_path / "app.jar", entries_of(plugin, caller, maker))
    library = write_jar(tmp_path / "lib.jar", entries_of(made))
    [found] = classfile.check(app, classpath=[library], reachable=True)
    assert found.way == ("void Caller.call(Plugin)", "void Made.go()")
