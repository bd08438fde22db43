"""The offer to import a Gradle build, the commands, and the quick fixes on a missing class."""

import ast
import asyncio
import contextlib

import attrs
import pytest
from lsprotocol import types

from tests.support.builds import gradle_project, is_still_slow, runs
from tests.support.editor import eventually, started_editor
from tools.compare_maven.writing import write

APP = "build/classes/java/main/my/App.class"
IMPORT = "classfile.build.import"


@pytest.fixture
def project(tmp_path):
    return gradle_project(tmp_path)


@contextlib.asynccontextmanager
async def opened(project, answer=None, **settings):
    """The editor, its open class, and the offers, each of which gets `answer`."""
    offers = []
    # Without the index, the workspace is not looked at before the class is opened.
    async with started_editor(project, settings={"index": False, **settings}) as editor:

        @editor.client.feature(types.WINDOW_SHOW_MESSAGE_REQUEST)
        def offered(params):
            offers.append(params.message)
            return next((action for action in params.actions if action.title == answer), None)

        yield editor, await editor.open(project / APP), offers


async def execute(editor, command, *arguments):
    params = types.ExecuteCommandParams(command, list(arguments))
    return await editor.client.workspace_execute_command_async(params)


async def apply(editor, fix):
    """lsprotocol reads an action that has a command as a Command, and makes text of that field."""
    command = (
        ast.literal_eval(fix.command) if isinstance(fix.command, str) else attrs.asdict(fix.command)
    )
    await execute(editor, command["command"], *command["arguments"])


async def fixes(document):
    (found,) = await document.diagnostics(bool)
    params = types.CodeActionParams(document.id, found.range, types.CodeActionContext([found]))
    return await document.client.text_document_code_action_async(params)


async def until_an_offer_would_have_come():
    await asyncio.sleep(1.5)


async def test_a_yes_imports_and_the_result_holds_until_a_build_file_changes(project):
    async with opened(project, "Import") as (editor, app, offers):
        await eventually(lambda: editor.messages)
        assert editor.messages == ["Imported the Gradle build in project: 1 module with JVM code."]
        await app.diagnostics(lambda found: not found)
        assert len(offers) == 1
    async with opened(project) as (editor, app, offers):
        assert await app.diagnostics() == []
        write(project / "build.gradle", "// Another dependency.")
        await eventually(lambda: offers)
        assert offers[0].startswith("The Gradle build in project has changed.")
        assert "/text-1.jar!" in (await app.definition("// Method lib/Text.$0m")).uri
    assert len(runs(project)) == 1


async def test_a_no_runs_nothing_and_is_not_asked_for_again_but_the_quick_fix_imports(project):
    async with opened(project, "Don't Import") as (editor, app, offers):
        await eventually(lambda: offers)
        await until_an_offer_would_have_come()
        assert len(offers) == 1
    async with opened(project, "Import") as (editor, app, offers):
        fix, _ = await fixes(app)
        await until_an_offer_would_have_come()
        assert (fix.title, offers, runs(project)) == ("Import the Gradle build", [], [])
        await apply(editor, fix)
        await app.diagnostics(lambda found: not found)


async def test_an_untrusted_workspace_is_never_run(project):
    async with opened(project, "Import", trusted=False) as (editor, app, offers):
        assert [fix.title for fix in await fixes(app)] == ["Set the classpath"]
        await execute(editor, IMPORT)
        await until_an_offer_would_have_come()
        assert "must be trusted" in editor.messages[0]
        assert (offers, runs(project)) == ([], [])
        editor.configure(index=False, trusted=True)
        await app.diagnostics(lambda found: not found)


async def test_a_failure_is_in_gradles_words_and_an_import_can_be_cancelled(project):
    write(project / "build.gradle", "broken")
    async with opened(project) as (editor, _, _):
        await execute(editor, IMPORT)
        assert editor.messages == [f"Gradle failed in {project}: It is broken."]

        write(project / "build.gradle", "slow")
        for way in ("command", "progress"):
            editor.client.messages.clear()
            editor.client.progress_reports.clear()
            importing = asyncio.ensure_future(execute(editor, IMPORT))
            token = await eventually(lambda: _token_showing("Configuring", editor))
            if way == "command":
                await execute(editor, "classfile.build.cancel")
            else:
                cancel = types.WorkDoneProgressCancelParams(token)
                editor.client.window_work_done_progress_cancel(cancel)
            await importing
            assert editor.messages == ["The import was cancelled."]

        editor.client.progress_reports.clear()
        asyncio.ensure_future(execute(editor, IMPORT)).add_done_callback(lambda f: f.exception())
        await eventually(lambda: _token_showing("Configuring", editor))
    await eventually(lambda: not is_still_slow(project))  # It ends with the server.


def _token_showing(message, editor):
    reports = editor.client.progress_reports.items()
    return next((token for token, all_ in reports if message in [r.message for r in all_]), None)


async def test_for_another_build_the_quick_fix_leads_to_the_setting(project):
    (project / "build.gradle").rename(project / "build.sbt")
    async with opened(project) as (editor, app, _):
        (fix,) = await fixes(app)
        await apply(editor, fix)
        await execute(editor, IMPORT)
        assert ["classfile.classpath" in message for message in editor.messages] == [True, True]


async def test_naming_the_project_at_the_start_is_the_users_word(project):
    async with started_editor(
        settings={"index": False}, options=["--project", str(project)]
    ) as editor:
        app = await editor.open(project / APP)
        await app.diagnostics(lambda found: not found)
    assert len(runs(project)) == 1
