"""Text, diagnostics, and how both follow the disk."""

import os
import shutil
import subprocess
import zipfile
from urllib.parse import quote

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.server.samples import shop, written
from tests.support.builder import Class
from tests.support.editor import SERVER_COMMAND, eventually, started_editor, uri_of


def returning(*code, name="A"):
    a = Class(name)
    a.method("m", "()I", *code, "ireturn")
    return a


SOUND, OTHER, BROKEN = returning("iconst_1"), returning("iconst_2"), returning("nop", "fconst_1")


def write_jar(path, **classes):
    with zipfile.ZipFile(path, "w") as jar:
        for name, built in classes.items():
            jar.writestr(f"{name}.class", bytes(built))
    return path


async def showing(doc, text):
    await eventually(lambda: text in doc.text)


async def clean(doc):
    await doc.diagnostics(until=lambda found: not found)


@pytest.mark.parametrize(
    ("view", "options"), [(None, []), ("bytes", ["--bytes"]), ("normalized", ["--normalized"])]
)
async def test_the_text_is_that_of_the_command_line(editor, view, options):
    command = [*SERVER_COMMAND[:-1], "show", *options, shop()]
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    assert (await editor.open(shop(), view)).text == shown


async def test_answers_use_the_clients_own_spelling(editor, tmp_path):
    path = written(tmp_path / "a b#é", returning("nop", "fconst_1", name="A$B"))
    spellings = [path.as_uri(), "classfile:" + quote(str(path), safe="/$"), uri_of(path)]
    for doc in [await editor.open(uri) for uri in spellings]:
        assert (await doc.definition(at="this_class: #$0")).uri == doc.uri
        assert len(await doc.diagnostics()) == 1


async def test_the_content_of_did_open_is_never_taken(editor, tmp_path):
    doc = await editor.peek(written(tmp_path, SOUND))
    item = types.TextDocumentItem(doc.uri, "classfile", 1, "\ufffd\ufffd garbage")
    editor.documents[doc.uri] = doc
    editor.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
    assert "Pushes the int 1" in await doc.hover(at="$0iconst_1")
    assert await doc.diagnostics() == []


@pytest.mark.parametrize(
    ("view", "place"), [(None, "«2: ireturn»"), ("bytes", "AC ireturn // pc 2")]
)
async def test_breaking_the_file_puts_a_diagnostic_on_the_right_line(editor, tmp_path, view, place):
    doc = await editor.open(written(tmp_path, SOUND), view)
    await clean(doc)
    written(tmp_path, BROKEN)
    (found,) = await doc.diagnostics(until=bool)
    await showing(doc, "fconst_1")
    assert place in doc.marked(found.range)
    assert (found.severity.name, found.code, found.source) == (
        "Error",
        "verify/bad-operand",
        "classfile",
    )
    assert "VerifyError" in found.message
    written(tmp_path, SOUND)
    await clean(doc)


async def test_related_places_are_in_the_same_document(editor, tmp_path):
    a = Class()
    a.method("m", "()V", "iconst_0", "goto end", "end:", ".same", "return")
    doc = await editor.open(written(tmp_path, a))
    (found,) = await doc.diagnostics()
    related = [each.location for each in found.related_information]
    assert {each.uri for each in related} == {doc.uri}
    assert any("frame_type" in doc.marked(each.range) for each in related)


async def test_a_file_that_is_deleted_and_written_again(editor, tmp_path):
    doc = await editor.open(written(tmp_path / "out", SOUND))
    shutil.rmtree(tmp_path / "out")
    (found,) = await doc.diagnostics(until=bool)
    assert found.message.endswith("no such file or folder. This is the text that it last had.")
    assert "Pushes the int 1" in await doc.hover(at="$0iconst_1")
    written(tmp_path / "out", OTHER)
    await showing(doc, "iconst_2")
    await clean(doc)


async def test_a_file_that_is_replaced_by_one_of_the_same_size_and_time(editor, tmp_path):
    path, other = written(tmp_path, SOUND), written(tmp_path / "new", OTHER)
    for each in (path, other):
        os.utime(each, (1e9, 1e9))
    doc = await editor.open(path)
    other.replace(path)
    await showing(doc, "iconst_2")


async def test_a_file_that_is_caught_half_written(editor, tmp_path):
    doc = await editor.open(written(tmp_path, SOUND))
    with open(tmp_path / "A.class", "wb", buffering=0) as file:
        file.write(bytes(OTHER)[:40])
        await doc.diagnostics(until=lambda found: [d.code for d in found] == ["format/truncated"])
        file.write(bytes(OTHER)[40:])
    await showing(doc, "iconst_2")
    await clean(doc)


async def test_only_the_changed_class_of_a_rebuilt_jar_is_refreshed(editor, tmp_path):
    jar = write_jar(tmp_path / "a.jar", A=SOUND, B=Class("B"))
    a, b = await editor.open(uri_of(jar, "A.class")), await editor.open(uri_of(jar, "B.class"))
    jar.write_bytes(jar.read_bytes()[:50])
    assert "a.jar" in (await a.diagnostics(until=bool))[0].message
    write_jar(jar, B=Class("B"), A=OTHER)
    await showing(a, "iconst_2")
    await clean(a)
    await clean(b)
    assert b.refreshes == 0


async def test_a_change_between_the_fetch_and_the_opening_is_told(editor, tmp_path):
    doc = await editor.peek(written(tmp_path, SOUND))
    written(tmp_path, OTHER)
    doc.announce()
    await showing(doc, "iconst_2")


async def test_a_document_that_is_not_open_follows_the_disk(editor, tmp_path):
    doc = await editor.peek(written(tmp_path, SOUND))
    written(tmp_path, OTHER)
    assert "Pushes the int 2" in await doc.hover(at="$0iconst_1")


async def test_closing_clears_the_diagnostics(editor, tmp_path):
    doc = await editor.open(written(tmp_path, BROKEN))
    await doc.diagnostics(until=bool)
    await doc.close()
    await clean(doc)


async def test_diagnostics_follow_a_class_that_is_depended_on(editor, tmp_path):
    doc = await editor.open(written(tmp_path, returning("invokestatic B.m:()I")))
    assert [d.code for d in await doc.diagnostics()] == ["link/missing-class"]
    written(tmp_path, returning("iconst_0", name="B"))
    await clean(doc)
    written(tmp_path, Class("B"))
    assert "NoSuchMethodError" in (await doc.diagnostics(until=bool))[0].message
    assert doc.refreshes == 0


async def test_at_most_500_diagnostics_with_the_gravest_kept(editor, tmp_path):
    a = Class()
    a.method("calls", "()V", *(f"invokestatic Gone{n}.m:()V" for n in range(600)), "return")
    a.method("last", "()V", "pop", "return")
    found = await (await editor.open(written(tmp_path, a))).diagnostics()
    assert len(found) == 500
    assert found[-2].severity == types.DiagnosticSeverity.Error
    assert found[-1].message.startswith("102 more findings are not shown")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("Gone.class", "Gone.class: no such file or folder"),
        ("a.jar!/Gone.class", "a.jar!/Gone.class: no such entry"),
        ("Folder.class", "Folder.class: "),
        ("Pipe.class", "Pipe.class: "),
        ("Huge.class", "larger than the limit of 64 MiB"),
    ],
)
@pytest.mark.posix
async def test_an_unreadable_file_is_refused_with_its_cause(editor, tmp_path, name, cause):
    write_jar(tmp_path / "a.jar", A=SOUND)
    (tmp_path / "Folder.class").mkdir()
    os.mkfifo(tmp_path / "Pipe.class")
    with open(tmp_path / "Huge.class", "wb") as huge:
        huge.truncate(65 << 20)
    uri = f"{uri_of(tmp_path)}/{name}"
    with pytest.raises(JsonRpcException, match=cause) as refusal:
        await editor.peek(uri)
    assert refusal.value.code == types.LSPErrorCodes.RequestFailed
    params = types.HoverParams(types.TextDocumentIdentifier(uri), types.Position(0, 0))
    assert await editor.client.text_document_hover_async(params) is None


async def test_settings_pushed_at_the_start_outlive_an_empty_answer(tmp_path):
    async with started_editor(settings={"index": False}) as editor:
        pushed = types.DidChangeConfigurationParams({"classfile": {"ignore": ["verify"]}})
        editor.client.workspace_did_change_configuration(pushed)
        assert await (await editor.open(written(tmp_path, BROKEN))).diagnostics() == []


async def test_settings_and_the_workspace_are_followed(tmp_path):
    workspace, elsewhere = tmp_path / "workspace", tmp_path / "elsewhere"
    path = written(workspace / "app/target/classes", returning("invokestatic B.m:()I"))
    settings = {"index": False, "sourcePath": 3}
    async with started_editor(workspace, settings=settings) as editor:
        doc = await editor.open(path)
        assert [d.severity.name for d in await doc.diagnostics()] == ["Information"]

        editor.configure(classpath=["gone.jar"], ignore=["lnk"], jdk="nowhere")
        await doc.diagnostics(until=lambda found: found[0].severity.name == "Warning")
        await eventually(lambda: len(editor.messages) == 4)
        assert set(editor.messages) == {
            f"{workspace / 'gone.jar'}: no such file or folder",
            f"{workspace / 'nowhere'}: is not a JDK: it has neither lib/modules nor rt.jar. "
            "The setting classfile.jdk is not used.",
            "The setting classfile.ignore has an unknown rule 'lnk'; did you mean 'link'?",
            "The setting classfile.sourcePath must be a list of strings, not 3. "
            "The default is used.",
        }

        editor.configure(ignore=["link"])
        await clean(doc)
        editor.configure()
        await doc.diagnostics(until=bool)

        written(workspace / "lib/build/classes/java/main", returning("iconst_0", name="B"))
        await clean(doc)
        shutil.move(workspace / "lib", elsewhere)
        await doc.diagnostics(until=bool)
        added = [types.WorkspaceFolder(elsewhere.as_uri(), "elsewhere")]
        editor.client.workspace_did_change_workspace_folders(
            types.DidChangeWorkspaceFoldersParams(types.WorkspaceFoldersChangeEvent(added, []))
        )
        await clean(doc)
