"""kotlin.Metadata: as Kotlin's own reader has it, and harmless when it is not what it should be."""

import random

import pytest

from classfile.format.annotated import Elements, find_annotation
from classfile.format.kotlin.metadata import METADATA, read_metadata
from classfile.format.reader import read_class
from classfile.listing.normalized import normalized_text
from tests.support.builder import Class
from tests.support.kotlin import KOTLIN_STDLIB, kotlin_sample, with_metadata
from tools.compare_kotlin import compare


def stored(name):
    """The bytes that d1 stands for, d2, and the kind."""
    cf = read_class((kotlin_sample() / "shop" / f"{name}.class").read_bytes())
    elements = Elements(cf.pool, find_annotation(cf, METADATA))
    data = "".join(elements.texts("d1"))[1:].encode("latin-1")
    return data, elements.texts("d2"), elements.numbers("k")[0]


def built(data, texts, kind=1, **options):
    return read_class(bytes(with_metadata(Class(), data, texts, kind=kind, **options)))


def field(number, *parts):
    """A protobuf field: a number below 128, or a short structure."""
    key = [number << 3 & 0x7F | 0x80, number >> 4] if number > 15 else [number << 3]
    if isinstance(parts[0], int):
        return bytes([*key, parts[0]])
    body = b"".join(parts)
    size = [len(body)] if len(body) < 128 else [len(body) & 0x7F | 0x80, len(body) >> 7]
    return bytes([key[0] | 2, *key[1:], *size]) + body


@pytest.mark.posix
def test_the_whole_standard_library_reads_as_in_kotlins_own_reader():
    result = compare([KOTLIN_STDLIB, kotlin_sample()])
    assert result.differences == []
    assert result.declarations > 9000


@pytest.mark.parametrize("name", ["Cart", "SampleKt"])
def test_damage_gives_declarations_or_a_reason(name):
    data, texts, kind = stored(name)
    rng = random.Random(0)
    outcomes = set()
    for _ in range(150):
        damaged = bytearray(data)
        damaged[rng.randrange(len(data))] = rng.randrange(256)
        cf = built(
            bytes(damaged[: rng.choice([None, None, rng.randrange(len(data))])]), texts, kind
        )
        outcomes.add(read_metadata(cf).problem is None)
        assert "kotlin: " in normalized_text(cf)
    assert outcomes == {True, False}


def test_a_newer_field_is_passed_over_but_not_forgotten():
    data, texts, _ = stored("Cart")
    plain = read_metadata(built(data, texts))
    newer = read_metadata(built(data + field(99, 1), texts, version=(3, 0, 0)))
    assert (newer.members, newer.has_more, plain.has_more) == (plain.members, True, False)


def test_kotlin_1_0_packed_seven_bits_into_a_character():
    data, texts, _ = stored("Cart")
    bits = int.from_bytes(data, "little")
    packed = "".join(chr((bits >> at) + 1 & 0x7F) for at in range(0, 8 * len(data), 7))
    assert read_metadata(built("\uffff" + packed, texts)) == read_metadata(built(data, texts))


@pytest.mark.parametrize(
    ("first", "problem"), [(0, "nests more than 64 deep"), (1, "far more than its size")]
)
def test_types_that_refer_to_each_other_end(first, problem):
    def pair_of(number):
        return field(1, field(6, 0), *[field(2, field(3, number))] * 2)

    table = [pair_of(number + first) for number in range(50)] + [field(1, field(6, 0))]
    strings = field(1, field(1, 1))
    data = bytes([len(strings)]) + strings + field(3, 0) + field(2, 0) + field(30, *table)
    assert problem in read_metadata(built(data, ["A"])).problem
