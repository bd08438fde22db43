"""`--project`."""

import json
import os
import shutil

import pytest

from tests.support.archives import entries_of, write_classes, write_jar
from tests.support.builds import app_pom, calling, gradle_project, maven_project, runs
from tests.support.cli import classfile
from tools.compare_maven.writing import write


@pytest.fixture
def project(tmp_path):
    return maven_project(tmp_path)


def check(project, *arguments):
    """Each finding as its class, severity and rule, and what went to standard error."""
    done = classfile("check", "--project", ".", "--format", "json", *arguments, cwd=project)
    findings = json.loads(done.stdout)["findings"]
    found = [f"{os.path.basename(f['file'])} {f['severity']} {f['rule']}" for f in findings]
    return found, done.stderr


def test_with_no_target_every_module_is_checked_on_its_own_classpath(project):
    done = classfile("check", "--project", ".", "--fail-on", "warning", cwd=project)
    assert (done.returncode, done.stderr) == (0, "")
    assert "3 classes" in done.stdout


def test_reachable_finds_what_the_nearer_version_breaks_in_a_sibling(project):
    write_classes(project / "app/target/classes", calling("my/App", "my/Core.run"))
    assert check(project) == ([], "")
    assert check(project, "--reachable") == (["Core.class warning link/no-such-method"], "")


def test_main_code_sees_neither_the_tests_nor_the_modules_that_use_it(project):
    write_classes(project / "app/target/classes", calling("my/Leak", "lib/Check"))
    write_classes(project / "core/target/classes", calling("my/Upward", "my/App"))
    assert check(project)[0] == [
        "Upward.class warning link/missing-class",
        "Leak.class warning link/missing-class",
    ]
    assert check(project, "core")[0] == ["Upward.class warning link/missing-class"]
    assert check(project, "my.Leak", "my.AppTest")[0] == ["my.Leak warning link/missing-class"]


def test_a_modules_jar_is_checked_on_that_modules_classpath(project):
    write_jar(project / "core/target/core-1.jar", entries_of(calling("my/Core", "lib/Text.old")))
    assert check(project, "core/target/core-1.jar") == ([], "")


def test_what_is_unresolved_is_one_message_and_missing_classes_stay_info(project):
    shutil.rmtree(project.parent / "repository/lib/text/2")
    found, said = check(project, "--fail-on", "warning")
    assert found == ["App.class info link/missing-class"]
    assert said.count("\n") == 1
    assert "could not resolve lib:text:2 (not in the local repository)" in said


def test_a_module_has_its_own_release_unless_one_is_given(project):
    release = {"maven.compiler.release": "8"}
    write(project / "app/pom.xml", app_pom("my:core:1", "lib:text:2", properties=release))
    shutil.rmtree(project / "app/target/test-classes")
    for module in ("core", "app"):
        write_classes(project / module / "target/classes", calling(f"{module}/New", version=55))
    (found,), _ = check(project)
    assert found.startswith("New.class error ")
    assert check(project, "--release", "11") == ([], "")


def test_the_classpath_option_wins(project):
    old = project.parent / "repository/lib/text/1/text-1.jar"
    assert check(project, "-cp", old)[0] == ["AppTest.class warning link/missing-class"]


def test_other_commands_find_a_dependencys_class(project):
    assert " old()" in classfile("show", "--project", project / "core", "lib.Text").stdout
    newer = classfile("show", "--project", project / "app", "lib.Text").stdout
    assert "class lib.Text" in newer
    assert " old()" not in newer
    found = classfile("search", "--uses", "lib.Text#old", "--project", project).stdout
    assert "Core.class" in found


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda top: shutil.rmtree(top), "no such file or folder"),
        (lambda top: (top / "pom.xml").unlink(), "has neither a pom.xml nor a Gradle build"),
        (lambda top: write(top / "app/pom.xml", "<project>"), "pom.xml:1: is not well-formed"),
        (
            lambda top: [shutil.rmtree(each) for each in list(top.glob("*/target"))],
            "has no classes yet; build it first, as with `mvn test-compile`",
        ),
    ],
)
def test_a_project_that_cannot_be_checked_does_not_pass(project, spoil, message):
    spoil(project)
    done = classfile("check", "--project", project)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


def test_naming_a_gradle_project_runs_it_until_its_answer_is_remembered(tmp_path):
    project = gradle_project(tmp_path)
    assert check(project) == ([], f"classfile: asking Gradle for the classpaths of {project}\n")
    assert check(project) == ([], "")
    assert len(runs(project)) == 1
    write(project / "build.gradle", "broken")
    done = classfile("check", "--project", project)
    assert done.returncode == 2
    assert done.stderr.endswith(f"Gradle failed in {project}: It is broken.\n")
