"""The file as a whole, its version, and what the class says of itself."""

import re
from pathlib import Path

import pytest

from classfile.checks.format import rules
from classfile.checks.rules import Rule
from classfile.format.reader import read_class
from tests.support.builder import Class, interface
from tests.support.check import check, findings_of
from tests.support.hotspot import judge
from tests.support.java import compiled

SOURCE = """
class Counter implements Runnable {
    static final long STEP = 2;
    long count;
    public void run() { for (int i = 0; i < 3; i++) count += STEP; }
    String show() { return "count " + count; }
}
"""


@pytest.fixture(scope="module")
def data():
    return compiled(SOURCE, "-g").read_bytes()


def patched(data, offset, value, size=2):
    return data[:offset] + value.to_bytes(size) + data[offset + size :]


def test_every_rule_is_named_by_a_test():
    tests = "".join(path.read_text("utf-8") for path in Path(__file__).parent.glob("test_*.py"))
    declared = {name for name, value in vars(rules).items() if isinstance(value, Rule)}
    assert declared - set(re.findall(r"rules\.(\w+)", tests)) == set()


def test_javacs_output_is_clean(data):
    check(data)


@pytest.mark.parametrize(
    "content", [b"", b"class A {}\n", b"version https://git-lfs.github.com/spec/v1\nsize 5\n"]
)
def test_another_kind_of_file(content):
    check(content, rules.NOT_A_CLASS)


def test_a_copy_in_text_mode(data):
    check(data.replace(b"\n", b"\r\n"), rules.NOT_A_CLASS)


def test_wrong_magic(data):
    assert check(patched(data, 0, 0xDEADBEEF, 4), rules.MAGIC)[0].offset == 0


def test_a_file_cut_anywhere_has_one_finding_at_the_cut(data):
    for size in range(4, len(data), 3):
        assert check(data[:size], rules.TRUNCATED)[0].offset == size


def test_trailing_bytes(data):
    assert check(data + b"\0", rules.TRAILING_BYTES)[0].offset == len(data)


def test_trailing_bytes_hide_no_other_fault():
    a = Class()
    a.field(999, "I")
    check(bytes(a) + b"\0", rules.POOL_INDEX, rules.TRAILING_BYTES)


def test_a_wrong_count_or_length_is_one_fault(data):
    cf = read_class(data)
    first_text = cf.pool.offsets[cf.pool.tags.index(1)] + 1
    for offset in (8, first_text, cf.fields_offset, cf.methods_offset, cf.attributes_offset):
        for change in (-1, 1, 7):
            broken = patched(data, offset, int.from_bytes(data[offset : offset + 2]) + change)
            findings = findings_of(broken)
            assert [found.jvm_error for found in findings] == [judge(broken).error], findings


@pytest.mark.parametrize(
    ("fields", "thrown"), [(2, "ClassCircularityError"), (4, "IncompatibleClassChangeError")]
)
def test_a_wrong_count_of_interfaces_makes_one_of_the_count_of_fields(fields, thrown):
    a = Class()
    assert (a.this_class, a.super_class) == (2, 4)
    for number in range(fields):
        a.field(f"x{number}", "I")
    broken = patched(bytes(a), read_class(bytes(a)).interfaces_offset, 2)
    assert check(broken, rules.POOL_INDEX)[0].jvm_error == thrown


def test_a_file_past_the_limit_is_not_judged():
    a = Class().attribute("Padding", bytes(64 << 20))
    (found,) = findings_of(a)
    assert (found.rule, found.severity) == (rules.LIMIT.id, "warning")
    assert "64 MiB" in found.message


def test_past_the_limit_of_faults_the_verdict_still_stands():
    a = Class()
    for name in "xy":
        a.field(name, "I").attribute("RuntimeVisibleAnnotations", [(0, [])] * 60_000)
    a.field("a.b", "I")
    a.field("c.d", "I")
    findings = findings_of(a)
    assert len(findings) == 100_002
    assert [found.rule for found in findings[-2:]] == [rules.LIMIT.id, rules.NAME.id]
    assert judge(a).error == findings[-1].jvm_error


@pytest.mark.parametrize(("major", "minor"), [(44, 0), (0, 0), (56, 1), (69, 3), (70, 3)])
def test_a_version_that_never_was(major, minor):
    a = Class(version=major, minor=minor)
    a.constructor()
    check(a, rules.VERSION)


@pytest.mark.parametrize(("major", "minor"), [(45, 0), (45, 3), (55, 65535), (69, 0)])
def test_versions_that_load(major, minor):
    check(Class(version=major, minor=minor))


@pytest.mark.parametrize("major", [256, 0x1034, 65535])
def test_a_version_that_no_java_will_have_is_an_error(major):
    check(Class(version=major), rules.VERSION)


@pytest.mark.parametrize("major", [70, 71, 72, 255])
def test_a_newer_version_is_a_note(major):
    (found,) = check(Class(version=major), rules.NEWER_VERSION)
    assert (found.severity, found.jvm_error) == ("info", judge(Class(version=major)).error)


@pytest.mark.parametrize("major", [56, 61, 69, 71])
def test_preview_is_a_note(major):
    (found,) = check(Class(version=major, minor=65535), rules.PREVIEW)
    assert found.severity == "info"
    assert f"Java {major - 44}" in found.message


@pytest.mark.parametrize("item", ["this_class", "super_class"])
def test_the_header_names_classes(item):
    a = Class()
    setattr(a, item, a.utf8("A"))
    (found,) = check(a, rules.POOL_INDEX)
    assert found.message == f"{item} is #1, which is a Utf8; expected a Class"


@pytest.mark.parametrize("a", [Class("[LA;"), Class("A", "[I"), Class(implements=["[I"])])
def test_an_array_is_no_class(a):
    check(a, rules.ARRAY_AS_CLASS)


def test_only_object_has_no_superclass():
    check(Class("A", None), rules.SUPERCLASS)
    check(Class("java/lang/Object", None, ["java/lang/Runnable"]), rules.SUPERCLASS)
    circular = Class("java/lang/Object", implements=["java/lang/Runnable"])
    check(circular, rules.SUPERCLASS, "link/circular-supertype")


def test_an_interface_extends_object():
    i = interface()
    i.super_class = i.cls("java/lang/Number")
    check(i, rules.SUPERCLASS)


def test_an_interface_listed_twice():
    (found,) = check(Class(implements=["java/lang/Cloneable"] * 2), rules.DUPLICATE_INTERFACE)
    assert [note.offset for note in found.related] == [found.offset - 2]
