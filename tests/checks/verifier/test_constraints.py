"""The static constraints. `check` has HotSpot confirm each verdict."""

import pytest

from classfile.checks.verifier import rules
from tests.checks.verifier.methods import BOTH, CHECKED, INFERRED, static
from tests.support.check import check

DEEPEST = "[" * 255 + "I"


@pytest.mark.parametrize("version", BOTH)
@pytest.mark.parametrize(
    ("code", "rule"),
    [
        (bytes([202]), rules.BAD_INSTRUCTION),
        ("wide nop", rules.BAD_INSTRUCTION),
        ("iconst_0; tableswitch 1 default:0", rules.BAD_INSTRUCTION),
        ("goto 1", rules.BAD_BRANCH_TARGET),
        ("goto -3", rules.BAD_BRANCH_TARGET),
        ("iconst_0; lookupswitch 1:900 default:x; x: .same", rules.BAD_BRANCH_TARGET),
        ("iconst_0; lookupswitch 2:x 2:x default:x; x: .same", rules.BAD_SWITCH),
        ("ldc #0", rules.BAD_CONSTANT),
        ("ldc 1L", rules.BAD_CONSTANT),
        ("ldc2_w 1", rules.BAD_CONSTANT),
        ("getstatic #2", rules.BAD_CONSTANT),
        ("new #1", rules.BAD_CONSTANT),
        ("aconst_null; invokevirtual interface java/lang/Runnable.run:()V", rules.BAD_CONSTANT),
        ("invokestatic java/lang/Object.<init>:()V", rules.BAD_CALL),
        ("aconst_null; invokeinterface java/lang/Runnable.run:()V 2", rules.BAD_CALL),
        ("aconst_null; invokeinterface java/lang/Runnable.run:()V 1 1", rules.BAD_CALL),
        ("new [I", rules.BAD_CREATION),
        ("iconst_0; newarray 3", rules.BAD_CREATION),
        (f"iconst_0; anewarray {DEEPEST}", rules.BAD_CREATION),
        ("multianewarray [[I 0", rules.BAD_CREATION),
        ("iconst_0; iconst_0; multianewarray [I 2", rules.BAD_CREATION),
        ("iconst_0; istore 8", rules.LOCAL_OUT_OF_RANGE),
        ("lconst_0; lstore 7", rules.LOCAL_OUT_OF_RANGE),
        ("s: sipush 1; e: .catch any s e 1", rules.HANDLER_BOUNDARY),
        ("s: nop; e: return; h: .frame | A; .catch A s e h", rules.CATCH_NOT_THROWABLE),
    ],
    ids=lambda value: getattr(value, "id", str(value)[:40]),
)
def test_broken_in_every_version(code, rule, version):
    check(static(code, "return", version=version, max_locals=8), rule)


def test_an_instruction_that_the_code_cuts_short():
    (found,) = check(static("nop", b"\x11\0"), rules.BAD_INSTRUCTION)
    assert found.message == "at 1, the operands of sipush run past the end of the code (in m()V)"


def test_unreachable_code_meets_the_static_constraints_too():
    check(static("return; goto 999", version=INFERRED), rules.BAD_BRANCH_TARGET)


@pytest.mark.parametrize(
    ("code", "last_refused"),
    [("ldc class A", 48), ("invokestatic interface java/util/List.of:()Ljava/util/List;", 51)],
)
def test_constants_that_later_versions_allow(code, last_refused):
    check(static(code, "return", version=last_refused), rules.BAD_CONSTANT)
    check(static(code, "return", version=last_refused + 1))


def test_switch_padding_is_free_from_version_51():
    code = ["iconst_0", b"\xab\1\1", (11).to_bytes(4), bytes(4), ".same", "return"]
    check(static(*code, version=50), rules.BAD_SWITCH)
    check(static(*code, version=51))


def test_no_subroutines_from_version_51():
    code = "jsr s; return; s: astore_0; ret 0"
    check(static(code, version=51), rules.SUBROUTINE_NOT_ALLOWED)


def test_a_constructor_returns_nothing():
    check(static("new A; invokespecial interface A.<init>:()I; return"), rules.BAD_CALL)


def test_a_dynamic_constant_needs_the_ldc_of_its_size():
    a = static("return")
    a.method("n", "()V", f"ldc #{a.dynamic('c', 'J')}", "return")
    check(a, rules.BAD_CONSTANT)


def test_a_local_variable_ends_at_an_instruction():
    a = static("sipush 1; return", version=CHECKED)
    a.methods[0].code_attribute("LocalVariableTable", [(0, 2, a.utf8("x"), a.utf8("I"), 0)])
    (found,) = check(a, rules.LOCAL_RANGE_BOUNDARY)
    assert "x ends at 2, inside the sipush at 0" in found.message
