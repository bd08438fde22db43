"""Builds a small JDK image (`lib/modules`), to damage in tests and to seed fuzzing."""

import itertools
import struct
import zlib

from tests.support.builder import modified_utf8

MODULE, PARENT, BASE, EXTENSION, OFFSET, PACKED_SIZE, SIZE = range(1, 8)


def image_of(entries):
    """An image of {"module/package/Name.class": bytes}. Entries over 20 bytes are compressed."""
    strings, attributes, contents = bytearray(b"\0"), bytearray(b"\0"), bytearray()

    def string(text):
        strings.extend(modified_utf8(text) + b"\0")
        return len(strings) - len(modified_utf8(text)) - 1

    # With no two names in one bucket, each redirect can name its slot outright.
    count = next(
        size
        for size in itertools.count(len(entries))
        if len({fnv(name) % size for name in entries}) == len(entries)
    )
    redirects, offsets = [0] * count, [0] * count
    for slot, (name, data) in enumerate(entries.items()):
        module, _, path = name.partition("/")
        parent, _, file = path.rpartition("/")
        base, _, extension = file.rpartition(".")
        values = {MODULE: string(module), PARENT: string(parent), BASE: string(base)}
        values |= {EXTENSION: string(extension), OFFSET: len(contents), SIZE: len(data)}
        if len(data) > 20:
            packed = zlib.compress(data)
            header = (0xCAFEFAFA, len(packed), len(data), string("zip"), -1, 1)
            data = struct.pack("<IQQIiB", *header) + packed
            values[PACKED_SIZE] = len(data)
        contents += data
        redirects[fnv(name) % count] = -1 - slot
        offsets[slot] = len(attributes)
        for kind, value in values.items():
            attributes += struct.pack(">BI", kind << 3 | 3, value)
        attributes.append(0)
    header = (0xCAFEDADA, 1 << 16, 0, len(entries), count, len(attributes), len(strings))
    index = struct.pack(f"<7I{2 * count}i", *header, *redirects, *offsets)
    return index + attributes + strings + contents


def fnv(name):
    value = prime = 0x01000193
    for byte in modified_utf8(f"/{name}"):
        value = (value * prime ^ byte) % 2**32
    return value % 2**31
