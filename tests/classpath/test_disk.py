"""These hold on every system, and are there for Windows and macOS."""

import os
from pathlib import Path

import pytest

from classfile.classpath import disk, storage
from classfile.classpath import jdk as jdks
from classfile.classpath.location import Location, parse_location
from classfile.classpath.roots import package_root
from classfile.classpath.targets import classpath_for, expand
from tests.support.archives import entries_of, write_classes, write_jar


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_build_can_delete_a_file_that_is_being_read():
    file = Path("größe 日本.class")
    file.write_bytes(b"\r\n\x1a")
    descriptor = disk.open_shared(str(file))
    try:
        file.unlink()
        assert os.read(descriptor, 9) == b"\r\n\x1a"
    finally:
        os.close(descriptor)
    with pytest.raises(FileNotFoundError):
        disk.open_shared(str(file))


def test_an_entry_may_be_written_with_the_systems_separator():
    write_jar(Path("a.jar"), entries_of("org/X"))
    location = parse_location(os.sep.join(["a.jar!", "org", "X.class"]))
    assert location.entries == ("org/X.class",)
    assert storage.exists(location)


def test_a_file_has_one_name_in_whatever_case_the_disk_finds_it(tmp_path):
    file = write_classes(tmp_path / "out", "p/A", "p/B") / "p" / "A.class"
    typed = str(tmp_path / "OUT" / "P" / "a.class")
    ignores_case = os.path.exists(typed)
    assert parse_location(typed).path == (str(file) if ignores_case else typed)
    root = package_root(Location(typed), "p/A")
    assert root == (Location(str(tmp_path / "OUT")) if ignores_case else None)
    assert len(classpath_for([typed, "out"], None, None).find_all("p/B")) == 1


def test_a_package_folder_in_another_case_is_a_root_only_where_java_finds_it(tmp_path):
    write_classes(tmp_path / "out", "p/A", "p/B")
    (tmp_path / "out" / "p").rename(tmp_path / "out" / "P")
    found = classpath_for([os.path.join("out", "P", "A.class")], None, None).find("p/B")
    assert (found is not None) == (tmp_path / "out" / "p").exists()


def test_paths_of_more_than_260_characters(tmp_path):
    name = "/".join(["long" * 20] * 4) + "/A"
    write_classes(Path(disk.native(str(tmp_path / "out" / ("x" * 250)))), name)
    [found] = expand(["out"], classpath_for(["out"], None, None))
    assert storage.read(found.location) == entries_of(name)[f"{name}.class"]
    assert classpath_for(["out"], None, None).find(name) == found.location


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        (r"C:\a", r"\\?\C:\a"),
        (r"\\host\share\a", r"\\?\UNC\host\share\a"),
        (r"\\?\C:\a", r"\\?\C:\a"),
    ],
)
def test_the_spelling_that_lifts_the_limit(path, expected):
    assert disk.verbatim(path) == expected


def test_behind_a_java_that_only_forwards_the_newest_jdk_is_taken(tmp_path, monkeypatch):
    versions = {"user/a": "17.0.9", "user/z": "1.8.0_392", "all/a": "21.0.10", "all/b": "21.0.2"}
    for folder, version in versions.items():
        home = tmp_path / folder / "Contents" / "Home"
        (home / "lib").mkdir(parents=True)
        (home / "lib" / "modules").touch()
        (home / "release").write_text(f'JAVA_VERSION="{version}"\n')
    (tmp_path / ("java.exe" if os.name == "nt" else "java")).touch()
    monkeypatch.setattr(jdks, "_INSTALL_FOLDERS", [str(tmp_path / "user"), str(tmp_path / "all")])
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("JAVA_HOME", raising=False)
    assert Path(jdks.find_jdk().home) == tmp_path / "all" / "a" / "Contents" / "Home"
