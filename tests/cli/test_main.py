"""What all subcommands share: the call, the endings and the locale."""

import os
import signal
import subprocess
import sys

import psutil
import pytest

from classfile import __version__
from tests.support.archives import write_classes
from tests.support.builder import Class
from tests.support.cli import COMMAND, as_from_a_shell, classfile, environment
from tests.support.java import GUAVA

COMMANDS = "show, check, diff, open, search, explain, assemble, fix, server"


def start(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([*COMMAND, *arguments], env=environment(), **pipes | options)


def read_until_two_workers(process):
    """How much is printed before they start depends on the machine's speed."""
    while len(workers := psutil.Process(process.pid).children()) < 2:
        assert process.stdout.read(50_000)
    return workers


def test_version():
    done = classfile("--version")
    assert (done.returncode, done.stdout) == (0, f"classfile {__version__}\n")


def test_help_names_every_command():
    done = classfile("--help")
    assert done.returncode == 0
    assert all(f"\n  {name} " in done.stdout for name in ("show", "check", "diff", "server"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], f"a command is needed; choose from {COMMANDS}"),
        (["A.class"], f"unknown command 'A.class'; choose from {COMMANDS}"),
        (["check"], "the following arguments are required: TARGET"),
        (["check", "A", "--form=json"], "unrecognized arguments: --form=json"),
        (
            ["show", "A", "--jobs", "0"],
            "argument --jobs/-j: expected a number from 1 up, found '0'",
        ),
    ],
)
def test_a_wrong_call(arguments, message):
    done = classfile(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.endswith(f"\nclassfile: {message}\n")


def test_options_may_stand_anywhere(tmp_path):
    write_classes(tmp_path / "check", "p/A")
    write_classes(tmp_path / "other", "p/B")
    done = classfile("-cp", "check", "check", "p.A", "--class-path=other", "p.B", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (0, "Checked 2 classes: no findings.\n")


def test_a_closed_pipe_ends_the_run_quietly():
    with start("show", GUAVA, "--jobs", "2") as process:
        workers = read_until_two_workers(process)
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)
    assert not any(worker.is_running() for worker in workers)


@pytest.mark.posix
def test_ctrl_c_ends_the_run_quietly():
    options = {"process_group": 0, "preexec_fn": as_from_a_shell}
    with start("show", GUAVA, "--jobs", "2", **options) as process:
        workers = read_until_two_workers(process)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == (b"", 130)
    assert not any(worker.is_running() for worker in workers)


@pytest.mark.posix
def test_a_full_disk_is_named():
    with open("/dev/full", "wb") as full, start("show", "java.lang.Object", stdout=full) as process:
        assert process.stderr.read() == b"classfile: [Errno 28] No space left on device\n"
        assert process.wait() == 2


def test_what_the_locale_cannot_encode_is_written_as_java_would(tmp_path):
    (tmp_path / "A.class").write_bytes(bytes(Class("A", "Gon\u00e9\U0001f600")))
    done = classfile("check", tmp_path, PYTHONIOENCODING="ascii")
    assert r"class Gon\u00e9\ud83d\ude00, the superclass of A," in done.stdout


@pytest.mark.parametrize("words", [["show"], ["check", "--format", "sarif"], ["diff", "A.class"]])
def test_only_the_server_imports_pygls(tmp_path, words):
    write_classes(tmp_path, "A")
    command = [sys.executable, "-v", *COMMAND[1:], *words, "A.class"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert f"import 'classfile_lsp.cli.{words[0]}'" in done.stderr
    assert "import 'pygls" not in done.stderr
    assert "import 'lsprotocol" not in done.stderr
