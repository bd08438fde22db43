"""A Maven project in the server."""

import shutil

import pytest
from lsprotocol import types

from tests.support.archives import write_classes, write_jar
from tests.support.builds import app_pom, calling, maven_project
from tests.support.editor import eventually, started_editor, uri_of
from tests.support.workspace import class_of
from tools.compare_maven.writing import coordinates, write

APP = "app/target/classes/my/App.class"
CORE = "core/target/classes/my/Core.class"
WARNING, INFO = types.DiagnosticSeverity.Warning, types.DiagnosticSeverity.Information
CALL = "// Method lib/Text.$0m:"


@pytest.fixture
def project(tmp_path):
    return maven_project(tmp_path)


def missing(severity):
    return lambda found: [(d.code, d.severity) for d in found] == [("link/missing-class", severity)]


async def test_each_module_has_its_own_versions_and_their_sources(project):
    sources = project.parent / "repository/lib/text/2/text-2-sources.jar"
    write_jar(sources, {"lib/Text.java": "package lib;\nclass Text { static void m() {} }"})
    async with started_editor(project, settings={"index": False, "trusted": False}) as editor:
        core, app = await editor.open(project / CORE), await editor.open(project / APP)
        assert await core.diagnostics() == await app.diagnostics() == []
        assert "/text-1.jar!" in (await core.definition(CALL)).uri
        library = await editor.peek((await app.definition(CALL)).uri)
        assert "/text-2.jar!" in library.uri
        answer = await library.ask("classfile/sourceLocation", "void $0m()")
        assert answer["location"]["uri"] == uri_of(sources, "lib/Text.java")
        assert editor.messages == []


async def test_references_come_from_the_modules_that_mean_the_same_class(project):
    write_classes(project / "app/target/test-classes", calling("my/TextTest", "lib/Text"))
    async with started_editor(project) as editor:
        core, app = await editor.open(project / CORE), await editor.open(project / APP)

        async def users(document, at):
            found = await document.references(at, declaration=False)
            return list(dict.fromkeys(class_of(each.uri) for each in found))

        assert await users(core, "void $0m()") == ["App"]
        assert await users(core, CALL) == ["Core"]
        assert await users(app, CALL) == ["App", "TextTest"]


async def test_a_check_of_the_workspace_takes_each_source_set_on_its_own_classpath(project):
    write_classes(project / "app/target/classes", calling("my/Leak", "lib/Check"))
    write_classes(project / "stray", calling("Stray", "lib/Check", "no/Such"))
    async with started_editor(project, settings={"index": False}) as editor:
        result = await editor.request("classfile/check", {"uri": uri_of(project)})
    found = [(class_of(f["uri"]), d["severity"]) for f in result["files"] for d in f["diagnostics"]]
    assert (result["classes"], found) == (5, [("Leak", WARNING), ("Stray", INFO)])


async def test_edits_to_a_pom_and_to_the_repository_are_followed(project):
    async with started_editor(project, settings={"index": False}) as editor:
        app = await editor.open(project / APP)
        assert await app.diagnostics() == []
        write(project / "app/pom.xml", app_pom("lib:text:2"))
        await app.diagnostics(missing(WARNING))

        away = project.parent / "away"
        shutil.move(project.parent / "repository/lib/text/2", away)
        write(
            project / "app/pom.xml",
            app_pom("my:core:1", "lib:text:2", coordinates("x:a", version="[a](command:b)")),
        )
        await app.diagnostics(missing(INFO))
        message = await eventually(lambda: next((m for m in editor.messages if "x:" in m), None))
        assert "lib:text:2 (not in the local repository)" in message
        assert "](" not in message

        shutil.move(away, project.parent / "repository/lib/text/2")
        await app.diagnostics(lambda found: not found)
        assert editor.messages.count(message) == 1


async def test_the_settings_win_over_the_build(project):
    write_classes(project / "core/target/classes", calling("my/Core", "lib/Text", version=55))
    async with started_editor(project, settings={"index": False}) as editor:
        core = await editor.open(project / CORE)
        assert await core.diagnostics() == []
        editor.configure(index=False, release=8)
        (found,) = await core.diagnostics(bool)
        assert found.data["jvmError"] == "UnsupportedClassVersionError"
        editor.configure(index=False, classpath=["../repository/lib/check/1/*"])
        await core.diagnostics(missing(WARNING))


async def test_a_build_further_down_is_found_by_its_classes(project):
    write(project.parent / "samples/pom.xml", "<not a POM")
    shutil.move(project.parent / "repository", project.parent / ".repository")
    write(project / ".mvn/maven.config", "-Dmaven.repo.local=../.repository")
    async with started_editor(project.parent, settings={"index": False}) as editor:
        app = await editor.open(project / APP)
        assert "/text-2.jar!" in (await app.definition(CALL)).uri
        await editor.client.workspace_execute_command_async(
            types.ExecuteCommandParams("classfile.build.import")
        )
        assert editor.messages == [
            "Read the Maven build in project: 2 modules with JVM code."
            " Edits to its POMs are followed."
        ]
