"""What an instruction raises when it runs. `check` runs each in HotSpot."""

import pytest

from classfile.checks.linkage import rules
from tests.support.assembler import OPCODES
from tests.support.builder import FINAL, OBJECT, PRIVATE, PUBLIC, STATIC, Class, interface
from tests.support.check import check, findings_of


def new(name):
    return f"new {name}\ndup\ninvokespecial {name}.<init>:()V\n"


def running(code, name="A", extends=OBJECT, **options):
    a = Class(name, extends, **options)
    a.constructor()
    a.method("run", "()V", code, "return")
    return a


B, CHILD = new("p/B"), new("p/Child")


@pytest.mark.parametrize(
    "code",
    [
        B + "getfield p/B.open:I",
        CHILD + "invokevirtual p/Child.open:()V",
        CHILD + "invokevirtual p/Child.given:()V",
        CHILD + "invokeinterface p/I.hashCode:()I",
        "getstatic p/Child.constant:I",
        "invokestatic p/Child.shared:()V",
        "invokestatic interface p/I.helper:()V",
        "iconst_0\nnewarray int\ninvokevirtual [I.clone:()Ljava/lang/Object;",
        "aconst_null\ninvokestatic p/B.take:(LGone;)V",
        "ldc class [[Lp/B;",
        "ldc class sun/misc/Unsafe",
        "ldc class java/lang/Void\n"
        "invokestatic java/lang/invoke/MethodHandles.zero:"
        "(Ljava/lang/Class;)Ljava/lang/invoke/MethodHandle;\n"
        "invokevirtual java/lang/invoke/MethodHandle.invokeExact:()Ljava/lang/Void;",
    ],
)
def test_sound_references(library, code):
    check(running(code), others=library, run="run")


@pytest.mark.parametrize(
    ("code", "rule", "message"),
    [
        ("getstatic p/B.gone:I", rules.NO_SUCH_FIELD, "p.B has no field int gone"),
        (
            "getstatic p/B.shared:J",
            rules.NO_SUCH_FIELD,
            "p.B has no field long shared; it has int shared",
        ),
        (
            "invokestatic p/Child.shared:()I",
            rules.NO_SUCH_METHOD,
            "p.Child has no method int shared(); it has void shared()",
        ),
        (
            "invokestatic p/Child.helper:()V",
            rules.NO_SUCH_METHOD,
            "p.Child has no method void helper()",
        ),
        (
            CHILD + "invokeinterface p/I.clone:()Ljava/lang/Object;",
            rules.NO_SUCH_METHOD,
            "p.I has no method java.lang.Object clone()",
        ),
        (
            "new p/B\nlconst_0\ninvokespecial p/B.<init>:(J)V",
            rules.NO_SUCH_METHOD,
            "p.B has no constructor p.B(long); it has p.B() and p.B(int)",
        ),
        (
            "new java/lang/Integer\ninvokespecial java/lang/Integer.<init>:()V",
            rules.NO_SUCH_METHOD,
            "java.lang.Integer (in the JDK) has no constructor java.lang.Integer(); "
            "it has java.lang.Integer(int) and java.lang.Integer(java.lang.String)",
        ),
        (
            "invokestatic p/B.sharedHidden:()V",
            rules.INACCESSIBLE_MEMBER,
            "void p.B.sharedHidden() is private, and A is not in the same nest",
        ),
        (
            B + "getfield p/B.local:I",
            rules.INACCESSIBLE_MEMBER,
            "int p.B.local is package-private, and A is in another package",
        ),
        (
            "getstatic p/B.sharedGuarded:I",
            rules.INACCESSIBLE_MEMBER,
            "int p.B.sharedGuarded is protected, "
            "and A is neither a subclass nor in the same package",
        ),
        (
            "invokestatic p/B.hidden:()V",
            rules.INACCESSIBLE_MEMBER,
            "void p.B.hidden() is private, and A is not in the same nest",
        ),
        (
            "getstatic p/B.open:I",
            rules.STATIC_MISMATCH,
            "int p.B.open is an instance field, but is used as static",
        ),
        (
            B + "invokevirtual p/B.shared:()V",
            rules.STATIC_MISMATCH,
            "void p.B.shared() is static, but is used as an instance method",
        ),
        (
            CHILD + "invokeinterface p/I.helper:()V",
            rules.STATIC_MISMATCH,
            "void p.I.helper() is static, but is used as an instance method",
        ),
        (
            CHILD + "invokevirtual p/I.todo:()V",
            rules.INTERFACE_MISMATCH,
            "p.I is an interface, but void p.I.todo() is called as a method of a class",
        ),
        (
            "invokestatic interface p/B.shared:()V",
            rules.INTERFACE_MISMATCH,
            "p.B is a class, but void p.B.shared() is called as a method of an interface",
        ),
        (
            "iconst_0\nputstatic p/B.sharedFixed:I",
            rules.FINAL_FIELD_WRITE,
            "int p.B.sharedFixed is final: only its own class may write it",
        ),
        (
            new("p/Partial"),
            rules.ABSTRACT_INSTANTIATION,
            "p.Partial is abstract, and cannot be instantiated",
        ),
        (
            new("p/I"),
            rules.ABSTRACT_INSTANTIATION,
            "p.I is an interface, and cannot be instantiated",
        ),
        (
            new("p/Secret") + "checkcast [Lp/Secret;",
            rules.INACCESSIBLE_CLASS,
            "p.Secret is not public, and A is in another package",
        ),
        (
            "iconst_1\niconst_1\nmultianewarray [[Lp/Secret; 2",
            rules.INACCESSIBLE_CLASS,
            "p.Secret is not public, and A is in another package",
        ),
        (
            "invokestatic jdk/internal/misc/VM.isBooted:()Z",
            rules.UNEXPORTED_CLASS,
            "jdk.internal.misc.VM is internal to the module java.base; "
            "using it needs --add-exports java.base/jdk.internal.misc=ALL-UNNAMED",
        ),
    ],
)
def test_broken_references(library, code, rule, message):
    [found] = check(running(code), rule, others=library, run="run")
    assert found.message == message


def test_each_instruction_that_would_fail_has_its_finding(library):
    a = running("getstatic p/B.shared:I\n" + "iconst_0\nputstatic p/B.gone:I\n" * 2)
    found = check(a, rules.NO_SUCH_FIELD, rules.NO_SUCH_FIELD, others=library, run="run")
    assert [bytes(a)[one.offset] for one in found] == [OPCODES["putstatic"]] * 2
    assert found[1].offset - found[0].offset == 4


def test_one_reference_may_be_sound_for_one_instruction_and_not_for_another(library):
    code = "getstatic p/B.sharedFixed:I\nputstatic p/B.sharedFixed:I"
    check(running(code), rules.FINAL_FIELD_WRITE, others=library, run="run")


def test_the_same_package_may_use_all_but_private_members(library):
    code = B + "getfield p/B.local:I\n" + B + "invokevirtual p/B.guarded:()V\n" + new("p/Secret")
    check(running(code, "p/A"), others=library, run="run")


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        (new("A") + "invokevirtual A.guarded:()V", []),
        (new("A") + "getfield p/B.guarded:I", []),
        ("invokestatic p/Child.sharedGuarded:()V", []),
        (CHILD + "invokevirtual p/Child.guarded:()V", [rules.INACCESSIBLE_MEMBER]),
    ],
)
def test_protected_members_from_a_subclass(library, code, expected):
    check(running(code, extends="p/B"), *expected, others=library, run="run")


def test_an_interface_has_no_access_to_the_protected_methods_of_object():
    i = interface("I")
    i.method("run", "()V", "aconst_null", "invokevirtual java/lang/Object.finalize:()V", "return")
    check(i, rules.INACCESSIBLE_MEMBER, run="run")


@pytest.mark.parametrize(("version", "expected"), [(52, []), (53, [rules.FINAL_FIELD_WRITE])])
def test_a_final_field_written_outside_its_initializer(version, expected):
    a = running("iconst_0\nputstatic A.x:I", version=version)
    a.field("x", "I", STATIC | FINAL)
    a.method("<clinit>", "()V", "iconst_1", "putstatic A.x:I", "return", flags=STATIC)
    check(a, *expected, run="run")


@pytest.mark.parametrize(
    ("member", "listed", "version", "allowed"),
    [
        ("p/A", "p/A", 55, True),
        ("p/A", "p/Other", 55, False),
        ("p/A", "p/A", 54, False),
        ("q/A", "q/A", 55, False),
    ],
)
def test_nestmates(member, listed, version, allowed):
    host = Class("p/Host", version=version)
    host.attribute("NestMembers", [host.cls(listed)])
    host.method("m", "()V", "return", flags=PRIVATE | STATIC)
    a = running("invokestatic p/Host.m:()V", member)
    a.attribute("NestHost", a.cls("p/Host"))
    expected = [] if allowed else [rules.INACCESSIBLE_MEMBER, "format/nest-mismatch"]
    check(a, *expected, others=[host], run="run")


def test_a_catch_type_that_is_not_accessible():
    a = running(
        """
        from: aconst_null
        athrow
        handler: .same_locals java/lang/Throwable
        .catch p/Trouble from handler handler
        """
    )
    trouble = Class("p/Trouble", "java/lang/Exception", flags=0)
    [found] = check(a, rules.INACCESSIBLE_CLASS, others=[trouble], run="run")
    assert int.from_bytes(bytes(a)[found.offset : found.offset + 2]) == a.cls("p/Trouble")


def test_a_method_that_does_not_verify_has_no_further_findings():
    a = Class("A")
    a.method("bad", "()V", "invokevirtual java/lang/Object.gone:()V", "return", flags=PUBLIC)
    a.method("good", "()V", "invokestatic A.gone:()V", "return")
    check(a, "verify/stack-underflow", rules.NO_SUCH_METHOD)


def test_a_member_with_a_broken_name_is_not_missed_as_well():
    a = running("invokestatic A.m:()V", implements=["java/lang/Comparable"])
    a.method(a.integer(1), "()V", "return")
    assert [found.severity for found in findings_of(a)] == ["error"]
