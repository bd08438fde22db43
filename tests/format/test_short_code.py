"""Before version 45.3, Code had a header of four bytes. No current JVM reads that."""

import pytest

from classfile.format.reader import read_class
from classfile.listing.byteview import byte_listing
from classfile.listing.javap import Origin, javap_listing
from tests.support.builder import Class, u1
from tests.support.check import findings_of
from tests.support.hotspot import judge

ICONST_1_POP_RETURN = b"\x04\x57" * 4 + b"\xb1"


@pytest.mark.parametrize("minor", [0, 1, 2])
def test_no_instructions_are_invented(minor):
    a = Class(version=45, minor=minor)
    a.method("m", "()V").attribute("Code", u1(1), u1(0), 9, ICONST_1_POP_RETURN, [], [])
    (found,) = findings_of(a)
    assert found.jvm_error == judge(a).error == "ClassFormatError"
    cf = read_class(bytes(a))
    for listing in (javap_listing(cf, Origin("A.class", None)), byte_listing(cf)):
        assert "short header that versions before 45.3 had" in listing.text
        assert [span for span in listing.spans if span.kind == "instruction"] == []


def test_the_usual_header_is_read_in_those_versions_too():
    a = Class(version=45, minor=0)
    a.method("m", "()V", "return")
    assert judge(a).error is None
    assert [step.op.name for step in read_class(bytes(a)).methods[0].instructions] == ["return"]
