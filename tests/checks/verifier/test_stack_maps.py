"""Type checking against declared frames. `check` has HotSpot confirm each verdict."""

import pytest

from classfile.checks.verifier import rules
from tests.checks.verifier.methods import BOTH, SUPER_INIT, constructor, static
from tests.support.builder import u1
from tests.support.check import check

THROWN = "java/lang/Throwable"


@pytest.mark.parametrize(
    ("code", "rule"),
    [
        ("iconst_0; ifeq x; x: return", rules.MISSING_FRAME),
        ("return; return", rules.MISSING_FRAME),
        ("s: nop; h: return; .catch any s h h", rules.MISSING_FRAME),
        ("iconst_0; goto x; x: .same; return", rules.FRAME_MISMATCH),
        ("nop; .append int; return", rules.FRAME_MISMATCH),
        ("s: return; h: .frame | java/lang/Error; athrow; .catch any s h h", rules.FRAME_MISMATCH),
        ("iconst_0; .frame | top; pop; return", rules.BAD_OPERAND),
        ("nop; .chop 1; return", rules.FRAME_SIZE),
        ("return; .frame long long long long int; return", rules.FRAME_SIZE),
        ("return; .frame | long long long long int; return", rules.FRAME_SIZE),
        ("return; .frame | #1; return", rules.MALFORMED_STACK_MAP),
        ("return; .frame | uninitialized(0); return", rules.BAD_UNINITIALIZED_OFFSET),
    ],
    ids=lambda value: getattr(value, "id", value),
)
def test_refused(code, rule):
    check(static(code, max_locals=8), rule)


@pytest.mark.parametrize(
    "code",
    [
        "lconst_0; lstore_0; .append long; nop; .chop 1; nop; .append top; return",
        "lconst_0; .frame | top top; return",
        "n: new A; again: .frame | uninitialized(n); goto again",
    ],
)
def test_accepted(code):
    check(static(code))


def test_a_mismatch_points_at_the_frame_and_the_target():
    a = static("fconst_0; fstore_0; goto x; x: .append int; return")
    (found,) = check(a, rules.FRAME_MISMATCH)
    assert found.message == (
        "goto at 2 jumps to 5 with float in local 0, but the frame has int (in m()V)"
    )
    assert [note.message for note in found.related] == [
        "the frame at 5",
        "the instruction that it describes",
    ]


def test_a_fault_after_a_frame_points_at_it_and_at_the_jump_there():
    (found,) = check(static("iconst_0; istore_0; goto x; x: .same; iload_0"), rules.BAD_LOCAL)
    assert [note.message for note in found.related] == [
        "the types come from the frame at 5",
        "goto at 2 leads there",
    ]


def test_a_handler_sees_the_locals_from_before_each_instruction():
    code = "iconst_0; istore_0; s: fconst_0; fstore_0; {} h: .frame int | " + THROWN
    tail = "athrow; .catch any s e h"
    check(static(code.format("e: return;"), tail))
    check(static(code.format("return; e:"), tail), rules.FRAME_MISMATCH)


@pytest.mark.parametrize("version", BOTH)
def test_each_of_many_overlapping_handlers_sees_its_own_range(version):
    def guarded(spoiled_at):
        code = ["iconst_0; istore_0"]
        for n in range(12):
            code.append(f"p{n}: " + ("fconst_0; fstore_0; iconst_0; istore_0" * (n == spoiled_at)))
            code.append("nop")
        code.append(f"p12: return; any: .frame | {THROWN}; athrow")
        code.append(f"picky: .frame int | {THROWN}; iload_0; return")
        code += [f".catch any p{n} p{n + 3} any" for n in range(10)]
        code += [".catch any p3 p8 picky", ".catch any p4 p6 picky"]
        return static(*code, version=version)

    rule = rules.BAD_LOCAL if version < 50 else rules.FRAME_MISMATCH
    for spoiled_at in range(12):
        check(guarded(spoiled_at), *[rule] * (3 <= spoiled_at < 8))


@pytest.mark.parametrize("local", ["uninitializedThis", "top", "A"])
def test_no_handler_can_cover_the_call_of_super(local):
    code = f"aload_0; s: {SUPER_INIT}; e: return; h: .frame {local} | {THROWN}; athrow"
    check(constructor(code, ".catch any s e h"), rules.FRAME_MISMATCH)


def test_only_the_locals_of_a_frame_say_that_this_is_uninitialised():
    code = f"aload_0; .frame top | uninitializedThis; {SUPER_INIT}; return"
    check(constructor(code), rules.FRAME_MISMATCH)


def with_table(*parts, version):
    a = static("sipush 1; return", version=version, max_stack=1, max_locals=1)
    a.methods[0].code_attribute("StackMapTable", *parts)
    return a


TOLERATED = rules.WRONG_FRAMES_TOLERATED


@pytest.mark.parametrize(
    ("parts", "at_50", "at_51"),
    [
        (([u1(1)],), TOLERATED, rules.FRAME_BOUNDARY),
        (([(u1(67), u1(4))],), TOLERATED, rules.FRAME_SIZE),
        (([u1(3)],), TOLERATED, rules.FRAME_MISMATCH),
        (([(u1(200), 0)],), rules.MALFORMED_STACK_MAP, rules.MALFORMED_STACK_MAP),
        ((2, u1(0)), rules.MALFORMED_STACK_MAP, rules.MALFORMED_STACK_MAP),
        ((1, u1(0), u1(0)), rules.MALFORMED_STACK_MAP, rules.MALFORMED_STACK_MAP),
        # The first frame with a fault decides, and within it what is decoded first.
        ((2, u1(1), u1(65), u1(9)), TOLERATED, rules.FRAME_BOUNDARY),
        ((1, u1(65), u1(9)), rules.MALFORMED_STACK_MAP, rules.MALFORMED_STACK_MAP),
        ((1, u1(255), 1, [u1(1), u1(1)]), TOLERATED, rules.FRAME_SIZE),
        ((1, u1(255), 1, 3, u1(1), u1(1)), rules.MALFORMED_STACK_MAP, rules.MALFORMED_STACK_MAP),
        ((), rules.EMPTY_STACK_MAP, rules.EMPTY_STACK_MAP),
        ((0, b"left over"), rules.EMPTY_STACK_MAP, rules.EMPTY_STACK_MAP),
    ],
)
def test_version_50_falls_back_on_inference_unless_the_table_is_unreadable(parts, at_50, at_51):
    check(with_table(*parts, version=50), at_50)
    check(with_table(*parts, version=51), at_51)


@pytest.mark.parametrize("code", ["goto x; x: return", "jsr s; return; s: astore_0; ret 0"])
def test_version_50_needs_no_frames(code):
    check(static(code, version=50), rules.NEEDS_INFERENCE)


def test_the_fallback_applies_to_every_method_of_the_class():
    a = static("new A; monitorenter; return", version=50)
    check(a)
    a.method("frameless", "()V", "goto x", "x: return")
    check(a, rules.UNINITIALIZED_OBJECT)
