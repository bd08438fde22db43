"""Computed frames and limits, held to HotSpot's verdict."""

import pytest

from classfile.assembly.assembler import assemble
from classfile.assembly.siblings import TextHierarchy
from classfile.checks.check import check_class
from classfile.format.reader import read_class
from tests.support.assembly import (
    accepted,
    assembled,
    hierarchy,
    marked,
    method,
    result_of,
    shapes,
    text_of,
)

EITHER = ("iload_0", "ifeq other", "aload_1", "goto both", "other:", "aload_2", "both:")
NEW = ("new java/lang/Object", "dup")
INIT = "invokespecial java/lang/Object.<init>:()V"


@pytest.mark.parametrize(
    ("first", "second", "common"),
    [
        ("Ljava/lang/Integer;", "Ljava/lang/Long;", "Ljava/lang/Number;"),
        ("[[Ljava/lang/Integer;", "[[Ljava/lang/Long;", "[[Ljava/lang/Number;"),
        ("Ljava/util/ArrayList;", "Ljava/util/HashSet;", "Ljava/util/AbstractCollection;"),
        ("Ljava/lang/String;", "Ljava/lang/StringBuilder;", "Ljava/lang/CharSequence;"),
        ("[I", "[J", "Ljava/lang/Cloneable;"),
        ("[[I", "[Ljava/lang/String;", "[Ljava/lang/Object;"),
        ("Lgone/Left;", "Ljava/lang/Object;", "Ljava/lang/Object;"),
        ("Lgone/Left;", "Ljava/lang/Runnable;", "Ljava/lang/Object;"),
    ],
)
def test_a_merge(first, second, common):
    accepted(assembled(method(f"(Z{first}{second}){common}", *EITHER, "areturn")))


@pytest.mark.parametrize(
    ("descriptor", "code", "limits"),
    [
        ("(J)V", ["top:", "goto top"], (0, 2)),
        ("(I)V", [*NEW, "iload_0", "ifeq L", "L:", INIT, "return"], (3, 1)),
        ("(IJ)V", ["iload_0", "ifeq L", "iconst_0", "istore_2", "L:", "return"], (1, 3)),
        ("(I)D", ["dconst_0", "dup2", "dstore 7", "iload_0", "ifeq L", "L:", "dreturn"], (4, 9)),
        (
            "()V",
            [
                "A:",
                "iconst_0",
                "istore_0",
                "fconst_0",
                "fstore_0",
                "B:",
                "return",
                "H:",
                "athrow",
                ".catch any from A to B using H",
            ],
            (1, 1),
        ),
        ("()V", [".limit stack 9", ".limit locals 5", "return"], (9, 5)),
        ("()V", [".limit stack 1", "lconst_0", "return"], (2, 0)),
        ("()V", ["A:", "return", "B:", ".LocalVariableTable { A B x J 3 }"], (0, 5)),
    ],
)
def test_frames_and_limits(descriptor, code, limits):
    assert accepted(assembled(method(descriptor, *code))).methods[0].code[1:3] == limits


@pytest.mark.parametrize("version", [45, 49, 50])
def test_jsr_in_an_old_version(version):
    code = ["iconst_0", "jsr finally", "pop", "return", "finally:", "astore 300", "ret 300"]
    cf = accepted(assembled(method("()V", *code, version=version)), run="m")
    assert cf.methods[0].code[1:3] == (2, 301)


@pytest.mark.parametrize(
    "dead",
    [
        ["nop", "nop", "athrow"],
        ["return"],
        ["aload_1", "invokevirtual java/lang/String.length:()I", "dload 5", "return"],
        ["invokestatic A.n:(JLjava/lang/String;FID[I)V", "return"],
        ["dup2_x1", "pop2", "istore_0", "lstore 4", "goto live"],
        ["loop:", "iinc 0, 1", "iload_0", "ifne loop", "goto live"],
        [
            "A:",
            "iconst_0",
            "istore 3",
            "B:",
            "return",
            "H:",
            "pop",
            "goto live",
            ".catch any from A to B using H",
        ],
    ],
)
def test_dead_code_is_kept(dead):
    text = method(
        "(ILjava/lang/String;)V", "goto live", *dead, "live:", "aload_1", "iload_0", "return"
    )
    result = result_of(text)
    kept = [step.op.name for step in accepted(result.data).methods[0].instructions[1:-3]]
    assert kept == [line.split()[0] for line in dead if line[-1] != ":" and line[0] != "."]
    assert [(p.severity, p.message) for p in result.problems] == [
        ("info", "no path reaches this code")
    ]


def test_dead_code_may_finish_an_object_that_live_code_began():
    accepted(assembled(method("()V", *NEW, "aconst_null", "athrow", INIT, "return")))
    text = f".class A\n.method <init>:()V\naconst_null\nathrow\naload_0\n{INIT}\nreturn"
    accepted(assembled(text))


def test_dead_code_that_only_stated_frames_fit():
    code = ["return", "A:", ".frame stack 0 int", "return", ".frame", "iconst_0", "goto A"]
    data = assembled(method("()V", *code))
    assert text_of(accepted(data).data).count(".frame") == 2
    accepted(assembled(text_of(data)))


def test_dead_code_that_cannot_verify_is_an_error():
    text = method("()V", "return", "iconst_0", "athrow")
    (error,) = [p for p in result_of(text).problems if p.severity == "error"]
    assert error.line == 4 and "no path reaches the code at 1" in error.message


MERGE = method("(ZLLeft;LRight;)LBase;", *EITHER, "areturn")


def test_a_missing_class_is_named_and_never_taken_for_object():
    result = result_of(MERGE)
    ((line, word, message),) = marked(MERGE, result.problems)
    assert (line, word, result.data) == (10, "areturn", None)
    assert "common superclass of Left and Right for stack 0, but Left is not on the" in message


def test_the_classpath_or_a_frame_line_or_another_text_answers():
    accepted(assembled(MERGE, shapes()), shapes())
    accepted(assembled(MERGE.replace("areturn", ".frame stack 0 Base\nareturn")), shapes())
    texts = {name: f".class {name}\n.super Base" for name in ("Left", "Right")}
    accepted(assemble(MERGE, TextHierarchy(hierarchy().classpath, texts)).data, shapes())


def test_a_frame_line_survives_an_insertion_above_it():
    accepted(assembled(MERGE.replace("areturn", "nop\n.frame stack 0 Base\nareturn")), shapes())


def test_version_50_can_do_without_the_frames_but_is_told_of_the_class():
    result = result_of(MERGE.replace(".version 61", ".version 50"))
    assert [(p.severity, "Left" in p.message) for p in result.problems] == [("warning", True)]
    accepted(result.data, shapes())


def test_a_local_that_is_never_read_again_needs_no_class():
    code = ["iload_0", "ifeq L", "aload_2", "astore_1", "L:"]
    accepted(assembled(method("(ZLLeft;LRight;)V", *code, "return")))
    assert result_of(method("(ZLLeft;LRight;)V", *code, "aload_1", "return")).data is None


def test_the_text_has_a_frame_only_where_a_class_is_missing():
    chooser = shapes() / "Chooser.class"
    assert ".frame" not in text_of(chooser, shapes())
    frames = [line.strip() for line in text_of(chooser).split("\n") if ".frame" in line]
    assert frames == [".frame stack 0 Base"]


def test_the_frames_of_the_original_answer_for_edited_code():
    chooser = shapes() / "Chooser.class"
    text = text_of(chooser, shapes()).replace("iload_0", "nop\niload_0")
    text += "\n" + MERGE.partition("61")[2]
    assert result_of(text).data is None
    accepted(assembled(text, into=chooser), shapes())


@pytest.mark.parametrize(
    ("code", "rule", "word"),
    [
        (["goto B", "A:", "return", "B:", "fconst_0", "ifeq A", "return"], "bad-operand", "ifeq A"),
        (["iconst_0", "dup", "ifeq A", "pop", "A:", "return"], "stack-merge", "pop"),
        (["iconst_0", "ifeq A", "A:", "nop"], "falls-off-end", "nop"),
        (["jsr A", "A:", "return"], "subroutine-not-allowed", "jsr A"),
    ],
)
def test_code_that_does_not_verify_gives_bytes_and_its_own_fault(code, rule, word):
    text = method("()V", *code)
    result = result_of(text)
    cf = read_class(result.data)
    (problem,) = result.explained(check_class(cf, hierarchy().for_class(cf)))
    assert (problem.rule, marked(text, [problem])[0][1]) == (f"verify/{rule}", word)
