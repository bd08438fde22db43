"""The small Maven project that both editors open."""

import zipfile

from tests.support.java import compile_java

GREETER = """\
package demo;

public class Greeter {
    private final String greeting = String.valueOf("Hello");

    public int greet(String name) {
        System.out.println("😀 see #1");
        Runnable later = () -> {
            System.out.println(greeting);
        };
        return name.length() + lib.Library.answer();
    }

    static class Inner {
        int twice(int number) {
            return number * 2;
        }
    }
}
"""

LIBRARY = "package lib; public class Library { public static int answer() { return 42; } }"

CLASS = "target/classes/demo/Greeter.class"
INNER = "target/classes/demo/Greeter$Inner.class"
SOURCE = "src/main/java/demo/Greeter.java"
JAR = "lib/library.jar"
BROKEN_JAR = "lib/broken.jar"
OLD_CLASS = "old/Greeter.class"
ODD_FOLDER = "a $b #c %41 é"


def _classes(greeter):
    return compile_java({"demo/Greeter.java": greeter, "lib/Library.java": LIBRARY}, "-g")


def greeter_with_another_statement():
    changed = GREETER.replace("return name.length()", "name.notify(); return name.length()")
    return (_classes(changed) / "demo/Greeter.class").read_bytes()


def greeter_with_another_method():
    """Its pool grows too, and in `greet` the offsets move."""
    added = 'void first() { System.err.println("first " + hashCode()); }\n    public int greet'
    changed = GREETER.replace("public int greet", added).replace(
        "Runnable later", "name.notify(); Runnable later"
    )
    return (_classes(changed) / "demo/Greeter.class").read_bytes()


def with_imul_as_fmul(inner):
    """Inner.twice then multiplies its ints as floats, which the verifier refuses."""
    iconst_2, imul, fmul, ireturn = 0x05, 0x68, 0x6A, 0xAC
    sound = bytes([iconst_2, imul, ireturn])
    assert inner.count(sound) == 1
    return inner.replace(sound, bytes([iconst_2, fmul, ireturn]))


def make_project(root):
    classes = _classes(GREETER)
    inner = (classes / "demo/Greeter$Inner.class").read_bytes()
    files = {
        "pom.xml": b"<project/>\n",
        SOURCE: GREETER.encode(),
        CLASS: (classes / "demo/Greeter.class").read_bytes(),
        INNER: inner,
        OLD_CLASS: greeter_with_another_statement(),
        f"{ODD_FOLDER}/Greeter$Inner.class": inner,
    }
    for name, data in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(data)
    (root / "lib").mkdir(exist_ok=True)
    with zipfile.ZipFile(root / JAR, "w") as jar:
        jar.write(classes / "lib/Library.class", "lib/Library.class")
    with zipfile.ZipFile(root / BROKEN_JAR, "w") as jar:
        jar.writestr("demo/Greeter$Inner.class", with_imul_as_fmul(inner))
    return root
