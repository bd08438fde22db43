import dataclasses
import json
import random
from pathlib import Path

import pytest

import classfile
from classfile import Dynamic, Handle, Reference, Type
from tests.support import cli
from tests.support.archives import write_classes, write_jar
from tests.support.builder import Class
from tests.support.java import GUAVA, compiled

SOURCE = """class A {
    Object m(int n) {
        n += 300;
        switch (n) { case 7: return new int[2]; case 90: return new A[1][2]; }
        if (n > 0) return 2.5;
        return (Runnable) Thread::yield;
    }
}"""


def test_operands_come_as_values():
    code = classfile.read(compiled(SOURCE, "--release", "17")).methods[1].instructions
    operands = {each.mnemonic: each.operands for each in code}
    at = {each.pc: each.mnemonic for each in code}
    cases, default = operands["lookupswitch"]
    assert ({key: at[pc] for key, pc in cases.items()}, at[default]) == (
        {7: "iconst_2", 90: "iconst_1"},
        "iload_1",
    )
    assert at[operands["ifle"][0]] == "invokedynamic"
    assert operands["iinc"] == (1, 300)
    assert operands["newarray"] == ("int",)
    assert operands["multianewarray"] == (Type("[[LA;"), 2)
    assert operands["ldc2_w"] == (2.5,)
    (site,) = operands["invokedynamic"]
    target = Handle("REF_invokeStatic", Reference("java/lang/Thread", "yield", "()V"))
    arguments = (Type("()V"), target, Type("()V"))
    assert site == Dynamic("run", "()Ljava/lang/Runnable;", site.bootstrap, arguments)
    assert site.bootstrap.reference.name == "metafactory"


def test_findings_and_listings_are_those_of_the_command(tmp_path):
    (tmp_path / "A.class").write_bytes(bytes(Class("A", "java/lang/String")))
    printed = json.loads(cli.classfile("check", "--format", "json", tmp_path).stdout)["findings"]
    rows = [{**row, "way": ()} for row in printed]
    assert [dataclasses.asdict(each) for each in classfile.check(tmp_path)] == rows != []
    assert classfile.read(tmp_path).findings == classfile.check(tmp_path)
    assert classfile.show(tmp_path) == cli.classfile("show", tmp_path).stdout


def test_classes_given_as_bytes_see_each_other():
    sub, base = bytes(Class("p/Sub", "p/Base")), bytes(Class("p/Base"))
    assert [each.rule for each in classfile.check(sub)] == ["link/missing-class"]
    assert classfile.check(sub, bytearray(base)) == []
    assert classfile.show(sub).startswith("Classfile <bytes>\n")
    assert classfile.diff(sub, sub) == ""
    assert classfile.diff(sub, bytes(Class("p/Sub"))).startswith("--- <bytes>\n+++ <bytes>\n")


@pytest.mark.parametrize(
    "call",
    [
        classfile.read,
        classfile.show,
        classfile.check,
        lambda t: list(classfile.classes(t)),
        lambda t: classfile.diff(t, "java.lang.Object"),
    ],
)
def test_whatever_cannot_be_read_raises_the_one_exception(tmp_path, call):
    (tmp_path / "cut.jar").write_bytes(GUAVA.read_bytes()[:100])
    for target in (
        "no.such.Class",
        Path("java.lang.String"),
        tmp_path / "cut.jar",
        f"{GUAVA}!/X.class",
    ):
        with pytest.raises(classfile.TargetError, match=Path(target).name):
            call(target)


def test_wrong_calls_say_what_is_wrong(tmp_path):
    write_classes(tmp_path / "two", "A", "B")
    with pytest.raises(classfile.TargetError, match="more than one class"):
        classfile.read(tmp_path / "two")
    with pytest.raises(classfile.TargetError, match="holds no class"):
        classfile.read(write_jar(tmp_path / "empty.jar", {"a.txt": b""}))
    with pytest.raises(classfile.TargetError, match="JDK"):
        classfile.read("java.lang.String", jdk=tmp_path)
    with pytest.raises(ValueError, match="link/nothing"):
        classfile.check(tmp_path / "two", ignore="link/nothing")
    with pytest.raises(ValueError, match="MODULE/PACKAGE"):
        classfile.check(tmp_path / "two", add_exports="java.base")
    assert classfile.show("String#isEmpty").count("descriptor: ") == 1
    assert classfile.read("B", classpath=tmp_path / "two").name == "B"


def test_damaged_bytes_never_raise():
    sound, chance = compiled(SOURCE, "--release", "17").read_bytes(), random.Random(1)
    assert [each.rule for each in classfile.read(b"").findings] != []
    for _ in range(300):
        data = bytearray(sound)
        data[chance.randrange(len(data))] = chance.randrange(256)
        read = classfile.read(data)
        for each in (read, *read.fields, *read.methods):
            assert isinstance(each.name, str) and each.annotations == () and not each.signature
        assert all(each.pc >= 0 for method in read.methods for each in method.instructions)
