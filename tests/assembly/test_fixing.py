"""`fix` mends the frames and limits that are wrong, and touches nothing else."""

import pytest

from classfile.assembly.fixing import FIXABLE_RULES, fix
from classfile.checks.check import check_class
from tests.support.assembly import accepted, class_of, hierarchy, member_bytes, shapes
from tests.support.builder import Class
from tests.support.hotspot import judge

BRANCH = ("iload_0", "ifeq done", "done:")
EITHER = ("iload_0", "ifeq other", "aload_1", "goto both", "other:", ".same", "aload_2", "both:")
MERGING = "(ZLLeft;LRight;)LBase;"


def generated(descriptor, *code, version=61, **limits):
    a = Class("A", version=version)
    a.method("m", descriptor, *code, **limits)
    a.method("sound", "(I)V", *BRANCH, ".same" * (version >= 50), "return")
    return a


@pytest.mark.parametrize(
    "broken",
    [
        generated("(I)V", *BRANCH, "return"),
        generated("(I)V", *BRANCH, ".frame float |", "return"),
        generated("(I)V", *BRANCH, ".chop 3", "return"),
        generated("(I)V", "return", "iload_0", "pop", "return"),
        generated("(I)V", "lconst_0", "return", max_stack=1),
        generated("(I)V", *BRANCH, ".same", "return", max_stack=0),
        generated("(J)V", "return", max_locals=1),
        generated("()V", "jsr S", "return", "S:", "astore 9", "ret 9", version=49, max_locals=1),
    ],
)
def test_a_generators_fault_is_mended(broken):
    cf = class_of(broken)
    assert judge(broken).error
    assert {found.rule for found in check_class(cf, hierarchy().for_class(cf))} <= FIXABLE_RULES
    fixed = fix(cf, hierarchy())
    mended = accepted(fixed.data)
    assert (len(fixed.methods), fixed.problems) == (1, [])
    assert mended.methods[0].code.code == cf.methods[0].code.code
    assert member_bytes(fixed.data)["sound"] == member_bytes(cf.data)["sound"]
    assert fix(mended, hierarchy()) == (fixed.data, [], [])


def test_a_frame_that_says_object_is_made_exact():
    vague = generated(MERGING, *EITHER, ".same_locals java/lang/Object", "areturn")
    assert judge(vague, classpath=[shapes()]).error == "VerifyError"
    accepted(fix(class_of(vague), hierarchy(shapes())).data, shapes())


def test_the_old_frames_answer_for_a_missing_class():
    low = generated(MERGING, *EITHER, ".same_locals Base", "areturn", max_stack=0)
    accepted(fix(class_of(low), hierarchy()).data, shapes())


@pytest.mark.parametrize(
    ("broken", "message"),
    [
        (generated(MERGING, *EITHER, "areturn"), "but Left is not on the classpath"),
        (generated("(F)V", *BRANCH, "return"), "expects int in local 0, but finds float"),
        (generated("()I", "fconst_0", "goto L", "L:", "ireturn"), "expects int as the result"),
        (
            generated("(I)Ljava/lang/Long;", *BRANCH, ".same", 'ldc "x"', "areturn"),
            "java.lang.String",
        ),
    ],
)
def test_what_frames_cannot_mend_is_named_and_left(broken, message):
    fixed = fix(class_of(broken), hierarchy())
    assert (fixed.data, fixed.methods) == (bytes(broken), [])
    assert [message in problem.message for problem in fixed.problems] == [True]


def test_only_the_methods_that_are_asked_for():
    a = generated("(I)V", *BRANCH, "return")
    a.method("n", "(I)V", *BRANCH, "return")
    cf = class_of(a)
    assert fix(cf, hierarchy(), only=[cf.methods[2].offset]).methods == ["n(I)V"]
