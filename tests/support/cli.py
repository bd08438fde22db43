"""Runs the `classfile` command in a process of its own."""

import os
import signal
import subprocess
import sys

from tests.support.java import JDK

COMMAND = [sys.executable, "-m", "classfile_lsp"]


def environment(**changes):
    """A plain user's, with the installed JDK. A value of None removes a variable."""
    plain = {"JAVA_HOME": str(JDK), "NO_COLOR": None, "FORCE_COLOR": None, "TERM": "xterm"}
    merged = {**os.environ, **plain, **changes}
    return {name: value for name, value in merged.items() if value is not None}


def as_from_a_shell():
    """A `preexec_fn`. Tests that run in the background would pass on an ignored SIGINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def classfile(*arguments, cwd=None, **env):
    """The CompletedProcess, its output as text."""
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        cwd=cwd,
        env=environment(**env),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
