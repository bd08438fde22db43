"""`classfile diff`, and the same text in git."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.archives import entries_of, write_classes, write_jar, zipped
from tests.support.builder import Class
from tests.support.cli import classfile, environment
from tests.support.java import ROOT


def returning(value, name="p/A", line=1):
    a = Class(name)
    a.string(f"unused, but it renumbers the pool {line}")
    a.method("m", "()I", f".line {line}", f"bipush {value}", "ireturn", max_locals=0)
    return a


def diff(folder, *arguments):
    done = classfile("diff", *arguments, cwd=folder)
    return done.returncode, done.stdout.splitlines() + done.stderr.splitlines()


def test_a_folder_against_a_jar(tmp_path):
    write_classes(tmp_path / "old", returning(10), "p/Gone", returning(1, "p/Same"))
    write_jar(tmp_path / "new.jar", entries_of("p/New", returning(1, "p/Same", 2), returning(11)))
    assert diff(tmp_path, "old", "new.jar") == (
        1,
        [
            f"--- {Path('old/p/A.class')}",
            "+++ new.jar!/p/A.class",
            "@@ -8,6 +8,6 @@ public static int m();",
            "   descriptor: ()I",
            "   flags: ACC_PUBLIC, ACC_STATIC",
            "   Code: stack=8, locals=0",
            "-      bipush 10",
            "+      bipush 11",
            "       ireturn",
            " ",
            f"removed class: {Path('old/p/Gone.class')}",
            "added class: new.jar!/p/New.class",
        ],
    )


def test_debug_tables_count_only_when_asked_for(tmp_path):
    (tmp_path / "1.class").write_bytes(bytes(returning(10, line=1)))
    (tmp_path / "2.class").write_bytes(bytes(returning(10, line=2)))
    assert diff(tmp_path, "1.class", "2.class") == (0, [])
    code, lines = diff(tmp_path, "1.class", "2.class", "--debug", "--color", "always")
    assert (code, lines[6:8]) == (1, ["\x1b[31m-      line 1\x1b[m", "\x1b[32m+      line 2\x1b[m"])


def test_classes_meet_their_namesakes_under_other_paths(tmp_path):
    library = zipped(entries_of("q/L"))
    old = (
        entries_of("p/A")
        | {"lib/l-1.0.jar": library}
        | entries_of("V", under="META-INF/versions/9/")
    )
    new = entries_of("p/A", under="BOOT-INF/classes/") | {"lib/l-1.1.jar": library}
    write_jar(tmp_path / "old.jar", old)
    write_jar(tmp_path / "new.jar", new | entries_of("V", under="META-INF/versions/11/"))
    assert diff(tmp_path, "old.jar", "new.jar")[1] == [
        "added class: new.jar!/META-INF/versions/11/V.class",
        "removed class: old.jar!/META-INF/versions/9/V.class",
    ]
    assert diff(tmp_path, "old.jar!/p/A.class", "new.jar") == (0, [])


def test_what_cannot_be_read_is_trouble_not_a_difference(tmp_path):
    write_classes(tmp_path / "old", "A")
    assert diff(tmp_path, "old", "new.jar") == (2, ["classfile: new.jar: no such file or folder"])


def test_damage_is_a_difference(tmp_path):
    (tmp_path / "whole.class").write_bytes(bytes(Class()))
    (tmp_path / "cut.class").write_bytes(bytes(Class())[:-1])
    code, lines = diff(tmp_path, "whole.class", "cut.class")
    assert code == 1
    assert any(line.startswith("+  <the file is truncated") for line in lines)


@pytest.mark.posix
def test_the_git_lines_in_the_docs(tmp_path):
    page = (ROOT / "docs" / "diff.md").read_text(encoding="utf-8")
    path = f"{Path(sys.executable).parent}:{environment()['PATH']}"
    env = environment(PATH=path, GIT_CONFIG_GLOBAL="/dev/null", GIT_CONFIG_NOSYSTEM="1")

    def shell(commands):
        return subprocess.check_output(commands, shell=True, cwd=tmp_path, env=env, text=True)

    write_classes(tmp_path, returning(10), "Emptied")
    shell("git init -q\n" + re.search(r"```sh\n(echo .*?)```", page, re.S)[1] + "git add .")
    write_classes(tmp_path, returning(11, line=2))
    (tmp_path / "Emptied.class").write_bytes(b"")
    assert shell("git diff -U0 p").splitlines()[4:] == [
        "@@ -11 +11 @@ public static int m();",
        "-      bipush 10",
        "+      bipush 11",
    ]
    assert "+<unreadable class>" in shell("git diff Emptied.class")


def test_stat_lists_only_what_changed(tmp_path):
    grown = returning(11)
    grown.field("x", "I")
    write_classes(tmp_path / "old", returning(10), "p/Gone", returning(1, "p/Same"))
    write_jar(tmp_path / "new.jar", entries_of("p/New", returning(1, "p/Same", 2), grown))
    status, lines = diff(tmp_path, "--stat", "old", "new.jar")
    assert (status, [line.replace("\\", "/") for line in lines]) == (
        1,
        [
            "changed class: new.jar!/p/A.class (+5 -1)",
            "  added: public int x;",
            "  changed: public static int m();",
            "removed class: old/p/Gone.class",
            "added class: new.jar!/p/New.class",
            "1 class changed, 1 added, 1 removed",
        ],
    )
    assert diff(tmp_path, "--stat", "old", "old") == (0, [])


def test_show_and_diff_take_a_projects_classes(tmp_path):
    (tmp_path / "pom.xml").write_text(
        "<project><groupId>g</groupId><artifactId>a</artifactId><version>1</version></project>"
    )
    write_classes(tmp_path / "target/classes", returning(11))
    write_classes(tmp_path / "target/test-classes", "p/ATest")
    write_jar(tmp_path / "old.jar", entries_of(returning(10)))
    status, lines = diff(tmp_path, "--stat", "--project", ".", "old.jar")
    assert (status, lines[-1]) == (1, "1 class changed, 0 added, 0 removed")
    everything = classfile("show", "--project", ".", cwd=tmp_path).stdout
    assert re.findall(r"^public class (.*)", everything, re.M) == ["p.A", "p.ATest"]
    assert "bipush        11" in classfile("show", "--project", ".", "p.A#m", cwd=tmp_path).stdout
    assert diff(tmp_path, "old.jar") == (2, ["classfile: NEW is needed, or --project FOLDER"])
