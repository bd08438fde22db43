import asyncio

import psutil
import pytest
from lsprotocol import converters, types
from pygls.exceptions import JsonRpcException

from tests.support.archives import entries_of, write_classes, write_jar
from tests.support.builder import Class
from tests.support.editor import eventually, started_editor, uri_of
from tests.support.java import JDK

WHOLE_JDK = (JDK / "lib" / "modules").as_uri()


def broken(name):
    """Its findings stand after, and on, text outside the BMP."""
    built = Class(name)
    built.method("bad", "()I", 'ldc "\U0001f600"', "ireturn")
    built.method("stale", "()V", "invokestatic Good.\U0001f600:()V", "return")
    return built


def rules_by_file(result):
    return {file["uri"]: [one["code"] for one in file["diagnostics"]] for file in result["files"]}


async def test_a_folder_gives_the_diagnostics_that_its_open_classes_have(editor, tmp_path):
    write_classes(tmp_path, broken("p/Bad"), "Good")
    result = await editor.request("classfile/check", {"uri": tmp_path.as_uri()})
    [file] = result["files"]
    assert (result["classes"], file["uri"]) == (2, uri_of(tmp_path / "p" / "Bad.class"))
    document = await editor.open(file["uri"])
    published = converters.get_converter().unstructure(await document.diagnostics())
    assert [one["code"] for one in published] == ["verify/bad-operand", "link/no-such-method"]
    assert file["diagnostics"] == published


async def test_one_class_keeps_the_spelling_of_the_request(editor, tmp_path):
    uri = (write_classes(tmp_path, broken("Bad"), "Good") / "Bad.class").as_uri()
    result = await editor.request("classfile/check", {"uri": uri})
    assert (result["classes"], list(rules_by_file(result))) == (1, [uri])


async def test_what_cannot_be_read_at_all_is_an_error_that_names_it(editor, tmp_path):
    with pytest.raises(JsonRpcException, match=r"gone\.jar: no such file or folder"):
        await editor.request("classfile/check", {"uri": (tmp_path / "gone.jar").as_uri()})


async def test_jars_with_settings_progress_and_a_damaged_one(tmp_path):
    jar = write_jar(tmp_path / "app.jar", entries_of(broken("Bad")))
    write_jar(tmp_path / "lib.jar", entries_of("Good"))
    (tmp_path / "cut.jar").write_bytes(b"PK")
    async with started_editor(settings={"ignore": ["verify"]}) as editor:
        reports = editor.client.progress_reports["mine"] = []
        params = {"uri": tmp_path.as_uri(), "workDoneToken": "mine"}
        result = await editor.request("classfile/check", params)
        assert result["classes"] == 2
        assert rules_by_file(result) == {uri_of(jar, "Bad.class"): ["link/no-such-method"]}
        await eventually(lambda: reports and reports[-1].kind == "end")
        assert reports[0].title == f"Checking {tmp_path.name}"
        [message] = editor.messages
        assert message.startswith(f"Not checked: {tmp_path / 'cut.jar'}: ")


async def test_the_options_of_the_command_line_hold_until_settings_replace_them(tmp_path):
    app = write_jar(tmp_path / "app.jar", entries_of(Class("A", "B")))
    options = ["-cp", str(write_classes(tmp_path / "lib", "B")), "--no-cache", "-j1", "--stdio"]
    cache = {"CLASSFILE_CACHE_DIR": str(tmp_path / "cache")}
    async with started_editor(options=options, env=cache) as editor:
        assert (await editor.request("classfile/check", {"uri": app.as_uri()}))["files"] == []
        found = await editor.request("workspace/symbol", types.WorkspaceSymbolParams("B"))
        assert "B" in [symbol.name for symbol in found]
        editor.configure(classpath=[str(tmp_path)])
        result = await editor.request("classfile/check", {"uri": app.as_uri()})
        assert rules_by_file(result) == {uri_of(app, "A.class"): ["link/missing-class"]}
    assert not (tmp_path / "cache").exists()


@pytest.mark.parametrize("way", ["request", "progress"])
async def test_cancelling_answers_and_ends_the_workers(way):
    async with started_editor() as editor:
        client = editor.client
        server = psutil.Process(client._server.pid)
        client.progress_reports["mine"] = []
        params = {"uri": WHOLE_JDK, "workDoneToken": "mine"}
        answer = asyncio.ensure_future(
            client.protocol.send_request_async("classfile/check", params, msg_id="long")
        )
        await eventually(lambda: client.progress_reports["mine"] and server.children())
        if way == "request":
            client.cancel_request(types.CancelParams("long"))
        else:
            client.window_work_done_progress_cancel(types.WorkDoneProgressCancelParams("mine"))
        with pytest.raises(JsonRpcException) as refusal:
            await answer
        assert refusal.value.code == types.LSPErrorCodes.RequestCancelled
        await eventually(lambda: not server.children())
