"""The rows under `Constant pool:`."""

from collections.abc import Callable
from typing import Final

from classfile.format import constants as c
from classfile.format.constants import CONSTANT_KINDS
from classfile.format.model import POOL_COUNT_OFFSET
from classfile.listing import kinds
from classfile.listing.phrases import decimal
from classfile.listing.pooltext import PoolText
from classfile.listing.quoting import is_tame, literal
from classfile.listing.roles import Roles, roles_on_demand

_KIND_COLUMN: Final = 19
_PIECE: Final = 256
_NAMES: Final = [CONSTANT_KINDS[tag].name if tag in CONSTANT_KINDS else "" for tag in range(256)]
_PADDING: Final = [" " * (_KIND_COLUMN - len(name)) for name in _NAMES]
_KIND_CELLS: Final = [f" = {name:{_KIND_COLUMN}}#" for name in _NAMES[: c.PACKAGE + 1]]
_GAPS: Final = [" " * max(16 - used, 1) + "// " for used in range(24)]


def write_pool(names: PoolText, roles: Callable[[], Roles] | None = None) -> None:
    out, pool = names.out, names.pool
    out.open(kinds.POOL, "Constant pool", f"{max(pool.count - 1, 0)} entries")
    out.line(out.term("Constant pool") + ":", POOL_COUNT_OFFSET)
    if out.sketching:
        out.skip(pool.size - pool.tags.count(c.UNUSABLE))
        out.close()
        return
    out.indent()
    if not (out.marking or out.anchored):
        texts = [pool.utf8(index) or "" for index in range(pool.size) if pool.tags[index] == c.UTF8]
        names.tame = is_tame("".join(texts))
    if roles is None and out.marking:
        roles = roles_on_demand(names.cf)
    for first in range(1, pool.size, _PIECE):
        if names.piece():
            known = roles() if roles is not None and out.marking else None
            _write_entries(names, known, first, min(first + _PIECE, pool.size))
    out.dedent()
    out.close()


def _write_entries(names: PoolText, roles: Roles | None, first: int, end: int) -> None:
    out, pool = names.out, names.pool
    padding = " " * (len(str(pool.count)) - len(str(first)))
    longer: int = 10 ** len(str(first))
    tags = pool.tags
    margin = out.margin
    for index in range(first, end):
        if index == longer:
            padding = padding[1:]
            longer *= 10
        tag = tags[index]
        # Nearly all entries are of these kinds, which plain text has quicker ways to.
        if tag == c.UTF8 and roles is None:
            text = pool.utf8(index) or ""
            text = text if names.tame else literal(text)
            row = f"{margin}{padding}#{decimal(index)} = Utf8               {text}"
            out.whole_line(row.rstrip(" "), pool.offsets[index])
        elif c.CLASS <= tag <= c.NAME_AND_TYPE and roles is None:
            items = decimal(pool.first(index))
            if tag >= c.FIELDREF:
                between = ":#" if tag == c.NAME_AND_TYPE else ".#"
                items = f"{items}{between}{decimal(pool.second(index))}"
            number = decimal(index)
            gap = _GAPS[len(padding) + len(number) + len(items)]
            row = f"{margin}{padding}#{number}{_KIND_CELLS[tag]}{items}{gap}{names.value(index)}"
            out.whole_line(row.rstrip(" "), pool.offsets[index])
        elif tag != c.UNUSABLE:
            _write_entry(names, roles, index, padding)


def _write_entry(names: PoolText, roles: Roles | None, index: int, padding: str) -> None:
    out, pool = names.out, names.pool
    tag = pool.tags[index]
    at = pool.offsets[index]
    label = out.index(index, -1, 0)
    out.defining()
    row = f"{label} = {out.mark(kinds.CONSTANT_KIND, _NAMES[tag], at, 1, tag)}{_PADDING[tag]}"
    if tag == c.DAMAGED:
        row = f"{label} = {out.mark(kinds.DAMAGE, f'<unknown tag {pool.data[at]}>')}"
    elif c.INTEGER <= tag <= c.DOUBLE:
        row += out.mark(kinds.NUMBER, names.number(index), at + 1, c.ENTRY_SIZES[tag] - 1)
    elif tag == c.UTF8 and roles is not None:
        text = roles.utf8(names, index, pool.utf8(index) or "")
        row += out.mark(kinds.STRING, text, at + 3, len(pool.raw_utf8(index)))
    else:
        comment = entry_comment(names, roles, index)
        if tag == c.METHOD_TYPE:
            comment = " " + comment
        row = out.commented(row + _items(names, index), comment, index, len(padding))
    out.line(padding + out.mark(kinds.POOL_ENTRY, row, at, 1, index), at)


def entry_comment(names: PoolText, roles: Roles | None, index: int) -> str:
    if roles is not None and names.pool.tags[index] == c.NAME_AND_TYPE:
        return names.name_and_type(index, roles.owner(index))
    return names.value(index)


def _items(names: PoolText, index: int) -> str:
    out, pool = names.out, names.pool
    tag = pool.tags[index]
    at = pool.offsets[index] + 1
    first = pool.first(index)
    if c.FIELDREF <= tag <= c.NAME_AND_TYPE:
        between = ":" if tag == c.NAME_AND_TYPE else "."
        return f"{out.index(first, at)}{between}{out.index(pool.second(index), at + 2)}"
    if tag == c.METHOD_HANDLE:
        kind = out.mark(kinds.REFERENCE_KIND, str(first), at, 1, first)
        return f"{kind}:{out.index(pool.second(index), at + 1)}"
    if c.DYNAMIC <= tag <= c.INVOKE_DYNAMIC:
        row = out.mark(kinds.BOOTSTRAP_INDEX, f"#{first}", at, 2, first)
        return f"{row}:{out.index(pool.second(index), at + 2)}"
    return out.index(first, at)
