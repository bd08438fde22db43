"""A Maven project in which the nearer, older version of a library wins."""

import shutil
import zipfile

import pytest

from tests.support.cli import classfile
from tests.support.editor import started_editor
from tests.support.failing import make_failing
from tests.support.java import JDK

SUPPLIED = "lib-1.jar (g:lib:1, brought by g:app:1 > g:legacy:1)"
WANTED = "lib-2.jar (version 2, brought by g:app:1 > g:modern:1, lost to g:lib:1) has it"


def pom(name, version, *dependencies):
    def named(name, version):
        return f"<groupId>g</groupId><artifactId>{name}</artifactId><version>{version}</version>"

    listed = "".join(f"<dependency>{named(*each)}</dependency>" for each in dependencies)
    return f"<project>{named(name, version)}<dependencies>{listed}</dependencies></project>"


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    """The project's folder, with the trace in run.log, and the environment of its user."""
    failing = make_failing(tmp_path_factory.mktemp("failing"))
    home = tmp_path_factory.mktemp("home")
    for jar, name, version, *dependencies in [
        ("lib/lib-1.jar", "lib", "1"),
        ("lib/lib-2.jar", "lib", "2"),
        ("agent.jar", "legacy", "1", ("lib", "1")),
        ("agent.jar", "modern", "1", ("lib", "2")),
    ]:
        folder = home / ".m2" / "repository" / "g" / name / version
        folder.mkdir(parents=True)
        shutil.copy(failing.folder / jar, folder / f"{name}-{version}.jar")
        (folder / f"{name}-{version}.pom").write_text(pom(name, version, *dependencies))
    project = home / "project"
    with zipfile.ZipFile(failing.folder / "app.jar") as app:
        app.extractall(project / "target" / "classes")
    (project / "pom.xml").write_text(pom("app", "1", ("legacy", "1"), ("modern", "1")))
    (project / "run.log").write_text(failing.traces(JDK)["noMethod"])
    return project, {"HOME": str(home), "USERPROFILE": str(home)}


def test_the_command_line_names_the_dependency_that_brought_each_jar(build):
    project, user = build
    told = classfile("explain", "--project", ".", "run.log", cwd=project, **user).stdout
    assert SUPPLIED in told
    assert WANTED in told


@pytest.mark.asyncio
async def test_so_does_the_server_with_no_settings(build):
    project, user = build
    async with started_editor(project, env=user) as editor:
        text = (project / "run.log").read_text()
        rows = (await editor.request("classfile/explainTrace", {"text": text}))["rows"]
        found = (await editor.request("classfile/search", {"query": "Util.limit"}))["rows"]
    told = "\n".join(row["text"] for row in rows)
    assert SUPPLIED in told
    assert WANTED in told
    assert [row["text"].partition(".")[0] for row in found] == ["app/Main", "lib/Util"]
