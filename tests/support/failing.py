"""A program that fails in many ways, and the traces that real JVMs print for it.

It is compiled against lib-2.jar and run with lib-1.jar, under an agent that breaks one class.
"""

import functools
import os
import re
import subprocess
from pathlib import Path
from typing import NamedTuple

from tests.support.archives import write_jar
from tests.support.java import HOTSPOT_25, JDK, compile_java

JVMS = {"installed": JDK, "25": HOTSPOT_25}

# Each class of the library: as the program was compiled with it, and as it is run with it.
LIBRARY = {
    "Util": (
        """class Util { public static void greet(String s) {} public static int limit;
            public Util(int n) {} public static void open() {} public static int secret;
            public static void once() {} public static int total; }""",
        """class Util { public static void greet(Object s) {} public static long limit;
            public Util() {} private static void open() {} private static int secret;
            public void once() {} public int total; }""",
    ),
    "Gone": ("class Gone { public static void go() {} }", None),
    "Shape": (
        "interface Shape { static Shape unit() { return null; } int size(); }",
        "class Shape { public static Shape unit() { return null; } }",
    ),
    "Task": ("interface Task { void run(); }", "interface Task { void run(); }"),
    "OldTask": (
        "class OldTask implements Task { public void run() {} }",
        "class OldTask implements Task { public void run() {} }",
    ),
    "Base": ("class Base {}", "final class Base {}"),
    "Parent": (
        "class Parent { public void step() {} }",
        "class Parent { public final void step() {} }",
    ),
    "Part": ("class Part {}", "abstract class Part {}"),
    "Hidden": ("class Hidden {}", "/* not public */ class Hidden {}"),
    "Animal": ("class Animal { public void feed() {} }", "class Animal { public void feed() {} }"),
    "Cat": ("class Cat extends Animal {}", "class Cat {}"),
    "Future": ("class Future { public static void go() {} }",) * 2,
    "Cut": ("class Cut { public static void go() {} }",) * 2,
    "Moved": ("class Moved { public static void go() {} }",) * 2,
}

MAIN = """\
package app;
import java.util.*;
import lib.*;
public class Main {
    String name; Main next; int[] counts; static String shared;
    static class Child extends Base {}
    static class Stepper extends Parent { public void step() {} }
    static class Heir extends Gone {}
    static class Pets { static void go() { Animal a = new Cat(); a.feed(); } }
    static class Broken { static int twice(int n) { return n * 2; } }
    static class Woven { static int twice(int n) { return n * 2; } }
    static class Mangled { static void go() {} }
    static class Settings { static int port = Integer.parseInt("eighty"); }
    static String nothing() { return null; }
    static int over(int n) { return 1 / n; }
    static int over(long n) { return (int) (1 / n); }
    static int deep(int n) { return deep(n + 1) + 1; }
    static void use(Object... all) {}

    static void noMethod() { use("a".trim()); Util.greet("you"); }
    static void noMethodReference() { java.util.function.Consumer<String> c = Util::greet; }
    static void noConstructor() { new Util(1); }
    static void noField() { use(System.out, Util.limit); }
    static void noClass() { use("a".trim()); Gone.go(); }
    static void noSuperclass() { new Heir(); }
    static void notFound() throws Exception { Class.forName("lib.Gone"); }
    static void privateMethod() { use(); Util.open(); }
    static void privateField() { use(System.out, Util.secret); }
    static void hiddenClass() { use(new Object(), new Hidden()); }
    static void notStatic() { use(); Util.once(); }
    static void notStaticField() { use(System.out, Util.total); }
    static void notInterface() { use(); Shape.unit(); }
    static void unimplemented() { Task task = new OldTask(); task.run(); }
    static void finalClass() { new Child(); }
    static void finalMethod() { new Stepper(); }
    static void abstractClass() { use(new Object(), new Part()); }
    static void tooNew() { use(); Future.go(); }
    static void truncated() { use(); Cut.go(); }
    static void wrongName() { use(); Moved.go(); }
    static void notAssignable() { Pets.go(); }
    static void broken() { Broken.twice(1); }
    static void woven() { Woven.twice(1); }
    static void mangled() { Mangled.go(); }
    static void initializer() { use(System.out, Settings.port); }
    static void initializerAgain() { use(System.out, Settings.port); }

    static void nullField() { Main m = new Main(); use("a".length(), m.name.length()); }
    static void nullLocal() { String a = "", b = null; use(a.length(), b.length()); }
    static void nullResult() { use(String.valueOf(1).length(), nothing().length()); }
    static void nullChain() { Main m = new Main(); m.next = new Main(); use(m.next.next.next); }
    static void nullStatic() { String a = ""; use(a.length(), shared.length()); }
    static void nullElement() { String[] s = {"", null}; use(s[0].length(), s[1].length()); }
    static void nullArray() { Main m = new Main(); m.name = ""; m.counts[0] = m.name.length(); }
    static void nullInLambda() { Runnable r = () -> use(nothing().trim()); r.run(); }
    static void nullArgument() { use("a".trim(), Objects.requireNonNull(shared)); }
    static void cast() { Object o = 1; use((Integer) o, (String) o); }
    static void index() { int[] a = new int[2]; use(a[1], a[5]); }
    static void divide() { use(over(1), over(0L)); }
    static void negativeSize() { int n = -1; use(new int[2], new long[n]); }
    static void arrayStore() { Object[] a = new String[1]; a[0] = 1; }
    static void overflow() { deep(0); }
    static void wrapped() {
        try { nullField(); } catch (RuntimeException e) {
            IllegalStateException outer = new IllegalStateException("first\\nsecond", e);
            try { cast(); } catch (RuntimeException other) { outer.addSuppressed(other); }
            throw outer;
        }
    }

    public static void main(String[] names) throws Exception {
        for (String name : names) {
            System.out.println("=== " + name);
            try { Main.class.getDeclaredMethod(name).invoke(null); }
            catch (java.lang.reflect.InvocationTargetException e) {
                e.getCause().printStackTrace(System.out);
            }
        }
    }
}
"""

AGENT = """\
import java.lang.instrument.*;
public class Agent implements ClassFileTransformer {
    public static void premain(String options, Instrumentation jvm) {
        jvm.addTransformer(new Agent());
    }
    public byte[] transform(ClassLoader loader, String name, Class<?> old,
            java.security.ProtectionDomain domain, byte[] data) {
        if ("app/Main$Mangled".equals(name)) return java.util.Arrays.copyOf(data, data.length + 1);
        if (!"app/Main$Woven".equals(name)) return null;
        byte iconst_2 = 0x05, imul = 0x68, fmul = 0x6A;
        byte[] changed = data.clone();
        for (int at = 1; at < data.length; at++)
            if (data[at - 1] == iconst_2 && data[at] == imul) changed[at] = fmul;
        return changed;
    }
}
"""

SCENES = re.findall(r"^    static void (\w+)\(\)", MAIN, re.MULTILINE)


class Failing(NamedTuple):
    folder: Path
    """Holds app.jar, lib/lib-1.jar, lib/lib-2.jar and agent.jar."""

    @property
    def classpath(self):
        return os.pathsep.join(str(self.folder / jar) for jar in ("app.jar", "lib/lib-1.jar"))

    def java(self, home, *arguments):
        quick = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xshare:auto"]
        command = [home / "bin" / "java", *quick, "-cp", self.classpath, *arguments]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        return done.stdout + done.stderr

    @functools.cache  # noqa: B019
    def traces(self, home, *options):
        """By the name of the method that fails, what the JVM at `home` prints."""
        agent = f"-javaagent:{self.folder / 'agent.jar'}"
        printed = self.java(home, agent, *options, "app.Main", *SCENES)
        _, *parts = re.split(r"^=== (\w+)\n", printed, flags=re.MULTILINE)
        assert parts[::2] == SCENES, printed
        return dict(zip(parts[::2], parts[1::2], strict=True))


def make_failing(folder):
    new = _entries({"app/Main.java": MAIN, "Agent.java": AGENT, **_library(0)})
    old = _entries(_library(1))
    iconst_2, imul, fmul, ireturn = 0x05, 0x68, 0x6A, 0xAC
    new["app/Main$Broken.class"] = new["app/Main$Broken.class"].replace(
        bytes([iconst_2, imul, ireturn]), bytes([iconst_2, fmul, ireturn])
    )
    old["lib/OldTask.class"] = old["lib/OldTask.class"].replace(b"\0\3run", b"\0\3ran")
    old["lib/Moved.class"] = old["lib/Moved.class"].replace(b"lib/Moved", b"old/Moved")
    old["lib/Cut.class"] = old["lib/Cut.class"][:-9]
    future, java_27 = old["lib/Future.class"], 71
    old["lib/Future.class"] = future[:7] + bytes([java_27]) + future[8:]

    def under(prefix):
        return {name: data for name, data in new.items() if name.startswith(prefix)}

    write_jar(folder / "app.jar", under("app/"))
    write_jar(folder / "lib/lib-1.jar", old)
    write_jar(folder / "lib/lib-2.jar", under("lib/"))
    write_jar(folder / "agent.jar", under("Agent"), manifest="Premain-Class: Agent")
    return Failing(folder)


def _library(version):
    return {
        f"lib/{name}.java": f"package lib; {'' if text.startswith('/*') else 'public '}{text}"
        for name, texts in LIBRARY.items()
        if (text := texts[version])
    }


def _entries(sources):
    classes = compile_java(sources, "-g", "--release", "11")
    paths = sorted(classes.rglob("*.class"))
    return {path.relative_to(classes).as_posix(): path.read_bytes() for path in paths}
