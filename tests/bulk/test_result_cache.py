"""A verdict is reused exactly as long as nothing that it rests on has changed."""

import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import classfile
from classfile.bulk import cache_file
from classfile.bulk.cache_file import CacheFile
from classfile.bulk.check_all import check_all
from classfile.bulk.program import Gate, check_program
from classfile.bulk.result_cache import ResultCache
from classfile.bulk.verdict import Job
from classfile.classpath.targets import classpath_for, expand
from tests.support import cli
from tests.support.archives import entries_of, write_classes, write_jar
from tests.support.builder import Class
from tests.support.java import HOTSPOT_25, JDK


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("CLASSFILE_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache" / "check"


def caller(name="A", method="m"):
    a = Class(name)
    a.method("run", "()V", f"invokestatic B.{method}:()V", "return")
    return a


def callee(name="B", method="m", extends="java/lang/Object"):
    b = Class(name, extends)
    b.method(method, "()V", "return")
    return b


def run(target, classpath=(), jdk=JDK, ignore=(), use_cache=True):
    """The classes that the cache had, and the findings."""
    typed = [str(target)]
    job = Job(classpath_for(typed, [str(entry) for entry in classpath] or None, str(jdk)), ignore)
    targets = list(expand(typed, job.classpath))
    before = ResultCache(job)
    cached = [one.location.name for one in targets if before.get(one.location) is not None]
    results = check_all(targets, job, jobs=1, use_cache=use_cache)
    return cached, [placed for _, findings in results for placed in findings]


def outcome(*arguments, **options):
    cached, findings = run(*arguments, **options)
    return cached, [placed.finding.rule for placed in findings]


def test_a_second_run_gives_the_same_findings_from_the_cache(tmp_path):
    a = caller(method="gone")
    a.method("bad", "()V", "fconst_0", "ineg", "return")
    jar = write_jar(tmp_path / "app.jar", entries_of(a, callee()))
    cached, findings = run(jar)
    assert (cached, [len(placed.related) for placed in findings]) == ([], [0, 1])
    assert run(jar) == (["A.class", "B.class"], findings)


@pytest.mark.posix
def test_a_change_drops_that_class_and_those_that_rest_on_it(tmp_path):
    out = write_classes(tmp_path / "out", caller(), Class("B", "C"), callee("C"), "D")
    assert outcome(out) == ([], [])
    before = (out / "C.class").stat()
    write_classes(out, callee("C", "n"))
    os.utime(out / "C.class", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert outcome(out) == (["D.class"], ["link/no-such-method"])
    assert outcome(out) == (["A.class", "B.class", "C.class", "D.class"], ["link/no-such-method"])


def test_a_class_that_appears_is_shadowed_and_goes(tmp_path):
    app = write_jar(tmp_path / "app.jar", entries_of(caller()))
    first, second = tmp_path / "first", tmp_path / "second.jar"
    classpath = [first, second]
    assert outcome(app, classpath) == ([], ["link/missing-class"])
    write_jar(second, entries_of(callee()))
    assert outcome(app, classpath) == ([], [])
    write_classes(first, "Unrelated")
    assert outcome(app, classpath) == (["A.class"], [])
    write_classes(first, callee(method="n"))
    assert outcome(app, classpath) == ([], ["link/no-such-method"])
    shutil.rmtree(first)
    second.unlink()
    assert outcome(app, classpath) == ([], ["link/missing-class"])


@pytest.mark.parametrize(
    "change", [{"ignore": ("link",)}, {"jdk": HOTSPOT_25}, {"classpath": ["."]}]
)
def test_other_settings_have_verdicts_of_their_own(tmp_path, change):
    out = write_classes(tmp_path / "out", caller())
    _, findings = run(out)
    assert run(out, **change)[0] == []
    assert run(out) == (["A.class"], findings)


@pytest.mark.posix
def test_a_jdk_updated_in_place_drops_everything(tmp_path):
    out = write_classes(tmp_path / "out", "A")
    image = tmp_path / "jdk" / "lib" / "modules"
    image.parent.mkdir(parents=True)
    for home in (JDK, HOTSPOT_25):
        image.unlink(missing_ok=True)
        image.symlink_to(home / "lib" / "modules")
        assert outcome(out, jdk=tmp_path / "jdk") == ([], [])
        assert outcome(out, jdk=tmp_path / "jdk") == (["A.class"], [])


def test_a_change_to_our_own_code_drops_everything(tmp_path):
    out = write_classes(tmp_path / "out", caller())
    copy = shutil.copytree(os.path.dirname(classfile.__file__), tmp_path / "code" / "classfile")
    path = os.pathsep.join([str(copy.parent), *sys.path])
    assert "link/missing-class" in cli.classfile("check", out, PYTHONPATH=path).stdout
    rules = copy / "checks" / "linkage" / "rules.py"
    rules.write_text(rules.read_text().replace("link/missing-class", "link/renamed"))
    assert "link/renamed" in cli.classfile("check", out, PYTHONPATH=path).stdout


def test_no_cache_neither_writes_nor_reads(tmp_path, cache):
    out = write_classes(tmp_path / "out", "A")
    run(out, use_cache=False)
    assert not cache.exists()
    run(out)
    [file] = cache.iterdir()
    os.utime(file, (0, 0))
    assert cli.classfile("check", "--no-cache", out).returncode == 0
    assert file.stat().st_mtime == 0


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-9], lambda data: data.replace(b"no class", b"my class")],
)
def test_a_damaged_cache_is_made_again(tmp_path, cache, damage):
    out = write_classes(tmp_path / "out", caller())
    _, findings = run(out)
    [file] = cache.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert run(out) == ([], findings)
    assert run(out) == (["A.class"], findings)


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path, cache):
    cache.parent.write_text("a file in the folder's place")
    out = write_classes(tmp_path / "out", caller())
    assert outcome(out) == outcome(out) == ([], ["link/missing-class"])


@pytest.mark.posix
def test_writers_at_the_same_time_leave_one_whole_value(cache):
    def write_and_read(number):
        file = CacheFile("check", "same", "same")
        file.write([number] * 10_000)
        return file.read()

    with ThreadPoolExecutor(4) as threads:
        for value in threads.map(write_and_read, range(40)):
            assert value == [value[0]] * 10_000
    assert len(list(cache.iterdir())) == 1


def test_the_least_recently_used_files_are_dropped(cache):
    used = CacheFile("check", "used", "")
    used.write("kept")
    [path] = cache.iterdir()
    os.utime(path, (0, 0))
    for number in range(1, cache_file.MAX_FILES + 10):
        (cache / str(number)).touch()
        os.utime(cache / str(number), (number, number))
    os.truncate(cache / "100", cache_file.MAX_BYTES)
    os.utime(cache / "100", (100, 100))
    assert used.read() == "kept"
    CacheFile("check", "new", "").write("")
    assert used.read() == "kept"
    assert [(cache / name).exists() for name in ("1", "100", "101")] == [False, False, True]


def test_a_message_follows_the_other_copies_of_a_class(tmp_path):
    out = write_classes(tmp_path / "out", caller(method="n"), callee())
    other = write_classes(tmp_path / "other", "Unrelated")

    def message():
        [placed] = run(out, [out, other])[1]
        return placed.finding.message

    assert "other" not in message().replace(str(tmp_path), "")
    write_classes(other, callee(method="n"))
    assert "other" in message().replace(str(tmp_path), "")


def test_a_manifest_that_adds_an_export_bears_on_every_class(tmp_path):
    user = Class("User")
    user.method("m", "()V", "invokestatic jdk/internal/misc/VM.isBooted:()Z", "return")
    out = write_classes(tmp_path / "out", user)
    for lines, rules in (
        ("", ["link/unexported-class"]),
        ("Add-Exports: java.base/jdk.internal.misc", []),
    ):
        jar = write_jar(tmp_path / "app.jar", {}, manifest=f"Main-Class: User\r\n{lines}")
        assert outcome(out, [jar, out]) == ([], rules)


def test_findings_about_archives_are_kept_until_one_changes(tmp_path):
    def rules():
        typed = [str(tmp_path / "app.jar")]
        job = Job(classpath_for(typed, [str(tmp_path / "lib.jar")], str(JDK)))
        results = check_program(typed, job, Gate(), jobs=1)
        return [placed.finding.rule for each in results for placed in each.findings]

    write_jar(tmp_path / "app.jar", entries_of("A"))
    assert rules() == rules() == ["jar/absent-entry"]
    write_jar(tmp_path / "lib.jar", entries_of("B"))
    assert rules() == rules() == []
