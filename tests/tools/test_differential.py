"""A small seeded run of the differential command."""

import json
import re

from tests.support.builder import Class
from tests.support.hotspot import JVM
from tests.support.java import GUAVA
from tools.differential.__main__ import main
from tools.differential.compare import LOADED, REFUSED, Comparer
from tools.differential.corpus import usual_jars
from tools.differential.run import Tally, mutants


def test_our_verdict_is_hotspots():
    comparer = Comparer(JVM, ask_library=False)
    tally = Tally()
    for case in mutants(comparer, usual_jars(quick=True), "tests", range(150)):
        tally.add(case, comparer.compare(case))
    assert tally.we_refuse[REFUSED] == tally.outcomes[REFUSED] > 800
    assert tally.we_refuse[LOADED] == 0 < tally.outcomes[LOADED] - 300
    assert [kind for kind in tally.disagreements if not kind.startswith("other jvm_error")] == []
    assert {45, 49, 50, 52, 61} <= set(tally.versions)
    assert len(tally.rules) > 80


def test_a_seed_fixes_the_mutants():
    def run(seed):
        return [case.data for case in mutants(Comparer(JVM), [GUAVA], seed, range(2))]

    assert run("a") == run("a") != run("b")


def test_the_command_prints_figures_beside_class_file_verify(tmp_path, capsys):
    assert main(["--count", "20", "--save", str(tmp_path), str(GUAVA)]) == 0
    printed = capsys.readouterr().out
    assert printed.startswith("20 mutants")
    assert re.search(r"^refused +(\d+) +\1 +100.000% +\d+ +[\d.]+%$", printed, re.M)


def test_replay_shows_both_verdicts_of_a_disagreement(tmp_path, capsys):
    # Under this entry's name the module system is asked, and it refuses a sound class.
    origin = {"jar": str(GUAVA), "entry": "module-info.class", "mutation": "none"}
    (tmp_path / "0.class").write_bytes(bytes(Class()))
    (tmp_path / "0.json").write_text(json.dumps(origin))
    assert main(["--replay", str(tmp_path)]) == 1
    assert "HotSpot: InvalidModuleDescriptorException" in capsys.readouterr().out
