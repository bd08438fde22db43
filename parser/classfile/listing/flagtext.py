"""Flags, as their names and as Java's modifiers."""

from classfile.format.flags import Flag, FlagSet, unassigned_bits
from classfile.listing import kinds
from classfile.listing.writer import Writer


def flag_word(out: Writer, flag_set: FlagSet, flag: Flag, shown: str) -> str:
    return out.mark(kinds.FLAG, shown, -1, 0, flag.mask, flag_set.owner, flag_set)


def flag_mask(out: Writer, flag_set: FlagSet, value: int, shown: str, offset: int) -> str:
    return out.mark(kinds.FLAGS, shown, offset, 2, value, flag_set.owner, flag_set)


def flag_names(out: Writer, flag_set: FlagSet, value: int, rising: bool = True) -> list[str]:
    """The names of the flags that are set."""
    flags = flag_set.flags if rising else flag_set.flags[::-1]
    return [flag_word(out, flag_set, flag, flag.name) for flag in flags if value & flag.mask]


def flag_list(out: Writer, flag_set: FlagSet, value: int) -> str:
    """`ACC_PUBLIC, ACC_FINAL`, and then each bit that has no name, from the highest down."""
    names = flag_names(out, flag_set, value)
    unnamed = unassigned_bits(flag_set, value)
    while unnamed:
        bit = 1 << (unnamed.bit_length() - 1)
        names.append(hex(bit))
        unnamed -= bit
    return ", ".join(names)


def modifiers(out: Writer, flag_set: FlagSet, value: int) -> str:
    """`public final `: each modifier, and a space after it."""
    shown = ""
    for flag in flag_set.flags:
        if value & flag.mask and flag.keyword:
            shown += flag_word(out, flag_set, flag, flag.keyword) + " "
    return shown
