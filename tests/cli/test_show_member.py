"""`classfile show Class#member`."""

import re

import pytest

from tests.support.archives import write_classes
from tests.support.builder import Class
from tests.support.cli import classfile


def test_a_member_stands_as_in_the_whole_listing():
    part, whole = (classfile("show", name).stdout for name in ("String#length", "String"))
    place, declaration, opening, *member, closing = part.splitlines()
    assert place == whole.splitlines()[0]
    assert declaration.startswith("public final class java.lang.String ")
    assert (opening, member[0], closing) == ("{", "  public int length();", "}")
    assert "\n".join(member) + "\n\n" in whole


def test_overloads_are_told_apart_as_java_or_the_jvm_writes_them():
    wanted = ["valueOf(int)", "valueOf([C)", "join(CharSequence, CharSequence...)", "new()", "hash"]
    done = classfile("show", *(f"java.lang.String#{member}" for member in wanted))
    assert re.findall(r"descriptor: (.*)", done.stdout.replace("java/lang/", "")) == [
        "(I)LString;", "([C)LString;", "(LCharSequence;[LCharSequence;)LString;", "()V", "I",
    ]  # fmt: skip


@pytest.mark.parametrize("view", ["--bytes", "--normalized", "--frames"])
def test_each_view_of_a_folder_whose_name_has_a_hash(tmp_path, view):
    a = Class()
    a.method("wanted", "()V", "nop", "return")
    a.method("other", "()V", "aconst_null", "athrow")
    write_classes(tmp_path / "c#sharp", a, "B")
    assert "athrow" in classfile("show", view, "c#sharp", cwd=tmp_path).stdout
    done = classfile("show", view, "c#sharp#wanted", cwd=tmp_path)
    assert (done.returncode, "nop" in done.stdout, "athrow" in done.stdout) == (0, True, False)


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        ("String#lenght", "declares no such member; it has int length()"),
        ("String#notify", "a supertype does: java.lang.Object#notify"),
    ],
)
def test_a_member_that_is_not_there(target, expected):
    done = classfile("show", target)
    assert (done.returncode, done.stdout) == (2, "")
    assert expected in done.stderr
