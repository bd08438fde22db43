import subprocess

import pytest

from tests.support.cli import COMMAND, classfile, environment
from tests.support.failing import make_failing
from tests.support.java import JDK


@pytest.fixture(scope="module")
def failing(tmp_path_factory):
    return make_failing(tmp_path_factory.mktemp("failing"))


def test_a_trace_on_standard_input_is_given_with_the_lines_of_the_listing(failing):
    trace = failing.traces(JDK)["divide"]
    done = subprocess.run(
        [*COMMAND, "explain", "-cp", failing.classpath],
        input=trace.encode("utf-16"),
        cwd=failing.folder,
        env=environment(),
        capture_output=True,
        check=False,
    )
    listing = classfile("show", "app.jar!/app/Main.class", cwd=failing.folder).stdout.splitlines()
    place = f"app.jar!/app/Main.class:{[line.strip() for line in listing].index('2: ldiv') + 1}"
    assert done.stdout.decode().splitlines()[:3] == [
        "java.lang.ArithmeticException: / by zero",
        f"  {place}: app/Main.over(J)I @2: ldiv, where n is 0",
        f"    at app.Main.over(Main.java:16)  {place}",
    ]
    assert (done.returncode, done.stderr) == (0, b"")


def test_with_no_classpath_the_working_folder_is_used_and_that_is_said(failing, tmp_path):
    (tmp_path / "run.log").write_text(failing.traces(JDK)["cast"])
    done = classfile("explain", tmp_path / "run.log", cwd=failing.folder)
    assert "checkcast java.lang.String" in done.stdout
    assert "--classpath or --project" in done.stderr


def test_no_trace_and_no_file(tmp_path):
    (tmp_path / "run.log").write_text("BUILD SUCCESS\n")
    done = classfile("explain", "run.log", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr == "classfile: run.log: no Java stack trace was found in it\n"
    done = classfile("explain", "gone.log", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (2, "classfile: gone.log: no such file or folder\n")
