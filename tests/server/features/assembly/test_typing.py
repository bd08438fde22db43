"""The help that assembly text gets as it is typed."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from classfile_lsp.protocol.legend import TOKEN_TYPES
from tests.support.assembly_text import bytecode_file

TEXT = """\
.class public super demo/Count
.field private static total:I
.method public static down:(I)V
  Again:
    iload_0
    ifle Done  // 😀
    iinc 0, -1
    goto Again
  Done:
    getstatic java/lang/System.out:Ljava/io/PrintStream;
    ldc "😀"
    invokevirtual java/io/PrintStream.println:(Ljava/lang/String;)V
    return
.method static other:()I
  Again:
    getstatic demo/Count.total:I
    ifeq Again
    iconst_1
    ireturn
"""


@pytest.fixture
def doc(editor):
    return bytecode_file(editor, TEXT)


async def completions(doc, typed):
    """What each label would make of the line, if `typed` stood before the `return`."""
    doc.type("    return\n", f"    {typed}\n    return\n")
    found = await doc.ask(types.TEXT_DOCUMENT_COMPLETION, f"{typed}$0\n    return")
    made = {}
    for item in found.items:
        kept, replaced = doc.split(item.text_edit.range.start)
        assert item.filter_text.startswith(replaced) or item.kind != types.CompletionItemKind.Class
        made[item.label] = kept.lstrip() + item.text_edit.new_text
    doc.type(f"    {typed}\n    return\n", "    return\n")
    return made


async def test_assembler_verifier_and_linkage_speak_as_one_types(editor, doc):
    assert await doc.problems() == []
    doc.type("iconst_1", "iconst_one")
    [(rule, line)] = await doc.problems(bool)
    assert (rule.partition("/")[0], line) == ("assembly", "«iconst_one»")

    doc.type("iconst_one", "fconst_1")
    assert await doc.problems(bool) == [("verify/bad-operand", "«ireturn»")]

    doc.type("println", "printline")
    problems = await doc.problems(lambda found: len(found) == 2)
    assert [rule for rule, line in problems if "printline" in line] == ["link/no-such-method"]

    doc.type("printline", "println")
    doc.type("fconst_1", "iconst_1")
    assert await doc.problems(lambda found: not found) == []


async def test_changes_after_wide_characters_and_across_lines_keep_the_text_in_step(editor):
    doc = bytecode_file(editor, TEXT.replace("\n", "\r\n"))
    doc.type('😀"', '😀" 7')
    assert [line for _, line in await doc.problems(bool)] == ['ldc "😀" «7»']
    doc.type(" 7\r\n    invokevirtual", "\r\n    nop\r\n    invokevirtual")
    assert await doc.problems(lambda found: not found) == []


@pytest.mark.parametrize(
    ("typed", "label", "line"),
    [
        ("invokev", "invokevirtual", "invokevirtual"),
        ("Here: ia", "iadd", "Here: iadd"),
        (".ca", ".catch", ".catch"),
        ("goto D", "Done", "goto Done"),
        (".catch any from ", "Again", ".catch any from Again"),
        ("lookupswitch { 1: ", "Done", "lookupswitch { 1: Done"),
        ("newarray i", "int", "newarray int"),
        ("new StringBu", "java/lang/StringBuilder", "new java/lang/StringBuilder"),
        ("checkcast java/util/Li", "java/util/List", "checkcast java/util/List"),
        ("anewarray [LHashM", "java/util/HashMap", "anewarray [Ljava/util/HashMap;"),
        ("getstatic Cou", "demo/Count", "getstatic demo/Count"),
        ("putstatic demo/Count.", "total:I", "putstatic demo/Count.total:I"),
        ("invokevirtual java/io/File.n", "notify:()V", "invokevirtual java/io/File.notify:()V"),
        ("invokespecial java/util/Date.", "<init>:()V", "invokespecial java/util/Date.<init>:()V"),
        (
            "invokestatic java/util/List.",
            "of:()Ljava/util/List;",
            "invokestatic InterfaceMethod java/util/List.of:()Ljava/util/List;",
        ),
    ],
)  # fmt: skip
async def test_completion(editor, doc, typed, label, line):
    assert (await completions(doc, typed))[label] == line


async def test_completion_offers_only_what_suits(editor, doc):
    assert list(await completions(doc, "goto ")) == ["Again", "Done"]
    assert await completions(doc, 'ldc "new ') == await completions(doc, "// new ") == {}
    static = await completions(doc, "invokestatic java/lang/String.")
    assert "valueOf:(I)Ljava/lang/String;" in static
    assert not {"length:()I", "<clinit>:()V"} & set(static)
    assert "value:[B" not in await completions(doc, "getfield java/lang/String.")


async def test_hover_has_the_stack_and_the_declarations(editor, doc):
    call = await doc.hover("invoke$0virtual")
    assert "before  stack:  java.io.PrintStream, java.lang.String" in call
    assert "`#" not in call
    assert "void java.io.PrintStream.println(String)" in await doc.hover(".print$0ln")
    assert "class java.lang.System" in await doc.hover("lang/Sys$0tem")
    label = await doc.hover("ifle Do$0ne")
    assert "Done: getstatic java/lang/System.out" in label
    assert "0: int" in label


async def test_hints_show_the_stack_even_while_another_method_is_broken(editor, doc):
    doc.type("iconst_1", "iconst_")
    whole = types.Range(types.Position(0, 0), types.Position(len(doc.lines), 0))
    hints = await editor.client.text_document_inlay_hint_async(types.InlayHintParams(doc.id, whole))
    after = {doc.lines[hint.position.line].strip(): hint.label for hint in hints}
    assert (after["iload_0"], after['ldc "😀"']) == ("[int]", "[PrintStream, String]")


async def test_definition_of_labels_members_and_classes(editor, doc):
    label = await doc.definition("ifeq $0Again")
    assert label.range.start.line == doc.position("I\n  $0Again:").line
    assert doc.marked((await doc.definition("Count.$0total")).range).endswith("«total»:I")
    assert await doc.definition_line(".$0println") == "  public void println(java.lang.String);"
    assert "class java.io.PrintStream" in await doc.definition_line("out:Ljava/io/$0Print")


async def test_references_and_rename_keep_to_the_method(editor, doc):
    found = await doc.references("goto $0Again")
    assert [doc.marked(each.range) for each in found] == ["«Again»:", "goto «Again»"]
    assert len(await doc.references("goto $0Again", declaration=False)) == 1

    edit = await doc.ask(types.TEXT_DOCUMENT_RENAME, "goto $0Again", new_name="Loop")
    assert [(e.range, e.new_text) for e in edit.changes[doc.uri]] == [
        (each.range, "Loop") for each in found
    ]
    assert await doc.ask(types.TEXT_DOCUMENT_PREPARE_RENAME, "$0goto") is None
    for name, cause in (("Done", "already has a label"), ("two words", "cannot be a label")):
        with pytest.raises(JsonRpcException, match=cause):
            await doc.ask(types.TEXT_DOCUMENT_RENAME, "goto $0Again", new_name=name)


async def test_outline_and_folding(editor, doc):
    client = editor.client
    [top] = await client.text_document_document_symbol_async(types.DocumentSymbolParams(doc.id))
    assert (top.name, top.range.end.line) == ("demo/Count", top.children[-1].range.end.line)
    assert [(each.name, each.detail) for each in top.children] == [
        ("total", "I"),
        ("down", "(I)V"),
        ("other", "()I"),
    ]
    folds = await client.text_document_folding_range_async(types.FoldingRangeParams(doc.id))
    assert (folds[0].start_line, folds[0].end_line) == (2, 12)


async def test_colours(editor, doc):
    params = types.SemanticTokensParams(doc.id)
    data = (await editor.client.text_document_semantic_tokens_full_async(params)).data
    line, start, seen = 0, 0, set()
    for at in range(0, len(data), 5):
        line, start = line + data[at], data[at + 1] + (0 if data[at] else start)
        ends = (types.Position(line, start), types.Position(line, start + data[at + 2]))
        word = doc.marked(types.Range(*ends)).partition("«")[2].partition("»")[0]
        seen.add((word, TOKEN_TYPES[data[at + 3]]))
    assert seen >= {
        ("ifle", "keyword"),
        ("Done", "label"),
        ("// 😀", "comment"),
        ('"😀"', "string"),
        ("java/lang/System", "class"),
        ("println", "method"),
    }


@pytest.mark.parametrize("text", ["", "\n\n", "goto L\nL:", '.class "', ".method m:(\n  ldc {"])
async def test_any_text_gets_an_answer_at_every_place(editor, text):
    doc = bytecode_file(editor, text, "untitled:new")
    assert all("could not be checked" not in each.message for each in await doc.diagnostics())
    client = editor.client
    await client.text_document_document_symbol_async(types.DocumentSymbolParams(doc.id))
    for line in range(len(doc.lines) + 1):
        for column in (0, 3, 6, 99):
            at = {"text_document": doc.id, "position": types.Position(line, column)}
            await client.text_document_hover_async(types.HoverParams(**at))
            await client.text_document_completion_async(types.CompletionParams(**at))
            await client.text_document_definition_async(types.DefinitionParams(**at))
