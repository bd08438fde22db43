"""Method handles and types, dynamic constants and call sites, each resolved by HotSpot too."""

import pytest

from classfile.checks.linkage import rules
from tests.support.assembler import OPCODES
from tests.support.builder import ABSTRACT, PUBLIC, STATIC, VARARGS, Class, interface
from tests.support.check import check

INVOKE = "Ljava/lang/invoke/"
LOOKUP, TYPE = f"{INVOKE}MethodHandles$Lookup;", f"{INVOKE}MethodType;"
OBJECT, STRING, CLASS = "Ljava/lang/Object;", "Ljava/lang/String;", "Ljava/lang/Class;"


def loading(a, index):
    a.method("run", "()V", f"ldc_w #{index}", "return")
    return a


def handle(a, kind, target):
    """`target` is as in the assembler: `p/B.m:()V`, or `interface p/I.m:()V`."""
    of_interface, _, target = target.rpartition(" ")
    member, _, descriptor = target.partition(":")
    reference = a.methodref if descriptor.startswith("(") else a.fieldref
    reference = a.interface_methodref if of_interface else reference
    return a.method_handle(kind, reference(*member.split("."), descriptor))


def bootstrap_method(a, parameters, flags=PUBLIC | STATIC):
    descriptor = f"({parameters}){OBJECT}"
    a.method("boot", descriptor, "aconst_null", "areturn", flags=flags)
    return handle(a, "invokeStatic", f"A.boot:{descriptor}")


def with_lambda(a, of, method, implementation, result="V"):
    """`run` makes a lambda for the interface `of` and calls its `todo`."""
    factory = (
        "java/lang/invoke/LambdaMetafactory.metafactory:"
        f"({LOOKUP}{STRING}{TYPE}{TYPE}{INVOKE}MethodHandle;{TYPE}){INVOKE}CallSite;"
    )
    shape = a.method_type(f"(){result}")
    row = a.bootstrap(handle(a, "invokeStatic", factory), shape, implementation, shape)
    site = a.invoke_dynamic(method, f"()L{of};", row)
    a.method(
        "run", "()V", f"invokedynamic #{site}", f"invokeinterface p/I.todo:(){result}", "return"
    )
    return a


@pytest.mark.parametrize(
    ("kind", "target", "rule"),
    [
        ("getField", "p/B.fixed:I", None),
        ("getField", "p/B.guarded:I", None),
        ("putStatic", "p/B.shared:I", None),
        ("invokeVirtual", "p/B.guarded:()V", None),
        ("invokeSpecial", "p/B.open:()V", None),
        ("invokeSpecial", "interface p/J.given:()V", None),
        ("invokeVirtual", f"[I.clone:(){OBJECT}", None),
        ("invokeVirtual", "java/lang/invoke/MethodHandle.invokeExact:(I)V", None),
        ("newInvokeSpecial", "p/B.<init>:()V", None),
        ("getField", "p/B.gone:I", rules.NO_SUCH_FIELD),
        ("invokeStatic", "p/B.gone:(LGone;)V", rules.NO_SUCH_METHOD),
        ("getField", "p/B.hidden:I", rules.INACCESSIBLE_MEMBER),
        ("invokeStatic", "p/B.sharedHidden:()V", rules.INACCESSIBLE_MEMBER),
        ("newInvokeSpecial", "p/Secret.<init>:()V", rules.INACCESSIBLE_CLASS),
        ("invokeStatic", "p/B.open:()V", rules.STATIC_MISMATCH),
        ("invokeInterface", "interface p/B.open:()V", rules.INTERFACE_MISMATCH),
        ("invokeSpecial", "interface p/I.given:()V", rules.INTERFACE_MISMATCH),
        ("invokeSpecial", "p/Partial.todo:()V", rules.ABSTRACT_CALL),
        ("getStatic", "p/B.open:I", rules.BAD_METHOD_HANDLE),
        ("putField", "p/B.fixed:I", rules.BAD_METHOD_HANDLE),
        ("invokeSpecial", "p/Child.todo:()V", rules.BAD_METHOD_HANDLE),
        ("newInvokeSpecial", "p/B.<init>:(I)V", rules.BAD_METHOD_HANDLE),
        ("invokeStatic", "p/B.notVarargs:(I)V", rules.BAD_METHOD_HANDLE),
    ],
)
def test_method_handles(library, kind, target, rule):
    a = Class("A", "p/Partial", ["p/J"], flags=PUBLIC | ABSTRACT)
    check(loading(a, handle(a, kind, target)), *filter(None, [rule]), others=library, run="run")


def test_a_method_type_resolves_its_classes(library):
    a = Class("A")
    loading(a, a.method_type("(I[Lp/Secret;)V"))
    check(a, rules.INACCESSIBLE_CLASS, others=library, run="run")


def test_a_sound_lambda(library):
    a = Class("A")
    with_lambda(a, "p/I", "todo", handle(a, "invokeStatic", "p/B.shared:()V"))
    check(a, others=library, run="run")


def test_a_broken_method_reference_is_told_at_the_instruction_and_points_at_the_handle(library):
    a = Class("A")
    with_lambda(a, "p/I", "todo", handle(a, "invokeStatic", "p/B.gone:()V"))
    [found] = check(a, rules.NO_SUCH_METHOD, others=library, run="run")
    assert bytes(a)[found.offset] == OPCODES["invokedynamic"]
    assert [bytes(a)[note.offset] for note in found.related] == [15]  # CONSTANT_MethodHandle


def test_a_reference_to_the_constructor_of_an_abstract_class(library):
    a = Class("A")
    with_lambda(a, "p/I", "todo", handle(a, "newInvokeSpecial", "p/Partial.<init>:()V"))
    check(a, rules.ABSTRACT_INSTANTIATION, others=library, run="run")


def test_a_lambda_whose_method_was_renamed(library):
    a = Class("A")
    with_lambda(a, "p/I", "oldName", handle(a, "invokeStatic", "p/B.shared:()V"))
    [found] = check(a, rules.UNIMPLEMENTED_METHOD, others=library, run="run")
    assert found.message == "this lambda does not implement void todo() of p.I"


def test_a_lambda_whose_interface_became_a_class(library):
    a = Class("A")
    with_lambda(a, "p/Partial", "todo", handle(a, "invokeStatic", "p/B.shared:()V"))
    check(a, rules.BAD_BOOTSTRAP, others=library, run="run")


def test_a_lambda_whose_interface_became_sealed(library):
    closed = interface("Closed", ["p/I"])
    closed.attribute("PermittedSubclasses", [closed.cls("Other")])
    a = Class("A")
    with_lambda(a, "Closed", "todo", handle(a, "invokeStatic", "p/B.shared:()V"))
    check(a, rules.SEALED_LAMBDA, others=[*library, closed], run="run")


@pytest.mark.parametrize(
    ("parameters", "flags", "arguments", "expected"),
    [
        (LOOKUP + STRING + CLASS + "I", 0, 1, []),
        (LOOKUP + STRING + CLASS + "I", 0, 2, [rules.BAD_BOOTSTRAP]),
        (LOOKUP + "[" + OBJECT, VARARGS, 5, []),
        (LOOKUP + STRING + CLASS + "I[I", VARARGS, 1, []),
        (LOOKUP + STRING + CLASS + "I[I", VARARGS, 0, [rules.BAD_BOOTSTRAP]),
        (OBJECT + STRING + CLASS, 0, 0, [rules.BAD_BOOTSTRAP]),
    ],
)
def test_what_a_bootstrap_method_takes(parameters, flags, arguments, expected):
    a = Class("A")
    method = bootstrap_method(a, parameters, PUBLIC | STATIC | flags)
    row = a.bootstrap(method, *[a.integer(1)] * arguments)
    check(loading(a, a.dynamic("x", OBJECT, row)), *expected, run="run")


def chain(a, length, innermost):
    """Dynamic constants, each the argument of the next."""
    method = bootstrap_method(a, LOOKUP + STRING + CLASS + OBJECT)
    index = innermost
    for _ in range(length):
        index = a.dynamic("x", OBJECT, a.bootstrap(method, index))
    return index


def test_a_fault_inside_nested_constants(library):
    a = Class("A")
    loading(a, chain(a, 3, handle(a, "getStatic", "p/B.gone:I")))
    check(a, rules.NO_SUCH_FIELD, others=library, run="run")


def test_constants_may_nest_deeper_than_python_recurses():
    a = Class("A")
    check(loading(a, chain(a, 5000, a.integer(1))))


@pytest.mark.parametrize("length", [1, 3])
def test_a_constant_that_needs_itself(length):
    a = Class("A")
    outermost = chain(a, length, 0)
    a.bootstrap_methods[0][1][0] = outermost
    check(loading(a, outermost), rules.CYCLIC_CONSTANT, run="run")
