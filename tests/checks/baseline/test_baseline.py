import codecs
import os
from pathlib import Path

import pytest

import classfile
from classfile.bulk.program import Gate, check_program, update_baseline
from classfile.bulk.verdict import Job
from classfile.checks.baseline.file import read_baseline
from classfile.classpath.errors import SourceError
from classfile.classpath.targets import classpath_for
from tests.support.archives import entries_of, write_classes, write_jar
from tests.support.builder import FINAL, PUBLIC, Class
from tests.support.java import JDK

FORMAT_1 = Path(__file__).with_name("format-1.txt")


def application(number=1, *more_code):
    """The classes that the sample lists, as the `number`th build lays them out."""
    main = Class("app/Main")
    for filler in range(number):
        main.method(f"filler{filler}", "()V", f'ldc "{filler}"', "return")
    main.method(f"log{number}", "()V", "invokestatic opt/Logger.log:()V", "return")
    main.method("count", "()I", *["nop"] * number, "fconst_0", "ireturn")
    call = ["lconst_0", "invokestatic lib/Lib.open:(J)V"]
    main.method(f"lambda$run${number}", f"({'I' * number})V", *call, *more_code, "return")
    odd = Class("app/Café Bar")
    odd.method("m", "(I[Ljava/lang/String;)V", "getstatic lib/Lib.limit:I", "return")
    return [main, odd, Class(f"app/Main${number}", "lib/Base")]


def classpath(folder, version):
    library = entries_of("lib/Lib", Class("lib/Base", flags=PUBLIC | FINAL))
    return [write_jar(folder / f"lib-{version}.jar", library), folder / f"gone-{version}.jar"]


def run(path, target, entries, update=False):
    """The baseline after the run, and the rules of the findings that it left."""
    baseline = read_baseline(str(path), may_be_absent=update)
    job = Job(classpath_for([str(target)], list(map(str, entries)), str(JDK)))
    results = list(check_program([str(target)], job, Gate(baseline=baseline), use_cache=False))
    if update:
        update_baseline(baseline)
    return baseline, [placed.finding.rule for each in results for placed in each.findings]


@pytest.fixture
def build(tmp_path):
    jar = write_jar(tmp_path / "app-1.0.jar", entries_of(*application()))
    return jar, classpath(tmp_path, "1.0")


def test_what_is_written_is_the_kept_sample(tmp_path, build):
    run(tmp_path / "new" / "baseline.txt", *build, update=True)
    lines = [line for line in FORMAT_1.read_text().splitlines() if not line.startswith("#")]
    assert (tmp_path / "new" / "baseline.txt").read_bytes().decode().split("\n") == [*lines, ""]


@pytest.mark.parametrize("version", ["2.13.1", "31.1-jre", "4.0.0-SNAPSHOT", "3.x", "v20240101"])
def test_entries_survive_a_rebuild_in_another_folder_against_another_version(tmp_path, version):
    out = write_classes(tmp_path / "elsewhere" / "classes", *application(3))
    baseline, rules = run(FORMAT_1, out, classpath(tmp_path / "elsewhere", version))
    assert (rules, baseline.stale(), baseline.accepted) == ([], [], 6)


@pytest.mark.parametrize("name", ["A$_run_closure{}", "a$fn__{}", "A$run$lambda-{}"])
def test_entries_survive_the_renumbering_of_other_compilers(tmp_path, name):
    for number in (1, 12):
        out = write_classes(tmp_path / str(number), Class(name.format(number), "Gone"))
        rules = run(tmp_path / "baseline.txt", out, [out], update=number == 1)[1]
        assert rules == (["link/missing-class"] if number == 1 else [])


def test_only_a_new_finding_counts(tmp_path):
    classes = application(1, "invokestatic lib/Lib.open:()V", "invokestatic opt/Other.m:()V")
    classes[0].method("more", "()V", "lconst_0", "invokestatic lib/Lib.open:(J)V", "return")
    jar = write_jar(tmp_path / "app.jar", entries_of(*classes))
    found = classfile.check(jar, classpath=classpath(tmp_path, "1"), baseline=FORMAT_1)
    assert [each.rule for each in found] == [
        "link/no-such-method",
        "link/missing-class",
        "link/no-such-method",
    ]


def test_a_finding_that_has_grown_graver_is_new(tmp_path, build):
    path = tmp_path / "baseline.txt"
    path.write_text(FORMAT_1.read_text().replace("app.Main warning", "app.Main info"))
    assert run(path, *build)[1] == ["link/missing-class"]
    path.write_text(FORMAT_1.read_text().replace("app.Main warning", "app.Main error"))
    assert run(path, *build)[1] == []


def test_an_update_drops_what_is_stale_and_keeps_the_comments(tmp_path, build):
    path = tmp_path / "baseline.txt"
    stale = "a.Gone warning link/missing-class b.C"
    path.write_text(f"{FORMAT_1.read_text()}# No longer.\n{stale}\n")
    assert run(path, *build)[0].stale() == [stale]
    run(path, *build, update=True)
    assert path.read_text() == FORMAT_1.read_text()


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: codecs.BOM_UTF8 + text.rstrip().encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("Accepted", "Accepté").encode("cp1252"),
        lambda text: text.replace(" ", "\t").replace("\n", "  \n\n").encode(),
    ],
)
def test_it_reads_the_same_however_an_editor_saved_it(tmp_path, saved):
    (tmp_path / "b.txt").write_bytes(saved(FORMAT_1.read_text()))
    entries = read_baseline(str(tmp_path / "b.txt")).entries
    assert list(entries) == list(read_baseline(str(FORMAT_1)).entries) != []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("<project/>\n", "b.txt: is not a baseline"),
        ("classfile baseline 2\n", "is a baseline of format 2, and this release .* reads format 1"),
        ("classfile baseline 1\n\na.B link/x\n", "b.txt:3: expected 'PLACE SEVERITY RULE'"),
        ("classfile baseline 1\n<<<<<<< HEAD\n", "b.txt:2: holds an unresolved merge conflict"),
    ],
)
def test_another_file_is_refused_with_the_cause(tmp_path, text, message):
    (tmp_path / "b.txt").write_text(text)
    with pytest.raises(SourceError, match=message):
        read_baseline(str(tmp_path / "b.txt"), may_be_absent=True)


@pytest.mark.posix
def test_an_update_writes_through_a_link(tmp_path, build):
    (tmp_path / "link.txt").symlink_to("real.txt")
    run(tmp_path / "link.txt", *build, update=True)
    assert os.readlink(tmp_path / "link.txt") == "real.txt"
    assert len(read_baseline(str(tmp_path / "real.txt")).entries) == 6
