"""The constant pool."""

import pytest

from classfile.checks.format import rules
from tests.support.builder import OBJECT, REFERENCE_KINDS, Class
from tests.support.check import check


def holding(add, version=61):
    a = Class(version=version)
    add(a)
    return a


def test_an_unknown_tag_is_one_fault_however_often_it_is_named():
    a = Class()
    unknown = a.constant(2, 0)
    a.fieldref(unknown, "x", "I")
    a.method("m", "()V", f"new #{unknown}", "return")
    check(a, rules.POOL_TAG)


def test_a_long_in_the_last_slot():
    a = holding(lambda a: a.long(1))
    a.pool_count -= 1
    check(a, rules.POOL_COUNT)


@pytest.mark.parametrize(
    ("since", "add"),
    [
        (51, lambda a: a.method_type("()V")),
        (51, lambda a: a.method_handle("getField", a.fieldref("A", "x", "I"))),
        (55, lambda a: a.dynamic("x", "LA;")),
    ],
)
def test_a_constant_newer_than_the_class(since, add):
    check(holding(add, since))
    check(holding(add, since - 1), rules.CONSTANT_TOO_NEW)


@pytest.mark.parametrize("version", [52, 53])
def test_module_constants_in_a_class(version):
    check(holding(lambda a: (a.module("m"), a.package("p")), version), rules.MODULE_CONSTANT)


@pytest.mark.parametrize(
    ("add", "found"),
    [
        (lambda a: a.constant(7, 0), "outside the pool"),
        (lambda a: a.string(99), "outside the pool"),
        (lambda a: a.string(a.long(1) + 1), "the unusable second half of a Long"),
        (lambda a: a.method_type(a.cls("A")), "a Class; expected a Utf8"),
        (lambda a: a.name_and_type(a.integer(1), "I"), "an Integer; expected a Utf8"),
        (lambda a: a.fieldref(a.utf8("A"), "x", "I"), "a Utf8; expected a Class"),
        (lambda a: a.constant(10, a.cls("A"), a.cls("A")), "a Class; expected a NameAndType"),
    ],
)
def test_an_index_in_the_pool(add, found):
    assert found in check(holding(add), rules.POOL_INDEX)[0].message


def test_a_constant_of_the_wrong_kind_is_one_fault():
    a = Class()
    for name in "xyz":
        a.method(name, "()V", f"getstatic #{a.fieldref(a.string('A'), name, 'I')}", "return")
    (found,) = check(a, rules.POOL_INDEX)
    assert len(found.related) == 2


def test_a_broken_constant_hides_no_fault_in_other_methods():
    a = Class()
    a.method("broken", "()V", "new a.B", "return")
    a.method("other", "()V", "pop", "return")
    assert check(a, rules.NAME, "verify/stack-underflow")[1].jvm_error == "VerifyError"


@pytest.mark.parametrize(
    ("raw", "why"),
    [
        (b"a\0", "NUL is written as C0 80"),
        (b"a\x80", "no character starts with 80"),
        (b"a\xe2\x82", "is incomplete"),
        ("a\N{GRINNING FACE}".encode(), "expected two surrogates"),
    ],
)
@pytest.mark.parametrize("version", [45, 61])
def test_malformed_text(raw, why, version):
    a = holding(lambda a: a.field(raw, "I"), version)
    (found,) = check(a, rules.UTF8)
    assert why in found.message
    assert bytes(a)[found.offset] == raw[1]


def test_nul_and_surrogates_are_text():
    check(holding(lambda a: a.string("\0 \N{GRINNING FACE} \ud800")))


@pytest.mark.parametrize(("version", "rule"), [(47, rules.UNCHECKED_UTF8), (48, rules.UTF8)])
def test_an_overlong_form(version, rule):
    overlong_a = bytes([0b110_00001, 0b10_000001])
    check(holding(lambda a: a.string(overlong_a), version), rule)


@pytest.mark.parametrize(
    "add",
    [
        lambda a: a.fieldref("A", "x", "()V"),
        lambda a: a.methodref("A", "m", "I"),
        lambda a: a.interface_methodref("I", "m", "I"),
        lambda a: a.dynamic("x", "()V"),
        lambda a: a.invoke_dynamic("m", "I"),
    ],
)
def test_a_descriptor_of_the_other_kind(add):
    check(holding(add), rules.DESCRIPTOR_KIND)


def test_references_to_initializers():
    check(holding(lambda a: a.methodref("A", "<clinit>", "()V")), rules.INITIALIZER_REFERENCE)
    check(holding(lambda a: a.methodref("A", "<init>", "()I")), rules.INITIALIZER_DESCRIPTOR)
    a = holding(lambda a: a.interface_methodref("A", "<clinit>", "()V"))
    check(a, rules.UNCHECKED_REFERENCE)


def test_a_reference_with_too_many_parameters():
    check(holding(lambda a: a.method_type(f"({'J' * 127}I)V")))
    check(holding(lambda a: a.method_type(f"({'J' * 128})V")), rules.UNCHECKED_REFERENCE)


@pytest.mark.parametrize("kind", [0, 10])
def test_a_handle_of_no_kind(kind):
    a = holding(lambda a: a.method_handle(kind, a.fieldref("A", "x", "I")))
    check(a, rules.REFERENCE_KIND)


@pytest.mark.parametrize("kind", REFERENCE_KINDS)
def test_a_handle_to_the_other_kind_of_member(kind):
    a = Class()
    of_field = kind.startswith(("get", "put"))
    a.method_handle(kind, a.methodref("A", "m", "()V") if of_field else a.fieldref("A", "x", "I"))
    check(a, rules.POOL_INDEX)


@pytest.mark.parametrize(("version", "expected"), [(51, [rules.POOL_INDEX]), (52, [])])
def test_a_handle_to_an_interfaces_static_method(version, expected):
    a = Class(version=version)
    a.method_handle("invokeStatic", a.interface_methodref("I", "m", "()V"))
    check(a, *expected)


@pytest.mark.parametrize(("kind", "name"), [("invokeSpecial", "<init>"), ("newInvokeSpecial", "m")])
def test_only_new_invoke_special_names_a_constructor(kind, name):
    a = holding(lambda a: a.method_handle(kind, a.methodref(OBJECT, name, "()V")))
    check(a, rules.INITIALIZER_REFERENCE)


def test_hotspot_overlooks_an_interface_handle_to_a_constructor():
    a = Class()
    a.method_handle("invokeInterface", a.interface_methodref("I", "<init>", "()V"))
    check(a, rules.UNCHECKED_REFERENCE)


def test_a_missing_bootstrap_table_is_one_fault():
    a = holding(lambda a: (a.invoke_dynamic("m", "()V", 0), a.dynamic("x", "I", 1)))
    assert "has no BootstrapMethods" in check(a, rules.BOOTSTRAP_INDEX)[0].message


def test_a_bootstrap_index_past_the_table():
    check(holding(lambda a: a.invoke_dynamic("m", "()V", a.bootstrap() + 1)), rules.BOOTSTRAP_INDEX)


def test_bootstrap_rows():
    check(holding(lambda a: a.bootstrap(None, a.long(1), a.cls("A"), a.method_type("()V"))))
    check(holding(lambda a: a.bootstrap(a.methodref("A", "m", "()V"))), rules.POOL_INDEX)
    check(holding(lambda a: a.bootstrap(None, a.utf8("text"))), rules.POOL_INDEX)
