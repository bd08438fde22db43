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


def test_a_concrete_class_with_an_abstract_method_of_its_own():
    a = Class("A", implements=["java/lang/Runnable"])
    a.constructor()
    a.method("run", "()V", flags=PUBLIC | ABSTRACT)
    call = "invokeinterface java/lang/Runnable.run:()V"
    a.method("go", "()V", "new A", "dup", "invokespecial A.<init>:()V", call, "return")
    check(a, rules.UNIMPLEMENTED_METHOD, run="go")


@pytest.mark.parametrize("version", [49, 61])
@pytest.mark.parametrize("made", ["Base", "Heir"])
def test_an_object_that_is_used_as_an_interface_which_it_has_lost(made, version):
    base, heir = Class("Base"), Class("Heir", "Base", ["java/lang/Runnable"])
    for built in (base, heir):
        built.constructor()
        built.method("run", "()V", "return", flags=PUBLIC)
    a = Class("A", version=version)
    call = "invokeinterface java/lang/Runnable.run:()V"
    a.method("go", "()V", f"new {made}", "dup", f"invokespecial {made}.<init>:()V", call, "return")
    if made == "Heir":  # A compiler that merges types leaves a superclass where it has no cast.
        merge = ["aload_0", "ifnull other", "aload_0", "goto both", "other:", ".same", "aload_1"]
        code = ["new Base", "pop", *merge, "both:", ".same_locals Base", call, "return"]
        a.method("either", "(LHeir;LOther;)V", *[c for c in code if version > 49 or c[0] != "."])
    others = [base, heir, Class("Other", "Base")]
    check(a, *[rules.LOST_INTERFACE][: made == "Base"], others=others, run="go")
