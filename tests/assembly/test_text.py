"""Text to bytes: what can be written, and what the assembler chooses by itself."""

import re
import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from classfile.assembly import numbers
from classfile.assembly.keywords import MADE_FROM, MNEMONICS
from classfile.assembly.spelling import member_text, string_text
from classfile.assembly.texts import decode_text, split_classes
from classfile.format import constants
from classfile.format.attributes import ATTRIBUTE_KINDS
from classfile.format.reader import read_class
from classfile.listing.normalized import normalized_text
from tests.listing import rare
from tests.support.assembly import SAMPLE, accepted, assembled, method, result_of, text_of
from tests.support.builder import Class, modified_utf8
from tests.support.java import ROOT

ANY_TEXT = st.text(st.characters(exclude_categories=()) | st.sampled_from('"\\/.:,{} \n\0'))


def mnemonics(cf):
    return ["wide " * step.wide + step.op.name for step in cf.methods[0].instructions]


def test_a_new_class_takes_a_few_lines():
    text = """
        .class public Hello
        .method public static run:()V
            getstatic java/lang/System.err:Ljava/io/PrintStream;
            ldc ""
            invokevirtual java/io/PrintStream.print:(Ljava/lang/String;)V
            return
    """
    cf = accepted(assembled(text), run="run")
    assert (cf.name, cf.super_name, cf.major_version) == ("Hello", "java/lang/Object", 52)
    assert cf.methods[0].code[1:3] == (2, 0)


def test_the_kept_sample_of_format_1_still_runs():
    texts = split_classes(decode_text(SAMPLE.read_bytes()))
    sample, shape, module = (assembled(each.text) for each in texts)
    classes = [accepted(sample, run="run"), accepted(shape), accepted(module)]
    assert [cf.name for cf in classes] == [each.name for each in texts]
    written = {attribute.name for cf in classes for attribute in cf.all_attributes()}
    assert written == {*ATTRIBUTE_KINDS, *MADE_FROM, "ScalaInlineInfo", "Empty"}
    tags = {tag for cf in classes for tag in cf.pool.tags}
    assert tags >= set(constants.CONSTANT_KINDS)
    for cf in classes:
        again = read_class(assembled(text_of(cf.data)))
        assert normalized_text(again, True) == normalized_text(cf, True)


@pytest.mark.parametrize("build", rare.RARE)
def test_what_the_independent_builder_makes_comes_back(build):
    data = bytes(build())
    text = text_of(data)
    assert '"Code"' not in text
    assert assembled(text, into=data) == data
    before, after = (normalized_text(read_class(each), True) for each in (data, assembled(text)))
    # That class's limits are too low, which the text cannot say.
    assert after == before.replace("stack=8, locals=14", "stack=47, locals=302")


def test_every_opcode_has_the_bytes_that_the_independent_builder_gives_it():
    original = read_class(bytes(rare.every_opcode())).methods[0]
    again = read_class(assembled(text_of(rare.every_opcode()))).methods[0]
    assert len(again.code.code) == len(original.code.code)
    for ours, theirs in zip(again.instructions, original.instructions, strict=True):
        assert (ours.op, ours.wide, ours.extra) == (theirs.op, theirs.wide, theirs.extra)
        assert ours.op.uses_pool or (ours.operand, ours.cases) == (theirs.operand, theirs.cases)
    assert {op.name for op in MNEMONICS.values()} >= {step.op.name for step in again.instructions}


@pytest.mark.parametrize("version", range(45, 72))
def test_every_version(version):
    data = assembled(method("(I)V", "iload_0", "ifeq L", "L:", "return", version=version))
    cf = read_class(data) if version > 69 else accepted(data)
    assert cf.major_version == version
    assert len(cf.methods[0].code.attributes) == (version >= 50)
    assert assembled(text_of(data)) == data


@settings(max_examples=150)
@given(ANY_TEXT, ANY_TEXT, ANY_TEXT)
def test_any_name_or_string(owner, name, string):
    reference = member_text(owner, name, f"L{owner};")
    data = assembled(method("()V", f"getstatic {reference}", f"ldc {string_text(string)}"))
    for text in (owner, name, string):
        assert len(modified_utf8(text)).to_bytes(2) + modified_utf8(text) in data
    text = text_of(data)
    assert text.replace("\n", "").isprintable()
    assert assembled(text, into=data) == data


@pytest.mark.parametrize("name", ["none", "any", "top", "Field", ".field", "L:", "//", "0"])
def test_a_name_that_looks_like_a_keyword(name):
    a = Class(name, name)
    a.attribute("InnerClasses", [(a.cls(name), a.cls(name), a.utf8(name), 0)])
    a.method(name, "()V", f"new #{a.cls(name)}", f"getstatic #{a.fieldref(name, name, 'I')}")
    assert normalized_text(read_class(assembled(text_of(a)))) == normalized_text(
        read_class(bytes(a))
    )


def test_text_that_is_no_shortest_utf8_keeps_its_bytes():
    a = Class("A", version=46)
    a.method("m", "()V", f"ldc #{a.string(bytes([0xC1, 0x81]))}", "return")
    assert r'ldc "\xc1\x81"' in text_of(a)
    assert b"\0\2\xc1\x81" in accepted(assembled(text_of(a))).data


@given(st.sampled_from([(3, 4), (4, 4), (5, 8), (6, 8)]), st.binary(min_size=8, max_size=8))
def test_every_bit_of_a_number_survives(kind, bits):
    tag, size = kind
    for raw in (bits[:size], b"\xff\xf0" + bits[2:size], b"\0\0" + bits[2:size]):
        word = numbers.number_text(tag, raw)
        assert (numbers.tag_of(word), numbers.number_bytes(tag, word)) == (tag, raw)


def test_a_float_is_rounded_once():
    # By way of a double, this lands on a tie and then goes the wrong way.
    assert numbers.number_bytes(constants.FLOAT, "7.038531e-26f").hex() == "15ae43fd"
    assert struct.pack(">f", 7.038531e-26).hex() == "15ae43fe"


@pytest.mark.parametrize(
    ("line", "chosen"),
    [
        ("iload 255", "iload"),
        ("iload 256", "wide iload"),
        ("iload_w 1", "wide iload"),
        ("iinc 1, -128", "iinc"),
        ("iinc 1 128", "wide iinc"),
        ("ldc 1L", "ldc2_w"),
        ("ldc_w 1", "ldc_w"),
        ("ldc long 1", "ldc2_w"),
    ],
)
def test_the_form_of_an_instruction(line, chosen):
    assert mnemonics(read_class(assembled(method("()V", line)))) == [chosen]


def test_ldc_widens_past_the_first_255_constants():
    loads = [f"ldc {number}\npop" for number in range(300)]
    cf = accepted(assembled(method("()V", *loads, "return")), run="m")
    forms = {(step.op.name, step.operand > 255) for step in cf.methods[0].instructions[:-1:2]}
    assert forms == {("ldc", False), ("ldc_w", True)}


def test_a_method_that_only_fits_with_ldc_gets_the_first_constants():
    fields = "".join(f".field f{number}:I\n" for number in range(300))
    text = f".class A\n{fields}.method static m:()V\n" + 'ldc "x"\npop\n' * 20_000 + "return"
    assert len(accepted(assembled(text)).methods[0].code.code) == 60_001


def test_every_far_jump_goes_where_the_near_one_would():
    cases = [(f"if{test}", "iconst_0", "e" in test and test != "ne") for test in TESTS]
    cases += [
        (f"if_icmp{test}", "iconst_0\niconst_1", test in ("ne", "lt", "le")) for test in TESTS
    ]
    cases += [(f"if_acmp{test}", "aconst_null\ndup", test == "eq") for test in TESTS[:2]]
    cases += [("ifnull", "aconst_null", True), ("ifnonnull", "aconst_null", False)]
    near, far = [], []
    for number, (jump, operands, is_taken) in enumerate(cases):
        near += [operands, f"{jump} {f'far{number}' if is_taken else 'wrong'}"]
        near += ["goto wrong" if is_taken else "nop", f"back{number}:"]
        far += [f"far{number}:", f"goto back{number}"]
    lines = [*near, "return", *["nop"] * 33_000, *far, "wrong:", "aconst_null", "athrow"]
    cf = accepted(assembled(method("()V", *lines)), run="m")
    assert "goto" not in mnemonics(cf) and "goto_w" in mnemonics(cf)


TESTS = ("eq", "ne", "lt", "ge", "gt", "le")


@pytest.mark.parametrize(("gap", "form"), [(32_764, "goto"), (32_765, "goto_w")])
def test_a_jump_widens_exactly_when_it_must(gap, form):
    text = method("()V", "goto end", *["nop"] * gap, "end:", "return", version=49)
    assert mnemonics(accepted(assembled(text), run="m"))[0] == form


def test_a_switch_may_list_its_keys_in_any_order_and_with_gaps():
    switches = [
        f"iconst_2\n{kind}switch {{ 3: no, 1: no, default: {kind} }}\n{kind}:"
        for kind in ("table", "lookup")
    ]
    cf = accepted(
        assembled(method("()V", *switches, "return", "no:", "aconst_null", "athrow")), run="m"
    )
    keys = [list(dict(step.cases)) for step in cf.methods[0].instructions if step.cases]
    assert keys == [[1, 2, 3], [1, 3]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", " \t\n\n\u00a0"])
def test_encodings_line_ends_and_indentation_mean_nothing(encoding, end):
    text = split_classes(SAMPLE.read_text(encoding="utf-8"))[0].text
    saved = end.join(line.strip() for line in text.split("\n")).encode(encoding)
    assert assembled(decode_text(saved)) == assembled(text)


def test_a_legacy_encoding_is_not_guessed():
    with pytest.raises(ValueError, match="line 2 is not UTF-8"):
        decode_text('.class A\n.SourceFile "é"'.encode("cp1252"))


def test_a_text_of_a_later_format_is_refused():
    (problem,) = result_of(".bytecode 2\n.class A\n.method m:()V\nnew_in_2").problems
    assert "has format 2, and this release reads only format 1" in problem.message


def test_the_examples_of_the_manual():
    page = (ROOT / "docs" / "assembly.md").read_text(encoding="utf-8")
    examples = re.findall(r"```bytecode\n(.*?)```", page, re.S)
    assert [accepted(assembled(example)).name for example in examples] == ["Hello", "a/B"]
