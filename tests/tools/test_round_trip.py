"""A seeded sample of `make round-trip`."""

import zipfile

import pytest

from tests.support.builder import Class
from tests.support.java import GUAVA, JARS, JDK
from tests.support.kotlin import KOTLIN_STDLIB
from tools.round_trip.jvm import Stage
from tools.round_trip.run import round_trip


@pytest.mark.parametrize(
    "jar", [GUAVA, JARS / "groovy-all.jar", JARS / "scala-library.jar", KOTLIN_STDLIB]
)
def test_a_library(jar):
    counts, faults = round_trip(jar, 40, 1)
    assert faults == []
    assert counts["linked both times"] >= 30 and counts["methods written as bare bytes"] == 0


def test_the_jdk_with_its_compiler():
    counts, faults = round_trip(JDK, 100, 1)
    assert faults == []
    assert counts["linked both times"] >= 90 and counts["classes that the rebuilt javac compiled"]


def test_a_jdk_really_verifies_the_rebuilt_classes(tmp_path):
    broken = Class("java/util/Timer")
    broken.method("m", "()V", "pop", "return")
    with zipfile.ZipFile(tmp_path / "patch.jar", "w") as jar:
        jar.writestr(f"{broken.name}.class", bytes(broken))
    stage = Stage(JDK, {"java.base": tmp_path / "patch.jar"}, tmp_path)
    ((before, after),) = stage.verdicts([broken.name])
    assert before == "" and after.startswith("java.lang.VerifyError")
