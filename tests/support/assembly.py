"""Assembly text in tests: to a class that HotSpot has judged, or to its problems."""

import functools

from classfile.assembly.assembler import assemble
from classfile.assembly.disassembler import disassemble
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.targets import classpath_for
from classfile.format.reader import read_class
from tests.support.hotspot import judge, named_bytes
from tests.support.java import HOTSPOT_25, ROOT, compile_java

SAMPLE = ROOT / "tests" / "assembly" / "samples" / "format-1.bytecode"


@functools.cache
def hierarchy(*classpath):
    return Hierarchy(classpath_for([], [str(entry) for entry in classpath], str(HOTSPOT_25)))


def class_of(source):
    """`source` is a builder, bytes or a path."""
    return read_class(named_bytes(source)[1])


def text_of(source, *classpath):
    return disassemble(class_of(source), hierarchy(*classpath)).text


def method(descriptor, *lines, version=61):
    """A class A whose static method m has these lines, the first of which is line 3."""
    return "\n".join(
        [
            ".class public super A",
            f".version {version}",
            f".method public static m:{descriptor}",
            *lines,
        ]
    )


def result_of(text, *classpath, into=None):
    return assemble(text, hierarchy(*classpath), None if into is None else class_of(into))


def assembled(text, *classpath, into=None):
    result = result_of(text, *classpath, into=into)
    assert result.data is not None, result.problems
    return result.data


def accepted(data, *classpath, run=""):
    """The class, once HotSpot has linked it and perhaps run its `static void` method."""
    verdict = judge(data, classpath=classpath, run=run)
    assert verdict.error is None, verdict
    return read_class(data)


def member_bytes(data):
    cf = read_class(data)
    return {m.name: data[m.offset : m.end] for m in cf.fields + cf.methods}


def marked(text, problems):
    """Each problem as its line, the text that it marks, and its message."""
    lines = text.split("\n")
    return [(p.line, lines[p.line][p.start : p.end], p.message) for p in problems]


def shapes():
    """A folder in which Chooser merges a Left and a Right, which both extend Base."""
    source = """
        class Chooser {
            static int choose(boolean first, Left left, Right right) {
                Base chosen = first ? left : right;
                while (chosen.size > 9) chosen.size--;
                return chosen.size;
            }
            static String greet(String name) { return "hello " + name; }
        }
        class Base { int size; }
        class Left extends Base {}
        class Right extends Base {}
    """
    return compile_java(source, "-g", "--release", "17")
