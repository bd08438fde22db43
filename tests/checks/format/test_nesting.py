"""InnerClasses, EnclosingMethod, nests and sealed classes: alone, and beside those they name."""

import pytest

from classfile.checks.format import rules
from classfile.classpath import storage
from classfile.classpath.location import Location
from tests.support.builder import ABSTRACT, FINAL, INTERFACE, PRIVATE, PUBLIC, STATIC, Class
from tests.support.check import check, findings_of
from tests.support.hotspot import judge
from tests.support.java import HOTSPOT_25

MEMBER = ("A$B", "A", "B", STATIC)
ANONYMOUS = ("A$1", 0, 0, 0)


def with_rows(name, *rows, version=61):
    a = Class(name, version=version)
    packed = [
        (a.cls(inner), a.cls(outer), a.utf8(simple), flags) for inner, outer, simple, flags in rows
    ]
    return a.attribute("InnerClasses", packed)


def enclosed(a, name="m", descriptor="()V"):
    return a.attribute("EnclosingMethod", a.cls("A"), a.name_and_type(name, descriptor))


def naming(name, attribute, other, **options):
    a = Class(name, **options)
    return a.attribute(attribute, a.cls(other) if attribute == "NestHost" else [a.cls(other)])


@pytest.mark.parametrize(
    ("row", "rule"),
    [
        ((0, "A", "B", 0), rules.POOL_INDEX),
        (("A$B", 1, "B", 0), rules.POOL_INDEX),
        (("A$B", "A", 2, 0), rules.POOL_INDEX),
        (("A$B", "[I", "B", 0), rules.ARRAY_AS_CLASS),
        (("[I", "A", "B", 0), rules.UNCHECKED_ARRAY_AS_CLASS),
        (("A$B", "A$B", "B", 0), rules.OWN_OUTER_CLASS),
    ],
)
def test_a_row_by_itself(row, rule):
    check(with_rows("A", row), rule)


def test_a_nameless_row_has_no_outer_class_from_51():
    check(with_rows("A", ("A$1", "A", 0, 0), version=50))
    check(with_rows("A", ("A$1", "A", 0, 0), version=51), rules.ANONYMOUS_MEMBER)


def test_only_an_exact_repeat_is_refused():
    check(with_rows("A", MEMBER, MEMBER, version=49), rules.DUPLICATE_INNER_CLASS)
    check(with_rows("A", MEMBER, MEMBER, version=48), rules.AMBIGUOUS_INNER_CLASS)
    check(with_rows("A", MEMBER, ("A$B", "A", "B", PUBLIC)), rules.AMBIGUOUS_INNER_CLASS)


def test_hotspot_stops_at_the_first_circle_or_repeat():
    circle = [("X", "Y", "X", 0), ("Y", "X", "Y", 0)]
    check(with_rows("A", *circle, MEMBER, MEMBER), rules.AMBIGUOUS_INNER_CLASS)
    check(with_rows("A", MEMBER, *circle, MEMBER), rules.DUPLICATE_INNER_CLASS)


def test_before_49_hotspot_goes_by_the_count_of_rows():
    padded = Class(version=48).attribute("InnerClasses", [], b"padding")
    check(padded, rules.UNCHECKED_ATTRIBUTE_CONTENT)
    check(Class(version=48).attribute("InnerClasses", 1), rules.ATTRIBUTE_LENGTH)


def test_outer_and_member_agree():
    outer, inner = with_rows("A", MEMBER), with_rows("A$B", MEMBER)
    check(outer, others=[inner])
    check(inner, others=[outer])


@pytest.mark.parametrize("rows", [[], [("A$B", "Other", "B", STATIC)], [("A$B", "A", "C", STATIC)]])
def test_a_disagreement_shows_from_both_sides(rows):
    check(with_rows("A", MEMBER), rules.INNER_CLASS_MISMATCH, others=[with_rows("A$B", *rows)])
    check(with_rows("A$B", MEMBER), rules.INNER_CLASS_MISMATCH, others=[with_rows("A", *rows)])


def test_a_stranger_may_leave_out_a_members_name():
    nameless, others = ("A$B", "A", 0, STATIC), [with_rows("A$B", MEMBER)]
    check(with_rows("C", nameless, version=50), others=others)
    check(with_rows("A", nameless, version=50), rules.INNER_CLASS_MISMATCH, others=others)


def test_reflection_fails_on_such_a_disagreement():
    inner = with_rows("A$B", MEMBER)
    ask = "invokevirtual java/lang/Class.getDeclaringClass:()Ljava/lang/Class;"
    inner.method("run", "()V", "ldc class A$B", ask, "return")
    (found,) = check(inner, rules.INNER_CLASS_MISMATCH, others=[Class("A")])
    assert (
        found.message == "InnerClasses says that A$B is the member B of A, but A has no row for it"
    )
    assert judge(inner, Class("A"), run="run").error == "IncompatibleClassChangeError"


def test_a_missing_row():
    check(Class("A$B"), rules.INNER_CLASS_MISMATCH, others=[with_rows("A", MEMBER)])
    outer, stranger = Class("A"), Class("C")
    for a, rule in ((outer, rules.INNER_CLASS_MISMATCH), (stranger, rules.UNLISTED_INNER_CLASS)):
        a.cls("A$B")
        check(a, rule, others=[with_rows("A$B", MEMBER)])


def test_a_dollar_alone_makes_no_class_nested():
    a = Class("A")
    a.cls("A$B")
    check(a, others=[Class("A$B")])


def test_a_rows_flags():
    inner = with_rows("A$B", MEMBER)
    as_interface = with_rows("A", ("A$B", "A", "B", STATIC | INTERFACE | ABSTRACT))
    check(as_interface, rules.INNER_CLASS_MISMATCH, others=[inner])
    as_private = with_rows("A", ("A$B", "A", "B", STATIC | PRIVATE))
    check(as_private, rules.INNER_CLASS_FLAGS_MISMATCH, others=[inner])


def test_what_jlink_regenerates_is_only_a_note():
    image = str(HOTSPOT_25 / "lib" / "modules")
    data = storage.read(Location(image, ("java.base/java/lang/invoke/Invokers.class",)))
    assert {found.rule for found in findings_of(data)} == {rules.REGENERATED_CLASS.id}


def test_enclosing_method_is_for_local_and_anonymous_classes():
    check(enclosed(with_rows("A$1", ANONYMOUS)))
    check(with_rows("A$1", ANONYMOUS, version=48))
    check(with_rows("p/A", ("p/A", 0, "A", 0)))
    check(with_rows("A$1", ANONYMOUS), rules.ENCLOSING_METHOD)
    check(enclosed(with_rows("A$B", MEMBER)), rules.ENCLOSING_METHOD)
    check(enclosed(Class("B")), rules.ENCLOSING_METHOD)


def test_the_enclosing_method_exists():
    outer = with_rows("A", ANONYMOUS)
    outer.method("m", "()V", "return")
    check(enclosed(with_rows("A$1", ANONYMOUS)), others=[outer])
    check(enclosed(with_rows("A$1", ANONYMOUS), "gone"), rules.ENCLOSING_METHOD, others=[outer])
    check(enclosed(with_rows("A$1", ANONYMOUS), "x", "I"), rules.ENCLOSING_METHOD, others=[outer])


@pytest.mark.parametrize("indexes", [(0, 0), (2, 2)])
def test_enclosing_methods_indexes(indexes):
    check(with_rows("A$1", ANONYMOUS).attribute("EnclosingMethod", indexes), rules.POOL_INDEX)


def test_a_missing_outer_class_counts_only_with_a_classpath(tmp_path):
    member = with_rows("A$B", MEMBER)
    member.attribute("NestHost", member.cls("A"))
    check(member)
    assert check(member, rules.MISSING_OUTER_CLASS, classpath=[tmp_path])[0].severity == "warning"


def test_no_class_is_both_host_and_member():
    check(naming("A", "NestHost", "B").attribute("NestMembers", []), rules.NEST_CONFLICT)


def test_host_and_member_name_each_other():
    host, member = naming("A", "NestMembers", "B"), naming("B", "NestHost", "A")
    check(host, others=[member])
    check(member, others=[host])
    check(host, rules.NEST_MISMATCH, others=[Class("B")])
    check(host, rules.NEST_MISMATCH, others=[naming("B", "NestHost", "C")])
    check(member, rules.NEST_MISMATCH, others=[Class("A")])


def test_a_nest_is_in_one_package():
    host, member = naming("A", "NestMembers", "p/B"), naming("p/B", "NestHost", "A")
    check(host, rules.NEST_MISMATCH, others=[member])
    check(member, rules.NEST_MISMATCH, others=[host])


def test_a_sealed_class_is_not_final():
    check(naming("A", "PermittedSubclasses", "B", flags=FINAL), rules.SEALED_FINAL)


def test_a_permitted_class_is_a_subclass():
    sealed = naming("A", "PermittedSubclasses", "B")
    check(sealed, others=[Class("B", "A")])
    check(sealed, rules.PERMITTED_MISMATCH, others=[Class("B")])
