"""Access flags."""

import itertools

import pytest

from classfile.checks.format import rules
from tests.support.builder import (
    ABSTRACT,
    ANNOTATION,
    BRIDGE,
    ENUM,
    FINAL,
    INTERFACE,
    MODULE,
    NATIVE,
    PRIVATE,
    PROTECTED,
    PUBLIC,
    STATIC,
    STRICT,
    SUPER,
    SYNCHRONIZED,
    SYNTHETIC,
    VOLATILE,
    Class,
    interface,
)
from tests.support.check import check, findings_of
from tests.support.hotspot import judge

CONSTANT = PUBLIC | STATIC | FINAL


def flagged_class(flags, version):
    return Class(flags=flags, version=version)


def with_row(flags, version):
    a = Class(version=version)
    return a.attribute("InnerClasses", [(a.cls("A$B"), a.cls("A"), a.utf8("B"), flags)])


def with_field(flags, version, make=Class):
    a = make(version=version)
    a.field("x", "I", flags)
    return a


def with_constant(flags, version):
    return with_field(flags, version, interface)


def with_method(flags, version, make=Class, name="m"):
    a = make(version=version)
    has_code = name == "<clinit>" or not flags & (ABSTRACT | NATIVE)
    a.method(name, "()V", *["aconst_null", "athrow"] * has_code, flags=flags)
    return a


def with_interface_method(flags, version):
    return with_method(flags, version, interface)


def with_constructor(flags, version):
    return with_method(flags, version, name="<init>")


def with_clinit(flags, version):
    return with_method(flags, version, name="<clinit>")


@pytest.mark.parametrize(
    ("make", "flags", "rule", "tolerated_up_to"),
    [
        (flagged_class, INTERFACE, rules.INTERFACE_NOT_ABSTRACT, 49),
        (flagged_class, INTERFACE | ABSTRACT | FINAL, rules.INTERFACE_FLAGS, None),
        (flagged_class, INTERFACE | ABSTRACT | ENUM, rules.INTERFACE_FLAGS, 48),
        (flagged_class, FINAL | ABSTRACT, rules.FINAL_ABSTRACT, None),
        (flagged_class, ANNOTATION, rules.ANNOTATION_NOT_INTERFACE, 48),
        (flagged_class, MODULE, rules.MODULE_FLAG, 52),
        (with_row, FINAL | ABSTRACT, rules.FINAL_ABSTRACT, None),
        (with_field, PUBLIC | PRIVATE, rules.CONFLICTING_ACCESS, None),
        (with_field, FINAL | VOLATILE, rules.FINAL_VOLATILE, None),
        (with_constant, PUBLIC | STATIC, rules.INTERFACE_FIELD_FLAGS, None),
        (with_constant, CONSTANT | ENUM, rules.INTERFACE_FIELD_FLAGS, 48),
        (with_method, PROTECTED | PRIVATE, rules.CONFLICTING_ACCESS, None),
        (with_method, ABSTRACT | STATIC, rules.ABSTRACT_METHOD_FLAGS, None),
        (with_method, ABSTRACT | SYNCHRONIZED, rules.ABSTRACT_METHOD_FLAGS, 48),
        (with_interface_method, ABSTRACT, rules.INTERFACE_METHOD_FLAGS, None),
        (with_interface_method, PUBLIC | PROTECTED | ABSTRACT, rules.INTERFACE_METHOD_FLAGS, 48),
        (with_constructor, STATIC, rules.CONSTRUCTOR_FLAGS, None),
        (with_constructor, BRIDGE, rules.CONSTRUCTOR_FLAGS, 48),
    ],
)
def test_a_wrong_combination(make, flags, rule, tolerated_up_to):
    check(make(flags, 69), rule)
    check(make(flags, (tolerated_up_to or 44) + 1), rule)
    if tolerated_up_to:
        (found,) = check(make(flags, tolerated_up_to), rules.TOLERATED_FLAGS)
        assert found.jvms == rule.jvms


@pytest.mark.parametrize(
    ("make", "usual"),
    [
        (flagged_class, 0),
        (flagged_class, INTERFACE | ABSTRACT),
        (with_row, INTERFACE | ABSTRACT),
        (with_field, FINAL | PRIVATE),
        (with_constant, CONSTANT),
        (with_method, PUBLIC | ABSTRACT),
        (with_interface_method, PUBLIC | ABSTRACT),
        (with_interface_method, PRIVATE),
        (with_constructor, PUBLIC),
        (with_clinit, STATIC),
    ],
)
def test_each_flipped_bit_gets_hotspots_verdict(make, usual):
    for bit, version in itertools.product(range(16), (48, 49, 51, 52, 61)):
        a = make(usual ^ 1 << bit, version)
        errors = [found.jvm_error for found in findings_of(a) if found.severity == "error"]
        assert errors == list(filter(None, [judge(a).error])), (bit, version)


def test_interface_methods_have_bodies_from_52():
    (found,) = check(with_interface_method(PUBLIC | STATIC, 51), rules.INTERFACE_METHOD_FLAGS)
    assert found.message == (
        "method m()V of an interface before version 52 needs ACC_ABSTRACT, "
        "and cannot have ACC_STATIC"
    )
    check(with_interface_method(PUBLIC | STATIC, 52))


@pytest.mark.parametrize(
    ("version", "expected"),
    [(45, []), (46, [rules.TOLERATED_FLAGS]), (60, [rules.ABSTRACT_METHOD_FLAGS]), (61, [])],
)
def test_strict_means_something_from_46_to_60(version, expected):
    check(with_method(ABSTRACT | STRICT, version), *expected)


def test_a_class_initializers_flags_are_ignored_but_for_static():
    check(with_clinit(0, 50))
    check(with_clinit(0, 51), rules.CLINIT_NOT_STATIC)
    check(with_clinit(STATIC | PUBLIC | PRIVATE | NATIVE, 61))


def test_what_old_javacs_wrote_is_only_a_note():
    check(flagged_class(INTERFACE | ABSTRACT | SUPER, 45), rules.CUSTOMARY_FLAGS)
    check(Class("a/package-info", flags=INTERFACE | SYNTHETIC, version=49), rules.CUSTOMARY_FLAGS)


def test_a_stray_interface_flag_is_one_fault():
    a = Class(flags=PUBLIC | SUPER | INTERFACE)
    a.field("x", "I", PRIVATE)
    a.constructor()
    check(a, rules.INTERFACE_NOT_ABSTRACT)


def test_wrong_flags_do_not_also_miss_the_code():
    a = Class()
    a.method("m", "()V", "return", flags=STATIC | ABSTRACT)
    check(a, rules.ABSTRACT_METHOD_FLAGS)


@pytest.mark.parametrize("make", [flagged_class, with_row, with_field])
def test_reserved_bits(make):
    assert "0x0100" in check(make(NATIVE, 61), rules.RESERVED_FLAGS)[0].message
