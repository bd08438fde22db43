"""Each attribute's place, version, multiplicity and length."""

import itertools

import pytest

from classfile.checks.format import rules
from classfile.format.attributes import ATTRIBUTE_KINDS
from tests.support.builder import FINAL, STATIC, Attribute, Class, u1
from tests.support.check import check, findings_of
from tests.support.hotspot import judge

PLACES = ("class", "static field", "instance field", "method", "Code", "record component")


def placed(place, name, *content, times=1, version=61, length=None):
    """A part of `content` that is a function is called with the class."""
    a = Class(version=version)
    parts = [part(a) if callable(part) else part for part in content]
    attributes = [Attribute(a, name, *parts, length=length)] * times
    method = a.method("m", "()V", "return")
    if place == "class":
        a.attributes += attributes
    elif place == "method":
        method.attributes += attributes
    elif place == "Code":
        method.code_attributes += attributes
    elif place == "record component":
        a.attribute("Record", [(a.utf8("x"), a.utf8("I"), attributes)])
    else:
        a.field("x", "I", STATIC if place == "static field" else FINAL).attributes += attributes
    return a


def text(value):
    return lambda a: a.utf8(value)


@pytest.mark.parametrize("name", ATTRIBUTE_KINDS)
def test_a_repeated_or_senseless_attribute_gets_hotspots_verdict_everywhere(name):
    since = ATTRIBUTE_KINDS[name].since
    for place, version, (content, times) in itertools.product(
        PLACES, {48, max(since - 1, 45), 69}, [(b"\0\0", 2), (b"odd", 1)]
    ):
        a = placed(place, name, content, times=times, version=version)
        errors = {found.jvm_error for found in findings_of(a) if found.severity == "error"}
        assert errors == {judge(a).error} - {None}, (place, version, content)


@pytest.mark.parametrize("place", PLACES)
def test_an_attribute_has_a_name_but_any_will_do(place):
    check(placed(place, "Vendor", b"anything", times=2))
    check(placed(place, 0), rules.POOL_INDEX)


def test_out_of_place():
    (found,) = check(placed("method", "SourceFile", b"odd"), rules.MISPLACED_ATTRIBUTE)
    assert found.message == "SourceFile belongs to a class, so the JVM ignores it in method m()V"
    check(placed("class", "ModuleMainClass", 0), rules.MISPLACED_ATTRIBUTE)
    value = (b"s", 1)
    check(placed("method", "AnnotationDefault", value), rules.MISPLACED_ATTRIBUTE)


def test_too_new():
    check(placed("class", "NestHost", b"odd", times=2, version=54), rules.ATTRIBUTE_TOO_NEW)


def test_hotspot_reads_method_parameters_in_every_version():
    check(placed("method", "MethodParameters", u1(0), version=45), rules.ATTRIBUTE_TOO_NEW)
    check(placed("method", "MethodParameters", u1(1), version=45), rules.ATTRIBUTE_LENGTH)


def test_repeats():
    check(placed("class", "Deprecated", times=2))
    check(placed("class", "SourceFile", text("A.java"), times=2), rules.DUPLICATE_ATTRIBUTE)
    check(placed("Code", "StackMapTable", [], times=2), rules.DUPLICATE_ATTRIBUTE)
    in_code = placed("Code", "RuntimeVisibleTypeAnnotations", [], times=2)
    check(in_code, rules.UNCHECKED_DUPLICATE_ATTRIBUTE)


@pytest.mark.parametrize(
    ("place", "name", "content"),
    [
        ("class", "Synthetic", b"\0"),
        ("class", "InnerClasses", 1),
        ("static field", "ConstantValue", b""),
        ("method", "Exceptions", ([], 0)),
        ("Code", "LineNumberTable", (2, (0, 1))),
        ("Code", "LocalVariableTable", b""),
        ("record component", "Signature", (1, 1)),
    ],
)
def test_content_that_does_not_fill_its_length(place, name, content):
    assert name in check(placed(place, name, content), rules.ATTRIBUTE_LENGTH)[0].message


@pytest.mark.parametrize("length", [1, 3, 1000])
@pytest.mark.parametrize("place", ["static field", "Code", "class"])
def test_a_lying_length_is_one_fault_at_the_length(place, length):
    a = placed(place, "RuntimeVisibleTypeAnnotations", [], length=length)
    (found,) = check(a, rules.ATTRIBUTE_LENGTH)
    assert bytes(a)[found.offset : found.offset + 4] == length.to_bytes(4)


def test_content_that_hotspot_steps_over():
    check(placed("class", "RuntimeVisibleAnnotations", 1), rules.UNCHECKED_ATTRIBUTE_CONTENT)
    check(placed("instance field", "ConstantValue"), rules.UNCHECKED_ATTRIBUTE_CONTENT)


@pytest.mark.parametrize("name", ["SourceFile", "Signature", "NestHost"])
def test_an_index_that_hotspot_reads(name):
    check(placed("class", name, 999), rules.POOL_INDEX)


def test_an_index_that_hotspot_does_not_read():
    check(placed("class", "SourceID", 999), rules.UNCHECKED_POOL_INDEX)


def test_source_debug_extension_is_text():
    check(placed("class", "SourceDebugExtension", b"SMAP\n"))
    check(placed("class", "SourceDebugExtension", b"SMAP\0"), rules.UNCHECKED_UTF8)


@pytest.mark.parametrize(
    ("place", "right", "wrong"),
    [
        ("class", "<T:LA;>LA;LI<TT;>;", "(I)V"),
        ("method", "<T:LA;>(TT;)V^TT;", "LA;"),
        ("static field", "LA<*>.B<+[I>;", "I"),
        ("record component", "TT;", "LA<TT;>"),
    ],
)
def test_a_signature_is_of_the_kind_for_its_place(place, right, wrong):
    check(placed(place, "Signature", text(right)))
    check(placed(place, "Signature", text(wrong)), rules.SIGNATURE)


def test_a_signature_past_the_nesting_limit():
    deep = "LA<" * 300 + "*" + ">;" * 300
    assert "256" in check(placed("static field", "Signature", text(deep)), rules.LIMIT)[0].message


@pytest.mark.parametrize(
    ("name", "descriptor", "rule"), [("a.b", "I", rules.NAME), ("x", "V", rules.DESCRIPTOR)]
)
def test_record_components(name, descriptor, rule):
    a = Class()
    check(a.attribute("Record", [(a.utf8(name), a.utf8(descriptor), [])]), rule)
