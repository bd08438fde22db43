import asyncio
import contextlib
import os
import sqlite3

import psutil
import pytest
from lsprotocol import types

from tests.support.archives import entries_of, write_classes, write_jar
from tests.support.builder import Class
from tests.support.editor import eventually, started_editor, uri_of
from tests.support.workspace import class_of, make_small_jdk, symbols

MANY = 600


def user(name):
    built = Class(name)
    built.method("m", "()V", "invokestatic p/Used.go:()V", "return")
    return built


@pytest.fixture
def workspace(tmp_path):
    used = Class("p/Used")
    used.method("go", "()V", "return")
    write_classes(tmp_path / "workspace" / "out", used, user("p/Loose"))
    write_jar(tmp_path / "workspace" / "a.jar", entries_of(user("q/Old")))
    return tmp_path / "workspace"


@pytest.fixture
def large(workspace):
    """Enough classes that worker processes do the work."""
    write_jar(workspace / "a.jar", entries_of(*[user(f"q/C{n}") for n in range(MANY)]))
    return workspace


def editor_on(workspace, cache="cache", **options):
    env = {"CLASSFILE_CACHE_DIR": str(workspace.parent / cache), "TMPDIR": str(workspace.parent)}
    return started_editor(workspace, env=env, **options)


def store_of(workspace):
    [path] = (workspace.parent / "cache").glob("index*.sqlite")
    return path


def chunks_in(workspace):
    with contextlib.closing(sqlite3.connect(store_of(workspace))) as db:
        return db.execute("SELECT id, placed FROM chunks ORDER BY id").fetchall()


async def users(editor, workspace):
    doc = await editor.peek(workspace / "out" / "p" / "Used.class")
    found = await doc.references("void g$0o()", False)
    return [class_of(each.uri) for each in found if each.uri != doc.uri]


def reports(editor, kind):
    every = editor.client.progress_reports.items()
    return [(token, each) for token, told in every for each in told if each.kind == kind]


async def indexed(editor):
    await eventually(lambda: reports(editor, "end"))


def workers_of(editor):
    return psutil.Process(editor.client._server.pid).children()


async def test_the_index_is_built_with_progress_and_then_serves_another_editor(large):
    async with editor_on(large) as editor:
        await indexed(editor)
        [(_, begin)] = reports(editor, "begin")
        assert (begin.title, begin.cancellable) == ("Indexing classes", True)
        percentages = [report.percentage for _, report in reports(editor, "report")]
        assert percentages == sorted(percentages)
        assert percentages
        assert workers_of(editor) == []
    chunks = chunks_in(large)
    assert all(placed for _, placed in chunks)
    written = store_of(large).stat().st_mtime_ns
    async with editor_on(large) as editor:
        assert len(await users(editor, large)) == MANY + 1
    assert (chunks_in(large), store_of(large).stat().st_mtime_ns) == (chunks, written)


async def test_answers_follow_rebuilds_at_once(workspace):
    jar = workspace / "a.jar"
    async with editor_on(workspace) as editor:
        assert await users(editor, workspace) == ["Loose", "Old"]
        write_classes(workspace / "out", "p/Loose", user("p/sub/Added"))
        assert await users(editor, workspace) == ["Added", "Old"]
        before = jar.stat()
        write_jar(jar, entries_of(user("q/New")))
        os.utime(jar, ns=(before.st_atime_ns, before.st_mtime_ns))
        assert await users(editor, workspace) == ["Added", "New"]
        assert len(chunks_in(workspace)) == 3, "the earlier states are dropped"
        jar.unlink()
        write_jar(workspace / "b.jar", entries_of(user("q/Other")))
        assert await users(editor, workspace) == ["Added", "Other"]


async def test_a_rebuild_is_indexed_without_a_question(workspace):
    async with editor_on(workspace) as editor:
        await indexed(editor)
        write_classes(workspace / "out", "r/Later")
        await eventually(lambda: [placed for _, placed in chunks_in(workspace)] == [1, 1, 1])


async def test_a_question_from_the_jdk_has_it_indexed_without_waiting_for_that(workspace):
    jdk = make_small_jdk(workspace.parent)
    made = Class("p/Made")
    made.constructor()
    write_classes(workspace / "out", made)

    async def callers(editor):
        doc = await editor.peek(uri_of(jdk / "lib" / "rt.jar", "java/lang/Object.class"))
        found = await doc.references("public java.lang.Obj$0ect();", False)
        return {class_of(each.uri) for each in found} & {"Made", "Thread"}

    async with editor_on(workspace, settings={"jdk": str(jdk)}) as editor:
        assert await callers(editor) == {"Made"}
        assert editor.messages[0].startswith("Uses inside the JDK are left out until")
        await eventually(lambda: [placed for _, placed in chunks_in(workspace)] == [1, 1, 1])
        assert await callers(editor) == {"Made", "Thread"}


def overwrite(path, start):
    with open(path, "r+b") as file:
        file.seek(start)
        file.write(b"\xa5" * (path.stat().st_size - start))


def run_sql(script):
    def change(path):
        with contextlib.closing(sqlite3.connect(path)) as db:
            db.executescript(script)

    return change


async def test_a_damaged_or_older_store_is_built_again(workspace):
    harms = [
        lambda path: overwrite(path, 0),
        lambda path: overwrite(path, 4096),
        lambda path: os.truncate(path, 6000),
        run_sql("DROP TABLE uses; CREATE TABLE uses (old); PRAGMA user_version = 0"),
        run_sql("UPDATE places SET packed = substr(packed, 1, 9)"),
        lambda path: path.unlink(),
    ]
    async with editor_on(workspace) as editor:
        await indexed(editor)
        for harm in harms:
            harm(store_of(workspace))
            assert await users(editor, workspace) == ["Loose", "Old"]
            assert len(chunks_in(workspace)) == 2
        assert editor.messages == []


async def test_with_an_unwritable_cache_the_index_lasts_for_the_session(workspace):
    (workspace.parent / "file").touch()
    async with editor_on(workspace, cache="file/cache") as editor:
        assert await users(editor, workspace) == ["Loose", "Old"]
        assert list(workspace.parent.glob("classfile-index-*"))
    assert not list(workspace.parent.glob("classfile-index-*"))


async def test_two_editors_build_one_store_at_once(large):
    async with editor_on(large) as one, editor_on(large) as other:
        found = await asyncio.gather(users(one, large), users(other, large))
    assert [len(each) for each in found] == [MANY + 1] * 2


@pytest.mark.posix
async def test_cancelling_ends_the_workers_and_a_question_finishes_the_work(large):
    async with editor_on(large) as editor:
        [worker, *_] = await eventually(lambda: workers_of(editor))
        worker.suspend()
        [(token, _)] = await eventually(lambda: reports(editor, "begin"))
        doc = await editor.open(large / "out" / "p" / "Used.class")
        assert "go()" in await doc.hover("void g$0o()"), "hover does not wait for the index"
        editor.client.window_work_done_progress_cancel(types.WorkDoneProgressCancelParams(token))
        await indexed(editor)
        assert reports(editor, "end")[0][1].message == "Cancelled"
        assert workers_of(editor) == []
        assert len(await users(editor, large)) == MANY + 1


async def test_a_killed_worker_loses_nothing(large):
    async with editor_on(large) as editor:
        [worker, *_] = await eventually(lambda: workers_of(editor))
        worker.kill()
        await indexed(editor)
        assert all(placed for _, placed in chunks_in(large))
        assert len(await users(editor, large)) == MANY + 1


async def test_a_very_long_answer_is_cut_and_says_so(workspace):
    busy = Class("q/Busy")
    busy.method("m", "()V", *["invokestatic p/Used.go:()V"] * 10_000, "return")
    write_jar(workspace / "a.jar", entries_of(busy))
    async with editor_on(workspace) as editor:
        assert await users(editor, workspace) == ["Loose"] + ["Busy"] * 9_999
        assert editor.messages == [
            "These are the first 10,000 references, in the order of the classpath."
        ]


async def test_damaged_and_odd_classes_cost_only_themselves(workspace):
    odd = user("q/\ud800 \x1b")
    odd.field(" ", "I")
    entries = {"q/Odd.class": bytes(odd), "q/Cut.class": bytes(user("q/Cut"))[:-9], "E.class": b""}
    write_jar(workspace / "a.jar", entries | entries_of(Class("A", "B"), Class("B", "A")))
    (workspace / "cut.jar").write_bytes(b"PK\3\4")
    async with editor_on(workspace) as editor:
        assert await users(editor, workspace) == ["Loose", "Odd", "Cut"]
        assert "\\ud800 \\u001b" in [each.name for each in await symbols(editor, "Odd")]


async def test_with_the_index_switched_off_nothing_is_stored(workspace):
    async with editor_on(workspace, settings={"index": False}) as editor:
        assert await users(editor, workspace) == []
        assert (await symbols(editor, "Loose"))[0].name == "Loose"
        assert not list(workspace.parent.glob("cache/index*"))
        editor.configure(index=True)
        await indexed(editor)
