"""Maven repositories and projects, and Gradle builds, that are made of a few small classes."""

import json
import sys
from pathlib import Path

import psutil

from tests.support.archives import entries_of, write_classes, write_jar
from tests.support.builder import Class
from tools.compare_maven.writing import coordinates, in_repository, pom, use_repository, write


def calling(name, *callees, has=("m",), version=52):
    """A class with the static methods `has`, whose `run` calls others: `a/B` means `a/B.m`."""
    built = Class(name, version=version)
    for method in has:
        built.method(method, "()V", "return")
    calls = [f"invokestatic {each if '.' in each else each + '.m'}:()V" for each in callees]
    built.method("run", "()V", *calls, "return")
    return built


def needs(*dependencies):
    """Each is `group:artifact:version`, which a scope may follow, or what `coordinates` gives."""
    elements = []
    for each in dependencies:
        if isinstance(each, str):
            name, _, scope = each.partition(" ")
            each = coordinates(name, scope=scope or None)
        elements.append(each)
    return {"dependency": elements}


def publish(repository, name, *classes, **content):
    """Put a library in a repository, and give its jar."""
    write(in_repository(repository, name, ".pom"), pom(name, **content))
    return write_jar(in_repository(repository, name, ".jar"), entries_of(*classes))


def app_pom(*dependencies, **content):
    return pom(":app", parent=coordinates("my:top:1"), dependencies=needs(*dependencies), **content)


def maven_project(top, name="project"):
    """`core` has lib:text:1, and `app` has core and lib:text:2, and for its tests lib:check."""
    repository, project = top / "repository", top / name
    publish(repository, "lib:text:1", calling("lib/Text", has=("m", "old")))
    publish(repository, "lib:text:2", calling("lib/Text"))
    publish(repository, "lib:check:1", calling("lib/Check"))
    modules = {"module": ["core", "app"]}
    write(project / "pom.xml", pom("my:top:1", packaging="pom", modules=modules))
    core = pom(":core", parent=coordinates("my:top:1"), dependencies=needs("lib:text:1"))
    write(project / "core/pom.xml", core)
    write(project / "app/pom.xml", app_pom("my:core:1", "lib:text:2", "lib:check:1 test"))
    write_classes(project / "core/target/classes", calling("my/Core", "lib/Text", "lib/Text.old"))
    write_classes(project / "app/target/classes", calling("my/App", "my/Core", "lib/Text"))
    write_classes(project / "app/target/test-classes", calling("my/AppTest", "my/App", "lib/Check"))
    use_repository(project, repository)
    return project


_WRAPPER = """\
import os, pathlib, sys, time
here = pathlib.Path(__file__).parent
with open(here / ".runs", "a") as runs:
    print(*sys.argv[1:], file=runs)
script = (here / "build.gradle").read_text()
if "slow" in script:
    (here / ".pid").write_text(str(os.getpid()))
    print("Configuring", flush=True)
    time.sleep(200)
if "broken" in script:
    sys.exit("FAILURE: Build failed.\\n\\n* What went wrong:\\nIt is broken.\\n\\n* Try:\\nAgain.")
folder = next(word for word in sys.argv if word.startswith("-P")).partition("=")[2]
pathlib.Path(folder, "root.json").write_text((here / ".report").read_text())
"""


def gradle_project(top, name="project"):
    """One class that needs a jar from outside, and a wrapper that stands in for Gradle.

    Gradle takes seconds to start, so only tests/builds/gradle/test_real.py runs the real one.
    The stand-in is `slow` or `broken` if `build.gradle` says so.
    """
    project = top / name
    jar = write_jar(top / "cache/text-1.jar", entries_of(calling("lib/Text")))
    output = write_classes(project / "build/classes/java/main", calling("my/App", "lib/Text"))
    classpath = {
        "files": [str(jar)],
        "owners": {str(jar): "lib:text:1"},
        "edges": [["", "lib:text:1", "1"]],
        "unresolved": [],
    }
    main = {"name": "main", "outputs": [str(output)], "resources": [], "sources": [], "jars": []}
    main |= {"release": "", "compile": classpath, "runtime": classpath}
    report = {"name": "project", "folder": str(project), "sourceSets": [main]}
    write(project / ".report", json.dumps(report))
    write(project / "build.gradle", "apply plugin: 'java'\n")
    write(project / ".wrapper.py", _WRAPPER)
    write(project / "gradlew", f'#!/bin/sh\n"{sys.executable}" "{project}/.wrapper.py" "$@"\n')
    write(project / "gradlew.bat", f'@"{sys.executable}" "{project}\\.wrapper.py" %*\n')
    return project


def runs(project):
    """The arguments of each run of the stand-in."""
    log = Path(project, ".runs")
    return log.read_text().splitlines() if log.exists() else []


def is_still_slow(project):
    """Whether the last slow run of the stand-in goes on."""
    try:
        return (
            psutil.Process(int(Path(project, ".pid").read_text())).status() != psutil.STATUS_ZOMBIE
        )
    except psutil.NoSuchProcess:
        return False
