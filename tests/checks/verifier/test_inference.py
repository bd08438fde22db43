"""Merging paths, and subroutines. `check` has HotSpot confirm each verdict."""

import pytest

from classfile.checks.verifier import rules
from tests.checks.verifier.methods import INFERRED, static
from tests.support.check import check
from tests.support.java import compiled


def either(first, second, then):
    return f"iconst_0; ifeq b; {first}; goto c; b: {second}; c: {then}; return"


def null_as(name):
    return f"aconst_null; checkcast {name} "


INTEGER, LONG = null_as("java/lang/Integer"), null_as("java/lang/Long")
INT_VALUE = "invokevirtual java/lang/Number.intValue:()I"
ARRAYS = null_as("[Ljava/lang/Integer;\n"), null_as("[Ljava/lang/Long;\n")


@pytest.mark.parametrize(
    "code",
    [
        either(INTEGER, LONG, INT_VALUE),
        either("aconst_null", LONG, "invokevirtual java/lang/Long.hashCode:()I"),
        either(*ARRAYS, f"iconst_0; aaload; {INT_VALUE}"),
        either("iconst_0; istore_0", "fconst_0; fstore_0", "nop"),
        # A local that the subroutine leaves alone keeps each caller's type.
        "iconst_0; istore_1; jsr s; iload_1; pop; fconst_0; fstore_1; jsr s; fload_1; return; "
        "s: astore_0; ret 0",
        # One ret may leave two subroutines at once.
        "jsr outer; return; outer: astore_0; jsr inner; iadd; inner: pop; ret 0",
        "again: jsr s; s: pop; goto again",
        # What a jsr makes of an uninitialised object on the stack merges with anything.
        "new A; jsr s; s: astore_0; x: pop; iconst_0; goto x",
    ],
)
def test_accepted(code):
    check(static(code, version=INFERRED))


@pytest.mark.parametrize(
    ("code", "rule"),
    [
        (either("iconst_0", "nop", "nop"), rules.STACK_MERGE),
        (either("iconst_0", "fconst_0", "nop"), rules.STACK_MERGE),
        (either("lconst_0", "iconst_0; iconst_0", "nop"), rules.STACK_MERGE),
        (either(INTEGER, 'ldc "s"', INT_VALUE), rules.BAD_OPERAND),
        (either(ARRAYS[0], null_as("[I"), "arraylength"), rules.BAD_OPERAND),
        (either("iconst_0; istore_0", "fconst_0; fstore_0", "iload_0"), rules.BAD_LOCAL),
        ("iconst_0; istore_0; again: iload_0; i2f; fstore_0; goto again", rules.BAD_LOCAL),
        ("s: iconst_0; istore_0; return; h: iload_0; return; .catch any s h h", rules.BAD_LOCAL),
        ("jsr s; return; s: astore_0; aload_0; ret 0", rules.BAD_LOCAL),
        ("iconst_0; istore_0; ret 0", rules.BAD_LOCAL),
        ("new A; astore_1; jsr s; return; s: astore_0; aload_1; ret 0", rules.BAD_LOCAL),
        (
            "lconst_0; lstore_1; jsr s; lload_1; return; s: astore_0; iconst_0; istore_2; ret 0",
            rules.BAD_LOCAL,
        ),
        ("jsr s; return; s: astore_0; jsr s; ret 0", rules.BAD_SUBROUTINE),
        ("jsr s; return; s: astore_0; iconst_0; ifeq x; ret 0; x: ret 0", rules.BAD_SUBROUTINE),
        ("jsr s; ret 0; s: astore_0; ret 0", rules.BAD_SUBROUTINE),
        ("h: return; s: return; e: .catch any s e h", rules.HANDLER_AT_START),
        ("goto x; s: astore_0; ret 0; x: jsr s", rules.FALLS_OFF_END),
    ],
)
def test_refused(code, rule):
    check(static(code, version=INFERRED), rule)


def test_a_failed_merge_points_at_both_paths():
    a = static(either("iconst_0", "fconst_0", "nop"), version=INFERRED)
    (found,) = check(a, rules.STACK_MERGE)
    assert found.message == (
        "fconst_0 at 8 leads to 9 with the stack [float], but another path has [int] (in m()V)"
    )
    assert [note.offset - found.offset for note in found.related] == [1, -3]


def test_a_handler_needs_a_stack_slot():
    a = static("s: return; h: return; .catch any s h h", version=INFERRED, max_stack=0)
    check(a, rules.STACK_OVERFLOW)


def test_a_merge_with_a_missing_class_is_undecided():
    code = "aload_0; ifnull b; aload_0; goto c; b: aload_1; c: areturn"
    descriptor = "(LGone;Ljava/lang/Long;)Ljava/lang/Number;"
    check(static(code, descriptor=descriptor, version=INFERRED), rules.UNDECIDED)


def test_the_subroutines_of_a_real_compiler():
    source = """class Old {
        long m(int n, Object lock) {
            long total = 0;
            for (int i = 0; i < n; i++) {
                try {
                    synchronized (lock) { if (i == 3) continue; if (i == 4) return total; }
                } catch (RuntimeException e) {
                    break;
                } finally {
                    try { total += i; } finally { n--; }
                }
            }
            return total;
        }
    }"""
    path = compiled(source, "-source", "1.3", "-target", "1.1", compiler="ecj")
    assert bytes([0xA9]) in path.read_bytes()  # ret
    check(path)
