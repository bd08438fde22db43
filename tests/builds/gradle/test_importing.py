"""When Gradle is run, and how it is stopped. A stand-in plays its part."""

import os
from pathlib import Path

import pytest

from classfile.builds.gradle.importing import import_build, last_import
from classfile.builds.gradle.run import CancelledError
from classfile.builds.inputs import Inputs
from classfile.builds.loading import load_build
from classfile.builds.model import BuildError
from tests.editors.waiting import until
from tests.support.builds import gradle_project, is_still_slow, runs
from tools.compare_maven.writing import write


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.setenv("GRADLE_USER_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("CLASSFILE_CACHE_DIR", str(tmp_path / "ours"))
    return gradle_project(tmp_path)


def test_it_runs_offline_without_a_daemon_and_then_is_remembered(project):
    assert last_import(str(project), Inputs()).build is None
    assert load_build(str(project), None) == load_build(str(project / "build.gradle"), None)
    (arguments,) = runs(project)
    assert arguments.startswith("--offline --no-daemon ")


def test_the_files_that_outdate_an_import(project):
    write(project / "logic/build.gradle.kts", "plugins { `kotlin-dsl` }")
    import_build(str(project))
    outdating = [
        "settings.gradle.kts",
        "gradle.properties",
        "gradle/libs.versions.toml",
        "gradle/wrapper/gradle-wrapper.properties",
        "app/build.gradle",
        "config/shared.gradle",
        "buildSrc/src/main/kotlin/Versions.kt",
        "logic/src/main/java/Plugin.java",
        "../home/init.d/mirror.gradle",
    ]
    harmless = ["src/main/java/A.java", "build/tmp/a.gradle", ".gradle/a.gradle", "README.md"]
    for name in outdating + harmless:
        write(project / name, "")
        assert last_import(str(project), Inputs()).is_current == (name in harmless), name
        (project / name).unlink()


def test_a_jar_that_is_gone_or_a_damaged_memory_means_another_run(project):
    load_build(str(project), None)
    (memory,) = Path(os.environ["CLASSFILE_CACHE_DIR"], "gradle").iterdir()
    memory.write_bytes(memory.read_bytes()[:-9])
    load_build(str(project), None)
    (project.parent / "cache/text-1.jar").unlink()
    (main,) = load_build(str(project), None).source_sets
    assert main.unresolved == ("lib:text:1 (no longer where Gradle found it)",)
    assert len(runs(project)) == 3


def test_cancelling_ends_the_wrapper_and_what_it_started(project):
    write(project / "build.gradle", "slow")
    lines = []
    with pytest.raises(CancelledError):
        import_build(str(project), heard=lines.append, cancelled=lambda: "Configuring" in lines)
    until(lambda: not is_still_slow(project))
    assert last_import(str(project), Inputs()).build is None


def test_with_neither_wrapper_nor_gradle(project, monkeypatch):
    for name in ("gradlew", "gradlew.bat"):
        (project / name).unlink()
    monkeypatch.setenv("PATH", str(project))
    with pytest.raises(BuildError, match="has no Gradle wrapper, and there is no gradle on PATH"):
        load_build(str(project), None)
