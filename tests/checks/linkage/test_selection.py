"""Inherited methods that a call cannot reach. `check` makes each call in HotSpot."""

import pytest

from classfile.checks.linkage import rules
from tests.support.archives import write_classes
from tests.support.builder import (
    ABSTRACT,
    BRIDGE,
    OBJECT,
    PRIVATE,
    PROTECTED,
    PUBLIC,
    STATIC,
    Class,
    interface,
)
from tests.support.check import check


def declaring(built, flags=PUBLIC):
    built.method("m", "()V", *([] if flags & ABSTRACT else ["return"]), flags=flags)
    return built


def base(name, extends=OBJECT, implements=(), flags=PUBLIC | ABSTRACT):
    built = Class(name, extends, implements, flags=flags)
    built.constructor()
    return built


def calling(call, extends=OBJECT, implements=(), on="A", flags=PUBLIC):
    """A, whose `run` makes the call on a new instance."""
    a = base("A", extends, implements, flags)
    a.method("run", "()V", f"new {on}", "dup", f"invokespecial {on}.<init>:()V", call, "return")
    return a


ABSTRACT_I = declaring(interface("I"), PUBLIC | ABSTRACT)
DEFAULT_I = declaring(interface("I"))
DEFAULT_J = declaring(interface("J"))


def test_an_interface_gained_methods():
    i = declaring(interface("I"), PUBLIC | ABSTRACT)
    i.method("n", "(I)J", flags=PUBLIC | ABSTRACT)
    i.method("toString", "()Ljava/lang/String;", flags=PUBLIC | ABSTRACT)
    a = calling("invokeinterface I.m:()V", implements=["I"])
    [found] = check(a, rules.UNIMPLEMENTED_METHOD, others=[i], run="run")
    assert found.message == "A does not implement void m() and long n(int) of I"


def test_clojure_types_are_partial_by_design():
    a = calling("invokeinterface I.m:()V", implements=["I", "clojure/lang/IType"])
    others = [ABSTRACT_I, interface("clojure/lang/IType")]
    [found] = check(a, rules.PARTIAL_IMPLEMENTATION, others=others, run="run")
    assert found.severity == "info"


@pytest.mark.parametrize(("flags", "expected"), [(BRIDGE, []), (0, [rules.ABSTRACT_CALL])])
def test_the_idle_bridges_that_javac_puts_in_abstract_classes_are_let_pass(flags, expected):
    a = base("A", "B")
    a.method("n", "()V", "aload_0", "invokespecial B.m:()V", "return", flags=PUBLIC | flags)
    check(a, *expected, others=[declaring(base("B"), PUBLIC | ABSTRACT)])


def test_an_abstract_class_need_not_implement_anything():
    check(base("A", implements=["I"]), others=[ABSTRACT_I])


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (PUBLIC, []),
        (PROTECTED, [rules.NON_PUBLIC_IMPLEMENTATION]),
        (0, [rules.NON_PUBLIC_IMPLEMENTATION]),
        (PRIVATE, [rules.UNIMPLEMENTED_METHOD]),
        (PUBLIC | STATIC, [rules.UNIMPLEMENTED_METHOD]),
    ],
)
def test_what_implements_a_method_of_an_interface(flags, expected):
    a = declaring(calling("invokeinterface I.m:()V", implements=["I"]), flags)
    check(a, *expected, others=[ABSTRACT_I], run="run")


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (declaring(interface("J"), PUBLIC | ABSTRACT), []),
        (declaring(interface("J", ["I"])), []),
        (declaring(interface("J", ["I"]), PUBLIC | ABSTRACT), [rules.UNIMPLEMENTED_METHOD]),
        (DEFAULT_J, [rules.CONFLICTING_DEFAULTS]),
    ],
)
def test_a_default_method_beside_another_interface(other, expected):
    a = calling("invokevirtual A.m:()V", implements=["I", "J"])
    check(a, *expected, others=[DEFAULT_I, other], run="run")


def test_an_abstract_method_of_a_superclass_hides_a_default_method():
    b = declaring(base("B"), PUBLIC | ABSTRACT)
    a = calling("invokeinterface I.m:()V", "B", ["I"])
    check(a, rules.UNIMPLEMENTED_METHOD, others=[b, DEFAULT_I], run="run")


def test_a_package_private_method_cannot_be_implemented_from_another_package():
    b = declaring(base("p/B"), ABSTRACT)
    b.method("call", "()V", "aload_0", "invokevirtual p/B.m:()V", "return", flags=PUBLIC)
    a = declaring(calling("invokevirtual A.call:()V", "p/B"))
    check(a, rules.UNIMPLEMENTED_METHOD, others=[b], run="run")


@pytest.mark.parametrize(
    ("call", "others", "expected"),
    [
        ("B.m", [declaring(base("B"))], []),
        ("B.m", [declaring(base("B"), PUBLIC | ABSTRACT)], [rules.ABSTRACT_CALL]),
        ("B.m", [base("B", implements=["I"]), DEFAULT_I], []),
        ("B.m", [base("B", implements=["I"]), ABSTRACT_I], [rules.ABSTRACT_CALL]),
        (
            "B.m",
            [base("B", implements=["I", "J"]), DEFAULT_I, DEFAULT_J],
            [rules.CONFLICTING_DEFAULTS],
        ),
        ("C.m", [declaring(base("B", "C")), declaring(base("C"), PUBLIC | ABSTRACT)], []),
        (
            "C.m",
            [declaring(base("B", "C"), PUBLIC | ABSTRACT), declaring(base("C"))],
            [rules.ABSTRACT_CALL],
        ),
    ],
)
def test_a_call_to_a_superclass(call, others, expected):
    a = declaring(calling(f"invokespecial {call}:()V", "B"))
    check(a, *expected, others=others, run="run")


@pytest.mark.parametrize(("i", "expected"), [(DEFAULT_I, []), (ABSTRACT_I, [rules.ABSTRACT_CALL])])
def test_a_call_to_a_superinterface(i, expected):
    a = declaring(calling("invokespecial interface I.m:()V", implements=["I"]))
    check(a, *expected, others=[i], run="run")


def test_a_call_to_a_concrete_class_that_lacks_the_method(tmp_path):
    write_classes(tmp_path, base("B", implements=["I"], flags=PUBLIC), ABSTRACT_I)
    a = calling("invokevirtual B.m:()V", on="B")
    [found] = check(a, rules.ABSTRACT_CALL, classpath=[tmp_path], run="run")
    assert found.message == "void I.m() is abstract, and B does not implement it"
