"""The oracle and the builder, on which every rule's test rests."""

from tests.support.builder import FINAL, PUBLIC, STATIC, Class
from tests.support.hotspot import judge
from tests.support.java import GUAVA
from tools.oracle.hotspot import CRASH


def with_run(*code, **options):
    a = Class(**options)
    a.method("run", "()V", *code)
    return a


def test_assembled_code_verifies_and_runs():
    a = with_run("""
        .catch java/lang/ArithmeticException from to caught
        iconst_1
        tableswitch 0 wrong right default:wrong
        wrong: .same
        aconst_null
        athrow
        right: .same
        ldc2_w 5L
        wide lstore 2
        bipush -7
        lookupswitch -7:from default:wrong
        from: .frame top top long
        lload_2
        lconst_0
        ldiv
        to: pop2
        goto_w wrong
        caught: .frame | java/lang/Throwable
        ldc "two words"
        iconst_0
        invokeinterface java/lang/CharSequence.charAt:(I)C
        return
    """)
    assert judge(a, run="run").error is None


def test_each_stage_is_told_apart():
    final = Class("B", flags=PUBLIC | FINAL)
    missing_field = with_run("getstatic A.x:I", "return")
    verdicts = [
        judge(Class("A", "B"), final),
        judge(with_run("pop", "return")),
        judge(missing_field),
        judge(missing_field, run="run"),
    ]
    assert [(verdict.error, verdict.stage) for verdict in verdicts] == [
        ("IncompatibleClassChangeError", "define"),
        ("VerifyError", "link"),
        (None, ""),
        ("NoSuchFieldError", "run"),
    ]


def test_linking_runs_nothing_and_loads_no_member_type():
    a = Class()
    a.field("x", "LMissing;")
    a.method("<clinit>", "()V", "aconst_null", "athrow", flags=STATIC)
    assert judge(a).error is None


def test_classpath_classes_share_the_subjects_package():
    a = Class("com/google/common/collect/A", "com/google/common/collect/AbstractTable")
    assert judge(a).error == "NoClassDefFoundError"
    assert judge(a, classpath=[GUAVA]).error is None


def test_a_dead_jvm_is_replaced():
    leaving = with_run("iconst_1", "invokestatic java/lang/System.exit:(I)V", "return")
    assert judge(leaving, run="run") == CRASH
    assert judge(Class()).error is None
