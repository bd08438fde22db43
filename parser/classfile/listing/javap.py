"""The listing of a class: the text of `javap -v -p`."""

import hashlib
import time
from collections.abc import Callable
from typing import Final, NamedTuple

from classfile.format import flags as f
from classfile.format.escape import escape
from classfile.format.model import (
    MAJOR_VERSION_OFFSET,
    MINOR_VERSION_OFFSET,
    NOT_READ,
    ClassFile,
    Member,
)
from classfile.format.problems import BAD_MAGIC, POOL_TAG
from classfile.format.structures import SourceFile
from classfile.listing import kinds
from classfile.listing.flagtext import flag_mask, mask_and_names
from classfile.listing.listing import Listing
from classfile.listing.pooltext import PoolText
from classfile.listing.roles import Roles, roles_on_demand
from classfile.listing.sections import declarations
from classfile.listing.sections.attributes import write_attributes, write_descriptor
from classfile.listing.sections.pool import write_pool
from classfile.listing.writer import Writer

_MONTHS: Final = "JanFebMarAprMayJunJulAugSepOctNovDec"


class Origin(NamedTuple):
    """Where a class is, and when it was last changed, in seconds since the epoch."""

    path: str
    modified: float | None


def javap_listing(cf: ClassFile, origin: Origin) -> Listing:
    roles = roles_on_demand(cf)
    return Listing(lambda out: write_class(out, cf, origin, None, roles), cf)


def write_class(
    out: Writer, cf: ClassFile, origin: Origin, notes: dict[int, list[str]] | None = None,
    roles: Callable[[], Roles] | None = None,
) -> None:  # fmt: skip
    """`notes` are comments to put under instructions, by the byte offset of each."""
    names = PoolText(cf, out)
    names.notes = notes or {}
    out.line(f"{out.term('Classfile')} {escape(origin.path)}")
    changed = f"{out.term('Last modified')} {_date(origin.modified)}"
    out.line(f"  {changed}; {out.term('size')} {len(cf.data)} bytes")
    checksum = "" if out.sketching else hashlib.sha256(cf.data).hexdigest()
    out.line(f"  {out.term('SHA-256 checksum')} {checksum}")
    if cf.access_flags_offset != NOT_READ:
        _write_body(names, roles)
    elif cf.major_version != NOT_READ:
        _write_version(cf, out)
        if cf.pool.count != NOT_READ:
            write_pool(names, roles)
    for problem in cf.file_problems:
        if problem.kind == BAD_MAGIC or (problem.kind == POOL_TAG and problem.offset < cf.end):
            out.faults.insert(0, problem.message)  # It has its place in the text already.
        else:
            out.damage(problem.message, problem.offset)


def write_members(
    out: Writer, cf: ClassFile, origin: Origin, members: list[Member], notes: dict[int, list[str]]
) -> None:
    """Only these, as the whole listing has them, under the class's place and declaration."""
    names = PoolText(cf, out)
    names.notes = notes
    out.line(f"Classfile {escape(origin.path)}")
    out.line(declarations.class_declaration(names))
    out.line("{")
    out.indent()
    for number, member in enumerate(members):
        if number:
            out.blank()
        is_method = NOT_READ < cf.methods_offset < member.offset
        _write_member(names, member, f.METHOD_FLAGS if is_method else f.FIELD_FLAGS)
    out.dedent()
    out.line("}")


def _date(modified: float | None) -> str:
    try:
        day = None if modified is None else time.localtime(modified)
    except (OverflowError, OSError, ValueError):
        day = None
    if day is None:
        return "unknown"
    return f"{_MONTHS[3 * day.tm_mon - 3 : 3 * day.tm_mon]} {day.tm_mday}, {day.tm_year}"


def _write_body(names: PoolText, roles: Callable[[], Roles] | None) -> None:
    cf, out = names.cf, names.out
    source = declarations.last_body(cf.attributes, "SourceFile")
    if isinstance(source, SourceFile):
        file = names.word(source.sourcefile_index, kinds.SOURCE_FILE)
        out.line(f'  {out.term("Compiled from")} "{file}"')
    package, _, simple = escape(cf.name or f"#{cf.this_class}").rpartition("/")
    out.open(kinds.CLASS, simple, package.replace("/", "."))
    out.heading = len(out.lines)
    declaration = out.mark(kinds.DECLARATION, declarations.class_declaration(names))
    out.line(declaration, cf.interfaces[0].offset if cf.interfaces else -1)
    _write_version(cf, out)
    _write_summary(names)
    write_pool(names, roles)
    out.line("{")
    out.indent()
    for field in cf.fields:
        if names.piece():
            _write_member(names, field, f.FIELD_FLAGS)
            out.blank()
    for number, method in enumerate(cf.methods):
        if names.piece():
            if number:
                out.blank()
            _write_member(names, method, f.METHOD_FLAGS)
    out.dedent()
    if cf.attributes_offset != NOT_READ:
        out.line("}")
    if names.piece() and not out.sketching:
        write_attributes(names, cf.attributes)
    out.close()


def _write_version(cf: ClassFile, out: Writer) -> None:
    for part, number, at in (
        ("minor", cf.minor_version, MINOR_VERSION_OFFSET),
        ("major", cf.major_version, MAJOR_VERSION_OFFSET),
    ):
        shown = f"{part} version: {out.number(number, -1, 0)}"
        out.line("  " + out.mark(kinds.VERSION, shown, at, 2, number), at)


def _write_summary(names: PoolText) -> None:
    cf, out = names.cf, names.out
    at = cf.access_flags_offset
    out.indent()
    _write_flags(out, f.CLASS_FLAGS, cf.access_flags, at)
    for label, index in (("this_class", cf.this_class), ("super_class", cf.super_class)):
        at += 2
        shown = f"{out.term(label)}: {out.index(index, at)}"
        out.line(out.commented(shown, names.value(index), index) if index else shown, at)
    counts: list[str] = []
    for label, at in (
        ("interfaces", cf.interfaces_offset),
        ("fields", cf.fields_offset),
        ("methods", cf.methods_offset),
        ("attributes", cf.attributes_offset),
    ):
        out.anchor(at)
        count = "?" if at == NOT_READ else out.number(cf.data[at] << 8 | cf.data[at + 1], at)
        counts.append(f"{out.term(label)}: {count}")
    out.line(", ".join(counts))
    out.dedent()


def _write_member(names: PoolText, member: Member, flag_set: f.FlagSet) -> None:
    out = names.out
    at = member.offset
    out.member = member
    kind = kinds.METHOD if flag_set is f.METHOD_FLAGS else kinds.FIELD
    if out.marking:
        out.open(
            kind, *declarations.outline_entry(names, member.name_index, member.descriptor_index)
        )
    if out.sketching:
        out.declared.append(len(out.lines))
    out.anchor(at + 6)
    out.line(declarations.member_declaration(names, member, kind), at + 2)
    out.indent()
    write_descriptor(names, member.descriptor_index, at + 4)
    _write_flags(out, flag_set, member.access_flags, at)
    write_attributes(names, member.attributes)
    out.dedent()
    out.close()
    out.member = None


def _write_flags(out: Writer, flag_set: f.FlagSet, flags: int, offset: int) -> None:
    shown = mask_and_names(out, flag_set, flags)
    out.line(f"{out.term('flags')}: {flag_mask(out, flag_set, flags, shown, offset)}", offset)
