"""A small Maven-like workspace with a library, and ways to read the server's answers."""

import re
import shutil

from lsprotocol import types

from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.jdk import find_jdk
from tests.support.archives import write_jar
from tests.support.java import JDK, compile_java

SOURCES = {
    "lib/Shape.java": "package lib; public interface Shape { double area(); }",
    "lib/Solid.java": "package lib; public interface Solid extends Shape {}",
    "lib/Mark.java": "package lib; public @interface Mark { Thread.State value(); }",
    "lib/Base.java": """package lib;
        public class Base {
            public static int count;
            public double area() { return 0; }
            public void draw() { count++; }
            public void draw(int times) { draw(); }
            public static void 𐐀größe() {}
            void secret() {}
        }""",
    "app/Square.java": """package app;
        public class Square extends lib.Base implements lib.Shape, Comparable<Square> {
            public int compareTo(Square other) { return 0; }
            void secret() {}
        }""",
    "app/Circle.java": """package app;
        public class Circle extends lib.Base implements lib.Solid, Runnable {
            public double area() { return 3; }
            public void draw() { super.draw(); }
            public void run() {}
        }""",
    "app/Main.java": """package app;
        import lib.*;
        @Mark(Thread.State.NEW)
        public class Main {
            java.util.List<Shape> shapes;
            static void paint(Square square, Circle circle) {
                square.draw();
                circle.draw();
                square.draw(Square.count);
                square.draw();
            }
            static Runnable later(Base base) { return () -> base.draw(); }
            static Runnable bound(Base base) { return base::draw; }
            static Solid flat() { return () -> 1; }
            static Shape of(Base base) { return base::area; }
            static void ünï𐐀() { Base.𐐀größe(); }
            static void poke(java.lang.invoke.VarHandle handle) { handle.set(1L); }
        }""",
}
JDK_CLASSES = [
    *(f"java/lang/{name}" for name in ["Object", "String", "Runnable", "Thread", "Comparable"]),
    *(f"java/util/{name}" for name in ["Map", "Map$Entry", "HashMap", "AbstractMap", "List"]),
    "java/lang/Thread$State",
    "java/lang/invoke/VarHandle",
]


def make_workspace(top):
    """`top/workspace`, with app in target/classes and lib in lib/shapes.jar."""
    compiled = compile_java(SOURCES)
    shutil.copytree(compiled / "app", top / "workspace" / "target" / "classes" / "app")
    library = {f"lib/{path.name}": path.read_bytes() for path in sorted(compiled.glob("lib/*"))}
    write_jar(top / "workspace" / "lib" / "shapes.jar", library)
    return top / "workspace"


def make_small_jdk(top):
    """A few of the real JDK's classes, laid out as Java 8: indexing them all takes seconds."""
    real = ClassPath(find_jdk(str(JDK)))
    classes = {f"{name}.class": storage.read(real.find(name)) for name in JDK_CLASSES}
    write_jar(top / "jdk" / "lib" / "rt.jar", classes)
    return top / "jdk"


def class_of(uri):
    return uri.rpartition("/")[2].removesuffix(".class")


async def marked(editor, locations):
    """Each location as its class and its line, with the range marked and the numbers left out."""
    documents, lines = {}, []
    for location in locations or []:
        if location.uri not in documents:
            documents[location.uri] = await editor.peek(location.uri)
        line = documents[location.uri].marked(location.range)
        line = re.sub(r"\d+: | #\d+(, \d+)?(?= )|#\d+:", "", line)
        lines.append(f"{class_of(location.uri)}: {line}")
    return lines


async def symbols(editor, query):
    return await editor.client.workspace_symbol_async(types.WorkspaceSymbolParams(query))
