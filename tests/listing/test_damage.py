"""Bad bytes: every view shows what it can, says what it cannot, and stays sound."""

from hypothesis import given, settings
from hypothesis import strategies as st

from classfile.format.reader import read_class
from classfile.listing.byteview import byte_listing
from classfile.listing.diff.hunks import class_diff
from classfile.listing.javap import Origin, write_class
from classfile.listing.normalized import normalized_text
from classfile.listing.writer import Writer
from tests.listing.specimens import UNSAFE, assert_views_are_sound, listing_of, shown, specimens
from tests.listing.test_byteview import assert_rows_cover
from tests.support.builder import Class, u1


@st.composite
def mutants(draw):
    data = bytearray(draw(st.sampled_from(list(specimens().values()))))
    chance = draw(st.randoms(use_true_random=True))
    body = read_class(bytes(data)).pool.end
    for _ in range(draw(st.integers(1, 4))):
        at = chance.randrange(min(chance.choice([0, body]), len(data) - 1), len(data))
        removed, added = chance.choice([(1, 1)] * 6 + [(2, 2), (0, 1), (1, 0)])
        data[at : at + removed] = chance.choice([chance.randbytes(added), bytes([at % 9] * added)])
    return bytes(data[: chance.choice([None] * 5 + [chance.randrange(len(data))])])


def assert_every_view_copes(data):
    cf = read_class(data)
    assert_views_are_sound(data)
    assert_rows_cover(byte_listing(cf), data)
    assert not UNSAFE.search(normalized_text(cf, debug=True))
    assert class_diff(cf, read_class(data), debug=True) == []


@settings(max_examples=150)
@given(mutants())
def test_any_mutation_of_a_class(data):
    assert_every_view_copes(data)


@settings(max_examples=100)
@given(
    st.sampled_from([b"", b"\xca\xfe\xba\xbe", b"\xca\xfe\xba\xbe\0\0\0\x3d\0\x03"]), st.binary()
)
def test_any_bytes(start, rest):
    assert_every_view_copes(start + rest)


@settings(max_examples=60)
@given(st.text(st.sampled_from('\0\1\2\3\n\x1b\u202e\ud800 "\\/.;:<>[()LTI#1😀'), max_size=8))
def test_any_text_in_every_role(text):
    a = Class(text, text, [text])
    for descriptor in (text, f"L{text};", f"(L{text};)V"):
        a.field(text, descriptor).attribute("Signature", a.utf8(descriptor))
        method = a.method(text, descriptor, f"getstatic #{a.fieldref(text, text, descriptor)}")
        method.code_attribute("LocalVariableTable", [(0, 1, a.utf8(text), a.utf8(descriptor), 0)])
        value = (a.utf8(text), b"e", a.utf8(descriptor), a.utf8(text))
        a.attribute("RuntimeVisibleAnnotations", [(a.utf8(descriptor), [value])])
    a.attribute("InnerClasses", [(a.cls(text), a.cls(text), a.utf8(text), 0)])
    a.attribute(text).attribute("SourceFile", a.utf8(text))
    a.attribute("SourceDebugExtension", text.encode("utf-8", "surrogatepass"))
    a.string(text), a.module(text), a.package(text), a.method_type(text)
    assert_every_view_copes(bytes(a))


def faults_of(subject):
    out = Writer()
    write_class(out, read_class(bytes(subject)), Origin("A.class", None))
    return out.faults


def members_of(subject):
    lines = listing_of(subject).lines
    return [" ".join(line.split()) for line in lines[lines.index("{") + 1 :]]


def test_a_cut_class_shows_each_instruction_before_the_cut_and_ends_by_saying_so():
    data = specimens()["Everything$Shape"]
    whole = listing_of(data)
    steps = [
        (s.offset + s.size, whole.lines[s.line]) for s in whole.spans if s.kind == "instruction"
    ]
    for size in range(4, len(data)):
        listing = listing_of(data[:size])
        assert listing.lines[-1].startswith(f"<the file is truncated: it ends at byte {size}, ")
        assert listing.line_at(size) == len(listing.lines) - 1
        assert all(line in listing.lines for end, line in steps if end <= size)


def test_a_file_of_another_kind_gets_one_line():
    listing = listing_of(b"version https://git-lfs.github.com/spec/v1\n")
    assert len(listing.lines) == 4
    assert "Git LFS" in shown(listing, listing.range_at(0))


def test_a_bad_instruction_or_index_costs_only_itself():
    a = Class()
    a.method("m", "()V", u1(0xCB), "getstatic #99", "newarray 3", "nop", u1(0x11))
    a.method("next", "()V", "return")
    assert members_of(a)[5:12] == [
        "0: <203 (0xCB) is not the opcode of any instruction>",
        "1: getstatic #99 // <invalid #99>",
        "4: newarray <invalid type 3>",
        "6: nop",
        "7: <the operands of sipush run past the end of the code>",
        "",
        "public static void next();",
    ]
    assert len(faults_of(a)) == 4


def test_a_bad_attribute_shows_its_rows_up_to_the_damage():
    a = Class()
    a.method("m", "()V", "return").code_attribute("StackMapTable", [u1(0), u1(200)])
    a.attribute("SourceFile", a.utf8("A.java"))
    at = bytes(a).index(200)
    assert members_of(a)[6:] == [
        "StackMapTable: number_of_entries = 2",
        "frame_type = 0 /* same */",
        f"<frame_type 200 at byte {at} is not one that the format defines>",
        "}",
        'SourceFile: "A.java"',
    ]


def test_pool_entries_that_name_themselves_end():
    a = Class()
    handle = a.constant(15, u1(6), a.pool_count)
    field = a.constant(9, a.pool_count, a.pool_count)
    lines = listing_of(a).lines
    assert lines[-4].endswith(f"// REF_invokeStatic <invalid #{handle}>")
    assert lines[-3].endswith(f"// <invalid #{field}>.<invalid #{field}>")


def test_what_the_jvm_ignores_is_no_fault_however_broken():
    a = Class(version=49)
    a.attribute("NestHost", 999).attribute("ConstantValue", u1(1))
    assert faults_of(a) == []
    assert members_of(a)[1:] == [
        "NestHost: <invalid #999>",
        "ConstantValue: length = 0x1 (invalid attribute)",
        "01",
    ]
