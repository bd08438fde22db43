"""`show --frames` marks each method that the verifier refuses, and what never runs."""

import pytest

from classfile.explain.frame_notes import frame_notes
from classfile.format.structures import CODE_START
from tests.explain.hovering import opened
from tests.support.builder import Class
from tests.support.hotspot import judge

CHOICE = ["iload_0", "ifeq end", "iconst_1"]


def notes(version, *code):
    """By pc; and whether HotSpot refuses the class."""
    a = Class(version=version)
    a.method("m", "(I)V", *code)
    subject, _ = opened(bytes(a))
    start = subject.cf.methods[0].code.offset + CODE_START
    found = frame_notes(subject.cf, subject.hierarchy)
    return {at - start: " / ".join(lines) for at, lines in found.items()}, judge(a).error


@pytest.mark.parametrize(
    ("rule", "version", "code"),
    [
        ("stack-merge", 49, [*CHOICE, "end: return"]),
        ("frame-mismatch", 61, [*CHOICE, "end:", ".same", "return"]),
        ("missing-frame", 61, ["iload_0", "ifeq end", "end: return"]),
        ("falls-off", 61, ["nop"]),
    ],
)
def test_a_refusal_is_marked_once(rule, version, code):
    found, error = notes(version, *code)
    (marked,) = [text for text in found.values() if "fails to verify" in text]
    assert error == "VerifyError"
    assert f"verify/{rule}" in marked


def test_version_50_may_fall_back_on_inference():
    found, error = notes(50, "iload_0", "ifeq end", "end: return")
    assert (error, "fails" in str(found)) == (None, False)


@pytest.mark.parametrize(("version", "frame"), [(49, ""), (61, ".same")])
def test_dead_code_is_marked_with_or_without_frames(version, frame):
    found, error = notes(version, "return", frame, "nop", "return")
    assert error is None
    assert [pc for pc in sorted(found) if found[pc].startswith("dead code")] == [1, 2]


def test_a_handler_is_as_dead_as_what_it_covers():
    handlers = [".catch any live dead first", ".catch any dead first second"]
    found, _ = notes(
        49, *handlers, "live: return", "dead: return", "first: athrow", "second: athrow"
    )
    assert [pc for pc in sorted(found) if "dead code" in found[pc]] == [1, 3]
