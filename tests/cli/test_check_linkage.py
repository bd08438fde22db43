"""What a whole run, and its cache, make of releases, modules and manifests."""

import json

from tests.checks.linkage.programs import main, modular, plain
from tests.support.builder import TRANSITIVE, Class
from tests.support.cli import classfile
from tests.support.java import JDK


def rules_of(folder, *arguments):
    done = classfile("check", "--format", "json", *arguments, cwd=folder)
    return done.returncode, [found["rule"] for found in json.loads(done.stdout)["findings"]]


def test_classes_newer_than_a_jdk_merely_found_get_one_note(tmp_path):
    plain(tmp_path / "lib.jar", *[Class(name, version=70) for name in "BC"])
    users = [Class("A", "B"), Class("D", "C")]
    plain(tmp_path / "app.jar", *users)
    arguments = ["app.jar", "-cp", "lib.jar"]
    assert rules_of(tmp_path, *arguments) == (0, ["link/newer-than-jdk"])
    assert rules_of(tmp_path, *arguments, "--jdk", JDK) == (0, ["link/too-new-dependency"] * 2)
    assert rules_of(tmp_path, *arguments, "--release", 17) == (1, ["link/too-new-dependency"] * 2)


def test_the_cache_notices_a_descriptor_that_no_class_of_the_verdict_lies_beside(tmp_path):
    modular("app", main("java/sql/Date"), requires=["core"], file=tmp_path / "app.jar")
    modular("core", requires=[("java.sql", TRANSITIVE)], file=tmp_path / "core.jar")
    assert rules_of(tmp_path, "app.jar", "-p", "core.jar") == (0, [])
    modular("core", file=tmp_path / "core.jar")
    assert rules_of(tmp_path, "app.jar", "-p", "core.jar") == (0, ["link/unread-class"])


def test_the_cache_notices_the_applications_manifest(tmp_path):
    user = Class("lib/L")
    user.method("m", "()V", "ldc class sun/nio/ch/DirectBuffer", "return")
    plain(tmp_path / "lib.jar", user)
    arguments = ["app.jar", "lib.jar", "-cp", "lib.jar"]
    plain(tmp_path / "app.jar", main(), manifest="Main-Class: app.Main")
    assert rules_of(tmp_path, *arguments) == (0, ["link/unexported-class"])
    exporting = "Main-Class: app.Main\r\nAdd-Exports: java.base/sun.nio.ch"
    plain(tmp_path / "app.jar", main(), manifest=exporting)
    assert rules_of(tmp_path, *arguments) == (0, [])
