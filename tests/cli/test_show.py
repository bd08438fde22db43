"""`classfile show`."""

import re
import subprocess

from tests.support.archives import entries_of, write_classes, write_jar
from tests.support.builder import Class
from tests.support.cli import classfile
from tests.support.java import compiled

SOURCE = "class Shown { static long twice(int n) { long wide = n; return n > 0 ? wide * 2 : 0; } }"


def notes(text):
    """Each instruction and each comment of the last method."""
    lines = text[text.rindex("stack=") :].split("\n")
    return [" ".join(line.split()) for line in lines if re.match(r" +(\d+: [a-z]|// )", line)]


def test_a_class_file_reads_as_in_javap():
    path = compiled(SOURCE)
    done = classfile("show", path)
    javap = subprocess.run(["javap", "-v", "-p", path], capture_output=True, text=True, check=True)
    expected = f"Classfile {path}\n" + javap.stdout.partition("\n")[2]
    assert (done.returncode, done.stdout, done.stderr) == (0, expected, "")


def test_targets_of_every_form_come_in_order_and_a_missing_one_costs_only_itself(tmp_path):
    write_classes(tmp_path / "out", "p/B", "p/A")
    write_jar(tmp_path / "app.jar", entries_of(*(f"J{n}" for n in range(300))))
    targets = ["app.jar!/J7.class", "none.class", "out", "java.lang.Void", "app.jar"]
    done = classfile("show", *targets, cwd=tmp_path)
    assert re.findall(r"this_class: .*// (.*)", done.stdout) == [
        *("J7", "p/A", "p/B", "java/lang/Void"),
        *(f"J{n}" for n in range(300)),
    ]
    assert done.stdout.startswith(f"Classfile {tmp_path / 'app.jar'}!/J7.class\n  Last modified ")
    assert (done.returncode, done.stderr) == (2, "classfile: none.class: no such file or folder\n")


def test_a_damaged_class_is_shown_in_part(tmp_path):
    (tmp_path / "A.class").write_bytes(bytes(Class())[:-1])
    for view in ([], ["--bytes"]):
        done = classfile("show", "A.class", *view, cwd=tmp_path)
        assert done.returncode == 1
        assert "super_class" in done.stdout
        assert done.stderr.startswith(
            "classfile: A.class: the file is truncated: it ends at byte 52"
        )
        assert done.stderr.count("\n") == 1


def test_the_byte_view_names_its_classes_only_where_there_may_be_several(tmp_path):
    write_classes(tmp_path, "A")
    alone = classfile("show", "--bytes", tmp_path / "A.class").stdout
    assert alone.startswith("0000  CA FE BA BE ")
    among = classfile("show", "--bytes", tmp_path).stdout
    assert among == f"Classfile {tmp_path / 'A.class'}\n{alone}"


def test_frames():
    assert notes(classfile("show", "--frames", compiled(SOURCE)).stdout)[:10] == [
        "0: iload_0",
        "// locals before: 0=int",
        "// stack: [] -> [int]",
        "1: i2l",
        "// stack: [int] -> [long]",
        "2: lstore_1",
        "// stack: [long] -> []",
        "// locals after: 0=int, 1=long",
        "3: iload_0",
        "// stack: [] -> [int]",
    ]


def test_frames_go_up_to_the_fault_in_both_views_and_escape_names(tmp_path):
    a = Class()
    a.method("m", "(Lx\x1b;)V", "aload_0", "ineg", "return")
    write_classes(tmp_path, a)
    assert notes(classfile("show", "--frames", tmp_path).stdout) == [
        "0: aload_0",
        r"// locals before: 0=x\u001b",
        r"// stack: [] -> [x\u001b]",
        "1: ineg",
        r"// stack: [x\u001b] -> fails to verify",
        "2: return",
    ]
    assert "-> fails to verify\n" in classfile("show", "--frames", "--bytes", tmp_path).stdout


def test_options_that_do_not_go_together_are_refused():
    for options in (["--normalized", "--frames"], ["--debug"], ["--normalized", "--bytes"]):
        done = classfile("show", "java.lang.Void", *options)
        assert (done.returncode, done.stdout) == (2, "")
        assert options[-1] in done.stderr


def test_a_folder_without_classes_says_so(tmp_path):
    (tmp_path / "out").mkdir()
    done = classfile("show", "out", cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "classfile: no classes in out\n")
