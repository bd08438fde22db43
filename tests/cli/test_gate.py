"""`--reachable`, `--baseline` and `--source-path`, as each format shows them."""

import json
import os
import shutil

import pytest

from tests.support.archives import entries_of, write_classes, write_jar
from tests.support.builder import Class
from tests.support.cli import classfile
from tests.support.java import compile_java

MAIN = """package app;
public class Main {
    public static void main(String[] args) {
        lib.Lib.start();
        lib.Dep.gone();
    }
}"""
LIB = """package lib;
public class Lib {
    public static void start() {
        Dep.gone();
    }
    static void unused() { Dep.gone(); }
}"""
DEP = "package lib; public class Dep { public static void gone() {} }"
WAY = [
    "void app.Main.main(java.lang.String[]) (Main.java:4)",
    "void lib.Lib.start() (Lib.java:4)",
]


@pytest.fixture
def project(tmp_path):
    sources = {"app/Main.java": MAIN, "lib/Lib.java": LIB, "lib/Dep.java": DEP}
    built = compile_java(sources, "--release", "17")
    write_jar(tmp_path / "app.jar", {"app/Main.class": (built / "app/Main.class").read_bytes()})
    library = {"lib/Lib.class": (built / "lib/Lib.class").read_bytes(), **entries_of("lib/Dep")}
    write_jar(tmp_path / "lib" / "lib-1.0.jar", library)
    (tmp_path / "src" / "main" / "java" / "app").mkdir(parents=True)
    (tmp_path / "src" / "main" / "java" / "app" / "Main.java").write_text(MAIN)
    return tmp_path


def check(project, options):
    arguments = ["app.jar", "-cp", "lib/*", "--reachable", "--fail-on", "warning"]
    return classfile("check", *arguments, *options.split(), cwd=project)


def test_text_shows_the_way_and_ends_with_counts_by_jar_and_rule(project):
    lines = check(project, "--source-path src").stdout.replace(os.sep, "/").splitlines()
    assert "       = at src/main/java/app/Main.java:5" in lines
    assert lines[-9:-7] == [f"       = reached from {WAY[0]}", f"       =      through {WAY[1]}"]
    assert lines[-5:] == [
        "app.jar",
        "     1 warning link/no-such-method",
        "lib/lib-1.0.jar",
        "     1 warning link/no-such-method",
        "Checked 3 classes: 2 warnings.",
    ]


def test_json_has_a_way_only_beyond_the_targets_also_from_the_cache(project):
    first, again = (check(project, "--format json").stdout for _ in range(2))
    assert [row.get("way") for row in json.loads(first)["findings"]] == [None, WAY]
    assert again == first


def test_sarif_has_what_code_scanning_asks_for(project):
    [run] = json.loads(check(project, "--format sarif --source-path src -cp gone").stdout)["runs"]
    own, reached, _ = run["results"]
    assert own["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "src/main/java/app/Main.java"},
        "region": {
            "startLine": 5,
            "startColumn": 9,
            "endLine": 5,
            "endColumn": 24,
            "snippet": {"text": "        lib.Dep.gone();"},
        },
    }
    steps = [step["location"] for step in reached["codeFlows"][0]["threadFlows"][0]["locations"]]
    assert [step["message"]["text"] for step in steps] == WAY
    assert steps[0]["physicalLocation"]["region"]["startLine"] == 4
    assert steps[1]["physicalLocation"] == reached["locations"][0]["physicalLocation"]
    for rule in run["tool"]["driver"]["rules"]:
        texts = [rule[name]["text"] for name in ("shortDescription", "fullDescription", "help")]
        assert all(0 < len(text) <= 1024 for text in texts)
    [notification] = run["invocations"][0]["toolExecutionNotifications"]
    assert (notification["level"], notification["message"]["text"][:6]) == ("warning", "gone: ")

    (project / "lib" / "lib-1.0.jar").rename(project / "lib" / "lib-2.0.jar")
    [later] = json.loads(check(project, "--format sarif").stdout)["runs"]
    prints = [[one["partialFingerprints"] for one in each["results"][:2]] for each in (run, later)]
    assert prints[0] == prints[1]
    assert len({one["primaryLocationLineHash"] for one in prints[0]}) == 2


def test_a_team_switches_the_gate_on(project):
    done = check(project, "--baseline accepted.txt")
    assert (done.returncode, done.stdout) == (2, "")
    assert (
        done.stderr == "classfile: accepted.txt: no such baseline; --update-baseline writes one\n"
    )

    done = check(project, "--baseline accepted.txt --update-baseline")
    assert done.returncode == 0
    assert "The baseline accepted.txt now has 2 entries.\n" in done.stdout

    done = check(project, "--baseline accepted.txt")
    summary = "Checked 3 classes: no new findings; 2 accepted by the baseline.\n"
    assert (done.returncode, done.stdout) == (0, summary)

    shutil.rmtree(project / "lib")  # A forgotten jar is still seen.
    done = check(project, "--baseline accepted.txt")
    assert done.returncode == 1
    assert "has 2 stale entries, which --update-baseline removes:\n  app.Main#main(" in done.stdout
    report = json.loads(check(project, "--baseline accepted.txt --format json").stdout)
    stale = (project / "accepted.txt").read_text().splitlines()[1:]
    assert report["baseline"] == {"accepted": 0, "stale": stale}


def test_a_run_that_cannot_read_a_target_leaves_the_baseline_alone(project):
    before = "classfile baseline 1\na.B warning link/missing-class c.D\n"
    (project / "accepted.txt").write_text(before)
    done = check(project, "gone.jar --baseline accepted.txt --update-baseline")
    assert (done.returncode, (project / "accepted.txt").read_text()) == (2, before)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--update-baseline", "the baseline needs a name: --baseline FILE"),
        ("--source-path nowhere", "nowhere: is on the source path, but does not exist"),
        ("--release new", "argument --release: expected a Java release such as 17, found 'new'"),
    ],
)
def test_a_wrong_call(project, options, message):
    done = check(project, options)
    assert (done.returncode, done.stderr.splitlines()[-1]) == (2, f"classfile: {message}")


def test_one_note_for_all_classes_that_are_never_loaded(tmp_path):
    stale = [Class(name) for name in "AB"]
    for built in stale:
        built.method("m", "()V", "invokestatic Gone.m:()V", "return")
    write_jar(tmp_path / "old.jar", entries_of(*stale))

    def rules():
        entries = f"new{os.pathsep}old.jar"
        done = classfile("check", "old.jar", "-cp", entries, "--format", "json", cwd=tmp_path)
        findings = json.loads(done.stdout)["findings"]
        return [row["rule"] for row in findings if row["rule"] != "jar/duplicate-class"]

    (tmp_path / "new").mkdir()
    assert rules() == ["link/missing-class"] * 2
    write_classes(tmp_path / "new", "A", "B")  # The cache must notice, though old.jar is the same.
    assert rules() == ["jar/never-loaded"]
