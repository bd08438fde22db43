"""The outline, folding, semantic tokens and inlay hints."""

from lsprotocol import types

from tests.server.samples import shop, written
from tests.support.builder import Class
from tests.support.editor import eventually, started_editor


def lines_of(doc, first, last):
    start = types.Position(doc.position(first).line, 0)
    return types.Range(start, types.Position(doc.position(last).line + 1, 0))


async def test_outline(editor):
    doc = await editor.open(shop("Shop$Member"))
    params = types.DocumentSymbolParams(doc.id)
    (whole,) = await editor.client.text_document_document_symbol_async(params)
    assert (whole.name, whole.kind.name, whole.detail) == ("Shop$Member", "Class", "demo")
    assert [(s.name, s.kind.name) for s in whole.children] == [
        ("Constant pool", "Array"),
        ("id", "Field"),
        ("<init>()", "Constructor"),
        ("SourceFile", "Property"),
        ("NestHost", "Property"),
        ("InnerClasses", "Property"),
    ]
    assert doc.marked(whole.children[1].selection_range) == "long «id»;"


async def test_folding(editor):
    doc = await editor.open(shop())
    folds = await editor.client.text_document_folding_range_async(types.FoldingRangeParams(doc.id))
    ends = {doc.lines[f.start_line].strip(): " ".join(doc.lines[f.end_line].split()) for f in folds}
    assert ends["Constant pool:"] == "#199 = Utf8 Lookup"
    assert ends["int sum(int[]);"] == "offset_delta = 23"
    assert ends["1: lookupswitch  { // 2"] == "}"
    assert ends["NestMembers:"] == "demo/Shop$1"


def decoded(editor, doc, tokens):
    legend = editor.initialized.capabilities.semantic_tokens_provider.legend
    line = start = 0
    for at in range(0, len(tokens.data), 5):
        down, right, length, kind, modifiers = tokens.data[at : at + 5]
        line, start = line + down, right if down else start + right
        before = doc.split(types.Position(line, start))[0]
        upto = doc.split(types.Position(line, start + length))[0]
        yield line, upto[len(before) :], legend.token_types[kind] + "*" * modifiers


async def test_semantic_tokens(editor):
    doc = await editor.open(shop())
    wanted = lines_of(doc, "$050: invokestatic", "$050: invokestatic")
    params = types.SemanticTokensRangeParams(doc.id, wanted)
    part = list(
        decoded(editor, doc, await editor.client.text_document_semantic_tokens_range_async(params))
    )
    assert [token[1:] for token in part if token[2] != "comment"] == [
        ("50", "label*"),
        ("invokestatic", "keyword"),
        ("#45", "variable"),
        ("Method", "type"),
        ("é𠀀", "method"),
        ("java/lang/String", "class"),
    ]
    full = await editor.client.text_document_semantic_tokens_full_async(
        types.SemanticTokensParams(doc.id)
    )
    assert [token for token in decoded(editor, doc, full) if token[0] == wanted.start.line] == part


async def hints(doc, first, last):
    params = types.InlayHintParams(doc.id, lines_of(doc, first, last))
    found = await doc.client.text_document_inlay_hint_async(params)
    assert all(doc.split(hint.position)[1] == "" for hint in found)
    return [(" ".join(doc.lines[hint.position.line].split()[:2]), hint.label) for hint in found]


async def test_hints_name_locals_and_source_lines(editor):
    doc = await editor.open(shop())
    assert await hints(doc, "$022: istore", "$028: istore_2") == [
        ("22: istore", "value"),
        ("24: iload_2", "total"),
        ("24: iload_2", "line 20"),
        ("25: iload", "value"),
        ("28: istore_2", "total"),
    ]


async def test_hints_fall_back_on_method_parameters(editor, tmp_path):
    a = Class()
    method = a.method("m", "(JI)V", "aload_0", "iload_3", "return", flags=0)
    method.attribute("MethodParameters", b"\x02", a.utf8("big"), 0, a.utf8("n\n"), 0)
    doc = await editor.open(written(tmp_path, a))
    assert await hints(doc, "$0aload_0", "$0return") == [
        ("0: aload_0", "this"),
        ("1: iload_3", "n\\u000a"),
    ]


async def test_each_hint_has_a_switch():
    async with started_editor(encoding="utf-32", settings={"index": False}) as editor:
        doc = await editor.open(shop())
        editor.configure(inlayHints={"localNames": False, "sourceLines": False, "stack": True})
        await eventually(lambda: editor.hint_refreshes)
        assert await hints(doc, "$043: astore_2", "$047: getfield") == [
            ("43: astore_2", "[]"),
            ("44: ldc", "[String]"),
            ("46: aload_0", "[String, Shop]"),
            ("47: getfield", "[String, int]"),
        ]
