"""Each error names its line and columns, and none hides the next."""

import pytest

from tests.support.assembly import marked, method, result_of


def errors_in(text):
    result = result_of(text)
    assert result.data is None
    return marked(text, result.problems)


@pytest.mark.parametrize(
    ("line", "word", "message"),
    [
        ("  idivv", "idivv", "'idivv' is no instruction; did you mean idiv?"),
        ("wide iload 1", "wide", "wide is added where it is needed"),
        ("iadd 1", "1", "expected the end of the line, but found '1'"),
        ("bipush", "", "expected a value, but the line ends"),
        ("bipush 128 // big", "128", "expected a value from -128 to 127"),
        ("lload 65534", "65534", "expected a slot from 0 to 65533"),
        ("ldc 2147483648", "2147483648", "does not fit the type int; a long ends in L"),
        ("ldc 1e39f", "1e39f", "does not fit the type float"),
        ("ldc 010", "010", "0 in front"),
        ("ldc2_w 1", "1", "ldc2_w loads a long or a double"),
        ("ldc hello", "hello", "expected a constant"),
        ('ldc "open', '"open', "no closing quote"),
        (r'ldc "C:\path"', r'"C:\path"', r"\p is no escape"),
        ("new java.lang.Object", "java.lang.Object", "has slashes: 'java/lang/Object'"),
        ("getstatic a.B.c:I", "a.B.c:I", "expected class.name:descriptor"),
        ("getstatic a/B.c:String", "a/B.c:String", "'String' is no descriptor"),
        ("newarray Int", "Int", "expected one of boolean, char"),
        ("goto nowhere", "nowhere", "this method has no label 'nowhere'"),
        ("L: L: nop", "L:", "the label 'L' is defined twice"),
        ("L: tableswitch { 1: L }", "tableswitch", "needs a row 'default: LABEL'"),
        ("L: lookupswitch { 1: L, 1: L, default: L }", "1:", "has a case for 1 already"),
        ("L: tableswitch { 0: L, 99999: L, default: L }", "tableswitch", "use lookupswitch"),
        ("L: .catch any from L until L", "until", "expected 'to'"),
        ("invokedynamic m:()V B9", "B9", "no .bootstrap line defines 'B9'"),
        ('.SourceFile "A"', ".SourceFile", "belongs to the class, above its first member"),
        (".StackMapTable {}", ".StackMapTable", "it is made from the instructions"),
        (".limt stack 1", ".limt", "did you mean .limit?"),
        (".end method", ".end", "there is no .end"),
        (".MethodParameters { a {finale} }", "finale", "did you mean final?"),
        ('.attribute "A" 0x123', "0x123", "two hexadecimal digits for each byte"),
        ("\x1b[2J", "\x1b[2J", r"'\u001b[2J' is no instruction"),
    ],
)
def test_an_error(line, word, message):
    ((number, found, said),) = errors_in(method("()V", line, "return"))
    assert (number, found) == (3, word)
    assert message in said


def test_one_error_does_not_hide_the_next():
    text = """.class pubic A
        .InnerClasses {
          a.B none none {}
          A none
        }
        .field x:Q
        .method m:()V
          iconst_9
          goto gone
          lookupswitch { one: L
            2: lost
            default: L }
          L: .Exceptions { a/B
          bipush x
        .method static statc n:()V
          retrun"""
    found = [(line, word) for line, word, _ in errors_in(text)]
    assert found == [
        (0, "pubic"), (2, "a.B"), (3, ""), (5, "x:Q"), (7, "iconst_9"), (8, "gone"), (9, "one:"),
        (10, "lost"), (12, "{"), (13, "x"), (14, "statc"), (15, "retrun"),
    ]  # fmt: skip


@pytest.mark.parametrize("text", ["", "// nothing", ".method m:()V\nreturn"])
def test_a_text_needs_a_class(text):
    assert ["'.class public super a/B'" in said for *_, said in errors_in(text)] == [True]


def nested(depth):
    return ".class A\n.method m:()V\n.AnnotationDefault " + "array { " * depth + "}" * depth


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lambda: method("()V", *["nop"] * 65_536), "65,536 bytes of code; the limit is 65,535"),
        (lambda: method("()V", f'ldc "{"é" * 32_768}"'), "65,536 bytes; a constant holds at most"),
        (lambda: method("()V", *[f"ldc {n}L" for n in range(33_000)]), "constant pool is full"),
        (lambda: method("()V", ".MethodParameters {" + "a {}," * 256 + "}"), "at most 255"),
        (lambda: ".class A\n" + ".field a:I\n" * 65_536, "at most 65,535 rows"),
        (lambda: nested(257), "nest at most 256 deep"),
        (lambda: nested(50_000), "nest at most 256 deep"),
        (lambda: method("()V", *["x {"] * 5000), "the rest of this member is not read"),
    ],
)
def test_a_limit(text, message):
    problems = result_of(text()).problems
    assert [problem.rule for problem in problems if message in problem.message][:1] == [
        "assembly/limit"
    ]


def test_just_within_the_limits():
    assert result_of(method("()V", *["nop"] * 65_535)).data
    assert result_of(nested(256)).cf.problems == []
