"""Assembling into a class: what the text has not changed keeps its bytes."""

import re

import pytest

from classfile.format.reader import read_class
from classfile.listing.normalized import normalized_text
from tests.support.assembly import accepted, assembled, member_bytes, result_of, shapes, text_of
from tests.support.builder import Class, pack


@pytest.fixture
def chooser():
    return (shapes() / "Chooser.class").read_bytes()


def changed(before, after):
    """The names of the members that differ, once it is sure that the pool has only grown."""
    assert after[10:].startswith(before[10 : read_class(before).pool.end])
    old, new = member_bytes(before), member_bytes(after)
    return {name for name in old.keys() | new.keys() if old.get(name) != new.get(name)}


def test_another_text_of_the_same_meaning_gives_the_same_bytes(chooser):
    text = re.sub(r"\bL(\d+)\b", r"place\1", text_of(chooser)).replace("\n    ", " // note\n")
    result = result_of(text, into=chooser)
    assert (result.data, result.respelled) == (chooser, 0)


@pytest.mark.parametrize(
    ("old", "new", "members"),
    [
        ("hello ", "goodbye ", {"greet"}),
        ("bipush 9", "ldc 123456", {"choose"}),
        ("iload_0", ".limit stack 20\niload_0", {"choose"}),
        (" chosen ", " picked ", {"choose"}),
        (".line 8", ".line 80", {"greet"}),
        ("static greet", "static final greet", {"greet"}),
        (".method <init>", ".field added:J\n.method <init>", {"added"}),
        ('"Chooser.java"', '"Other.java"', set()),
        (".version 61", ".version 55", set()),
    ],
)
def test_only_the_edited_member_changes(chooser, old, new, members):
    edited = assembled(text_of(chooser).replace(old, new), into=chooser)
    accepted(edited, shapes())
    assert edited != chooser and changed(chooser, edited) == members


def test_a_member_that_is_left_out_is_removed(chooser):
    text = text_of(chooser).partition(".method static greet")[0]
    assert changed(chooser, assembled(text, into=chooser)) == {"greet"}


def with_unknown_attributes():
    a = Class("A")
    index = pack(a.string("only the attributes name this"))
    a.attribute("OfClass", index)
    a.field("f", "I").attribute("OfField", index)
    a.method("m", "()V", "return").attribute("OfMethod", index).code_attribute("OfCode", index)
    return bytes(a)


def unknown_attributes(data):
    return {(a.name, a.place, a.info) for a in read_class(data).all_attributes() if not a.kind}


def test_unknown_attributes_keep_their_bytes_even_in_an_edited_method():
    data = with_unknown_attributes()
    result = result_of(text_of(data).replace("return", 'ldc "new"\nreturn'), into=data)
    assert result.problems == [] and changed(data, result.data) == {"m"}
    assert unknown_attributes(result.data) == unknown_attributes(data)


@pytest.mark.parametrize("into", [None, Class("A")])
def test_without_their_class_unknown_attributes_get_a_warning(into):
    data = with_unknown_attributes()
    result = result_of(text_of(data), into=into)
    assert [(p.severity, p.rule) for p in result.problems] == [
        ("warning", "assembly/unknown-attribute")
    ] * 4
    assert "OfClass" in result.problems[0].message and "pool index" in result.problems[0].message
    assert unknown_attributes(result.data) == unknown_attributes(data)


def test_a_member_that_uses_the_second_of_two_equal_constants_is_untouched():
    a = Class("A")
    a.string("twice")
    a.constants[pack(b"\1", 5) + b"twicE"] = a.pool_count
    a.pool_count += 1
    second = a.string(a.pool_count - 1)
    a.method("m", "()V", f"ldc #{second}", "return")
    a.method("n", "()V", "return")
    data = bytes(a).replace(b"twicE", b"twice")
    assert assembled(text_of(data), into=data) == data
    assert changed(data, assembled(text_of(data) + "nop\nreturn", into=data)) == {"n"}


def test_code_that_has_no_text_stands_as_bytes_and_the_rest_can_be_edited():
    a = Class("A")
    a.method("broken", "()V", b"\xfe")
    a.method("n", "()V", "return")
    text = text_of(a)
    assert "// The code stands as bytes: 254 (0xFE) is not the opcode" in text
    assert changed(bytes(a), assembled(text + "nop\nreturn", into=a)) == {"n"}


def test_a_newer_version_gets_the_frames_that_it_needs():
    a = Class("A", version=49)
    a.method("loop", "()V", "top:", "goto top")
    a.method("straight", "()V", "return")
    edited = assembled(text_of(a).replace(".version 49", ".version 61"), into=a)
    assert changed(bytes(a), accepted(edited).data) == {"loop"}


def test_a_damaged_original_is_refused(chooser):
    (problem,) = result_of(text_of(chooser), into=chooser[:-3]).problems
    assert problem.message.startswith("the original class is damaged: the file is truncated")


def test_bootstrap_methods_in_a_circle():
    a = Class("A")
    first, second = a.dynamic("a", "I", 0), a.dynamic("b", "I", 1)
    a.bootstrap(None, second, a.integer(7))
    a.bootstrap(None, first)
    a.method("m", "()V", f"ldc #{first}", "return")
    text = text_of(a)
    assert assembled(text, into=a) == bytes(a)
    edited = text.replace(", 7 }", ", 8 }")
    patched, alone = (read_class(assembled(edited, into=into)) for into in (a, None))
    assert edited != text and normalized_text(patched) == normalized_text(alone)
