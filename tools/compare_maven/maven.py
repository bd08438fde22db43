"""Maven's answers, and ours in the same form."""

import hashlib
import os
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from classfile.builds.inputs import Inputs
from classfile.builds.maven.reactor import read_maven
from classfile.builds.model import SourceSet
from classfile.classpath.jdk import find_jdk

_SOURCE = Path(__file__).with_name("Classpaths.java")
_BUILT = _SOURCE.parents[2] / "build" / "compare_maven"
_QUICK = ("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xshare:auto")
_COMPONENT = """<component-set><components><component>
  <role>org.apache.maven.AbstractMavenLifecycleParticipant</role>
  <role-hint>classpaths</role-hint>
  <implementation>Classpaths</implementation>
  <requirements>
    <requirement>
      <role>org.apache.maven.project.ProjectBuilder</role><field-name>builder</field-name>
    </requirement>
    <requirement>
      <role>org.apache.maven.project.ProjectDependenciesResolver</role>
      <field-name>resolver</field-name>
    </requirement>
  </requirements>
</component></components></component-set>
"""


class Answer(NamedTuple):
    state: str
    """`whole`, `partial` if some files are not there, or `refused` if there is no graph at all."""
    compile: list[str]
    runtime: list[str]
    test: list[str]


def maven_command(folders: Sequence[Path], jvm_options: Sequence[str] = ()) -> list[str]:
    """What has Maven resolve and print the classpaths of these projects, and do nothing else."""
    home = Path(shutil.which("mvn") or "mvn").resolve().parents[1]
    libraries = os.pathsep.join(str(home / folder / "*") for folder in ("boot", "lib"))
    classpath = os.pathsep.join([str(_compiled(libraries)), libraries, str(home / "conf/logging")])
    jdk = find_jdk()
    java = os.path.join(jdk.home, "bin", "java") if jdk else "java"
    command = [java, *jvm_options, f"-Dmaven.home={home}", f"-Dmaven.conf={home / 'conf'}"]
    return [*command, "-cp", classpath, "Classpaths", *map(str, folders)]


def ask_maven(folders: Sequence[Path]) -> dict[Path, Answer]:
    """By each module's folder. A project that Maven cannot read has no answer."""
    done = subprocess.run(
        maven_command(folders, _QUICK), capture_output=True, text=True, check=False
    )
    answers = {}
    for line in done.stdout.splitlines():
        if line.count("\t") == len(Answer._fields):
            pom, state, *paths = line.split("\t")
            answers[Path(pom).parent] = Answer(state, *(each.split(os.pathsep) for each in paths))
    if not answers:
        raise RuntimeError(f"Maven gave no answer:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return answers


def ask_us(folder: Path) -> dict[Path, Answer]:
    sets = read_maven(str(folder), find_jdk(), Inputs()).source_sets
    return {
        Path(main.folder): _answer(main, test)
        for main, test in zip(sets[::2], sets[1::2], strict=True)
    }


def _answer(main: SourceSet, test: SourceSet) -> Answer:
    def paths(source_set: SourceSet, *without: str) -> list[str]:
        wanted = [each.path for each in source_set.dependencies if each.scope not in without]
        return [*source_set.outputs, *wanted]

    state = "partial" if test.unresolved else "whole"
    return Answer(state, paths(main, "runtime"), paths(main, "provided", "system"), paths(test))


def _compiled(libraries: str) -> Path:
    kept = _BUILT / hashlib.sha256(_SOURCE.read_bytes() + libraries.encode()).hexdigest()[:16]
    if not kept.exists():
        _BUILT.mkdir(parents=True, exist_ok=True)
        work = Path(tempfile.mkdtemp(dir=_BUILT))
        options = [
            *(f"-J{option}" for option in _QUICK),
            "--release",
            "11",
            "-proc:none",
            "-nowarn",
        ]
        subprocess.run(["javac", *options, "-cp", libraries, "-d", work, _SOURCE], check=True)
        (work / "META-INF/plexus").mkdir(parents=True)
        (work / "META-INF/plexus/components.xml").write_text(_COMPONENT)
        try:
            work.rename(kept)
        except OSError:  # Another process compiled it first.
            shutil.rmtree(work)
    return kept
