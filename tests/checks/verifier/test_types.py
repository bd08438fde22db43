"""What instructions need and leave, in both verifiers. `check` has HotSpot confirm each verdict."""

import pytest

from classfile.checks.verifier import rules
from tests.checks.verifier.methods import (
    BOTH,
    CHECKED,
    INFERRED,
    SUPER_INIT,
    constructor,
    method,
    static,
)
from tests.support.builder import ABSTRACT, FINAL, PROTECTED, PUBLIC, STATIC, Class
from tests.support.check import check

both = pytest.mark.parametrize("version", BOTH)
RUN = "invokeinterface java/lang/Runnable.run:()V"
CLONE = "invokevirtual java/lang/Object.clone:()Ljava/lang/Object;"


@both
@pytest.mark.parametrize(
    ("code", "rule"),
    [
        ("iconst_0; fconst_0; iadd", rules.BAD_OPERAND),
        ("iconst_0; iconst_0; lneg", rules.BAD_OPERAND),
        ("lconst_0; pop", rules.BAD_OPERAND),
        ("lconst_0; iconst_0; pop2", rules.BAD_OPERAND),
        ("lconst_0; iconst_0; dup_x1", rules.BAD_OPERAND),
        ("iconst_0; dconst_0; swap", rules.BAD_OPERAND),
        ("iconst_0; newarray int; iconst_0; aaload", rules.BAD_OPERAND),
        ("iconst_0; newarray char; iconst_0; saload", rules.BAD_OPERAND),
        ('ldc "s"; arraylength', rules.BAD_OPERAND),
        ('ldc "s"; athrow; .same', rules.BAD_OPERAND),
        ("iconst_0; astore_0", rules.BAD_OPERAND),
        (f"iconst_0; anewarray A; {RUN}", rules.BAD_OPERAND),
        ('ldc "s"; invokevirtual java/lang/Number.intValue:()I', rules.BAD_OPERAND),
        ("iload_0", rules.BAD_LOCAL),
        ("fconst_0; fstore_0; iinc 0 1", rules.BAD_LOCAL),
        ("lconst_0; lstore_0; iconst_0; istore_1; lload_0", rules.BAD_LOCAL),
        ("iconst_0; istore_1; lconst_0; lstore_0; iload_1", rules.BAD_LOCAL),
        ("iconst_0; iadd", rules.STACK_UNDERFLOW),
        ("iconst_0; dup2", rules.STACK_UNDERFLOW),
        ("lconst_0; dup2; dup2; dup2; iconst_0", rules.STACK_OVERFLOW),
        ("iconst_0; ireturn; .same", rules.BAD_RETURN),
        ("new A; checkcast A", rules.UNINITIALIZED_OBJECT),
        ("new A; invokevirtual A.hashCode:()I", rules.UNINITIALIZED_OBJECT),
        (f"new A; {SUPER_INIT}", rules.WRONG_CONSTRUCTOR),
        (f"aconst_null; {SUPER_INIT}", rules.WRONG_CONSTRUCTOR),
        ("aconst_null; invokespecial java/lang/String.length:()I", rules.BAD_INVOKESPECIAL),
        (f'ldc "s"; {CLONE}', rules.PROTECTED_ACCESS),
    ],
    ids=lambda value: getattr(value, "id", value),
)
def test_refused_by_both(code, rule, version):
    check(static(code, "return", version=version), rule)


@both
@pytest.mark.parametrize(
    "code",
    [
        "lconst_0; dconst_0; dup2_x2; dneg; pop2; lneg; pop2; dneg",
        "lconst_0; iconst_0; dup_x2; pop; lneg; pop2; ineg",
        "iconst_0; newarray boolean; iconst_0; baload",
        "aconst_null; iconst_0; aaload; iconst_0; laload",
        f'ldc "s"; {RUN}',
        f"iconst_0; newarray int; {CLONE}",
        f"new java/lang/Object; dup; astore_0; {SUPER_INIT}; aload_0; checkcast A",
        "new A; ifnull x; x: .same",
    ],
)
def test_accepted_by_both(code, version):
    check(static(code, "return", version=version))


@pytest.mark.parametrize(
    ("code", "refusing", "rule"),
    [
        ("new A; monitorenter", INFERRED, rules.UNINITIALIZED_OBJECT),
        ("new A; dup; if_acmpeq x; x: .same", INFERRED, rules.UNINITIALIZED_OBJECT),
        (f"iconst_0; newarray int; {RUN}", CHECKED, rules.BAD_OPERAND),
        ("return; .same; iadd", CHECKED, rules.STACK_UNDERFLOW),
    ],
)
def test_where_the_two_verifiers_differ(code, refusing, rule):
    for version in BOTH:
        check(static(code, "return", version=version), *[rule] * (version == refusing))


@both
@pytest.mark.parametrize(
    ("value", "target", "fits"),
    [
        ("Ljava/lang/Integer;", "Ljava/lang/Number;", True),
        ("Ljava/lang/Number;", "Ljava/lang/Integer;", False),
        ("Ljava/util/List;", "Ljava/util/AbstractList;", False),
        ("[[Ljava/lang/Integer;", "[[Ljava/lang/Number;", True),
        ("[[I", "[Ljava/io/Serializable;", True),
        ("[I", "[Ljava/lang/Object;", False),
        ("[B", "[Z", False),
        ("Ljava/lang/Cloneable;", "[I", False),
    ],
)
def test_assignability(value, target, fits, version):
    a = static("aload_0; areturn", descriptor=f"({value}){target}", version=version)
    check(a, *[rules.BAD_OPERAND] * (not fits))


@both
def test_a_message_gives_the_instruction_both_types_and_the_producer(version):
    a = static('ldc "s"; iconst_1; nop; invokestatic java/lang/Math.max:(II)I', version=version)
    (found,) = check(a, rules.BAD_OPERAND)
    assert found.message == (
        "invokestatic at 4 expects int as argument 1 of java.lang.Math.max, "
        "but finds java.lang.String (in m()V)"
    )
    assert found.related == ((found.offset - 4, "ldc at 0 leaves that value"),)


@both
def test_every_faulty_method_is_reported(version):
    a = static("nop", version=version)
    a.method("fine", "()V", "return")
    a.method("other", "()I", "return")
    check(a, rules.FALLS_OFF_END, rules.BAD_RETURN)


@both
def test_a_constructor_initialises_this_on_every_path(version):
    code = f"iload_1; ifeq x; aload_0; {SUPER_INIT}; return; x: .same; return"
    check(constructor(code, descriptor="(I)V", version=version), rules.THIS_NOT_INITIALIZED)


@both
def test_a_constructor_calls_its_direct_superclass(version):
    a = constructor(f"aload_0; {SUPER_INIT}; return", extends="java/lang/Error", version=version)
    check(a, rules.WRONG_CONSTRUCTOR)


@both
def test_a_constructor_may_set_but_not_read_its_own_field_before_super(version):
    for use, expected in (("iconst_0; putfield", []), ("getfield", [rules.UNINITIALIZED_OBJECT])):
        a = constructor(f"aload_0; {use} A.x:I; aload_0; {SUPER_INIT}; return", version=version)
        a.field("x", "I")
        check(a, *expected)


@both
@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("aload_0; getfield p/B.x:I", []),
        ("aload_1; getfield p/B.x:I", [rules.PROTECTED_ACCESS]),
        ("new p/B; invokespecial p/B.<init>:()V", [rules.PROTECTED_ACCESS]),
    ],
)
def test_protected_members_of_another_package(code, expected, version):
    b = Class("p/B")
    b.field("x", "I", PROTECTED)
    b.constructor(PROTECTED)
    a = method(code, "return", descriptor="(Lp/B;)V", extends="p/B", version=version)
    check(a, *expected, others=[b])


def test_invokespecial_reaches_only_direct_superinterfaces():
    code = "aload_0; invokespecial interface {}.spliterator:()Ljava/util/Spliterator;"
    for named, expected in (("Set", []), ("Collection", [rules.BAD_INVOKESPECIAL])):
        a = method(code.format(f"java/util/{named}"), "return", implements=["java/util/Set"])
        a.flags |= ABSTRACT
        check(a, *expected)


def test_a_missing_class_leaves_an_assignment_undecided():
    a = Class()
    a.method("m", "(LGone;)Ljava/lang/Number;", "aload_0", "areturn", flags=PUBLIC | STATIC)
    (found,) = check(a, rules.UNDECIDED)
    assert (found.severity, found.message) == (
        "info",
        "class Gone was not found, and no classpath was given; the verifier needs it, so the "
        "whole class fails to link, whichever of its methods run, since whether Gone is "
        "assignable to java.lang.Number is undecided",
    )


@pytest.mark.parametrize("version", BOTH)
def test_a_class_that_the_verifier_loads_is_refused(version):
    others = [Class("Base", flags=PUBLIC | FINAL), Class("Child", "Base")]
    a = static("aload_0; areturn", descriptor="(LChild;)LBase;", version=version)
    (found,) = check(a, rules.NEEDS_REFUSED_CLASS, others=others)
    assert "Child extends Base" in found.message
    check(static("aload_0; areturn", descriptor="(LChild;)LChild;", version=version), others=others)


@pytest.mark.parametrize(
    ("version", "kind", "expected"),
    [
        (INFERRED, "LA;", []),
        (INFERRED, "Ljava/lang/String;", [rules.UNINITIALIZED_OBJECT]),
        (CHECKED, "LA;", [rules.UNINITIALIZED_OBJECT]),
    ],
)
def test_only_the_older_verifier_lets_this_into_its_own_field_early(version, kind, expected):
    store = f"putfield A.self:{kind}"
    a = constructor("aload_0; aload_0", store, f"aload_0; {SUPER_INIT}; return", version=version)
    a.field("self", kind)
    check(a, *expected)
