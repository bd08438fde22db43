"""Flags, as their names and as Java's modifiers."""

from typing import Final

from classfile.format.flags import Flag, FlagSet, unassigned_bits
from classfile.listing import kinds
from classfile.listing.writer import Writer

# By the flags' owner and then by their value, what plain text has for them.
_MODIFIERS: Final[dict[str, dict[int, str]]] = {}
_MASKS: Final[dict[str, dict[int, str]]] = {}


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


def mask_and_names(out: Writer, flag_set: FlagSet, value: int) -> str:
    """`(0x0011) ACC_PUBLIC, ACC_FINAL`."""
    known = _known(out, _MASKS, flag_set)
    shown = known.get(value)
    if shown is None:
        shown = known[value] = f"(0x{value:04x}) {flag_list(out, flag_set, value)}".rstrip(" ")
    return shown


def modifiers(out: Writer, flag_set: FlagSet, value: int) -> str:
    """`public final `: each modifier, and a space after it."""
    known = _known(out, _MODIFIERS, flag_set)
    shown = known.get(value)
    if shown is None:
        flags = [flag for flag in flag_set.flags if value & flag.mask and flag.keyword]
        shown = "".join([flag_word(out, flag_set, flag, flag.keyword) + " " for flag in flags])
        known[value] = shown
    return shown


def _known(out: Writer, memory: dict[str, dict[int, str]], flag_set: FlagSet) -> dict[int, str]:
    if out.marking:
        return {}
    known = memory.get(flag_set.owner)
    return memory.setdefault(flag_set.owner, {}) if known is None else known
