"""Bad bytes: what is still read, and what the one message says."""

import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from classfile.format.items import items
from classfile.format.limits import MAX_CLASS_SIZE, MAX_NESTING
from classfile.format.reader import read_class
from tests.support.builder import Class, u1
from tests.support.java import GUAVA

with zipfile.ZipFile(GUAVA) as guava:
    REAL = guava.read("com/google/common/base/Optional.class")
SOUND = read_class(REAL)


def kinds(cf):
    return [problem.kind for problem in cf.problems]


def patched(offset, value):
    return REAL[:offset] + bytes([value]) + REAL[offset + 1 :]


def test_a_file_cut_anywhere_has_one_problem_and_keeps_what_precedes_the_cut():
    for size in range(1, len(REAL), 7):
        cf = read_class(REAL[:size])
        assert [(p.kind, p.offset) for p in cf.problems] == [("truncated", size)]
        assert [m.name for m in cf.methods] == [
            m.name for m in SOUND.methods if m.offset + 6 <= size
        ]


def test_code_that_is_cut_keeps_its_first_instructions():
    method = SOUND.methods[0]
    cf = read_class(REAL[: method.code.offset + 8 + method.instructions[-1].pc])
    assert len(cf.methods[0].instructions) == len(method.instructions) - 1


def test_trailing_bytes():
    (problem,) = read_class(REAL + b"\n").problems
    assert problem.message == f"the class ends at byte {len(REAL)}, but the file has 1 more byte"


def test_a_wrong_magic_number_costs_nothing_else():
    cf = read_class(patched(0, 0xCB))
    assert (kinds(cf), len(cf.methods)) == (["magic"], len(SOUND.methods))


def test_an_unknown_tag_costs_only_its_constant():
    for index in range(1, SOUND.pool.size, 5):
        offset = SOUND.pool.offsets[index]
        cf = read_class(patched(offset, 99))
        assert [(p.kind, p.offset) for p in cf.problems] == [("pool-tag", offset)]
        assert cf.pool.offsets == SOUND.pool.offsets
        assert len(cf.methods) == len(SOUND.methods)


@pytest.mark.parametrize("change", [-1, 1, 100])
def test_a_wrong_attribute_length_costs_nothing_else(change):
    for attribute in SOUND.all_attributes():
        last_byte = attribute.offset + 5
        cf = read_class(patched(last_byte, (REAL[last_byte] + change) % 256))
        assert [problem.offset for problem in cf.problems] == [attribute.offset + 2]
        assert [a.offset for a in cf.all_attributes()] == [a.offset for a in SOUND.all_attributes()]


def test_a_lying_count_keeps_the_rows_that_are_there():
    a = Class()
    a.attribute("NestMembers", 65535, a.cls("B"), a.cls("C")).attribute("SourceFile", a.utf8("A"))
    cf = read_class(bytes(a))
    assert kinds(cf) == ["content-overruns"]
    assert [cf.pool.class_name(cell.value) for cell in cf.attributes[0].body.classes] == ["B", "C"]
    assert cf.attributes[1].body.sourcefile_index == a.utf8("A")


@pytest.mark.parametrize(
    ("depth", "expected"), [(MAX_NESTING, []), (MAX_NESTING + 1, ["too-deep"])]
)
def test_annotation_values_nest_to_the_limit(depth, expected):
    a = Class()
    level = u1(ord("@")) + a.utf8("LA;").to_bytes(2) + b"\0\1" + a.utf8("v").to_bytes(2)
    value = level * (depth - 1) + u1(ord("s")) + a.utf8("x").to_bytes(2)
    a.method("m", "()V").attribute("AnnotationDefault", value)
    cf = read_class(bytes(a))
    assert kinds(cf) == expected
    assert sum(item.size for item in items(cf)) == len(cf.data)


def with_crlf_in_a_string():
    a = Class()
    a.string("one\r\ntwo")
    a.constructor()
    return bytes(a)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "the file is empty"),
        (b"public class A {}\n", "a text file"),
        ("class \u00c4 {}".encode("utf-16"), "a text file"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n", "Git LFS pointer"),
        (GUAVA.read_bytes()[:200], "a zip archive"),
        (bytes(500), "zero bytes"),
        (bytes.fromhex("cafebabe 00000002 01000007 00000003"), "macOS universal binary"),
        (REAL.replace(b"\n", b"\r\n"), "LF bytes into CRLF"),
        (with_crlf_in_a_string().replace(b"\r\n", b"\n"), "CRLF bytes into LF"),
        (REAL.decode("latin-1").encode(), "re-encoded as UTF-8"),
        (REAL.decode("cp437").encode("utf-8-sig"), "re-encoded as UTF-8"),
        (REAL.decode("utf-8", "replace").encode(), "re-encoded as UTF-8"),
        (REAL.decode("latin-1").encode("utf-16"), "re-encoded as UTF-16"),
        (bytes(range(1, 200)), "a class starts with CAFEBABE"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_class_gets_one_message_with_the_likely_cause(data, cause):
    (problem,) = read_class(data).problems
    assert problem.kind == "not-a-class"
    assert cause in problem.message


def test_a_file_past_the_limit_is_refused():
    (problem,) = read_class(REAL.ljust(MAX_CLASS_SIZE + 1)).problems
    assert "64 MiB" in problem.message


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(0, len(REAL)), st.integers(0, 3), st.binary(max_size=3))))
def test_any_mutation_is_read_and_its_items_cover_the_file(edits):
    data = bytearray(REAL)
    for offset, removed, inserted in edits:
        data[offset : offset + removed] = inserted
    cf = read_class(bytes(data))
    assert all(0 <= problem.offset <= len(data) for problem in cf.problems)
    end = 0
    for item in items(cf):
        assert item.offset == end
        end += item.size
    assert end == len(data)
