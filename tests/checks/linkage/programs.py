"""Small programs in the working folder, with and without modules."""

import re
from pathlib import Path

from tests.checks.format.test_module_info import JAVA_BASE, module
from tests.support.archives import entries_of, write_jar
from tests.support.builder import Class


def main(*used, extends="java/lang/Object"):
    a = Class("app/Main", extends)
    a.method("main", "([Ljava/lang/String;)V", *[f"ldc class {name}" for name in used], "return")
    return a


def modular(name, *classes, requires=(), file=None, **declared):
    rows = [JAVA_BASE, *[(row, 0) if isinstance(row, str) else row for row in requires]]
    descriptor = module(name, requires=rows, **declared)
    write_jar(Path(file or f"{name}.jar"), entries_of(descriptor, *classes))


def plain(file, *classes, **options):
    write_jar(Path(file), entries_of(*classes), **options)


def error_of(done):
    """The first error that the launcher names."""
    named = re.findall(r"java\.[a-z.]+(\w+(?:Error|Exception))", done.stdout + done.stderr)
    assert bool(named) == bool(done.returncode), done
    return named[0] if named else None
