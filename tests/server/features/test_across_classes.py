import os
import re
import shutil

import pytest
import pytest_asyncio
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.support.archives import entries_of, write_jar, zipped
from tests.support.builder import Class
from tests.support.editor import started_editor, uri_of
from tests.support.java import compiled
from tests.support.workspace import class_of, make_small_jdk, make_workspace, marked, symbols

pytestmark = pytest.mark.asyncio(loop_scope="module")


@pytest_asyncio.fixture(scope="module", loop_scope="module", params=["utf-8", "utf-16"])
async def ide(request, tmp_path_factory):
    top = tmp_path_factory.mktemp("project")
    workspace, jdk = make_workspace(top), make_small_jdk(top)
    classes = workspace / "target" / "classes"
    built = {f"app/{path.name}": path.read_bytes() for path in classes.glob("app/*")}
    write_jar(workspace / "target" / "app.jar", built)
    settings = {"jdk": str(jdk)}
    async with started_editor(workspace, encoding=request.param, settings=settings) as editor:
        editor.app = lambda name: editor.peek(classes / "app" / f"{name}.class")
        editor.lib = lambda name: editor.peek(
            uri_of(workspace / "lib" / "shapes.jar", f"lib/{name}.class")
        )
        editor.jdk = lambda name: editor.peek(uri_of(jdk / "lib" / "rt.jar", f"{name}.class"))
        yield editor


async def elsewhere(doc, at, declaration=False):
    found = await doc.references(at, declaration)
    return await marked(doc.editor, [each for each in found if each.uri != doc.uri])


async def implementations(doc, at):
    return await marked(doc.editor, await doc.ask(types.TEXT_DOCUMENT_IMPLEMENTATION, at))


class TestReferences:
    async def test_of_a_method_through_subclasses_lambdas_and_method_references(self, ide):
        assert await elsewhere(await ide.lib("Base"), "void dr$0aw();") == [
            "Circle: invokespecial // Method lib/Base.«draw»:()V",
            "Main: invokevirtual // Method app/Square.«draw»:()V",
            "Main: invokevirtual // Method app/Square.«draw»:()V",
            "Main: «invokedynamic // InvokeDynamic run:(Llib/Base;)Ljava/lang/Runnable;»",
            "Main: invokevirtual // Method lib/Base.«draw»:()V",
        ]

    async def test_from_a_use_with_the_declaration(self, ide):
        assert await elsewhere(await ide.app("Main"), "Field app/Square.co$0unt", True) == [
            "Base: public static int «count»;",
            "Base: getstatic // Field «count»:I",
            "Base: putstatic // Field «count»:I",
        ]

    async def test_of_a_class(self, ide):
        assert await elsewhere(await ide.lib("Shape"), "interface lib.Sh$0ape") == [
            "Main: java.util.List<«lib.Shape»> shapes;",
            "Main: static «lib.Shape» of(lib.Base);",
            "Main: invokedynamic // InvokeDynamic area:(Llib/Base;)L«lib/Shape»;",
            "Square: public class app.Square extends lib.Base implements «lib.Shape», "
            "java.lang.Comparable<app.Square>",
            "Solid: public interface lib.Solid extends «lib.Shape»",
        ]

    async def test_in_an_annotation(self, ide):
        found = await (await ide.lib("Mark")).references("interface lib.Ma$0rk", False)
        assert "Main" in {class_of(each.uri) for each in found}

    async def test_columns_count_in_the_clients_units(self, ide):
        assert await elsewhere(await ide.lib("Base"), "void 𐐀gr$0öße()") == [
            "Main: invokestatic // Method lib/Base.«𐐀größe»:()V"
        ]

    async def test_of_a_signature_polymorphic_method(self, ide):
        doc = await ide.jdk("java/lang/invoke/VarHandle")
        assert await elsewhere(doc, "void s$0et(java.lang.Object...)") == [
            "Main: invokevirtual // Method java/lang/invoke/VarHandle.«set»:(J)V"
        ]

    async def test_from_outside_the_jdk_its_own_code_is_left_out(self, ide):
        found = await (await ide.app("Main")).references('Object."<in$0it>"', False)
        assert {class_of(each.uri) for each in found} == {"Main", "Base"}

    async def test_of_what_only_the_jdk_uses(self, ide):
        doc = await ide.jdk("java/util/AbstractMap")
        assert set(await elsewhere(doc, "protected java.util.Abstract$0Map();")) == {
            'HashMap: invokespecial // Method java/util/AbstractMap."«<init>»":()V'
        }

    async def test_a_class_outside_the_workspace_brings_its_jar(self, ide, tmp_path):
        user = Class("x/User")
        user.method("m", "()V", "new x/Used", "return")
        jar = write_jar(tmp_path / "x.jar", entries_of("x/Used", user))
        doc = await ide.peek(uri_of(jar, "x/Used.class"))
        assert await elsewhere(doc, "class x.Us$0ed") == ["User: new // class «x/Used»"]


class TestImplementations:
    async def test_of_an_interfaces_method(self, ide):
        found = await implementations(await ide.lib("Shape"), "double ar$0ea()")
        assert [re.sub(r"\$\d", "$N", line) for line in found] == [
            "Circle: public double «area»();",
            "Main: invokedynamic // InvokeDynamic «area»:(Llib/Base;)Llib/Shape;",
            "Main: «private static double lambda$flat$N();»",
            "Base: public double «area»();",
        ]

    async def test_of_an_interface(self, ide):
        found = await implementations(await ide.lib("Shape"), "interface lib.Sh$0ape")
        assert [line.partition(":")[0] for line in found] == [
            *["Circle", "Main", "Main", "Square", "Solid"]
        ]

    async def test_of_a_jdk_method_lie_behind_their_bridges(self, ide):
        doc = await ide.jdk("java/lang/Comparable")
        assert await implementations(doc, "int compa$0reTo(T)") == [
            "Square: public int «compareTo»(app.Square);",
            "String: public int «compareTo»(java.lang.String);",
        ]

    @pytest.mark.parametrize("at", ["void sec$0ret()", "int cou$0nt;", "lib.Ba$0se();"])
    async def test_of_what_nothing_overrides(self, ide, at):
        assert await implementations(await ide.lib("Base"), at) == []


class TestTypeHierarchy:
    async def related(self, ide, item):
        client = ide.client
        above = await client.type_hierarchy_supertypes_async(
            types.TypeHierarchySupertypesParams(item)
        )
        below = await client.type_hierarchy_subtypes_async(types.TypeHierarchySubtypesParams(item))
        return {each.name: each for each in above}, {each.name: each for each in below}

    async def test_up_and_down_through_jars_and_the_jdk(self, ide):
        doc = await ide.app("Circle")
        [circle] = await doc.ask(types.TEXT_DOCUMENT_PREPARE_TYPE_HIERARCHY, "minor ver$0sion")
        assert (circle.name, circle.detail, circle.uri) == ("Circle", "app", doc.uri)
        assert doc.marked(circle.selection_range).startswith("public class «app.Circle» extends")
        above, below = await self.related(ide, circle)
        assert (list(above), below) == (["Base", "Solid", "Runnable"], {})
        assert above["Solid"].kind == types.SymbolKind.Interface
        assert list((await self.related(ide, above["Base"]))[1]) == ["Circle", "Square"]
        assert list((await self.related(ide, above["Runnable"]))[1]) == ["Circle", "Thread"]

    async def test_the_clients_spelling_of_its_document_is_kept(self, ide):
        doc = await ide.peek((await ide.app("Square")).uri.replace("classfile:", "file:"))
        [base] = await doc.ask(types.TEXT_DOCUMENT_PREPARE_TYPE_HIERARCHY, "extends lib.Ba$0se")
        below = (await self.related(ide, base))[1]
        assert below["Square"].uri == doc.uri
        assert below["Circle"].uri.startswith("classfile:")


class TestCallHierarchy:
    async def item(self, doc, at):
        [item] = await doc.ask(types.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY, at)
        return item

    async def incoming(self, ide, item):
        params = types.CallHierarchyIncomingCallsParams(item)
        return await ide.client.call_hierarchy_incoming_calls_async(params)

    async def outgoing(self, ide, item):
        params = types.CallHierarchyOutgoingCallsParams(item)
        calls = await ide.client.call_hierarchy_outgoing_calls_async(params)
        return [(call.to.detail, len(call.from_ranges)) for call in calls]

    async def test_incoming_calls_lead_through_a_lambda_to_its_maker(self, ide):
        calls = await self.incoming(ide, await self.item(await ide.lib("Base"), "void dr$0aw();"))
        assert [(call.from_.detail, len(call.from_ranges)) for call in calls] == [
            ("void app.Circle.draw()", 1),
            ("void app.Main.paint(app.Square, app.Circle)", 2),
            ("java.lang.Runnable app.Main.bound(lib.Base)", 1),
            ("void app.Main.lambda$later$0(lib.Base)", 1),
            ("void lib.Base.draw(int)", 1),
        ]
        [maker] = await self.incoming(ide, calls[3].from_)
        assert maker.from_.name == "later"
        assert "invokedynamic" in (await ide.app("Main")).marked(maker.from_ranges[0])

    async def test_outgoing_calls_are_resolved(self, ide):
        doc = await ide.app("Main")
        assert await self.outgoing(ide, await self.item(doc, "void pai$0nt(")) == [
            ("void lib.Base.draw()", 2),
            ("void app.Circle.draw()", 1),
            ("void lib.Base.draw(int)", 1),
        ]
        assert await self.outgoing(ide, await self.item(doc, "Runnable lat$0er(")) == [
            ("void app.Main.lambda$later$0(lib.Base)", 1)
        ]

    async def test_inside_a_method_the_item_is_that_method(self, ide):
        doc = await ide.app("Main")
        assert (await self.item(doc, "lco$0nst_1")).name == "poke"
        assert await doc.ask(types.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY, "major ver$0sion") is None

    async def test_a_class_in_no_package_root_is_searched_itself(self, ide, tmp_path):
        source = "class Stray { void a() { b(); } void b() {} }"
        doc = await ide.peek(shutil.copy(compiled(source), tmp_path / "Renamed.class"))
        [call] = await self.incoming(ide, await self.item(doc, "void $0b()"))
        assert call.from_.name == "a"


class TestNames:
    @pytest.mark.parametrize(
        ("query", "first"),
        [
            ("Circle", "Circle: public class «app.Circle» extends"),
            ("pain", "Main: static void «paint»("),
            ("ünï", "Main: static void «ünï𐐀»("),
            ("count", "Base: public static int «count»;"),
            ("HM", "HashMap: public class «java.util.HashMap»<K"),
            ("String#length", "String: public int «length»();"),
            ("Base.draw(", "Base: public void «draw»();"),
        ],
    )
    async def test_workspace_symbols(self, ide, query, first):
        found = await symbols(ide, query)
        assert (await marked(ide, [found[0].location]))[0].startswith(first)

    async def test_a_jar_built_from_the_workspace_gives_no_second_symbol(self, ide):
        assert [(each.container_name, each.name) for each in await symbols(ide, "Square")] == [
            ("app", "Square")
        ]
        assert [each.container_name for each in await symbols(ide, "paint")] == ["app.Main"]

    @pytest.mark.parametrize(
        ("query", "names"),
        [
            ("Map", ["java.util.Map", "java.util.HashMap", "java.util.AbstractMap"]),
            ("Map.Entry", ["java.util.Map$Entry"]),
            ("entry", ["java.util.Map$Entry"]),
            ("java/lang/Thread.class", ["java.lang.Thread", "java.lang.Thread$State"]),
            ("AM", ["java.util.AbstractMap", "java.util.HashMap"]),
            ("lib.S", ["lib.Shape", "lib.Solid"]),
            ("[^(\\", []),
        ],
    )
    async def test_find_classes(self, ide, query, names):
        found = await ide.request("classfile/findClasses", {"query": query, "limit": 3})
        assert [each["name"] for each in found["classes"]] == names

    async def test_a_found_class_says_where_it_is(self, ide):
        [found] = (await ide.request("classfile/findClasses", {"query": "lib.Base"}))["classes"]
        assert found["uri"] == (await ide.lib("Base")).uri
        assert found["container"].endswith(os.path.join("lib", "shapes.jar"))

    async def test_list_classes(self, ide, tmp_path):
        entries = entries_of("a/A$B", "a/A", under="BOOT-INF/classes/")
        entries |= {"BOOT-INF/lib/x.jar": zipped(entries_of("x/X")), "BOOT-INF/lib/cut.jar": b""}
        uri = uri_of(write_jar(tmp_path / "boot.jar", entries))
        for top in (uri, tmp_path.as_uri()):
            assert (await ide.request("classfile/listClasses", {"uri": top}))["classes"] == [
                {"name": "a.A", "uri": f"{uri}!/BOOT-INF/classes/a/A.class"},
                {"name": "a.A$B", "uri": f"{uri}!/BOOT-INF/classes/a/A$B.class"},
                {"name": "x.X", "uri": f"{uri}!/BOOT-INF/lib/x.jar!/x/X.class"},
            ]
        assert ide.messages[-1].endswith("cut.jar: is empty, not an archive")
        with pytest.raises(JsonRpcException, match=r"no\.jar: no such file"):
            await ide.request("classfile/listClasses", {"uri": uri_of(tmp_path / "no.jar")})
