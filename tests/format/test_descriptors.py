"""Descriptors and generic signatures."""

import pytest

from classfile.format import descriptors, signatures
from classfile.format.limits import MAX_NESTING


def test_a_method_descriptor_is_split():
    parameters, result = descriptors.split_method("(J[[ILa/B;D)[La/B;")
    assert (parameters, result) == (["J", "[[I", "La/B;", "D"], "[La/B;")
    assert descriptors.slot_count(parameters) == 6
    assert [descriptors.java_type(p) for p in parameters] == ["long", "int[][]", "a.B", "double"]


@pytest.mark.parametrize("text", ["", "()", "(V)V", "(L;)V", "(La)V", "()[V", "()VV", "I", "()V\n"])
def test_malformed_method_descriptors(text):
    assert descriptors.split_method(text) is None


def test_a_method_signature():
    text = "<T:La/B;:La/I<-TT;>;U::La/J;>([[TT;La/O<*>.In<[I>;)V^La/E;^TU;"
    parsed = signatures.parse_method_signature(text)
    assert parsed.error is None
    assert [
        (p.name, bool(p.class_bound), len(p.interface_bounds)) for p in parsed.type_parameters
    ] == [
        ("T", True, 1),
        ("U", False, 1),
    ]
    assert [(t.name, t.inner.name) for t in parsed.parameters] == [("[[", "T"), ("In", "a/O")]
    assert [t.name for t in parsed.throws] == ["a/E", "U"]
    assert [t.class_name() for t in parsed.classes] == ["a/B", "a/I", "a/J", "a/O", "a/O$In", "a/E"]
    assert all(text.startswith(t.name, t.start) for t in parsed.classes)


def test_a_type_parameter_needs_no_bound():
    parsed = signatures.parse_class_signature("<A:T:>La/B;La/I;")
    assert [p.name for p in parsed.type_parameters] == ["A", "T"]
    assert (parsed.main.name, [t.name for t in parsed.types]) == ("a/B", ["a/I"])


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("I", "expected a type at character 1, found 'I'"),
        ("La/B<>;", "expected a type at character 6, found '>'"),
        ("La//B;", "expected ';' at character 3, found '/'"),
        ("TT", "expected ';' at character 3, found the end"),
        ("TT;x", "expected the end at character 4, found 'x'"),
    ],
)
def test_a_malformed_signature_says_where(text, error):
    assert signatures.parse_field_signature(text).error == error


def test_signatures_nest_to_the_limit():
    def nested(depth):
        return signatures.parse_field_signature("La<+[" * depth + "La;" + ">;" * depth)

    assert nested(MAX_NESTING).error is None
    assert nested(MAX_NESTING + 1).error == "its types nest past the limit of 256"
