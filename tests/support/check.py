"""The one helper of the rule tests: our findings on a class, held to HotSpot's verdict."""

import functools
import tempfile
from pathlib import Path

from classfile.checks.check import check_class
from classfile.classpath.classpath import ClassPath
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.jdk import find_jdk
from classfile.classpath.location import Location
from classfile.format.reader import read_class
from tests.support.hotspot import judge, named_bytes
from tests.support.java import HOTSPOT_25
from tools.oracle.hotspot import without_version_note


def check(subject, *rules, others=(), classpath=(), run=""):
    """Assert that `subject` breaks exactly `rules`, in file order, and give the findings.

    HotSpot must refuse the class just if one of them is an error, and with that one's `jvm_error`.
    With `run`, calling that `static void` method must raise the `jvm_error` of a lesser finding,
    or nothing if none has one. `others` are builders, bytes or paths; `classpath` has paths.
    """
    findings = findings_of(subject, others, classpath)
    assert [found.rule for found in findings] == [getattr(r, "id", r) for r in rules], findings
    name, data = named_bytes(subject)
    assert all(0 <= found.offset <= len(data) for found in findings), findings
    verdict = judge(without_version_note(data), *others, classpath=classpath, run=run, name=name)
    errors = {found.jvm_error for found in findings if found.severity == "error"}
    if errors:
        assert verdict.error in errors and verdict.stage != "run", (verdict, findings)
    elif verdict.error == "NoClassDefFoundError" and verdict.stage != "run":
        # The classpath may be incomplete, so a missing class is never our error.
        assert any(found.missing for found in findings), (verdict, findings)
    elif run:
        raised = {found.jvm_error for found in findings} - {None} or {None}
        assert verdict.error in raised and verdict.stage in ("", "run"), (verdict, findings)
    else:
        assert verdict.error is None, (verdict, findings)
    return findings


def findings_of(subject, others=(), classpath=()):
    """All findings, with the JDK that HotSpot itself has."""
    cf = read_class(named_bytes(subject)[1])
    with tempfile.TemporaryDirectory() as folder:
        for name, data in map(named_bytes, others):
            path = Path(folder, f"{name}.class")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        entries = [Location(str(entry)) for entry in classpath] or None
        hierarchy = Hierarchy(ClassPath(_jdk(), [Location(folder)], entries))
        return check_class(cf, hierarchy.for_class(cf))


@functools.cache
def _jdk():
    return find_jdk(str(HOTSPOT_25))
