"""What keeps a class from loading. `check` confirms each verdict with HotSpot."""

import pytest

from classfile.checks.check import check_class
from classfile.checks.linkage import rules
from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.jdk import jdk_at
from classfile.classpath.location import Location
from classfile.format.reader import read_class
from tests.support.builder import (
    ABSTRACT,
    FINAL,
    INTERFACE,
    PRIVATE,
    PROTECTED,
    PUBLIC,
    STATIC,
    Class,
    interface,
)
from tests.support.check import check
from tests.support.java import HOTSPOT_25


def sealed(built, *permitted):
    return built.attribute("PermittedSubclasses", [built.cls(name) for name in permitted])


def with_method(built, flags):
    built.method("m", "()V", "return", flags=flags)
    return built


def test_a_final_superclass_is_one_fault_at_super_class():
    a = Class("A", "B")
    a.constructor()
    [found] = check(a, rules.FINAL_SUPERCLASS, others=[Class("B", flags=PUBLIC | FINAL)])
    assert found.message == "A extends B, which is final"
    assert int.from_bytes(bytes(a)[found.offset : found.offset + 2]) == a.super_class


def test_a_final_class_of_the_jdk():
    [found] = check(Class("A", "java/lang/String"), rules.FINAL_SUPERCLASS)
    assert found.message == "A extends java.lang.String (in the JDK), which is final"


def test_a_superclass_that_became_an_interface():
    a = Class("A", "B")
    a.constructor()
    check(a, rules.SUPERCLASS_IS_INTERFACE, others=[interface("B")])


def test_a_superinterface_that_became_a_class():
    a = Class("A", implements=["java/io/Serializable", "B"])
    [found] = check(a, rules.SUPERINTERFACE_IS_CLASS, others=[Class("B")])
    assert found.message == "A implements B, which is a class, not an interface"
    assert int.from_bytes(bytes(a)[found.offset : found.offset + 2]) == a.cls("B")


@pytest.mark.parametrize(
    ("subject", "parent", "expected"),
    [
        (Class("A", "p/B"), sealed(Class("p/B"), "A"), []),
        (Class("A", "p/B"), sealed(Class("p/B"), "Other"), [rules.SEALED_SUPERTYPE]),
        (Class("A", "p/B"), sealed(Class("p/B")), [rules.SEALED_SUPERTYPE]),
        (Class("A", "p/B"), sealed(Class("p/B", version=60), "Other"), []),
        (Class("A", "p/B", flags=0), sealed(Class("p/B"), "A"), [rules.SEALED_SUPERTYPE]),
        (Class("p/A", "p/B", flags=0), sealed(Class("p/B"), "p/A"), []),
        (Class("A", implements=["I"]), sealed(interface("I"), "Other"), [rules.SEALED_SUPERTYPE]),
        (interface("A", ["I"]), sealed(interface("I"), "Other"), [rules.SEALED_SUPERTYPE]),
    ],
)
def test_sealed_supertypes(subject, parent, expected):
    check(subject, *expected, others=[parent])


@pytest.mark.parametrize(
    ("subject", "parent", "expected"),
    [
        (Class("p/A", "p/B"), Class("p/B", flags=0), []),
        (Class("q/A", "p/B"), Class("p/B", flags=0), [rules.INACCESSIBLE_SUPERTYPE]),
        (Class("p/q/A", "p/B"), Class("p/B", flags=0), [rules.INACCESSIBLE_SUPERTYPE]),
        (
            Class("A", implements=["p/I"]),
            interface("p/I", flags=INTERFACE | ABSTRACT),
            [rules.INACCESSIBLE_SUPERTYPE],
        ),
        (Class("A", "p/B"), Class("p/B", flags=FINAL), [rules.FINAL_SUPERCLASS]),
    ],
)
def test_access_to_a_supertype(subject, parent, expected):
    check(subject, *expected, others=[parent])


def test_a_supertype_that_the_jdk_does_not_export():
    a = interface("A", ["sun/nio/ch/DirectBuffer"])
    [found] = check(a, rules.UNEXPORTED_SUPERTYPE)
    assert found.message.endswith("--add-exports java.base/sun.nio.ch=ALL-UNNAMED")


@pytest.mark.parametrize(
    ("above", "below", "name", "refused"),
    [
        (PUBLIC | FINAL, PUBLIC, "q/A", True),
        (PROTECTED | FINAL, 0, "q/A", True),
        (FINAL, PUBLIC, "p/A", True),
        (FINAL, PUBLIC, "q/A", False),
        (PRIVATE | FINAL, PUBLIC, "p/A", False),
        (PUBLIC | FINAL, PRIVATE, "p/A", False),
        (PUBLIC | FINAL, PUBLIC | STATIC, "p/A", False),
        (PUBLIC | FINAL | STATIC, PUBLIC, "p/A", False),
        (PUBLIC, PUBLIC | FINAL, "p/A", False),
    ],
)
def test_overriding_a_final_method(above, below, name, refused):
    # The private method in between hides nothing.
    others = [with_method(Class("p/C"), above), with_method(Class("p/B", "p/C"), PRIVATE)]
    expected = [rules.FINAL_METHOD_OVERRIDDEN] if refused else []
    check(with_method(Class(name, "p/B"), below), *expected, others=others)


def test_an_interface_cannot_declare_a_final_method_of_object():
    i = interface("I")
    i.method("notify", "()V", flags=PUBLIC | ABSTRACT)
    [found] = check(i, rules.FINAL_METHOD_OVERRIDDEN)
    assert found.message == (
        "void I.notify() overrides a method that is final in java.lang.Object (in the JDK)"
    )


@pytest.mark.parametrize(
    ("subject", "others", "message"),
    [
        (Class("A", "A"), [], "A is its own supertype: A -> A"),
        (Class("A", "B"), [Class("B", "A")], "A is its own supertype: A -> B -> A"),
        (interface("A", ["B"]), [interface("B", ["A"])], "A is its own supertype: A -> B -> A"),
        (
            Class("A", implements=["I"]),
            [interface("I", ["J"]), interface("J", ["I"])],
            "A has the supertype I, which is its own supertype: A -> I -> J -> I",
        ),
    ],
)
def test_circles(subject, others, message):
    [found] = check(subject, rules.CIRCULAR_SUPERTYPE, others=others)
    assert found.message == message


def test_a_diamond_is_no_circle():
    others = [interface("I", ["K"]), interface("J", ["K"]), interface("K")]
    check(Class("A", implements=["I", "J"]), others=others)


@pytest.mark.parametrize(
    ("others", "error"),
    [
        ([Class("B", "C"), Class("C", flags=PUBLIC | FINAL)], "IncompatibleClassChangeError"),
        ([Class("B", "p/C"), Class("p/C", flags=0)], "IllegalAccessError"),
        (
            [with_method(Class("B", "C"), PUBLIC), with_method(Class("C"), PUBLIC | FINAL)],
            "IncompatibleClassChangeError",
        ),
    ],
)
def test_a_supertype_that_cannot_be_loaded_passes_on_its_error(others, error):
    [found] = check(Class("A", "B"), rules.REFUSED_SUPERTYPE, others=others)
    assert found.jvm_error == error


@pytest.mark.parametrize("name", ["java/A", "java/lang/Intruder", "java/unheard/A"])
def test_only_the_jdk_has_classes_under_java(name):
    check(Class(name), rules.PROHIBITED_PACKAGE)


@pytest.mark.parametrize(
    ("copied", "expected"), [(True, []), (False, [rules.PROHIBITED_PACKAGE.id])]
)
def test_a_file_that_claims_the_name_of_a_class_of_the_jdk(tmp_path, copied, expected):
    hierarchy = Hierarchy(ClassPath(jdk_at(str(HOTSPOT_25))))
    name = "java/util/ArrayList"
    cf = read_class(storage.read(hierarchy.classpath.find(name)) if copied else bytes(Class(name)))
    findings = check_class(cf, hierarchy.for_class(cf, Location(str(tmp_path / "Other.class"))))
    assert [found.rule for found in findings] == expected


def test_javax_is_free_to_use():
    check(Class("javax/unheard/A"))
