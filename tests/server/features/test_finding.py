"""Search, stack traces, qualified symbols, and callers through supertypes."""

import pytest
import pytest_asyncio
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.support.archives import write_jar
from tests.support.editor import started_editor, uri_of
from tests.support.java import compile_java
from tests.support.workspace import make_small_jdk, make_workspace, symbols

pytestmark = pytest.mark.asyncio(loop_scope="module")

CALLERS = """package use;
class Callers {
    interface Sized { int size(); }
    static class Box { public int size() { return 0; } public String toString() { return ""; } }
    static class Crate extends Box implements Sized, Comparable<Crate> {
        public int compareTo(Crate other) { return 0; }
    }
    static class Bag extends Box { public int size() { return super.size(); } }
    static class Sack extends Box { public int size() { return 1; } }
    int byInterface(Sized sized) { return sized.size(); }
    int byClass(Box box) { return box.size(); }
    int bySibling(Crate crate) { return crate.size(); }
    int byOwn(Sack sack) { return sack.size(); }
    <T> int byErasure(Comparable<T> one) { return one.compareTo(null); }
}"""


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def ide(tmp_path_factory):
    top = tmp_path_factory.mktemp("project")
    workspace = make_workspace(top)
    for package, classes in [("app", workspace / "target/classes"), ("use", compile_java(CALLERS))]:
        entries = {f"{package}/{each.name}": each.read_bytes() for each in classes.glob("*/*")}
        write_jar(workspace / f"{package}.jar", entries)
    async with started_editor(workspace, settings={"jdk": str(make_small_jdk(top))}) as editor:
        editor.workspace = workspace
        yield editor


async def lines(ide, rows):
    return [" ".join((await ide.line_at(row["location"])).split()) for row in rows]


async def test_search_covers_the_workspace_once_and_its_jars(ide):
    rows = (await ide.request("classfile/search", {"query": "SECRET", "ignoreCase": True}))["rows"]
    assert [row["text"] for row in rows] == [
        "app/Square.secret()V: declared here",
        "lib/Base.secret()V: declared here",
    ]
    assert await lines(ide, rows) == ["void secret();"] * 2


async def test_search_for_uses_in_one_place(ide):
    place = uri_of(ide.workspace / "lib" / "shapes.jar")
    found = await ide.request(
        "classfile/search", {"query": "Base#count", "uses": True, "uri": place}
    )
    assert [line.split()[1] for line in await lines(ide, found["rows"])] == [
        "getstatic",
        "putstatic",
    ]


async def test_a_wrong_expression_fails_the_request(ide):
    with pytest.raises(JsonRpcException, match="not a regular expression"):
        await ide.request("classfile/search", {"query": "(", "regex": True})


async def test_a_trace_becomes_rows(ide):
    text = "java.lang.NullPointerException\n\tat app.Main.paint(Main.java:8)\n\tat x.Y.z(Y.java:1)"
    rows = (await ide.request("classfile/explainTrace", {"text": text}))["rows"]
    assert [(row["kind"], bool(row["location"])) for row in rows] == [
        ("thrown", False),
        ("cause", True),
        ("frame", True),
        ("frame", False),
    ]
    assert (await lines(ide, rows[1:2]))[0].endswith("// Method app/Circle.draw:()V")
    assert await ide.request("classfile/explainTrace", {"text": "none"}) == {"rows": []}


@pytest.mark.parametrize(
    ("query", "place", "line"),
    [
        ("\tat lib.Base.draw(Base.java:6) ~[shapes.jar:1]", "lib/Base.draw(I)V @0", "0: aload_0"),
        ("lib/Base.draw()V @4: iadd", "lib/Base.draw()V @4", "4: iadd"),
        ("lib.Base.draw(I)V@2", "lib/Base.draw(I)V @1", "1: invokevirtual"),
        ("lib/Base.draw(I)V @999", "lib/Base.draw(I)V", "public void draw(int);"),
        ("lib/Base.count:I", "lib/Base.count:I", "public static int count;"),
        ("at lib.Base.gone(Base.java:1)", "lib/Base", "public class lib.Base"),
    ],
)
async def test_find_classes_takes_a_place(ide, query, place, line):
    [found] = (await ide.request("classfile/findClasses", {"query": query}))["classes"]
    assert (found["name"], found["place"]) == ("lib.Base", place)
    assert (await ide.line_at(found)).strip().startswith(line)


@pytest.mark.parametrize(
    ("query", "name", "container"),
    [
        ("String.len", "String.length", "java.lang.String"),
        ("String#length", "String#length", "java.lang.String"),
        ("lang.String::length", "lang.String::length", "java.lang.String"),
        ("util.Map", "util.Map", "java.util"),
        ("java/util/Map.class", "java/util/Map.class", "java.util"),
        ("Map.Entry", "Map.Entry", "java.util"),
        ("Map$Entry", "Map$Entry", "java.util"),
        ("java.HM", "java.util.HashMap", "java.util"),
        ("HashMap", "HashMap", "java.util"),
        ("paint", "paint", "app.Main"),
    ],
)
async def test_a_symbol_is_qualified_as_the_query_is(ide, query, name, container):
    first = (await symbols(ide, query))[0]
    assert (first.name, first.container_name) == (name, container)


@pytest.mark.parametrize(
    ("owner", "at", "callers"),
    [
        # Neither Bag's super.size() nor a call on a Crate can arrive in a Sack.
        ("Sack", "int si$0ze()", {"byOwn": "", "byClass": "through use.Callers$Box"}),
        (
            "Box",
            "int si$0ze()",
            {
                "size": "",
                "byClass": "",
                "bySibling": "",
                "byInterface": "through use.Callers$Sized",
            },
        ),
        (
            "Crate",
            "int comp$0areTo(use",
            {"compareTo": "", "byErasure": "through java.lang.Comparable"},
        ),
    ],
)
async def test_callers_through_a_supertype_are_marked(ide, owner, at, callers):
    doc = await ide.peek(uri_of(ide.workspace / "use.jar", f"use/Callers${owner}.class"))
    [item] = await doc.ask(types.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY, at)
    params = types.CallHierarchyIncomingCallsParams(item)
    calls = await ide.client.call_hierarchy_incoming_calls_async(params)
    assert {call.from_.name: call.from_.detail.rpartition(": ")[0] for call in calls} == callers
