import zipfile

from tests.support.archives import entries_of, write_classes, write_jar
from tests.support.builder import Class
from tests.support.cli import classfile
from tests.support.hotspot import judge


def generated(name, *code):
    """As a generator leaves it that knows nothing of frames, and guesses the stack's size."""
    made = Class(name, version=52)
    made.method("m", "(I)V", *code, "iload_0", "ifeq done", "done:", "return", max_stack=0)
    return made


def test_a_jar_is_mended_in_place_and_a_second_run_changes_nothing(tmp_path):
    entries = entries_of(generated("A"), "Sound") | {"notes.txt": b"kept"}
    jar = write_jar(tmp_path / "a.jar", entries)
    done = classfile("fix", jar, "--in-place")
    assert (done.returncode, done.stdout) == (0, "Mended 1 method in 1 of 2 classes.\n")
    with zipfile.ZipFile(jar) as out:
        after = {name: out.read(name) for name in out.namelist()}
    assert judge(entries.pop("A.class")).error == "VerifyError"
    assert judge(after.pop("A.class")).error is None
    assert after == entries

    stamp = jar.stat().st_mtime_ns
    assert classfile("fix", jar, "--in-place").stdout == "Mended 0 methods in 0 of 2 classes.\n"
    assert jar.stat().st_mtime_ns == stamp


def test_what_frames_cannot_mend_is_named_and_the_rest_is_written(tmp_path):
    wrong = generated("p/Wrong", "fconst_0", "ineg", "pop")
    folder = write_classes(tmp_path / "in", generated("p/A"), wrong)
    done = classfile("fix", folder, "-o", tmp_path / "out")
    assert done.returncode == 1
    assert "Wrong.class: not mended: " in done.stderr
    assert judge(tmp_path / "out" / "p" / "A.class").error is None
    assert (tmp_path / "out" / "p" / "Wrong.class").read_bytes() == bytes(wrong)
    assert (folder / "p" / "A.class").read_bytes() == bytes(generated("p/A"))


def test_with_no_target_it_mends_the_output_of_a_project(tmp_path):
    names = "<groupId>g</groupId><artifactId>a</artifactId><version>1</version>"
    (tmp_path / "pom.xml").write_text(f"<project>{names}</project>")
    write_classes(tmp_path / "target" / "classes", generated("A"))
    write_classes(tmp_path / "target" / "test-classes", generated("ATest"))
    done = classfile("fix", "--project", tmp_path, "--in-place")
    assert (done.returncode, done.stdout) == (0, "Mended 2 methods in 2 of 2 classes.\n")
    done = classfile("fix", "--project", tmp_path, "-o", tmp_path / "out")
    assert (done.returncode, "-o makes one copy" in done.stderr) == (2, True)


def test_it_must_be_told_where_to_write(tmp_path):
    done = classfile("fix", write_classes(tmp_path, generated("A")) / "A.class")
    assert (done.returncode, "-o/--output --in-place is required" in done.stderr) == (2, True)


def test_a_file_that_is_no_class_is_not_passed_as_mended(tmp_path):
    (tmp_path / "A.class").write_bytes(b"version https://git-lfs.github.com/spec/v1")
    done = classfile("fix", tmp_path / "A.class", "--in-place")
    assert done.returncode != 0
    assert "A.class" in done.stderr
