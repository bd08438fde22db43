"""The byte view."""

import re

from classfile.format.reader import read_class
from classfile.listing import kinds
from classfile.listing.byteview import byte_listing
from tests.listing.specimens import guava_sample, listing_of, shown, span_at, specimens
from tests.support.builder import Class

ROW = re.compile(r"([0-9A-F]{4,})  ((?:[0-9A-F]{2}(?: |$))*)")


def assert_rows_cover(view, data):
    """Read back from the text alone, the rows are the file: no gap and no overlap."""
    seen = bytearray()
    for line in view.lines:
        offset, digits = ROW.match(line).groups()
        assert int(offset, 16) == len(seen), line
        seen += bytes.fromhex(digits)
    assert seen == data


def view_of(subject):
    return byte_listing(read_class(bytes(subject)))


def rows(view):
    return [" ".join(line.split()) for line in view.lines]


def small_class():
    a = Class()
    code = ("top:", "iload_0", "lookupswitch 7:top default:top", "getstatic A.x:I")
    a.method("m", "(I)V", *code, max_locals=1)
    return a


def test_the_rows_of_real_classes_cover_them():
    a = Class().attribute("Huge", bytes(100_000))
    for data in [*specimens().values(), *guava_sample(15), bytes(a)]:
        assert_rows_cover(view_of(data), data)


def test_the_start_of_a_class():
    assert view_of(Class()).lines[:11] == [
        "0000  CA FE BA BE              magic = 0xCAFEBABE",
        "0004  00 00                    minor_version = 0",
        "0006  00 3D                    major_version = 61                      // Java 17",
        "0008  00 05                    constant_pool_count = 5",
        "000A                           constant_pool[#1]",
        "000A  01                         tag = 1                               // Utf8",
        "000B  00 01                      length = 1",
        '000D  41                         bytes = "A"',
        "000E                           constant_pool[#2]                       // A",
        "000E  07                         tag = 7                               // Class",
        "000F  00 01                      name_index = #1                       // A",
    ]


def test_a_method():
    lines = [row.partition(" ")[2] for row in rows(view_of(small_class()))]
    assert lines[lines.index("00 01 methods_count = 1") + 1 : -3] == [
        "methods[0] // public static void m(int);",
        "00 09 access_flags = 0x0009 ACC_PUBLIC, ACC_STATIC",
        "00 05 name_index = #5 // m",
        "00 06 descriptor_index = #6 // (I)V",
        "00 01 attributes_count = 1",
        "attributes[0] // Code",
        "00 0B attribute_name_index = #11 // Code",
        "00 00 00 23 attribute_length = 35",
        "00 08 max_stack = 8",
        "00 01 max_locals = 1",
        "00 00 00 17 code_length = 23",
        "code",
        "1A iload_0 // pc 0",
        "AB lookupswitch // pc 1",
        "00 00 padding",
        "FF FF FF FF default = 0",
        "00 00 00 01 npairs = 1",
        "00 00 00 07 FF FF FF FF case 7 = 0",
        "B2 00 0A getstatic #10 // pc 20: Field x:I",
    ]


def test_definitions_work_as_in_the_listing():
    view = view_of(small_class())
    entry = view.definition(span_at(view, "getstatic ‸#10"))
    assert rows(view)[entry.line].endswith("constant_pool[#10] // A.x:I")
    target = view.definition(span_at(view, "case 7 = ‸0"))
    assert rows(view)[target.line].endswith("iload_0 // pc 0")
    assert "methods[0]" in view.lines[view.declaration("A", "m", "(I)V").line]
    assert "this_class" in view.lines[view.declaration("A").line]


def test_a_frame_leads_to_its_instruction_and_the_pool_folds():
    a = Class()
    a.method("m", "()V", "nop", "nop", "top: .same", "goto top")
    view = view_of(a)
    target = view.definition(span_at(view, "// at pc ‸2"))
    assert rows(view)[target.line].endswith("goto 2 // pc 2")
    pool, method = view.regions
    assert (pool.first, method.name) == (3, "m()")
    assert "access_flags" in view.lines[pool.last + 1]


def test_each_instruction_and_constant_leads_to_itself_in_the_other_view():
    data = specimens()["Everything"]
    views = (listing_of(data), view_of(data))
    for here, there in (views, views[::-1]):
        for span in here.spans:
            if span.kind in (kinds.OPCODE, kinds.POOL_ENTRY):
                offset = here.offset_at(span.line, span.start)
                line, start, _ = there.range_at(offset)
                assert there.offset_at(line, start) == offset
                assert span.kind != kinds.OPCODE or shown(here, span) in there.lines[line]


def test_a_damaged_file_shows_where_reading_stopped():
    data = bytes(Class())
    assert rows(view_of(data[:0x14]))[-3:] == [
        "000F 00 01 name_index = #1 // A",
        "0011 01 00 10 unread bytes",
        "0014 <the file is truncated: it ends at byte 20, in constant #3 of 4>",
    ]
    assert rows(view_of(data + b"!"))[-2:] == [
        "0035 21 trailing bytes",
        "0036 <the class ends at byte 53, but the file has 1 more byte>",
    ]
