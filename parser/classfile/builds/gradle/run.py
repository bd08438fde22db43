"""Running Gradle with `report.gradle`: offline, and with no daemon left behind."""

import contextlib
import json
import logging
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO, Final

from classfile.builds.gradle.process_tree import ProcessTree
from classfile.builds.model import BuildError

_log = logging.getLogger(__name__)

_SCRIPT: Final = os.path.join(os.path.dirname(__file__), "report.gradle")
_POLL: Final = 0.1
_SECTION: Final = re.compile(r"^\* (Where|What went wrong):\n(.*?)(?=^\* |^=====|\Z)", re.M | re.S)
_MESSAGE_LENGTH: Final = 1500

_running: Final[set[ProcessTree]] = set()


class CancelledError(BuildError):
    """The user stopped Gradle."""


def _launcher(root: str) -> list[str]:
    """The build's wrapper, else `gradle`. Raises BuildError if there is neither."""
    wrapper = os.path.join(root, "gradlew.bat" if sys.platform == "win32" else "gradlew")
    if os.path.isfile(wrapper):
        # A checkout from a zip, or made on Windows, has lost the right to execute.
        return [wrapper] if os.access(wrapper, os.X_OK) else ["sh", wrapper]
    installed = shutil.which("gradle")
    if installed is None:
        raise BuildError(f"{root}: has no Gradle wrapper, and there is no gradle on PATH")
    return [os.path.abspath(installed)]


def run_gradle(root: str, heard: Callable[[str], None], cancelled: Callable[[], bool]) -> list[Any]:
    """The report of each project. `heard` gets Gradle's latest line, several times a second."""
    with tempfile.TemporaryDirectory(prefix="classfile-", ignore_cleanup_errors=True) as reports:
        options = ["--offline", "--no-daemon", "--console=plain", "--init-script", _SCRIPT]
        command = [*_launcher(root), *options, f"-PclassfileReports={reports}", "classfileReport"]
        log = os.path.join(reports, "log")
        # A file, since a pipe would stay open for as long as any process that the build starts.
        with (
            open(log, "wb") as sink,
            open(log, "rb") as source,
            _started(command, root, sink) as process,
        ):
            output = _follow(process, source, heard, cancelled)
        if process.returncode:
            _log.info("Gradle's output:\n%s", output)
            said = _complaint(output) or f"it ended with status {process.returncode}"
            raise BuildError(f"Gradle failed in {root}: {said}")
        found = []
        for name in os.listdir(reports):
            if name.endswith(".json"):
                with open(os.path.join(reports, name), "rb") as file:
                    found.append(json.load(file))
    if not found:
        raise BuildError(f"Gradle reported no project in {root}. {_complaint(output)}".strip())
    return sorted(found, key=lambda report: (report["name"].startswith(":"), report["name"]))


def stop_all() -> None:
    """For a process that is about to end without waiting for its threads."""
    for tree in list(_running):
        tree.stop()


@contextlib.contextmanager
def _started(command: list[str], root: str, sink: BinaryIO) -> Iterator["subprocess.Popen[bytes]"]:
    """A daemon that is made for this one build leaves the tree, but ends when its client does."""
    try:
        tree = ProcessTree(command, root, sink)
    except OSError as error:
        raise BuildError(f"{command[0]}: cannot be run ({error.strerror})") from None
    _running.add(tree)
    try:
        yield tree.process
    finally:
        _running.discard(tree)
        tree.stop()


def _follow(
    process: "subprocess.Popen[bytes]",
    source: BinaryIO,
    heard: Callable[[str], None],
    cancelled: Callable[[], bool],
) -> str:
    output = b""
    while process.returncode is None:
        if cancelled():
            raise CancelledError("The import was cancelled.")
        heard(output.rstrip().rpartition(b"\n")[2].decode("utf-8", "replace").strip())
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(_POLL)
        output = (output + source.read())[-(1 << 18) :]
    return output.decode("utf-8", "replace").replace("\r\n", "\n")


def _complaint(output: str) -> str:
    """Gradle's own words, on one line: where and what went wrong, else the end of its output."""
    sections = [text.strip() for _, text in _SECTION.findall(output)]
    lines = [line for line in output.split("\n") if not line.lstrip().startswith("at ")]
    said = " ".join(" ".join(sections or lines[-12:]).split())
    return said if len(said) <= _MESSAGE_LENGTH else f"{said[:_MESSAGE_LENGTH]}…"
