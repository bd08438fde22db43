import os
import sys
import time
from pathlib import Path

import pytest

from classfile.bulk import listing_folder
from tests.support.archives import write_classes
from tests.support.cli import classfile


@pytest.fixture(autouse=True)
def _classes_and_cache(tmp_path, monkeypatch):
    write_classes(tmp_path / "out", "A", "B")
    monkeypatch.setenv("CLASSFILE_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)


def written(*words):
    return Path(classfile("open", "--print", *words).stdout.strip())


@pytest.mark.parametrize("view", [[], ["--bytes"]])
def test_the_file_is_what_show_prints_and_read_only(view):
    path = written("out/A.class", *view)
    assert path.read_text(encoding="utf-8") == classfile("show", "out/A.class", *view).stdout
    assert (path.suffix, path.stat().st_mode & 0o222) == (".classfile", 0)
    assert written("out/A.class", *view) == path != written("out/B.class", *view)


def test_visual_comes_before_editor_and_may_have_arguments():
    Path("edit.py").write_text("import sys; print(*sys.argv[1:], sep='|')")
    done = classfile(
        "open", "out/A.class", VISUAL=f'"{sys.executable}" edit.py --wait', EDITOR="none"
    )
    assert (done.returncode, done.stdout) == (0, f"--wait|{written('out/A.class')}\n")


@pytest.mark.parametrize(
    ("target", "environment", "cause"),
    [
        ("out", {}, "holds more than one class; name one, such as out"),
        ("no.Such", {}, "no class of that name"),
        ("out/A.class", {}, "set VISUAL or EDITOR"),
        (
            "out/A.class",
            {"EDITOR": "no-such-editor"},
            "EDITOR is 'no-such-editor', which cannot be run",
        ),
        ("out/A.class", {"CLASSFILE_CACHE_DIR": "out/B.class"}, "cannot be written"),
    ],
)
def test_what_goes_wrong_is_named(target, environment, cause):
    done = classfile("open", target, **{"VISUAL": None, "EDITOR": None, **environment})
    assert (done.returncode, cause in done.stderr) == (2, True), done.stderr


def test_old_files_and_their_folders_are_cleared_away():
    old = written("out/A.class", "-cp", "out")
    long_ago = time.time() - listing_folder.MAX_AGE - 60
    for path in old.parent.rglob("*"):
        os.utime(path, (long_ago, long_ago))
    recent = written("out/B.class")
    written("out/A.class")
    assert (old.parent.exists(), recent.exists()) == (False, True)


def test_a_folder_that_only_looks_like_the_cache_names_no_class(tmp_path):
    path = written("out/A.class")
    assert listing_folder.content_of(str(path)).location.name == "A.class"
    (tmp_path / "cache").rename(tmp_path / "checkout")
    moved = tmp_path / "checkout" / path.relative_to(tmp_path / "cache")
    assert listing_folder.content_of(str(moved)) is None
