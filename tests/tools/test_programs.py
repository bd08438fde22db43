"""A small seeded run of the differential on programs."""

from tools.programs.__main__ import main
from tools.programs.compare import FALSE_ERROR, MISSED, NAMED, QUIET, REACHABLE, Case, compare
from tools.programs.generator import generate
from tools.programs.launcher import Ending, Launcher


def test_we_name_what_java_ends_with_and_a_second_run_needs_no_java(tmp_path, monkeypatch, capsys):
    tally = compare("tests", range(70), tmp_path)
    assert list(tally.disagreements) == []
    assert tally.outcomes[REACHABLE][NAMED] > 25
    assert tally.outcomes[REACHABLE][QUIET] > 15
    assert len(tally.endings) > 8

    monkeypatch.setattr("subprocess.run", None)
    assert main(["--seed", "tests", "--count", "4", "--save", str(tmp_path)]) == 0
    assert capsys.readouterr().out.startswith("4 programs: ")

    signed = Launcher(tmp_path).signed_entries()
    assert generate("a", 1, signed) == generate("a", 1, signed) != generate("b", 1, signed)


def test_another_error_is_a_miss_and_any_error_of_a_program_that_runs_is_false():
    found = {"rule": "link/final-superclass", "severity": "error", "jvm_error": "LinkageError"}
    outcomes = [
        Case(0, None, Ending(error, ""), [], [found], "").outcome
        for error in ("LinkageError", "NoSuchMethodError", None)
    ]
    assert outcomes == [NAMED, MISSED, FALSE_ERROR]
