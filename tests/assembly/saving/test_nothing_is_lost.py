"""A write happens whole or not at all, and only where it may."""

import os
import stat
import subprocess
import sys
import time

import pytest

from classfile.assembly.saving.changes import Change, write_classes, write_copy, write_in_place
from classfile.assembly.saving.refusal import RefusedError
from classfile.classpath import storage
from classfile.classpath.location import Location
from tests.support.archives import write_jar
from tests.support.builder import Class
from tests.support.java import JDK


@pytest.fixture
def jar(tmp_path):
    return write_jar(tmp_path / "a.jar", {"A.class": b"old", "big": os.urandom(3 << 20)})


def change_in(jar):
    return Change(Location(str(jar), ("A.class",)), b"old", b"new")


def refusal(*changes, **options):
    with pytest.raises(RefusedError) as raised:
        write_in_place(changes, **options)
    return raised.value.reason, str(raised.value)


def write_in_a_child(jar, preparation):
    script = f"""
import os, resource, signal, sys
from classfile.assembly.saving import changes
from classfile.classpath.location import Location
{preparation}
changes.write_in_place([changes.Change(Location(sys.argv[1], ("A.class",)), b"old", b"new")])
"""
    command = [sys.executable, "-B", "-c", script, jar]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.mark.posix
def test_permissions_and_a_symbolic_link_stay(jar, tmp_path):
    jar.chmod(0o751)
    link = tmp_path / "link.jar"
    link.symlink_to(jar.name)
    write_in_place([change_in(link)])
    assert link.is_symlink()
    assert storage.read(change_in(jar).location) == b"new"
    assert stat.S_IMODE(jar.stat().st_mode) == 0o751


@pytest.mark.posix
def test_hard_links_are_not_parted(jar, tmp_path):
    os.link(jar, tmp_path / "twin.jar")
    reason, message = refusal(change_in(jar))
    assert reason == "protected"
    assert "has 2 hard links" in message


def test_a_read_only_file_stays(jar):
    jar.chmod(0o444)
    assert refusal(change_in(jar)) == ("protected", f"{jar}: is read-only")


@pytest.mark.posix
def test_a_disk_that_fills_in_mid_write_leaves_the_old_file_and_no_other(jar, tmp_path):
    before = jar.read_bytes()
    done = write_in_a_child(jar, "resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))")
    assert f"RefusedError: {jar}: cannot be written (File too large)" in done.stderr
    assert jar.read_bytes() == before
    assert list(tmp_path.iterdir()) == [jar]


def test_a_full_disk_that_shows_only_at_the_end_changes_none_of_several_files(
    tmp_path, monkeypatch
):
    paths = [tmp_path / "A.class", tmp_path / "B.class"]
    for path in paths:
        path.write_bytes(b"old")
    flushed = []

    def fsync(descriptor):
        flushed.append(descriptor)
        if len(flushed) == 2:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    changes = [Change(Location(str(path)), b"old", b"new") for path in paths]
    assert refusal(*changes) == (
        "failed",
        f"{paths[1]}: cannot be written (No space left on device)",
    )
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == dict.fromkeys(paths, b"old")


@pytest.mark.posix
def test_a_kill_in_mid_write_leaves_the_old_file_and_a_later_write_clears_up(jar, tmp_path):
    before = jar.read_bytes()
    killer = """
def chunks(pieces, whole=changes.chunks):
    for chunk in whole(pieces):
        yield chunk
        if len(chunk) > 1000:
            os.kill(os.getpid(), signal.SIGKILL)
changes.chunks = chunks"""
    assert write_in_a_child(jar, killer).returncode == -9
    assert jar.read_bytes() == before
    [part] = set(tmp_path.iterdir()) - {jar}
    assert 0 < part.stat().st_size < len(before)

    os.utime(part, (time.time() - 7200,) * 2)
    write_in_place([change_in(jar)])
    assert list(tmp_path.iterdir()) == [jar]


def test_a_rebuild_before_the_write_refuses_it(jar):
    rebuilt = write_jar(jar, {"A.class": b"rebuilt"}).read_bytes()
    assert refusal(change_in(jar)) == ("changed", f"{jar}!/A.class: has changed since it was read")
    assert jar.read_bytes() == rebuilt


def test_a_rebuild_during_the_write_refuses_it(jar, tmp_path):
    def rebuild(*_):
        write_jar(jar, {"A.class": b"rebuilt"})

    assert refusal(change_in(jar), first=rebuild)[0] == "changed"
    assert storage.read(change_in(jar).location) == b"rebuilt"
    assert list(tmp_path.iterdir()) == [jar]


@pytest.mark.parametrize(
    ("folder", "keeper"),
    [
        (".m2/repository/g/a/1", "Maven's repository"),
        (".gradle/caches/modules-2/files-2.1/g/a/1/0f", "Gradle's cache"),
        ("gradle-home/anything", "Gradle's cache"),
        (".ivy2/cache/g/a/jars", "Ivy's cache"),
        (".cache/coursier/v1/https/g", "Coursier's cache"),
        ("moved/g/a/1", "a Maven repository"),
        ("jdk/lib/ext", "the JDK at"),
    ],
)
def test_a_dependency_cache_or_a_jdk_is_never_written_but_can_be_copied(
    tmp_path, monkeypatch, folder, keeper
):
    monkeypatch.setenv("GRADLE_USER_HOME", str(tmp_path / "gradle-home"))
    write_jar(tmp_path / "moved/g/a/1/_remote.repositories", {})
    write_jar(tmp_path / "jdk/lib/modules", {})
    jar = write_jar(tmp_path / folder / "a.jar", {"A.class": b"old"})
    reason, message = refusal(change_in(jar))
    assert reason == "protected"
    assert f"lies in {keeper}" in message
    with pytest.raises(RefusedError, match="never written"):
        write_copy(str(jar), [change_in(jar)], str(jar.with_name("b.jar")))

    write_copy(str(jar), [change_in(jar)], str(tmp_path / "copy.jar"))
    assert storage.read(change_in(tmp_path / "copy.jar").location) == b"new"
    assert storage.read(change_in(jar).location) == b"old"


@pytest.mark.posix
def test_a_link_does_not_open_the_way_into_a_cache(tmp_path):
    link = tmp_path / "a.jar"
    link.symlink_to(write_jar(tmp_path / ".m2/repository/a.jar", {"A.class": b"old"}))
    assert refusal(change_in(link))[0] == "protected"


def test_a_copy_of_a_class_of_the_jdk_goes_into_its_package_folders(tmp_path):
    location = Location(str(JDK / "lib" / "modules"), ("java.base/java/lang/Void.class",))
    data = storage.read(location)
    written = write_copy(location.path, [Change(location, data, data)], str(tmp_path / "patch"))
    assert written.path == str(tmp_path / "patch" / "java" / "lang" / "Void.class")
    assert storage.read(Location(written.path)) == data


def test_a_class_is_not_written_under_the_name_of_an_archive(tmp_path):
    (tmp_path / "A.class").write_bytes(b"old")
    change = Change(Location(str(tmp_path / "A.class")), b"old", b"new")
    with pytest.raises(RefusedError, match="is named as an archive"):
        write_copy(change.location.path, [change], str(tmp_path / "a.jar"))


def test_a_copy_of_a_folder_has_its_other_files_too(tmp_path):
    (tmp_path / "p").mkdir()
    (tmp_path / "p" / "A.class").write_bytes(b"old")
    (tmp_path / "notes.txt").write_bytes(b"kept")
    change, out = (
        Change(Location(str(tmp_path / "p" / "A.class")), b"old", b"new"),
        tmp_path / "out",
    )
    for _ in range(2):
        write_copy(str(tmp_path), [change], str(out))
    files = {path.relative_to(out).as_posix(): path.read_bytes() for path in out.rglob("*.*")}
    assert files == {"p/A.class": b"new", "notes.txt": b"kept"}


@pytest.mark.parametrize("name", ["../Out", "/Out", "a//Out", "C:/Out", "a\\Out", ""])
def test_the_name_of_a_class_cannot_lead_out_of_the_folder(tmp_path, name):
    with pytest.raises(RefusedError, match="no file can be named"):
        write_classes([bytes(Class("Fine")), bytes(Class(name))], str(tmp_path / "out"))
    assert list(tmp_path.iterdir()) == []
