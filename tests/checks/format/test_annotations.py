"""Annotations, in which HotSpot lets everything pass."""

import pytest

from classfile.checks.format import rules
from tests.support.builder import ABSTRACT, Class, u1
from tests.support.check import check, findings_of
from tests.support.java import ROOT, compile_java

CLASS_EXTENDS, FIELD, FORMAL_PARAMETER, THROWS = u1(0x10), u1(0x13), u1(0x16), u1(0x17)
LOCAL_VARIABLE, EXCEPTION_PARAMETER, NEW = u1(0x40), u1(0x42), u1(0x44)
ARRAY_STEP, TYPE_ARGUMENT_STEP = u1(0), u1(3)


def annotation(a, *values, kind="LTag;"):
    return a.utf8(kind), [(a.utf8("value"), value) for value in values]


def with_value(value):
    a = Class()
    return a.attribute("RuntimeVisibleAnnotations", [annotation(a, value(a))])


def with_type_annotation(place, target, path=()):
    a = Class()
    method = a.method("m", "(I)V", "sipush 1", "pop", "return", max_locals=1)
    add = {"class": a.attribute, "method": method.attribute, "Code": method.code_attribute}[place]
    add("RuntimeInvisibleTypeAnnotations", [(target, u1(len(path)), *path, annotation(a))])
    return a


def test_javacs_annotations_records_and_modules_are_clean():
    samples = ROOT / "tools" / "differential" / "samples" / "new"
    sources = {str(p.relative_to(samples)): p.read_text("utf-8") for p in samples.rglob("*.java")}
    folder = compile_java(sources, "-g", "-parameters")
    classes = sorted(folder.rglob("*.class"))
    assert len(classes) > 8
    for path in classes:
        assert {found.severity for found in findings_of(path, classpath=[folder])} <= {"info"}


def test_a_fields_target_on_a_records_constructor_is_javacs_doing():
    a = Class("A", "java/lang/Record", flags=ABSTRACT)
    a.constructor().attribute("RuntimeVisibleTypeAnnotations", [(FIELD, u1(0), annotation(a))])
    check(a, rules.RECORD_TYPE_ANNOTATION)


@pytest.mark.parametrize(
    "value",
    [
        lambda a: (b"I", a.long(1)),
        lambda a: (b"s", a.string("not a Utf8")),
        lambda a: (b"e", a.utf8("LSide;"), 999),
        lambda a: (b"[", [(b"D", a.double(1)), (b"D", 0)]),
        lambda a: (b"@", annotation(a, kind=0)),
    ],
)
def test_a_value_of_the_wrong_kind(value):
    check(with_value(value), rules.UNCHECKED_POOL_INDEX)


@pytest.mark.parametrize(
    "value",
    [
        lambda a: (b"c", a.utf8("java/lang/String")),
        lambda a: (b"e", a.utf8("Side"), a.utf8("LEFT")),
        lambda a: (b"@", annotation(a, kind="V")),
    ],
)
def test_a_type_that_is_no_descriptor(value):
    check(with_value(value), rules.UNCHECKED_NAME)


def test_a_value_of_no_kind():
    check(with_value(lambda a: (b"?", 1)), rules.UNCHECKED_ATTRIBUTE_CONTENT)


def test_values_nest_up_to_the_limit():
    array_of_one = (b"[", 1)
    check(with_value(lambda a: (*[array_of_one] * 255, b"I", a.integer(1))))
    check(with_value(lambda a: (*[array_of_one] * 300, b"I", a.integer(1))), rules.LIMIT)


def test_parameter_annotations():
    a = Class()
    method = a.method("m", "(I)V", "return")
    method.attribute("RuntimeVisibleParameterAnnotations", u1(1), [annotation(a, kind="Tag")])
    check(a, rules.UNCHECKED_NAME)


@pytest.mark.parametrize(
    ("place", "right", "wrong"),
    [
        ("class", (CLASS_EXTENDS, 65535), (CLASS_EXTENDS, 0)),
        ("method", (FORMAL_PARAMETER, u1(0)), (FORMAL_PARAMETER, u1(1))),
        ("method", (FORMAL_PARAMETER, u1(0)), FIELD),
        ("method", (FORMAL_PARAMETER, u1(0)), (THROWS, 0)),
        ("Code", (NEW, 3), (NEW, 1)),
        ("Code", (NEW, 3), (EXCEPTION_PARAMETER, 0)),
        ("Code", (LOCAL_VARIABLE, [(0, 5, 0)]), (LOCAL_VARIABLE, [(0, 6, 0)])),
        ("Code", (LOCAL_VARIABLE, [(0, 5, 0)]), (LOCAL_VARIABLE, [(0, 5, 1)])),
    ],
)
def test_a_type_annotations_target_exists(place, right, wrong):
    check(with_type_annotation(place, right))
    check(with_type_annotation(place, wrong), rules.TYPE_ANNOTATION_TARGET)


def test_type_paths():
    def with_step(*step):
        return with_type_annotation("class", (CLASS_EXTENDS, 65535), [step])

    check(with_step(TYPE_ARGUMENT_STEP, u1(1)))
    check(with_step(ARRAY_STEP, u1(1)), rules.TYPE_PATH)
    check(with_step(u1(4), u1(0)), rules.TYPE_PATH)
