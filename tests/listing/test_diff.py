"""Classes by meaning: no accident of encoding shows, and no change of meaning hides."""

import re
import struct
import subprocess

import pytest

from classfile.format import items
from classfile.format.reader import read_class
from classfile.listing.diff.hunks import class_diff
from classfile.listing.normalized import normalized_text
from tests.listing.specimens import guava_sample, source, specimens
from tests.support.builder import Class, u1
from tests.support.java import JARS, compile_java

BUSY = """
class Busy {
    int sum(int[] values, String mode, Runnable r) {
        int total = 0;
        /*0*/
        for (int value : values) {
            /*1*/
            if (value < 0) { /*2*/ continue; } else { /*3*/ total += value; }
            /*4*/
            switch (value) { case 1: /*5*/ total++; break; case 2: return 2; default: /*6*/ }
        }
        /*7*/
        try { /*8*/ r.run(); } catch (Error e) { /*9*/ return mode == null ? -1 : -2; }
        while (total > 100) total /= 2;
        return (mode + total).length();
    }
}
"""
STATEMENTS = {"call": 'System.out.println("new");', "branch": "if (r == null) System.gc();"}
PLACES = range(10)


@pytest.fixture(scope="module")
def busy():
    """Busy, and Busy with a statement at each numbered place: each in a package, for one javac."""
    texts = {"plain": BUSY}
    for name, statement in STATEMENTS.items():
        texts |= {f"{name}{n}": BUSY.replace(f"/*{n}*/", statement + "\n") for n in PLACES}
    sources = {f"{name}/Busy.java": f"package {name};{text}" for name, text in texts.items()}
    folder = compile_java(sources, "-g")

    def read(name):
        own = f"{name}/Busy".encode()
        data = (folder / name / "Busy.class").read_bytes()
        for old, new in ((own, b"Busy"), (b"L%s;" % own, b"LBusy;")):
            data = data.replace(len(old).to_bytes(2) + old, len(new).to_bytes(2) + new)
        return read_class(data)

    return {name: read(name) for name in texts}


def changes(old, new, debug=False):
    lines = class_diff(old, new, debug)
    return [line[0] + line[1:].strip() for line in lines if line[0] in "+-"]


def text_of(subject, debug=False):
    return normalized_text(read_class(bytes(subject)), debug)


def with_code(*code):
    a = Class()
    a.method("m", "(II)V", *code)
    return a


@pytest.mark.parametrize("place", PLACES)
def test_one_added_statement_shows_as_its_instructions_alone(busy, place):
    added = changes(busy["plain"], busy[f"call{place}"])
    expected = [
        "+getstatic Field java/lang/System.out:Ljava/io/PrintStream;",
        '+ldc String "new"',
        "+invokevirtual Method java/io/PrintStream.println:(Ljava/lang/String;)V",
    ]
    assert [line for line in added if line in expected] == expected
    # At two places it comes between two targets that were one, which takes another label.
    assert len(added) <= {6: 9, 7: 6}.get(place, 3)


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("statement", STATEMENTS)
def test_an_added_statement_renames_hardly_a_label_even_in_the_plain_text(busy, statement, place):
    old, new = (
        normalized_text(busy[name]).split("\n") for name in ("plain", f"{statement}{place}")
    )
    assert len([line for line in old if line not in new]) <= 4


def test_debug_tables_show_only_when_asked_for(busy):
    assert "line 4" not in normalized_text(busy["plain"])
    text = normalized_text(busy["plain"], debug=True)
    assert "  SourceFile: Busy.java\n" in text
    assert "      line 4\n      iconst_0\n" in text
    assert re.search(r"from=L\w+ to=L\w+ name=total descriptor=I slot=4\n", text)


def test_a_class_reads_thus():
    a = Class(implements=["I"])
    a.method("m", "(I)V", "iload_0", "ifeq done", 'ldc "a "', "done: .same", "return", max_locals=1)
    a.field("f", "J").attribute("ConstantValue", a.long(1))
    assert re.sub(r"L[0-9a-f]{4}", "Lx", text_of(a)).split("\n") == [
        "public class A implements I",
        "  version: 61.0",
        "  flags: ACC_PUBLIC, ACC_SUPER",
        "  this_class: A",
        "  super_class: java/lang/Object",
        "  interface: I",
        "",
        "public long f;",
        "  descriptor: J",
        "  flags: ACC_PUBLIC",
        "  ConstantValue: long 1l",
        "",
        "public static void m(int);",
        "  descriptor: (I)V",
        "  flags: ACC_PUBLIC, ACC_STATIC",
        "  Code: stack=8, locals=1",
        "      iload_0",
        "      ifeq Lx",
        '      ldc String "a "',
        "    Lx:",
        "      return",
        "",
        "",
    ]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ('ldc "a"', 'ldc_w "a"'),
        ("top: goto top", "top: goto_w top"),
        ("top: jsr top", "top: jsr_w top"),
        ("iload_1", "wide iload 1"),
        ("iinc 1 1", "wide iinc 1 1"),
        ("iconst_m1", "ldc -1"),
        ("bipush 100", "sipush 100"),
        ("lconst_1", "ldc2_w 1L"),
        ("a: tableswitch 1 a b a default:b\nb: nop", "a: lookupswitch 1:a 3:a default:b\nb: nop"),
        ("a: .same\ngoto a", "a: .frame int int |\ngoto a"),
        (".line 1\nreturn", ".line 2\nreturn"),
    ],
)
def test_encodings_of_the_same_code_read_the_same(one, other):
    assert text_of(with_code(one)) == text_of(with_code(other))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("ifeq a\nifne b\na: nop\nb: nop", "ifeq b\nifne a\na: nop\nb: nop"),
        ("ifeq a\nnop\na: nop\nnop", "ifeq a\nnop\nnop\na: nop"),
        (
            "a: nop\nb: nop\n.catch E a b b\n.catch F a b b",
            "a: nop\nb: nop\n.catch F a b b\n.catch E a b b",
        ),
        ("a: nop\nb: nop\nc: nop\n.catch E a b c", "a: nop\nb: nop\nc: nop\n.catch E a c c"),
        ("goto 1", "goto 2"),
        ("iload_0", "iload_1"),
        ('ldc "a"', 'ldc "a "'),
        ('ldc "1"', "ldc 1"),
        ("ldc 0.0f", "ldc -0.0f"),
        ('ldc "A"', "ldc class A"),
        ("invokestatic I.m:()V", "invokestatic interface I.m:()V"),
        ("invokestatic A.m:()V", "invokestatic B.m:()V"),
        ("invokeinterface I.m:()V 1 0", "invokeinterface I.m:()V 1 1"),
    ],
)
def test_different_code_is_a_difference(one, other):
    assert changes(read_class(bytes(with_code(one))), read_class(bytes(with_code(other))))


def test_look_alike_constants_read_differently():
    def loading(constant):
        a = Class()
        a.method("m", "()V", f"ldc #{constant(a)}")
        return text_of(a)

    texts = ["\x1b", r"\u001b", "\ufffd", b"\xff", b"\xfe", "\0", b"\0", "A", b"\xc1\x81"]
    loads = [loading(lambda a, text=text: a.string(text)) for text in texts]
    for bits in (0x7FC00000, 0x7FC00001):
        loads.append(loading(lambda a, bits=bits: a.constant(4, struct.pack(">I", bits))))
    assert len(set(loads)) == len(loads)


def test_the_order_of_pool_members_bootstraps_and_attributes_makes_no_difference():
    def build(order):
        a = Class()
        for name in order:
            inner = a.dynamic(name, "I", a.bootstrap(None, a.string(name)))
            site = a.invoke_dynamic(name, "()V", a.bootstrap(None, inner))
            a.field(name, "I")
            a.method(name, "()V", f"invokedynamic #{site}", "return")
            a.attribute(name, name.encode())
        a.attribute("NestMembers", [a.cls(name) for name in order])
        a.attribute("InnerClasses", [(a.cls(name), 0, a.utf8(name), 0) for name in order])
        return bytes(a)

    assert build("xyz") != build("zxy")
    assert text_of(build("xyz")) == text_of(build("zxy"))


def test_real_classes_read_the_same_after_asm_has_written_them_anew(tmp_path):
    classes = [*guava_sample(150), specimens()["Everything"], specimens()["dynamic_constants"]]
    for number, data in enumerate(classes):
        (tmp_path / str(number)).write_bytes(data)
    asm = str(JARS / "asm-all.jar")
    rewriter = compile_java(source("Rewrite.java"), "-cp", asm)
    subprocess.run(["java", "-cp", f"{asm}:{rewriter}", "Rewrite", tmp_path], check=True)
    for number, data in enumerate(classes):
        rewritten = (tmp_path / str(number)).read_bytes()
        assert rewritten != data
        assert text_of(rewritten, debug=True) == text_of(data, debug=True)


def test_a_change_deep_in_a_dynamic_constant_shows_and_a_cycle_ends():
    def build(value):
        a = Class()
        first = a.dynamic("first", "I", 2)
        second = a.dynamic("second", "I", a.bootstrap(None, first, a.integer(value)))
        third = a.dynamic("third", "I", a.bootstrap(None, second))
        a.bootstrap(None, third)
        a.method("m", "()V", f"ldc #{first}")
        return read_class(bytes(a))

    assert {"-argument int 1", "+argument int 2"} <= set(changes(build(1), build(2)))


@pytest.mark.parametrize("name", ["Everything$Pair", "Values", "module", "annotations"])
def test_no_changed_byte_after_the_pool_goes_unseen(name):
    data = specimens()[name]
    cf = read_class(data)
    text = normalized_text(cf, debug=True)
    for item in items.items(cf):
        if item.size and item.offset >= cf.pool.end:
            last = item.offset + item.size - 1
            changed = data[:last] + u1(data[last] ^ 1) + data[last + 1 :]
            assert text_of(changed, debug=True) != text, item


def test_members_that_come_and_go_head_their_hunks():
    old, new = Class(), Class()
    old.field("gone", "I")
    new.field("come", "I")
    assert class_diff(read_class(bytes(old)), read_class(bytes(new))) == [
        "@@ -6,0 +7,4 @@ added: public int come;",
        "+public int come;",
        "+  descriptor: I",
        "+  flags: ACC_PUBLIC",
        "+",
        "@@ -7,4 +10,0 @@ removed: public int gone;",
        "-public int gone;",
        "-  descriptor: I",
        "-  flags: ACC_PUBLIC",
        "-",
    ]


def test_a_label_whose_condition_changed_keeps_its_name_in_the_diff():
    rest = "ifeq a\nnop\ngoto a\nnop\ngoto a\na: return"
    old, new = (read_class(bytes(with_code(load, rest))) for load in ("iload_0", "iload_1"))
    assert changes(old, new) == ["-iload_0", "+iload_1"]
