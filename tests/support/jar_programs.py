"""Small programs of jars in the working folder: what `java` ends with, and what we find."""

import os
import subprocess

from classfile.checks.check import check_class
from classfile.checks.jars.check import check_jars
from classfile.classpath import storage
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.targets import classpath_for, expand, target_locations
from classfile.format.reader import read_class
from tests.support.builder import Class
from tests.support.java import HOTSPOT_25, compile_java

_PROBE = """
import java.util.ServiceLoader;

public class Probe {
    public static void main(String[] names) {
        try {
            for (String name : names) {
                Class<?> loaded = Class.forName(name.replace("service:", ""));
                if (name.startsWith("service:")) ServiceLoader.load(loaded).forEach(p -> {});
            }
        } catch (Throwable error) {
            System.out.print(error.getClass().getSimpleName());
        }
    }
}"""


def java(*arguments, home=HOTSPOT_25):
    quick = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xshare:auto"]
    command = [str(home / "bin" / "java"), *quick, *map(str, arguments)]
    return subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, errors="replace", check=False
    )


def loading(classpath, *names):
    """The error on loading these classes, or the providers of a `service:a.B`; None if it works."""
    path = os.pathsep.join([*classpath.split(), str(compile_java(_PROBE, "--release", "17"))])
    done = java("-cp", path, "Probe", *names)
    assert done.returncode == 0, done.stderr
    return done.stdout or None


def findings(targets, classpath=None, **options):
    """All findings, those about jars first. Both arguments are words with spaces between."""
    entries = None if classpath is None else classpath.split()
    program = classpath_for(targets.split(), entries, str(HOTSPOT_25), **options)
    found = [item.finding for item in check_jars(program, target_locations(targets.split()))]
    hierarchy = Hierarchy(program)
    for target in expand(targets.split(), program):
        cf = read_class(storage.read(target.location))
        found += check_class(cf, hierarchy.for_class(cf, target.location))
    return found


def verdicts(targets, classpath=None, **options):
    found = findings(targets, classpath, **options)
    return [(finding.rule, finding.severity, finding.jvm_error) for finding in found]


def having(name, *methods):
    """A class with a constructor, and with static methods that do nothing."""
    built = Class(name)
    built.constructor()
    for method in methods:
        built.method(method, "()V", "return")
    return built


def calling(name, method):
    """A class whose initialiser calls a static method such as `a/B.m`."""
    built = Class(name)
    built.method("<clinit>", "()V", f"invokestatic {method}:()V", "return")
    return built
