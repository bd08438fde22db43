"""Our findings beside the ending of `java`, and the count of how they agree."""

import contextlib
import io
import json
import shutil
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from classfile_lsp.cli.main import main
from tools.programs.draft import Program
from tools.programs.generator import generate
from tools.programs.launcher import (
    HOTSPOT_25,
    INSTALLED,
    UNNAMED,
    Ending,
    Launcher,
    path_options,
    release_of,
)

REACHABLE, EVERY_JAR = "the application, --reachable", "every jar"
NAMED, MISSED = "named", "missed"
QUIET, WARNED, FALSE_ERROR = "quiet", "warned", "false error"


class Case(NamedTuple):
    number: int
    program: Program
    ending: Ending
    arguments: list[str]
    findings: list[dict[str, Any]]
    """Only warnings and errors."""
    complaints: str

    @property
    def outcome(self) -> str:
        error = self.ending.error
        if error is None:
            severities = {found["severity"] for found in self.findings}
            return FALSE_ERROR if "error" in severities else WARNED if severities else QUIET
        if error == UNNAMED:  # Such as "Invalid or corrupt jarfile": the jar must be blamed.
            blamed = any(found["rule"].startswith("jar/") for found in self.findings)
            return NAMED if blamed or self.complaints else MISSED
        return NAMED if any(found["jvm_error"] == error for found in self.findings) else MISSED

    @property
    def kind(self) -> str:
        """What cases that disagree in the same way have in common."""
        rules = sorted(
            {
                f"{found['rule']} ({found['jvm_error']})"
                for found in self.findings
                if self.outcome != FALSE_ERROR or found["severity"] == "error"
            }
        )
        return f"{self.outcome}: java {self.ending.error or 'runs'}, we {', '.join(rules) or '-'}"


class Tally:
    def __init__(self) -> None:
        self.endings: Counter[str | None] = Counter()
        self.outcomes: dict[str, Counter[str]] = {REACHABLE: Counter(), EVERY_JAR: Counter()}
        self.disagreements: defaultdict[str, list[Case]] = defaultdict(list)
        self.warned: defaultdict[str, list[Case]] = defaultdict(list)
        """Programs that run, though `--reachable` warns."""

    def add(self, mode: str, case: Case) -> None:
        self.outcomes[mode][case.outcome] += 1
        if case.outcome in (MISSED, FALSE_ERROR):
            self.disagreements[case.kind].append(case)
        elif case.outcome == WARNED and mode == REACHABLE:
            self.warned[case.kind].append(case)


def compare(
    seed: str, numbers: Iterable[int], folder: Path, newer_jdk: Path | None = None
) -> Tally:
    """`folder` keeps the verdicts of `java`, and the files of each program that disagrees.

    Programs that the installed JDK runs are checked with `--release` against `newer_jdk`.
    """
    launcher, tally = Launcher(folder), Tally()
    signed = launcher.signed_entries()
    for number in numbers:
        program = generate(seed, number, signed)
        place = place_of(folder, seed, number)
        _write(program, place)
        ending = launcher.ending(program, place)
        tally.endings[ending.error] += 1
        jdk, release = HOTSPOT_25, release_of(HOTSPOT_25)
        if program.on_installed_jdk:
            jdk, release = newer_jdk or INSTALLED, release_of(INSTALLED)
        options = [*path_options(program), "--jdk", str(jdk), "--release", str(release)]
        targets = {REACHABLE: [program.application, "--reachable"], EVERY_JAR: program.places}
        outcomes = set()
        for mode in filter(targets.get, targets):
            arguments = [*targets[mode], *options]
            case = Case(number, program, ending, arguments, *_check(arguments, place))
            tally.add(mode, case)
            outcomes.add(QUIET if (mode, case.outcome) == (EVERY_JAR, WARNED) else case.outcome)
        if outcomes <= {NAMED, QUIET}:
            shutil.rmtree(place)
    return tally


def place_of(folder: Path, seed: str, number: int) -> Path:
    return folder.resolve() / f"seed-{''.join(filter(str.isalnum, seed))}" / str(number)


def _write(program: Program, place: Path) -> None:
    shutil.rmtree(place, ignore_errors=True)
    for name, data in program.files.items():
        (place / name).parent.mkdir(parents=True, exist_ok=True)
        (place / name).write_bytes(data)


def _check(arguments: list[str], place: Path) -> tuple[list[dict[str, Any]], str]:
    """Through the command itself, in this process."""
    printed, complaints = io.StringIO(), io.StringIO()
    with (
        contextlib.chdir(place),
        contextlib.redirect_stdout(printed),
        contextlib.redirect_stderr(complaints),
    ):
        main(["check", *arguments, "--format", "json", "--no-cache", "--jobs", "1"])
    if "internal error" in complaints.getvalue():
        raise RuntimeError(f"{place}: {complaints.getvalue()}")
    findings = json.loads(printed.getvalue())["findings"]
    return [found for found in findings if found["severity"] != "info"], complaints.getvalue()
