"""Names and descriptors, which HotSpot judges in one way up to version 48 and another after."""

import pytest

from classfile.checks.format import rules
from tests.support.builder import ABSTRACT, NATIVE, PUBLIC, STATIC, Class
from tests.support.check import check

FINE = None


def holds(add, text, in_48, in_49):
    for version, rule in ((48, in_48), (49, in_49)):
        a = Class(version=version)
        add(a, text)
        check(a, *filter(None, [rule]))


@pytest.mark.parametrize(
    ("name", "in_48", "in_49"),
    [
        *[
            (name, FINE, FINE)
            for name in ("$_1", "\u00e9", "a\u0300", "a\0", "\U00010400", "\u20ac")
        ],
        *[(name, rules.NAME, FINE) for name in ("a-b", "1a", "a b", "<a>", "\u0300", "a\ud800")],
        *[(name, rules.NAME, rules.NAME) for name in ("", "a.b", "a/b", "a;", "a[")],
    ],
)
def test_field_name(name, in_48, in_49):
    holds(lambda a, text: a.field(text, "I"), name, in_48, in_49)
    holds(lambda a, text: a.name_and_type(text, "I"), name, in_48, in_49)


@pytest.mark.parametrize(
    ("name", "in_48", "in_49"),
    [
        ("m$1", FINE, FINE),
        ("a-b", rules.NAME, FINE),
        *[(name, rules.NAME, rules.NAME) for name in ("", "<m>", "m>", "a.b", "<init>2")],
    ],
)
def test_method_name(name, in_48, in_49):
    holds(lambda a, text: a.method(text, "()V", "return"), name, in_48, in_49)
    holds(lambda a, text: a.name_and_type(text, "()V"), name, in_48, in_49)


@pytest.mark.parametrize(
    ("name", "in_48", "in_49"),
    [
        *[(name, FINE, FINE) for name in ("a/B", "a/1", "[[La/B;", "[" * 255 + "I")],
        *[(name, rules.NAME, FINE) for name in ("a/package-info", "<a>", "[La-b;")],
        *[(name, rules.UNCHECKED_NAME, rules.NAME) for name in ("/a", "[La/;")],
        *[(name, rules.NAME, rules.NAME) for name in ("", "a/", "a//b", "a.B", "La/B;", "[V", "[")],
        ("[" * 256 + "I", rules.NAME, rules.NAME),
    ],
)
def test_class_name(name, in_48, in_49):
    holds(Class.cls, name, in_48, in_49)


@pytest.mark.parametrize(
    ("descriptor", "in_48", "in_49"),
    [
        ("[[La/B;", FINE, FINE),
        ("La-b;", rules.DESCRIPTOR, FINE),
        ("L/a;", rules.UNCHECKED_NAME, rules.DESCRIPTOR),
        *[
            (descriptor, rules.DESCRIPTOR, rules.DESCRIPTOR)
            for descriptor in ("", "V", "II", "L;", "La", "La.B;", "L[I;", "()V", "[" * 256 + "I")
        ],
    ],
)
def test_field_descriptor(descriptor, in_48, in_49):
    holds(lambda a, text: a.field("x", text), descriptor, in_48, in_49)


@pytest.mark.parametrize(
    "descriptor", ["", "I", "()", "(V)V", "(I", ")V", "()VV", "()[V", "(La.B;)V"]
)
def test_method_descriptor(descriptor):
    wrong = (rules.DESCRIPTOR, rules.DESCRIPTOR)
    holds(lambda a, text: a.method("m", text, "return"), descriptor, *wrong)


def test_a_message_says_what_is_wrong():
    a = Class()
    a.field("x", "Ljava.lang.String;")
    assert check(a, rules.DESCRIPTOR)[0].message == (
        'the descriptor of field x is "Ljava.lang.String;", which is not a field descriptor: '
        'in the class name "java.lang.String", packages are separated by / and not by .'
    )


def test_a_bad_descriptor_is_one_fault_however_often_it_is_used():
    a = Class()
    a.field("x", "Q")
    a.field("y", "Q")
    a.method("m", "()V", "getstatic A.x:Q", "return")
    assert len(check(a, rules.DESCRIPTOR)[0].related) == 2


def test_an_earlier_warning_does_not_hide_the_error_in_the_same_text():
    a = Class()
    a.field("x", "I").attribute("RuntimeVisibleAnnotations", [(a.utf8("Q"), [])])
    a.field("y", "Q")
    check(a, rules.DESCRIPTOR)


@pytest.mark.parametrize(
    ("flags", "expected"), [(STATIC | NATIVE, []), (ABSTRACT, [rules.TOO_MANY_PARAMETERS])]
)
def test_this_counts_among_255_slots(flags, expected):
    a = Class(flags=PUBLIC | ABSTRACT)
    a.method("m", f"({'D' * 127}I)V", flags=flags)
    check(a, *expected)
