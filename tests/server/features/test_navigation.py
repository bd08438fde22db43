import re

import pytest
from lsprotocol import types

from tests.server.samples import shop
from tests.support.editor import as_location, jdk_class, uri_of


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        ("getfield #$021", "«#21» = Fieldref #22.#23 // demo/Shop.count:I"),
        ("#21 = Fieldref #22.#$023", "«#23» = NameAndType #25:#26 // count:I"),
        ("ConstantValue: long $0-2l", "«#87» = Long -2l"),
        ("if_icmpge $035", "«35»: iload_2"),
        (" 2: $035", "«35»: ldc #34 // float 1.5f"),
        ("default: $041", "«41»: aconst_null"),
        ("0 34 $043", "«43»: astore_2"),
        ("line 20: $024", "«24»: iload_2"),
        ("line $020: 24", "«24: iload_2»"),
        ("offset_delta = $023", "«35»: iload_2"),
        ("frame_type = $06 ", "«35»: ldc #34 // float 1.5f"),
        ("24: $0iload_2", "«2 35 2 total I»"),
        ("// Field $0count", "int «count»;"),
        ("// Method é$0𠀀:", "static java.lang.String «é𠀀»(int);"),
    ],
)
async def test_definition_in_the_same_class(editor, at, expected):
    doc = await editor.open(shop())
    found = await doc.definition(at)
    assert (found.uri, doc.marked(found.range)) == (doc.uri, expected)


async def test_the_first_number_of_an_invokedynamic_is_a_bootstrap_row(editor):
    doc = await editor.open(shop())
    assert re.match(r"  1: #\d+ REF_", await doc.definition_line(at="InvokeDynamic #$01:#53"))
    argument = doc.marked((await doc.definition("#$0… one")).range)
    assert re.fullmatch(r"«#\d+» = String #\d+ // one \\u0001!", argument)
    assert "#53 = NameAndType" in await doc.definition_line(at="InvokeDynamic #1:#$053")


async def test_an_invokedynamics_comment_leads_to_the_lambda(editor):
    doc = await editor.open(shop())
    assert await doc.definition_line(at="// InvokeDynamic #4:$0apply") == (
        "  private static java.lang.String lambda$functions$1(java.lang.String);"
    )


async def test_a_string_holds_no_reference(editor):
    doc = await editor.open(shop())
    assert await doc.definition(at="// String see #$012") is None


@pytest.mark.parametrize(
    ("at", "name", "expected"),
    [
        (
            "PrintStream.$0println:",
            "java/io/PrintStream",
            "public void «println»(java.lang.String);",
        ),
        ("System.$0out:", "java/lang/System", "public static final java.io.PrintStream «out»;"),
        (
            "implements java.lang.$0Runnable",
            "java/lang/Runnable",
            "public interface «java.lang.Runnable»",
        ),
        ("descriptor: Ljava/util/$0List;", "java/util/List", "public interface «java.util.List»<"),
        (
            "// <T::Ljava/lang/$0Comparable",
            "java/lang/Comparable",
            "public interface «java.lang.Comp",
        ),
        ("Lookup=class $0java", "java/lang/invoke/MethodHandles$Lookup", "public final class «"),
        ('$0since="2"', "java/lang/Deprecated", "public abstract java.lang.String «since»();"),
    ],
)
async def test_definition_in_the_jdk(editor, at, name, expected):
    found = await (await editor.open(shop())).definition(at)
    assert found.uri == jdk_class(name)
    assert (await editor.peek(found.uri)).marked(found.range).startswith(expected)


async def test_an_inherited_method_is_found_where_it_is_declared(editor):
    found = await (await editor.open(shop())).definition(at="// Method $0inherited")
    assert (found.uri, await editor.line_at(found)) == (uri_of(shop("Base")), "  void inherited();")


async def test_a_required_module_leads_to_its_declaration(editor):
    doc = await editor.open(jdk_class("module-info", "java.sql"))
    found = await doc.definition(at='// "java.$0logging"')
    assert found.uri == jdk_class("module-info", "java.logging")
    assert (await editor.line_at(found)).startswith("module java.logging")


async def own_references(doc, at, declaration=True):
    found = await doc.references(at, declaration)
    return [doc.marked(each.range) for each in found if each.uri == doc.uri]


async def test_references_of_a_pool_entry(editor):
    doc = await editor.open(shop())
    uses = [
        "10: getfield «#21» // Field count:I",
        "15: putfield «#21» // Field count:I",
        "47: getfield «#21» // Field count:I",
    ]
    assert await own_references(doc, "#21 = $0Fieldref", declaration=False) == uses
    assert await own_references(doc, "putfield #$021") == [
        "«#21» = Fieldref #22.#23 // demo/Shop.count:I",
        *uses,
    ]


async def test_references_of_an_entry_include_uses_that_show_no_index(editor):
    doc = await editor.open(shop())
    assert await own_references(doc, "#$025 = Utf8", declaration=False) == [
        "#23 = NameAndType «#25»:#26 // count:I",
        "int «count»;",
    ]


async def test_references_of_a_member(editor):
    doc = await editor.open(shop())
    assert await own_references(doc, "String $0é𠀀(int)", declaration=False) == [
        "#45 = Methodref #22.#46 // demo/Shop.«é𠀀»:(I)Ljava/lang/String;",
        "#46 = NameAndType #47:#33 // «é𠀀»:(I)Ljava/lang/String;",
        "#47 = Utf8 «é𠀀»",
        "50: invokestatic #45 // Method «é𠀀»:(I)Ljava/lang/String;",
    ]


async def test_references_of_a_branch_target_stay_in_its_method(editor):
    doc = await editor.open(shop())
    assert await own_references(doc, "$035: iload_2") == [
        "15: if_icmpge «35»",
        "«35»: iload_2",
        "line 22: «35»",
        "frame_type = «248» /* chop */",
        "offset_delta = «23»",
    ]


async def test_highlights_of_a_local_tell_reads_from_writes(editor):
    doc = await editor.open(shop())
    found = await doc.ask(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, at="iload $05")
    assert [(each.kind.name, doc.marked(each.range)) for each in found] == [
        ("Write", "9: istore «5»"),
        ("Read", "11: iload «5»"),
        ("Read", "19: iload «5»"),
        ("Write", "29: iinc «5», 1"),
    ]


async def test_definition_in_the_byte_view(editor):
    doc = await editor.open(shop(), view="bytes")
    for at in ("super_class = #$02", "00 $002 super_class"):
        found = await doc.definition(at)
        assert found.uri == doc.uri
        assert doc.marked(found.range).endswith("constant_pool[«#2»] // demo/Base")


@pytest.mark.parametrize(
    ("in_listing", "in_bytes"),
    [
        ("27: $0iadd", "60 iadd // pc 27"),
        ("major version: $061", "00 3D major_version = 61"),
        ("line $020: 24", "00 14 line_number = 20"),
        ("$0#21 = Fieldref", "09 tag = 9 // Fieldref"),
    ],
)
async def test_one_request_moves_between_the_views(editor, in_listing, in_bytes):
    doc = await editor.open(shop().as_uri())
    there = as_location(await doc.ask("classfile/otherView", in_listing))
    assert there.uri == uri_of(shop(), view="bytes")
    assert in_bytes in " ".join((await editor.line_at(there)).split())
    params = {"textDocument": {"uri": there.uri}, "position": there.range.start}
    back = as_location(await editor.request("classfile/otherView", params))
    assert (back.uri, back.range.start.line) == (doc.uri, doc.position(in_listing).line)
