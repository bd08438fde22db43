import struct

import pytest

from classfile.format import constants
from classfile.format.attributes import ATTRIBUTE_KINDS
from classfile.format.reader import read_class
from classfile.format.versions import is_preview, java_release
from tests.support.builder import Class
from tests.support.java import compiled

COUNTER = "package p; public class Counter { private int m; public int next() { return m + 1; } }"


def test_a_compiled_class_is_read_with_its_offsets():
    data = compiled(COUNTER).read_bytes()
    cf = read_class(data)
    assert (cf.name, cf.super_name, cf.problems) == ("p/Counter", "java/lang/Object", [])
    assert [(f.name, f.descriptor, f.access_flags) for f in cf.fields] == [("m", "I", 2)]
    method = cf.methods[1]
    assert [i.op.name for i in method.instructions] == [
        "aload_0", "getfield", "iconst_1", "iadd", "ireturn",
    ]  # fmt: skip
    field = cf.pool.member(method.instructions[1].operand)
    assert (field.owner, field.name, field.descriptor) == ("p/Counter", "m", "I")
    assert data[method.code.offset + 8 :].startswith(method.code.code)
    assert cf.end == len(data)


def test_every_kind_of_constant():
    a = Class()
    method = a.methodref("B", "m", "()V")
    indices = {
        "Utf8": a.utf8("x"),
        "Integer": a.integer(-1),
        "Float": a.float(1.5),
        "Long": a.long(-(2**63)),
        "Double": a.double(0.1),
        "Class": a.cls("[I"),
        "String": a.string("s"),
        "Fieldref": a.fieldref("B", "f", "I"),
        "Methodref": method,
        "InterfaceMethodref": a.interface_methodref("I", "m", "()V"),
        "NameAndType": a.name_and_type("n", "J"),
        "MethodHandle": a.method_handle("invokeStatic", method),
        "MethodType": a.method_type("()I"),
        "Dynamic": a.dynamic("d", "I"),
        "InvokeDynamic": a.invoke_dynamic("i", "()V"),
        "Module": a.module("m.n"),
        "Package": a.package("p/q"),
    }
    pool = read_class(bytes(a)).pool
    kinds = constants.CONSTANT_KINDS
    assert [kinds[pool.tag(index)].name for index in indices.values()] == list(indices)
    assert len(kinds) == 17
    numbers = [pool.number(indices[name]) for name in ("Integer", "Float", "Long", "Double")]
    assert numbers == [-1, 1.5, -(2**63), 0.1]
    assert pool.describe(indices["Long"] + 1) == "the unusable second half of a Long"
    assert pool.class_name(indices["Class"]) == "[I"
    assert pool.string(indices["String"]) == "s"
    assert pool.name_and_type(indices["NameAndType"]) == ("n", "J")
    assert pool.method_handle(indices["MethodHandle"]) == (6, pool.member(method))
    assert pool.method_type(indices["MethodType"]) == "()I"
    assert pool.dynamic(indices["InvokeDynamic"]) == (1, "i", "()V")
    assert pool.module_name(indices["Module"]) == "m.n"
    assert pool.package_name(indices["Package"]) == "p/q"


@pytest.mark.parametrize("index", [-1, 0, 1, 999])
def test_a_wrong_index_gives_none(index):
    pool = read_class(bytes(Class())).pool
    assert pool.class_name(index) is pool.member(index) is pool.number(index) is None


@pytest.mark.parametrize("text", ["", "a\0b", "é€", "\U0001f600", "\ud800", "x\udc00\ud800y"])
def test_modified_utf8(text):
    a = Class()
    index = a.utf8(text)
    assert read_class(bytes(a)).pool.utf8(index) == text


def test_a_malformed_byte_costs_only_itself():
    a = Class()
    index = a.utf8(b"a\xffb\xc3\xa9\xe2\x82")
    assert read_class(bytes(a)).pool.utf8(index) == "a\ufffdbé\ufffd\ufffd"


def test_the_thirty_standard_attributes_are_known():
    sections = sorted(int(kind.jvms[4:]) for kind in ATTRIBUTE_KINDS.values() if kind.jvms)
    assert sections == list(range(2, 32))


def test_an_unknown_attribute_is_kept():
    (attribute,) = read_class(bytes(Class().attribute("Mine", b"\1\2\3"))).attributes
    assert (attribute.name, attribute.body, attribute.info) == ("Mine", None, b"\1\2\3")


def test_a_misplaced_or_too_new_attribute_is_decoded_but_not_in_force():
    a = Class(version=52)
    a.attribute("NestHost", a.cls("B")).attribute("ConstantValue", a.integer(1))
    a.attribute("Code", b"not code")
    cf = read_class(bytes(a))
    assert [attribute.in_force for attribute in cf.attributes] == [False] * 3
    assert cf.attributes[0].body.host_class_index == a.cls("B")
    assert cf.attributes[1].body.constantvalue_index == a.integer(1)
    assert cf.problems == []


def test_misplaced_attributes_cannot_nest_without_end():
    a = Class()
    nested = struct.pack(">HHIHH", 0, 0, 0, 0, 0)
    for _ in range(2000):
        nested = struct.pack(">HHIHHHI", 0, 0, 0, 0, 1, a.utf8("Code"), len(nested)) + nested
    attribute = read_class(bytes(a.attribute("Code", nested))).attributes[0]
    depth = 0
    while attribute.children():
        attribute, depth = attribute.children()[0], depth + 1
    assert depth == 5


@pytest.mark.parametrize(
    ("major", "release"), [(44, None), (45, "1.0 and 1.1"), (48, "1.4"), (49, "5"), (71, "27")]
)
def test_java_releases(major, release):
    assert java_release(major) == release


def test_preview_and_future_versions_are_read():
    cf = read_class(bytes(Class(version=99, minor=65535)))
    assert (cf.name, cf.problems) == ("A", [])
    assert is_preview(cf.major_version, cf.minor_version)
