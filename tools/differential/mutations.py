"""The ways in which a class is damaged. Each gives None where the class has nothing for it."""

from collections.abc import Callable
from random import Random

from classfile.format import layout, opcodes
from classfile.format.attributes import ATTRIBUTE_KINDS
from classfile.format.constants import CONSTANT_KINDS, LOADABLE, UTF8
from classfile.format.instructions import Instruction
from classfile.format.items import Item
from classfile.format.layout import Number
from classfile.format.model import MINOR_VERSION_OFFSET
from tools.differential.anatomy import Anatomy, utf8_entry

_CHARACTERS = (
    *(bytes([character]) for character in b".;[/<>()LIJDVZT$-:*1 \0\x80\xf0"),
    *(character.encode() for character in "\u00e9\u0300\u20ac\u2028"),
    *(b"\xc0\x80", b"\xc1\x81", b"\xed\xa0\x80", b"[" * 255, b"J" * 127),
)
_TEXTS = (
    *(b"", b"<init>", b"<clinit>", b"()V", b"I", b"J", b"[I", b"[Ljava/lang/Object;", b"clone"),
    *(b"java/lang/Object", b"java/lang/String", b"java/lang/Throwable", b"java/lang/Cloneable"),
    *(b"java/util/AbstractList", b"java/lang/Runnable", b"Ljava/lang/Object;", b"finalize"),
)


def one_byte(rng: Random, seed: Anatomy) -> bytes | None:
    return seed.with_bytes(rng.randrange(len(seed.data)), rng.randbytes(1))


def one_bit(rng: Random, seed: Anatomy) -> bytes | None:
    offset = rng.randrange(len(seed.data))
    return seed.with_bytes(offset, bytes([seed.data[offset] ^ 1 << rng.randrange(8)]))


def file_length(rng: Random, seed: Anatomy) -> bytes | None:
    at = rng.randrange(len(seed.data))
    head, tail, noise = seed.data[:at], seed.data[at:], rng.randbytes(rng.randint(1, 4))
    return rng.choice([head, head + tail[len(noise) :], head + noise + tail, seed.data + noise])


def version(rng: Random, seed: Anatomy) -> bytes | None:
    minor = rng.choice([0, 0, 0, 0, 3, 65535])
    return seed.with_bytes(
        MINOR_VERSION_OFFSET, minor.to_bytes(2) + rng.randint(44, 72).to_bytes(2)
    )


def number(rng: Random, seed: Anatomy) -> bytes | None:
    """The part is chosen first, so that a rare attribute is hit as often as the pool."""
    return _renumbered(rng, seed, rng.choice(rng.choice(list(seed.numbers.values()))))


def flags(rng: Random, seed: Anatomy) -> bytes | None:
    parts = [
        [item for item in part if item.name.endswith("flags")] for part in seed.numbers.values()
    ]
    return _renumbered(rng, seed, rng.choice(rng.choice([part for part in parts if part])))


def pool_link(rng: Random, seed: Anatomy) -> bytes | None:
    """Mostly well-formed, so it reaches the verifier and linkage."""
    links = [item for item in seed.numbers["constant_pool"] if item.name.endswith("index")]
    return _renumbered(rng, seed, rng.choice(links))


def frame(rng: Random, seed: Anatomy) -> bytes | None:
    part = seed.numbers.get(rng.choice(["StackMapTable", "StackMapTable", "Code"]), [])
    content = [item for item in part if not item.name.startswith("attribute")]
    return _renumbered(rng, seed, rng.choice(content)) if content else None


def _renumbered(rng: Random, seed: Anatomy, item: Item) -> bytes:
    value = _other_value(rng, seed, item.value, item.element or Number(item.size))
    return seed.with_bytes(item.offset, (value % 256**item.size).to_bytes(item.size))


def _other_value(rng: Random, seed: Anatomy, value: int, element: Number) -> int:
    pool = seed.cf.pool
    if element.role == layout.FLAGS:
        return value ^ (1 << rng.randrange(16) | rng.choice([0, 0, 1 << rng.randrange(16)]))
    if element.role == layout.POOL_INDEX:
        like = seed.indexes(*element.tags)
        if like and rng.random() < 0.65:
            return rng.choice(like)
        return rng.choice([0, pool.count, rng.randrange(pool.size), rng.randrange(pool.size)])
    if element.names and rng.random() < 0.7:
        return rng.choice(list(element.names))
    near = value + rng.choice([-3, -2, -1, -1, 1, 1, 2, 3])
    return rng.choice([near, near, near, 0, -1, rng.randrange(2 * value + 2)])


def text(rng: Random, seed: Anatomy) -> bytes | None:
    item, other = rng.choice(seed.texts), rng.choice(seed.texts)
    old = seed.cf.pool.raw_utf8(item.value)
    at = rng.choice([0, len(old), rng.randrange(len(old)), rng.randrange(len(old))])
    character = rng.choice(_CHARACTERS)
    choices = [
        old[:at] + character + old[at:],
        old[:at] + character + old[at + 1 :],
        old[:at] + old[at + 1 :],
        seed.cf.pool.raw_utf8(other.value),
        rng.choice(_TEXTS),
    ]
    return seed.with_text(item, rng.choice(choices)[:65535])


def row(rng: Random, seed: Anatomy) -> bytes | None:
    """Repeat, drop or overwrite a member, an attribute or a row of a table."""
    if not seed.rows:
        return None
    rows = rng.choice(list(seed.rows.values()))
    chosen = rng.choice(rows)
    other = rng.choice([each for each in rows if each.counter.name == chosen.counter.name])
    own, foreign = seed.data[chosen.start : chosen.end], seed.data[other.start : other.end]
    content, more = rng.choice([(own + own, 1), (b"", -1), (own + foreign, 1), (foreign, 0)])
    return seed.with_rows(chosen.counter, chosen.start, chosen.end, content, more)


def attribute(rng: Random, seed: Anatomy) -> bytes | None:
    """Put an attribute into any table: a copy, under its own name or another, or a new one."""
    if not seed.attribute_counts:
        return None
    existing = seed.cf.all_attributes()
    name = rng.choice(list(ATTRIBUTE_KINDS))
    index = rng.randrange(seed.cf.pool.size).to_bytes(2)
    content = rng.choice([b"", b"\0", b"\0\0", index, b"\0\1" + index, index + b"\0\0"])
    if existing and rng.random() < 0.5:
        copied = rng.choice(existing)
        name, content = rng.choice([copied.name or name, name]), copied.info
    added = seed.cf.pool.size.to_bytes(2) + len(content).to_bytes(4) + content
    times = rng.choice([1, 1, 2])
    count = rng.choice([*seed.attribute_counts[-1:], rng.choice(seed.attribute_counts)])
    data = seed.with_rows(count, count.offset + 2, count.offset + 2, added * times, times)
    return seed.with_constant(data, utf8_entry(name.encode()))


def attribute_size(rng: Random, seed: Anatomy) -> bytes | None:
    """Cut or pad an attribute, with a length that is true to that."""
    rows = [each for part in seed.rows.values() for each in part if each.is_attribute]
    if not rows:
        return None
    chosen = rng.choice(rows)
    content = seed.data[chosen.start + 6 : chosen.end]
    content = rng.choice([content[: -rng.randint(1, 8)], content + bytes(rng.randint(1, 8)), b""])
    resized = seed.data[chosen.start : chosen.start + 2] + len(content).to_bytes(4) + content
    return seed.with_rows(chosen.counter, chosen.start, chosen.end, resized, 0)


def constant(rng: Random, seed: Anatomy) -> bytes | None:
    """Add an entry that nothing uses."""
    kind = rng.choice([kind for kind in CONSTANT_KINDS.values() if kind.tag != UTF8])
    entry = bytes([kind.tag])
    for _, element in kind.items:
        entry += (_other_value(rng, seed, 0, element) % 256**element.size).to_bytes(element.size)
    return seed.with_constant(seed.data, entry)


def opcode(rng: Random, seed: Anatomy) -> bytes | None:
    """Another of the same form and often a neighbour, so that the instructions stay in step."""
    if not seed.instructions:
        return None
    item = rng.choice(seed.instructions)
    old = opcodes.OPCODES[seed.data[item.offset]]
    reach = rng.choice([4, 12, 256])
    like = [
        op for op in opcodes.OPCODES if op.form == old.form and abs(op.code - old.code) <= reach
    ]
    return seed.with_bytes(item.offset, bytes([rng.choice(like).code]))


def operand(rng: Random, seed: Anatomy) -> bytes | None:
    with_operands = [item for item in seed.instructions if item.size > 1]
    if not with_operands:
        return None
    item = rng.choice(with_operands)
    instruction = item.subject
    assert isinstance(instruction, Instruction)
    form = instruction.op.form
    if form == opcodes.BRANCH:
        place = seed.instructions.index(item) + rng.randint(-12, 12)
        target = seed.instructions[min(max(place, 0), len(seed.instructions) - 1)]
        return seed.with_bytes(item.offset + 1, ((target.offset - item.offset) % 65536).to_bytes(2))
    if instruction.op.uses_pool and item.size > 2 and rng.random() < 0.9:
        tags = rng.choice([(seed.cf.pool.tag(instruction.operand),)] * 5 + [LOADABLE])
        index = _other_value(rng, seed, instruction.operand, layout.index(*tags))
        return seed.with_bytes(item.offset + 1, (index % 65536).to_bytes(2))
    at = item.offset + rng.randrange(1, item.size)
    return seed.with_bytes(at, bytes([_other_value(rng, seed, seed.data[at], Number(1)) % 256]))


def instruction_order(rng: Random, seed: Anatomy) -> bytes | None:
    """Swap two neighbours, blank one out, or put in its place one from elsewhere."""
    if len(seed.instructions) < 2:
        return None
    place = rng.randrange(len(seed.instructions) - 1)
    item, following = seed.instructions[place : place + 2]
    own, other = _bytes_of(seed, item), _bytes_of(seed, rng.choice(seed.instructions))
    choices = [bytes(item.size)]
    if len(other) <= item.size:
        choices += [other.ljust(item.size, b"\0")] * 2
    if following.offset == item.offset + item.size:
        choices += [_bytes_of(seed, following) + own] * 2
    return seed.with_bytes(item.offset, rng.choice(choices))


def _bytes_of(seed: Anatomy, item: Item) -> bytes:
    return seed.data[item.offset : item.offset + item.size]


Mutation = Callable[[Random, Anatomy], bytes | None]
WEIGHTS: dict[Mutation, int] = {
    one_byte: 10,
    one_bit: 6,
    file_length: 2,
    version: 2,
    number: 16,
    flags: 7,
    pool_link: 6,
    frame: 8,
    text: 8,
    row: 7,
    attribute: 4,
    attribute_size: 2,
    constant: 2,
    opcode: 8,
    operand: 8,
    instruction_order: 6,
}


def mutate(rng: Random, seed: Anatomy) -> tuple[str, bytes]:
    """What was done, and a class that differs from the seed. One in eight has a second fault."""
    while True:
        mutation = rng.choices(list(WEIGHTS), list(WEIGHTS.values()))[0]
        data = mutation(rng, seed)
        if data is not None and data != seed.data:
            break
    if rng.random() < 1 / 8:
        again = Anatomy(data)
        if again.cf.complete and not again.cf.problems and again.cf.name is not None:
            more, data = mutate(rng, again)
            return f"{mutation.__name__} + {more}", data
    return mutation.__name__, data
