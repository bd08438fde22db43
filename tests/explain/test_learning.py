"""What hover tells someone who is new to class files."""

import re

import pytest

from classfile.explain.hover import explain
from classfile.explain.labels import LABELS
from classfile.format.opcodes import BY_NAME
from classfile.listing import kinds
from classfile.listing.byteview import byte_listing
from tests.explain.hovering import hover, opened
from tests.listing.specimens import specimens
from tests.support.builder import PUBLIC, Class
from tests.support.hotspot import judge

SMAP = (
    "SMAP\nA.kt\nKotlin\n*S Kotlin\n*F\n+ 1 A.kt\nA\n+ 2 Maps.kt\nkotlin/MapsKt\n*L\n1#1,9:1\n"
    "70#2:10\n*S KotlinDebug\n*F\n+ 1 A.kt\nA\n*L\n4#1:10\n*E\n"
)


def method(*code, descriptor="(I)V", **options):
    a = Class(version=49)
    a.method("m", descriptor, *code, **options)
    return bytes(a)


def test_every_label_in_real_classes_has_words_and_no_words_are_unused():
    seen = set()
    for data in specimens().values():
        subject, listing = opened(data)
        for span in listing.spans:
            if span.kind == kinds.TERM and span.text not in seen:
                seen.add(span.text)
                assert explain(subject, listing, span).markdown.startswith(LABELS[span.text][1])
    assert set(LABELS) - seen <= {"invalid attribute"}


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        ("‸this_class:", "names the class that this file defines"),
        ("‸flags: (0x0021)", "a mask, then the name of each bit"),
        ("‸stack=", "the most slots that the operand stack needs"),
        ("‸args_size=", "It is not stored"),
        ("args_size=‸1", "It is not stored"),
        ("  ‸target type", "where the method goes on"),
    ],
)
def test_labels(place, expected):
    data = method(".catch any from to to", "from: return", "to: athrow")
    assert expected in hover(data, place)


@pytest.mark.parametrize(
    ("name", "code", "exception"),
    [
        ("idiv", ["iconst_1", "iconst_0"], "ArithmeticException"),
        ("iaload", ["aconst_null", "iconst_0"], "NullPointerException"),
        ("iaload", ["iconst_0", "newarray int", "iconst_0"], "ArrayIndexOutOfBoundsException"),
        ("newarray int", ["iconst_m1"], "NegativeArraySizeException"),
        ("monitorexit", ["ldc class java/lang/Byte"], "IllegalMonitorStateException"),
        ("checkcast java/lang/Byte", ["iconst_0", "newarray int"], "ClassCastException"),
    ],
)
def test_an_instruction_names_what_hotspot_throws(name, code, exception):
    a = Class(version=49)
    a.method("run", "()V", *code, name, "return")
    assert judge(a, run="run").error == exception
    assert f"`{exception}` if" in hover(bytes(a), f": ‸{name.split()[0]}…")


def test_most_instructions_throw_nothing():
    assert BY_NAME["fdiv"].throws == []
    assert "throw" not in hover(method("iload_0", "pop", "return"), "‸iload_0")


@pytest.mark.parametrize("place", ["‸ifeq", "ifeq          ‸0"])
def test_a_branchs_bytes_are_relative(place):
    data = method("top: nop", "iload_0", "ifeq top", "return")
    assert "relative to the instruction that jumps: `FF FE` means -2, and 2 - 2 = 0." in hover(
        data, place
    )


@pytest.mark.parametrize("place", ["‸return", "goto          ‸3", "‸line 10"])
def test_inlined_lines_go_through_the_source_map(place):
    a = Class(version=49)
    a.method("m", "()V", ".line 4", "goto end", ".line 10", "end: return")
    a.attribute("SourceFile", a.utf8("A.kt")).attribute("SourceDebugExtension", SMAP.encode())
    assert "line 70 of `Maps.kt`, inlined at line 4" in hover(bytes(a), place)


def test_an_attributes_length_goes_with_the_offset_of_its_content():
    data = bytes(Class().attribute("Mine", b"abc"))
    start = data.index(b"abc")
    expected = f"starts at offset {start - 6}, and has 3 bytes of content from offset {start}."
    assert expected in hover(data, "‸Mine:")


@pytest.mark.parametrize("owner", ["Gone", "java/lang/String"])
def test_what_is_not_found_is_not_called_resolved(owner):
    assert "Resolved" not in hover(method(f"invokestatic {owner}.f:()V", "return"), f"{owner}.‸f")


def test_this_is_said_once():
    a = Class()
    code = ["aload_0", "invokespecial java/lang/Object.<init>:()V", "return"]
    a.method("<init>", "()V", *code, flags=PUBLIC)
    assert "locals: 0: uninitialized this\n" in hover(bytes(a), "‸aload_0")


def test_dead_code_and_a_fault_that_the_frames_go_past():
    a = Class()
    a.method("m", "(I)V", "iload_0", "ifeq end", "end: return", "nop", "return")
    assert "Verification fails here: `" in hover(bytes(a), "‸ifeq")
    assert "**dead code**" in hover(bytes(a), "‸nop")


def test_each_row_of_the_byte_view_is_placed_from_its_own_part_of_the_file():
    subject, listing = opened(specimens()["Everything"], view=byte_listing)
    for span in listing.spans[::7]:
        if span.kind == kinds.LABEL and span.item is not None:
            text = explain(subject, listing, span).markdown
            assert re.search(r"at offset (\d+)", text)[1] == str(span.item.offset)
