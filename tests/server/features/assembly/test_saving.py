"""From "Edit Class" to the disk and back."""

import ast
import shutil

import pytest
from lsprotocol import types

from classfile.classpath import storage
from classfile.classpath.location import Location
from tests.support.archives import write_classes, write_jar
from tests.support.assembly_text import assembly_of, bytecode_file
from tests.support.builder import STATIC, Class
from tests.support.editor import as_location, eventually, started_editor, uri_of
from tests.support.hotspot import judge
from tests.support.java import JDK, compiled

SOURCE = """public class A {
    static int twice(int number) { return number > 0 ? number * 2 : 0; }
    static String name() { return "first"; }
}"""


def built(source=SOURCE):
    return compiled(source, "-g", "--release", "17").read_bytes()


def with_fmul():
    iconst_2, imul, fmul = 0x05, 0x68, 0x6A
    return built().replace(bytes([iconst_2, imul]), bytes([iconst_2, fmul]))


def without_frames():
    a = Class("A", version=52)
    a.method("m", "(I)V", "iload_0", "ifeq done", "done:", "return", flags=STATIC, max_stack=1)
    return bytes(a)


@pytest.fixture
def path(tmp_path):
    (tmp_path / "A.class").write_bytes(built())
    return tmp_path / "A.class"


async def revert(editor, uri, *allow):
    return await editor.request("classfile/revert", {"uri": uri, "allow": allow})


async def test_edit_save_and_revert(editor, path):
    listing = await editor.open(path)
    place = as_location(await listing.ask("classfile/edit", "$0imul"))
    doc = await assembly_of(editor, path)
    assert (place.uri, doc.split(place.range.start)[1]) == (doc.uri, "imul")
    assert await doc.problems() == []

    doc.type("imul", "// mine\n    iadd")
    assert await doc.save() == {"uri": doc.uri}
    await eventually(lambda: "iadd" in listing.text)
    assert judge(path).error is None
    place = as_location(await listing.ask("classfile/edit", "$0iadd"))
    assert doc.split(place.range.start)[1] == "iadd"
    assert "// mine" in (await editor.peek(doc.uri)).text

    doc.type("iadd", "isub")
    assert await doc.save() == {"uri": doc.uri}
    assert "as it was" in (await revert(editor, listing.uri))["message"]
    assert path.read_bytes() == built()
    await doc.until_it_has("imul")
    doc.type("imul", "idiv")
    assert await doc.save() == {"uri": doc.uri}


async def test_saving_an_unedited_text_writes_nothing(editor, path):
    doc, stamp = await assembly_of(editor, path), storage.stamp(Location(str(path)))
    assert await doc.save() == {"uri": doc.uri}
    assert storage.stamp(Location(str(path))) == stamp


@pytest.mark.parametrize(
    ("old", "new", "reason", "cause"),
    [
        ("imul", "imull", "failed", "does not assemble: line "),
        ("imul", "fmul", "errors", "A JVM would refuse the class: line "),
        ("super A", "super B", "errors", "this file is that of A"),
    ],
)
async def test_a_text_with_a_new_error_is_refused(editor, path, old, new, reason, cause):
    doc = await assembly_of(editor, path)
    doc.type(old, new)
    result = await doc.save()
    assert (result["refused"], cause in result["message"]) == (reason, True)
    assert path.read_bytes() == built()
    assert ("refused" in await doc.save("errors")) == (reason == "failed")


async def test_an_old_error_does_not_stand_in_the_way(editor, path):
    path.write_bytes(with_fmul())
    doc = await assembly_of(editor, path)
    doc.type('"first"', '"second"')
    doc.type("iconst_0", "iconst_1")
    assert await doc.save() == {"uri": doc.uri}
    assert b"second" in path.read_bytes()


async def test_a_rebuild_replaces_a_clean_text_but_not_an_edited_one(editor, path):
    doc = await assembly_of(editor, path)
    path.write_bytes(built(SOURCE.replace("first", "second")))
    await doc.until_it_has('"second"')

    doc.type("imul", "iadd")
    path.write_bytes(built())
    [warning] = await doc.diagnostics(bool)
    assert "has changed since this text was made" in warning.message
    await editor.peek(doc.uri)  # As when the user compares the text with what is saved.
    assert (await doc.save())["refused"] == "changed"
    assert path.read_bytes() == built()

    assert await doc.save("changed") == {"uri": doc.uri}
    assert await doc.problems(lambda found: not found) == []
    await revert(editor, doc.uri)
    assert path.read_bytes() == built()


async def test_a_text_that_is_older_than_the_server_is_saved_only_with_consent(editor, path):
    other = shutil.copy(path, path.with_name("Other.class"))
    text = (await editor.peek(other, "assembly")).text.replace("imul", "iadd")
    doc = bytecode_file(editor, text, uri_of(path, view="assembly"))
    assert "may have changed" in (await doc.save())["message"]
    assert await doc.save("changed") == {"uri": doc.uri}


async def test_a_signed_jar_needs_consent_and_reverting_restores_it(editor, tmp_path):
    jar = write_jar(tmp_path / "a.jar", {"META-INF/K.SF": b"", "A.class": built()})
    before = jar.read_bytes()
    doc = await assembly_of(editor, jar, "A.class")
    doc.type("imul", "iadd")
    assert (await doc.save())["refused"] == "signed"
    assert await doc.save("signed") == {"uri": doc.uri}
    assert "iadd" in (await editor.peek(uri_of(jar, "A.class"))).text
    await revert(editor, doc.uri)
    assert jar.read_bytes() == before


async def test_a_dependency_is_saved_as_a_copy(editor, tmp_path):
    jar = write_jar(tmp_path / ".m2" / "repository" / "a.jar", {"A.class": built()})
    doc = await assembly_of(editor, jar, "A.class")
    doc.type("imul", "iadd // mine")
    refusal = await doc.save("errors", "changed", "signed")
    assert (refusal["refused"], refusal["copyName"]) == ("protected", "a.jar")
    saved = await doc.save(copyTo=(tmp_path / "copy.jar").as_uri())
    assert saved == {"uri": uri_of(tmp_path / "copy.jar", "A.class", "assembly")}
    assert "iadd // mine" in (await editor.peek(saved["uri"])).text
    assert storage.read(Location(str(jar), ("A.class",))) == built()


async def test_a_copy_onto_the_class_itself_keeps_the_original(editor, path):
    doc = await assembly_of(editor, path)
    doc.type("imul", "iadd")
    assert await doc.save(copyTo=path.as_uri()) == {"uri": doc.uri}
    await revert(editor, doc.uri)
    assert path.read_bytes() == built()


async def test_a_class_of_the_jdk_is_saved_as_a_class_file(editor, tmp_path):
    doc = await assembly_of(editor, JDK / "lib" / "modules", "java.base/java/lang/Void.class")
    doc.type('"void"', '"nothing"')
    await doc.save(copyTo=(tmp_path / "Void.class").as_uri())
    assert b"nothing" in (tmp_path / "Void.class").read_bytes()


async def quick_fixes(doc):
    [found] = await doc.diagnostics(bool)
    params = types.CodeActionParams(doc.id, found.range, types.CodeActionContext([found]))
    return await doc.client.text_document_code_action_async(params) or []


async def run(editor, action):
    # lsprotocol takes any action that has a command for a bare Command, and makes that a string.
    command = ast.literal_eval(action.command)
    params = types.ExecuteCommandParams(command["command"], command["arguments"])
    await editor.client.workspace_execute_command_async(params)


async def test_the_quick_fix_recomputes_frames_and_can_be_reverted(editor, path):
    path.write_bytes(without_frames())
    listing = await editor.open(path)
    [action] = await quick_fixes(listing)
    await run(editor, action)
    assert judge(path).error is None
    await listing.diagnostics(lambda found: not found)
    await revert(editor, listing.uri)
    assert path.read_bytes() == without_frames()


async def test_the_quick_fix_in_an_edited_text_leaves_that_fit_to_be_saved(editor, path):
    path.write_bytes(without_frames())
    doc = await assembly_of(editor, path)
    doc.type(".method", ".field added:I\n.method")
    [action] = await quick_fixes(doc)
    await run(editor, action)
    await doc.diagnostics(lambda found: not found)
    assert await doc.save() == {"uri": doc.uri}
    assert (judge(path).error, b"added" in path.read_bytes()) == (None, True)


async def test_no_quick_fix_is_offered_where_the_code_is_at_fault(editor, path):
    path.write_bytes(with_fmul())
    assert await quick_fixes(await editor.open(path)) == []


async def test_a_workspace_where_the_quick_fix_asks_and_other_classes_change(tmp_path):
    entries = {"META-INF/K.SF": b"", "A.class": without_frames()}
    jar = write_jar(tmp_path / ".m2" / "repository" / "a.jar", entries)
    (tmp_path / "work").mkdir()
    async with started_editor(tmp_path / "work", settings={"index": False}) as editor:
        asked = []

        @editor.client.feature(types.WINDOW_SHOW_MESSAGE_REQUEST)
        def agree(params):
            asked.append(params.actions[0].title.replace("\\", "/"))
            return params.actions[0]

        [action] = await quick_fixes(await editor.open(uri_of(jar, "A.class")))
        await run(editor, action)
        assert asked == ["Write the Copy patched/a.jar", "Remove the Signature"]
        copy = Location(str(tmp_path / "work" / "patched" / "a.jar"), ("A.class",))
        assert judge(storage.read(copy)).error is None

        doc = bytecode_file(editor, ".class C\n.super Base\n")
        assert [rule for rule, _ in await doc.problems(bool)] == ["link/missing-class"]
        write_classes(tmp_path / "work" / "classes", "Base")
        await doc.diagnostics(lambda found: not found)
