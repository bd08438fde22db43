"""The attributes of a module-info class."""

from classfile.format import flags as f
from classfile.format import structures as s
from classfile.format.escape import escape
from classfile.format.layout import Cell, offset_of
from classfile.listing import kinds
from classfile.listing.flagtext import flag_mask, flag_names
from classfile.listing.pooltext import PoolText


def write_module(names: PoolText, module: s.Module, end: int) -> None:
    """`end` is where the attribute ends, which in a damaged one is before its last tables."""
    out = names.out
    at, name_index, flags, version_index = module[:4]
    _write_flagged(names, at, name_index, f.MODULE_FLAGS, flags)
    _write_version(names, version_index, at + 4)
    for field in ("requires", "exports", "opens", "uses_index", "provides"):
        at = offset_of(module, field)
        if at + 2 > end:
            return
        count = out.number(names.cf.data[at] << 8 | names.cf.data[at + 1], at)
        out.open(kinds.BLOCK, field)
        out.line(out.commented(count, out.term(field.removesuffix("_index"))), at)
        out.indent()
        for row in getattr(module, field):
            _write_row(names, row)
        out.dedent()
        out.close()


def _write_row(names: PoolText, row: s.Requires | s.Exports | s.Opens | Cell | s.Provides) -> None:
    out = names.out
    if isinstance(row, s.Requires):
        at, index, flags, version_index = row
        _write_flagged(names, at, index, f.REQUIRES_FLAGS, flags)
        _write_version(names, version_index, at + 4)
    elif isinstance(row, Cell):
        _write_cells(names, [row], "", "")
    elif isinstance(row, s.Provides):
        at, index, providers = row
        comment = f"{names.value(index)} with ... {len(providers)}"
        out.line(out.commented(out.index(index, at), comment, index), at)
        _write_cells(names, providers, "  ", "... with ")
    else:
        at, index, flags, targets = row
        more = f" to ... {len(targets)}" if targets else ""
        _write_flagged(names, at, index, f.EXPORTS_FLAGS, flags, more)
        _write_cells(names, targets, "  ", "... to ")


def write_packages(names: PoolText, cells: list[Cell]) -> None:
    out = names.out
    for at, index in cells:
        name = names.pool.package_name(index) and names.text(names.pool.first(index))
        if name is None:
            shown = names.invalid(index, "a Package")
        else:
            shown = out.mark(kinds.PACKAGE_NAME, escape(name.replace("/", ".")), text=name)
        out.line(out.commented(out.index(index, at), shown, index), at)


def write_hashes(names: PoolText, hashes: s.ModuleHashes) -> None:
    out = names.out
    out.line(_labelled(names, "algorithm", hashes.algorithm_index, hashes.offset), hashes.offset)
    out.line(out.commented(out.number(len(hashes.hashes), -1, 0), out.term("hashes")))
    for at, index, digest in hashes.hashes:
        if names.pool.module_name(index) is None:
            shown = names.invalid(index, "a Module")
        else:
            shown = names.word(names.pool.first(index), kinds.MODULE_NAME)
        out.line(out.commented(out.index(index, at), shown, index), at)
        out.line(f"{out.term('hash_length')}: {out.number(len(digest), -1, 0)}", at + 2)
        out.line(
            f"{out.term('hash')}: [{out.mark(kinds.BYTES, digest.hex(), at + 4, len(digest))}]",
            at + 4 if digest else -1,
        )


def write_target(names: PoolText, target: s.ModuleTarget) -> None:
    at, index = target
    names.out.line(_labelled(names, "target_platform", index, at), at)


def write_resolution(names: PoolText, resolution: s.ModuleResolution) -> None:
    out = names.out
    at, flags = resolution
    mask = flag_mask(out, f.RESOLUTION_FLAGS, flags, f"{flags:x}", at)
    out.line(out.commented(mask, _spaced(flag_names(out, f.RESOLUTION_FLAGS, flags))), at)


def _labelled(names: PoolText, label: str, index: int, offset: int) -> str:
    shown = f"{names.out.term(label)}: {names.out.index(index, offset)}"
    return names.out.commented(shown, names.word(index, kinds.STRING), index) if index else shown


def _write_flagged(
    names: PoolText, at: int, index: int, flag_set: f.FlagSet, flags: int, more: str = ""
) -> None:
    out = names.out
    words = flag_names(out, flag_set, flags)
    if flag_set is not f.REQUIRES_FLAGS and flags & f.ACC_SYNTHETIC and flags & f.ACC_MANDATED:
        words[-2:] = [words[-1], words[-2]]  # The order that javap has here.
    shown = f"{out.index(index, at)},{flag_mask(out, flag_set, flags, f'{flags:x}', at + 2)}"
    out.line(out.commented(shown, names.value(index) + _spaced(words) + more, index), at)


def _write_version(names: PoolText, index: int, at: int) -> None:
    shown = names.out.index(index, at)
    names.out.line(names.out.commented(shown, names.value(index), index) if index else shown, at)


def _write_cells(names: PoolText, cells: list[Cell], margin: str, lead: str) -> None:
    out = names.out
    for at, index in cells:
        out.line(margin + out.commented(out.index(index, at), lead + names.value(index), index), at)


def _spaced(words: list[str]) -> str:
    return "".join([" " + word for word in words])
