"""The init script, in the real Gradle."""

import os
from pathlib import Path

import psutil
import pytest

from classfile.builds.gradle.importing import import_build
from classfile.builds.inputs import Inputs
from classfile.builds.maven.environment import read_environment
from classfile.builds.model import BuildError, Rival
from classfile.classpath.jdk import find_jdk
from tests.support.archives import write_classes, write_jar
from tests.support.builds import needs, publish
from tools.compare_maven.writing import write

pytestmark = pytest.mark.posix

DEFAULT_JAVA = "/usr/lib/jvm/default-java"  # Debian's Gradle runs on no later one.
BUILD = """
subprojects {
    apply plugin: 'java-library'
    repositories { maven { url = uri("$rootDir/../repository") } }
}
project(':core') {
    sourceCompatibility = '1.8'
    targetCompatibility = '1.8'
    dependencies {
        implementation 'x:text:1'
        compileOnly 'x:notes:1'
    }
}
project(':app') {
    compileJava.options.compilerArgs += ['--release', '11']
    sourceSets { slow { runtimeClasspath += main.output } }
    dependencies {
        implementation project(':core')
        implementation files('größe.jar')
        runtimeOnly 'x:web:1'
        testImplementation 'x:absent:1'
        testImplementation 'x:notes:1'
    }
}
"""


@pytest.fixture(scope="module")
def top(tmp_path_factory):
    top = tmp_path_factory.mktemp("gradle")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GRADLE_USER_HOME", str(top / "home"))
        patch.setenv("JAVA_HOME", DEFAULT_JAVA)
        patch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")
        yield top


@pytest.fixture(scope="module")
def sets(top):
    for name in ("x:text:1", "x:text:2", "x:notes:1"):
        publish(top / "repository", name)
    publish(top / "repository", "x:web:1", dependencies=needs("x:text:2"))
    project = top / "my project"
    write(project / "settings.gradle", "include 'core', 'app'")
    write(project / "build.gradle", BUILD.replace("ö", "\\u00f6").replace("ß", "\\u00df"))
    write_jar(project / "app/größe.jar", {})
    for output in ("core/java", "core/kotlin", "app/java"):
        write_classes(project / output.replace("/", "/build/classes/") / "main", "A")
    (top / "link").symlink_to(project)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LC_ALL", "C.UTF-8")
        build = import_build(str(top / "link"), use_cache=False)
    return {f"{each.module} {each.name}": each for each in build.source_sets}


def names(source_set, top):
    paths = map(Path, source_set.classpath())
    return [path.name if path.suffix else str(path.relative_to(top / "link")) for path in paths]


def test_a_sibling_is_its_class_folders_with_kotlins(sets, top):
    assert names(sets[":app main"], top) == [
        "app/build/classes/java/main",
        "größe.jar",
        "core/build/classes/java/main",
        "core/build/classes/kotlin/main",
        "web-1.jar",
        "text-2.jar",
    ]
    assert sets[":app main"].unresolved == ()


def test_compile_only_is_there_for_its_own_source_set(sets, top):
    scopes = {each.name: each.scope for each in sets[":core main"].dependencies}
    assert (scopes["x:text:1"], scopes["x:notes:1"]) == ("compile", "provided")
    assert "notes-1.jar" not in names(sets[":core test"], top)


def test_each_source_set_has_its_release_and_what_the_build_adds(sets, top):
    assert (sets[":core main"].release, sets[":app main"].release) == (8, 11)
    running = read_environment(str(top), find_jdk(DEFAULT_JAVA), Inputs()).system
    assert sets[":app test"].release == int(running["java.specification.version"])
    assert names(sets[":app slow"], top) == ["app/build/classes/java/main"]


def test_who_brought_a_jar_and_what_lost(sets, top):
    text = next(each for each in sets[":app main"].dependencies if each.name == "x:text:2")
    lost = top / "repository/x/text/1/text-1.jar"
    assert text.via in ((":app", ":core"), (":app", "x:web:1"))
    assert text.rivals == (Rival("1", (":app", ":core"), str(lost)),)


def test_what_is_unresolved_leaves_the_rest(sets, top):
    (gap,) = sets[":app test"].unresolved
    assert gap.startswith("x:absent:1 (")
    assert {"app/build/classes/java/main", "notes-1.jar"} <= set(names(sets[":app test"], top))


def test_a_failure_is_in_gradles_words_and_no_daemon_is_left(top):
    write(top / "broken/settings.gradle", "\nthrow new GradleException('No licence for you')")
    with pytest.raises(BuildError, match=r"settings.gradle' line: 2 .*> No licence for you$"):
        import_build(str(top / "broken"), use_cache=False)
    mine = [
        process
        for process in psutil.process_iter(["environ"])
        if (process.info["environ"] or {}).get("GRADLE_USER_HOME") == str(top / "home")
        and process.pid != os.getpid()
    ]
    assert psutil.wait_procs(mine, timeout=60)[1] == []
