"""No installed jar gets a false warning. `make installed-jars` asks that of all of them."""

import dataclasses
import random

import classfile
from tests.support.archives import entries_of, write_jar
from tests.support.builder import Class
from tests.support.hotspot import JVM
from tests.support.jar_programs import calling, having
from tests.support.java import HOTSPOT_25
from tools.installed_jars import claims, installed_jars, is_confirmed


def test_a_sample_of_the_installed_jars_gets_no_false_warning():
    small = [jar for jar in installed_jars() if jar.stat().st_size < 300_000]
    sample = (
        random.Random(1).sample(small, 6) + [jar for jar in small if "xml-apis" in jar.name][:1]
    )
    assert [claim.finding for claim in claims(sample, JVM) if claim.is_confirmed is False] == []


def test_hotspot_confirms_a_true_warning_and_no_other(tmp_path):
    lazy = Class("p/Lazy", implements=["java/lang/Runnable"])
    classes = [calling("p/A", "p/B.m"), lazy]
    jar = write_jar(tmp_path / "a.jar", entries_of(*classes, having("p/B")))
    assert [claim.is_confirmed for claim in claims([jar], JVM)] == [True, True]
    found = classfile.check(jar, jdk=HOTSPOT_25)[0]
    sound = write_jar(tmp_path / "b.jar", entries_of(*classes, having("p/B", "m")))
    assert is_confirmed(dataclasses.replace(found, file=f"{sound}!/p/A.class"), sound, JVM) is False
