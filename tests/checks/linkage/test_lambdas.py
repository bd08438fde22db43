"""What LambdaMetafactory refuses. HotSpot makes each lambda too.

Set CLASSFILE_LAMBDAS to try more random ones than the tests have time for.
"""

import os
import random

import pytest

from classfile.checks.linkage import rules
from tests.checks.linkage.test_constants import INVOKE, LOOKUP, OBJECT, STRING, TYPE, handle
from tests.support.builder import ABSTRACT, INTERFACE, PROTECTED, PUBLIC, STATIC, Class, interface
from tests.support.check import check, findings_of
from tests.support.hotspot import judge

FACTORY = "java/lang/invoke/LambdaMetafactory"
PLAIN = f"{FACTORY}.metafactory:({LOOKUP}{STRING}{TYPE}{TYPE}{INVOKE}MethodHandle;{TYPE})"
ALTERNATIVE = f"{FACTORY}.altMetafactory:({LOOKUP}{STRING}{TYPE}[{OBJECT})"
INTEGER = "Ljava/lang/Integer;"
SECRET = INTERFACE | ABSTRACT
ZERO = {"J": "lconst_0", "F": "fconst_0", "D": "dconst_0"}


def zero(descriptor):
    return "aconst_null" if len(descriptor) > 1 else ZERO.get(descriptor, "iconst_0")


def making(a, target, captured=(), erased="()V", actual=None, extras=None):
    """`run` makes a lambda for F, which has no methods, so that only the factory can object."""
    types = [a.method_type(erased), target, a.method_type(actual or erased)]
    factory = handle(a, "invokeStatic", f"{ALTERNATIVE if extras else PLAIN}{INVOKE}CallSite;")
    row = a.bootstrap(factory, *types, *(extras or ()))
    site = a.invoke_dynamic("todo", f"({''.join(captured)})LF;", row)
    a.method("run", "()V", *map(zero, captured), f"invokedynamic #{site}", "return")
    return a


def declaring(a, descriptor, flags=PUBLIC | STATIC, name="body"):
    a.method(name, descriptor, "aconst_null", "athrow", flags=flags)
    return a


@pytest.mark.parametrize(
    ("body", "captured", "erased", "actual", "reason"),
    [
        ("(J)I", [], "(I)J", None, None),
        (f"({OBJECT})I", [], f"(I){OBJECT}", None, None),
        (f"(J){OBJECT}", [], f"({OBJECT})I", f"({INTEGER})I", None),
        (f"(I{STRING})I", ["I"], f"({OBJECT})V", f"({STRING})V", None),
        ("(I)V", [], "()V", None, "takes 1 values, but 0 are captured and 0 passed"),
        ("(I)V", [], "(I)V", "()V", "differ in their number of parameters"),
        (f"({OBJECT})V", [STRING], "()V", None, "java.lang.String is captured where"),
        ("(I)V", [], "(J)V", None, "long is passed where void A.body(int) takes int"),
        ("()Ljava/lang/Void;", [], "()I", None, "does not return what converts to int"),
        ("()V", [], "()I", None, "does not return what converts to int"),
        (f"({OBJECT})V", [], f"({STRING})V", f"({OBJECT})V", "todo takes java.lang.String"),
        ("()I", [], "()V", "()I", "todo returns void"),
    ],
)
def test_types(body, captured, erased, actual, reason):
    a = declaring(Class("A"), body)
    making(a, handle(a, "invokeStatic", f"A.body:{body}"), captured, erased, actual)
    found = check(a, *[rules.BAD_LAMBDA][: bool(reason)], others=[interface("F")], run="run")
    assert all(reason in finding.message for finding in found)


@pytest.mark.parametrize("above", [[], ["Pair"]])
def test_a_receiver_that_has_lost_its_interface(above):
    a = Class("A")
    making(a, handle(a, "invokeInterface", "interface Pair.name:()V"), erased="(LHeader;)V")
    pair = declaring(interface("Pair"), "()V", PUBLIC, "name")
    others = [interface("F"), pair, interface("Header", above)]
    check(a, *[rules.BAD_LAMBDA][: not above], others=others, run="run")


@pytest.mark.parametrize(
    ("kind", "hidden", "heir", "refused"),
    [
        ("invokeVirtual", Class("p/Hidden", flags=0), Class("p/Open", "p/Hidden"), True),
        ("invokeStatic", Class("p/Hidden", flags=0), Class("p/Open", "p/Hidden"), True),
        (
            "invokeInterface",
            interface("p/Hidden", flags=SECRET),
            interface("p/Open", ["p/Hidden"]),
            True,
        ),
        (
            "invokeVirtual",
            interface("p/Hidden", flags=SECRET),
            Class("p/Open", implements=["p/Hidden"]),
            False,
        ),
    ],
)
def test_a_method_that_is_inherited_from_a_hidden_class(kind, hidden, heir, refused):
    declaring(hidden, "()V", PUBLIC | (STATIC if kind == "invokeStatic" else 0))
    a = Class("A")
    target = handle(a, kind, "interface " * (kind == "invokeInterface") + "p/Open.body:()V")
    making(a, target, [] if kind == "invokeStatic" else ["Lp/Open;"])
    check(a, *[rules.BAD_LAMBDA][:refused], others=[interface("F"), hidden, heir], run="run")


def test_a_field_is_no_body():
    a = Class("A")
    a.field("x", "I", STATIC)
    making(a, handle(a, "getStatic", "A.x:I"), erased="()I")
    check(a, rules.BAD_LAMBDA, others=[interface("F")], run="run")


@pytest.mark.parametrize(
    ("extras", "rule"),
    [
        ([1], None),
        ([6, 1, "java/lang/Cloneable", 1, "F"], rules.BAD_LAMBDA),
        ([6, 1, "java/lang/Cloneable", 0], None),
        ([4, 1, f"({STRING})V"], None),
        ([4, 1, "()V"], rules.BAD_LAMBDA),
        ([4, 1, f"({INTEGER})V"], rules.BAD_LAMBDA),
        ([4, 2, f"({STRING})V"], rules.BAD_LAMBDA),
        ([4, -1], rules.BAD_LAMBDA),
        ([2], rules.BAD_LAMBDA),
        ([0, 0], rules.BAD_LAMBDA),
        (["F"], rules.BAD_LAMBDA),
        ([2, 1, "java/lang/String"], rules.BAD_BOOTSTRAP),
        ([2, 1, "java/lang/constant/ConstantDesc"], rules.SEALED_LAMBDA),
    ],
)
def test_markers_and_bridges(extras, rule):
    a = declaring(Class("A"), f"({OBJECT})V")

    def constant(value):
        if isinstance(value, int):
            return a.integer(value)
        return a.method_type(value) if value.startswith("(") else a.cls(value)

    target = handle(a, "invokeStatic", f"A.body:({OBJECT})V")
    making(a, target, [], f"({OBJECT})V", f"({STRING})V", list(map(constant, extras)))
    check(a, *filter(None, [rule]), others=[interface("F")], run="run")


@pytest.mark.parametrize("helps", [False, True])
def test_a_marker_hides_a_lacking_method_only_if_it_has_code(helps):
    f, marker = interface("F"), interface("M", ["F"])
    f.method("more", "()V", flags=PUBLIC | ABSTRACT)
    if helps:
        marker.method("more", "()V", "return", flags=PUBLIC)
    a = declaring(Class("A"), "()V")
    making(
        a, handle(a, "invokeStatic", "A.body:()V"), extras=[a.integer(2), a.integer(1), a.cls("M")]
    )
    assert [found.rule for found in findings_of(a, [f, marker])] == [rules.UNIMPLEMENTED_METHOD.id][
        helps:
    ]


TYPES = [
    *"ZBSCIJFD",
    *(f"Ljava/lang/{name};" for name in ["Integer", "Character", "Long", "Number", "Void"]),
    *(OBJECT, OBJECT, STRING, "Ljava/io/Serializable;", "Ljava/lang/Comparable;"),
    *("LA;", "Lp/B;", "Lp/I;", "[I", "[LA;", "[Lp/I;", f"[{OBJECT}", "[[I"),
]


def random_lambda(dice):
    """A sound one, of which each type then has some chance of being another."""

    def drift(types, more=()):
        return [dice.choice([*TYPES, *more]) if dice.random() < 0.2 else one for one in types]

    def method(parameters, result):
        return f"({''.join(parameters)}){result}"

    a, b, i = Class("A", "p/B", ["p/I"]), Class("p/B"), interface("p/I")
    taken = dice.choices(TYPES, k=dice.randrange(3))
    result = dice.choice([*TYPES, "V", "V"])
    kind = dice.choice(["Static", "Static", "Virtual", "Virtual", "Interface", "Special", "new"])
    holder = i if kind == "Interface" else dice.choice([a, b])
    if kind == "new":
        declaring(holder, method(taken, "V"), PUBLIC, "<init>")
        target = handle(a, "newInvokeSpecial", f"{holder.name}.<init>:{method(taken, 'V')}")
        result = f"L{holder.name};"
    else:
        flags = dice.choice([PUBLIC, PUBLIC if holder is i else PROTECTED])
        declaring(holder, method(taken, result), flags | (STATIC if kind == "Static" else 0))
        named = "interface p/I" if holder is i else dice.choice([holder.name, "A"])
        target = handle(a, f"invoke{kind}", f"{named}.body:{method(taken, result)}")
        if kind != "Static":
            taken = [dice.choice(["LA;", f"L{holder.name};"]), *taken]
    split = dice.randrange(len(taken) + 1)
    passed, [expected] = drift(taken[split:]), drift([result], "V")
    erased = method(drift(passed), *drift([expected], "V"))
    return making(a, target, drift(taken[:split]), erased, method(passed, expected)), [b, i]


def test_we_refuse_the_random_lambdas_that_hotspot_does():
    refused, wrong = 0, []
    count = int(os.environ.get("CLASSFILE_LAMBDAS", "300"))
    for seed in range(count):
        a, others = random_lambda(random.Random(seed))
        others.append(interface("F"))
        verdict, findings = judge(a, *others, run="run"), findings_of(a, others)
        refused += verdict.error is not None
        if [found.jvm_error for found in findings] != [verdict.error][: bool(verdict.error)]:
            wrong.append((seed, verdict, findings))
    assert wrong == []
    assert count / 4 < refused < count * 3 / 4
