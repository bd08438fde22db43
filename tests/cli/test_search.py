import os

import pytest

from tests.support.cli import classfile
from tests.support.workspace import make_workspace

CLASSES = os.path.join("target", "classes")
JAR = os.path.join("lib", "shapes.jar")


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    return make_workspace(tmp_path_factory.mktemp("search"))


def spots(done):
    return [line.split(": ")[1].partition("(")[0] for line in done.stdout.splitlines()]


def test_a_match_is_a_line_of_file_place_and_instruction(workspace):
    done = classfile("search", "--uses", "lib.Base#draw(int)", CLASSES, "-cp", JAR, cwd=workspace)
    assert done.stdout == (
        f"{os.path.join(CLASSES, 'app', 'Main.class')}: app/Main.paint(Lapp/Square;Lapp/Circle;)V "
        "@12: invokevirtual void app.Square.draw(int)\n"
    )
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("arguments", "found"),
    [
        ([CLASSES], ["app/Square.secret"]),
        ([CLASSES, "-cp", JAR], ["app/Square.secret", "lib/Base.secret"]),
        ([CLASSES, JAR, "-cp", JAR], ["app/Square.secret", "lib/Base.secret"]),
        ([CLASSES, "-cp", JAR, "--targets-only"], ["app/Square.secret"]),
        (["-cp", JAR], ["lib/Base.secret"]),
        (["app.Square", "-cp", CLASSES + os.pathsep + JAR], ["app/Square.secret"]),
    ],
)
def test_the_targets_and_then_the_classpath(workspace, arguments, found):
    assert spots(classfile("search", "-i", "SECRET", *arguments, cwd=workspace)) == found


@pytest.mark.parametrize(
    ("arguments", "status", "complaint"),
    [
        (["nowhere", JAR], 1, ""),
        (["-12345", JAR], 1, ""),
        (["secret", JAR, "gone.jar"], 2, "gone.jar: no such file"),
        (["--regex", "[", JAR], 2, "'[' is not a regular expression"),
        (["secret"], 2, "a TARGET is needed"),
    ],
)
def test_the_status_is_greps(workspace, arguments, status, complaint):
    done = classfile("search", *arguments, cwd=workspace)
    assert done.returncode == status
    assert complaint in done.stderr if complaint else done.stderr == ""
