"""A text that is being typed: what is reused, and where findings and words stand."""

import pytest

from classfile.assembly.disassembler import disassemble
from classfile.assembly.draft import Draft
from classfile.assembly.tokens import members, tokens
from classfile.format.structures import CODE_START
from tests.support.assembly import class_of, hierarchy, marked, method, result_of, shapes, text_of


def test_typing_gives_what_a_fresh_start_would_and_reuses_the_other_members():
    cf, known = class_of(shapes() / "Chooser.class"), hierarchy(shapes())
    before, anchor, after = text_of(cf.data).partition("    bipush 9\n")
    typed = 'ldc "x"\ninvokestatic java/lang/Math.abs:(I)I\ngetstatic a/.b:I\n'
    draft = Draft(cf)
    units = [unit for _, unit in draft.update(before + anchor + after, known).members]
    seen = set()
    for length in [*range(1, len(typed)), 0]:
        text = f"{before}{typed[:length]}\n{anchor}{after}"
        result = draft.update(text, known)
        assert result.problems == Draft(cf).update(text, known).problems
        assert [unit in units for _, unit in result.members] == [True, False, True]
        seen.update(problem.rule.partition("/")[0] for problem in result.problems)
    assert result.problems == [] and seen >= {"assembly", "verify", "format"}


def test_an_untouched_method_learns_that_what_it_calls_is_gone():
    text = method("()V", "invokestatic A.n:()V", "return", ".method static n:()V", "return")
    draft = Draft()
    assert draft.update(text, hierarchy()).problems == []
    (problem,) = draft.update(text.replace("static n:", "static o:"), hierarchy()).problems
    assert (problem.line, problem.rule.partition("/")[0]) == (3, "link")


def test_an_error_in_one_member_does_not_hide_the_findings_of_another():
    text = method("()V", "oops", ".method static n:()V", "pop", "return")
    problems = Draft().update(text, hierarchy()).problems
    assert [(p.line, p.rule) for p in problems] == [
        (3, "assembly/syntax"),
        (5, "verify/stack-underflow"),
    ]


@pytest.mark.parametrize(
    ("text", "word"),
    [
        (".class A\n.super java/lang/String", ".super java/lang/String"),
        (
            ".class A\n.implements java/io/Serializable\n.implements java/io/File",
            ".implements java/io/File",
        ),
        (".class A\n.version 44", ".version 44"),
        (".class A\n.field a/b:I", ".field a/b:I"),
        (".class A\n.field static a:I\n.ConstantValue 1L", ".ConstantValue 1L"),
        (".class A\n.version 55\n.NestMembers {\nB\nC;\n}", "C;"),
        (method("()V", "nop", "new a;b  // why", "return"), "new a;b"),
        (
            method("()V", "A:", "return", ".catch any from A to A using A"),
            ".catch any from A to A using A",
        ),
        (
            method(
                "()V", "A:", "return", "B:", ".LocalVariableTable {", "A B a I 0", "A B b; I 1", "}"
            ),
            "A B b; I 1",
        ),
    ],
)
def test_a_finding_stands_at_the_text_that_caused_it(text, word):
    errors = [p for p in Draft().update(text, hierarchy()).problems if p.severity == "error"]
    assert [found for _, found, _ in marked(text, errors)] == [word]


def test_every_instruction_has_its_line_both_ways():
    cf = class_of(shapes() / "Chooser.class")
    printed = disassemble(cf, hierarchy())
    lines, result = printed.text.split("\n"), result_of(printed.text, into=cf.data)
    for member in cf.methods:
        assert lines[printed.line_at(member.offset)].endswith(member.descriptor)
        for step in member.instructions:
            offset = member.code.offset + CODE_START + step.pc
            line = printed.line_at(offset)
            assert lines[line].split()[0] == step.op.name
            assert result.span_at(offset)[0] == line
            found, pc = result.instruction_at(line)
            assert (found.offset, pc) == (member.offset, step.pc)


def test_words_have_roles_even_beside_errors():
    text = (
        '.class public A // c\n.method m:()V\nL: oops\n  getfield a/B."x y":I\n  goto L\n.field f:J'
    )
    assert [f"{token.role} {token.value}" for token in tokens(text)] == [
        "directive .class", "flag public", "class A", "comment // c",
        "directive .method", "method m", "descriptor ()V", "label-definition L", "opcode oops",
        "opcode getfield", "class a/B", "field x y", "descriptor I", "opcode goto", "label L",
        "directive .field", "field f", "descriptor J",
    ]  # fmt: skip
    assert tokens(text)[11][:3] == (3, 15, 20)
    assert members(text) == [
        ("class", "A", "", 0, 0),
        ("method", "m", "()V", 1, 4),
        ("field", "f", "J", 5, 5),
    ]
