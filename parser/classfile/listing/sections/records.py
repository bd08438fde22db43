"""What a class records of its nesting, its parameters, its bootstrap methods and its source."""

import re
from typing import Final

from classfile.format import flags as f
from classfile.format import mutf8
from classfile.format import structures as s
from classfile.format.escape import escape
from classfile.listing import kinds
from classfile.listing.flagtext import flag_word, modifiers
from classfile.listing.pooltext import PoolText
from classfile.listing.sections import tables

_PARAMETER_COLUMN: Final = 31
_PARAMETER_WORDS: Final = ((0, "final"), (2, "mandated"), (1, "synthetic"))
_LINE_ENDS: Final = re.compile(r"[\r\n]+")


def enclosing_method(names: PoolText, heading: str, body: s.EnclosingMethod) -> str:
    out, pool = names.out, names.pool
    at, class_index, method_index = body
    comment = names.dotted_class(class_index)
    named = pool.name_and_type(method_index)
    if named is not None:
        name = escape(names.text(pool.first(method_index)) or "")
        owner = pool.class_name(class_index) or ""
        comment += "." + names.member_name(name, named[0], owner, pool.second(method_index))
    elif method_index:
        comment += "." + names.invalid(method_index, "a NameAndType")
    indices = f"{out.index(class_index, at)}.{out.index(method_index, at + 2)}"
    return out.commented(f"{heading}: {indices}", comment, method_index or class_index)


def write_inner_class(names: PoolText, row: s.InnerClass) -> None:
    out = names.out
    at, inner, outer, name, flags = row
    if flags & f.ACC_INTERFACE:
        flags &= ~f.ACC_ABSTRACT
    shown = out.index(inner, at)
    comment = names.tagged(inner)
    if name:
        shown = f"{out.index(name, at + 4)}= {shown}"
        text = names.text(name)
        if text is None:
            simple = names.invalid(name, "a Utf8")
        else:
            simple = out.mark(
                kinds.CLASS_NAME, escape(text), text=names.pool.class_name(inner) or ""
            )
        comment = f"{simple}={comment}"
    if outer:
        shown += f" of {out.index(outer, at + 2)}"
        comment += f" of {names.tagged(outer)}"
    shown = f"{modifiers(out, f.INNER_CLASS_FLAGS, flags)}{shown};"
    out.row(kinds.INNER_CLASS_ROW, out.commented(shown, comment), at, 8, -1, row)


def write_parameters(names: PoolText, parameters: list[s.Parameter]) -> None:
    out = names.out
    gap = " " * (_PARAMETER_COLUMN - len("Name"))
    out.line(out.term("Name", "parameter name") + gap + out.term("Flags", "parameter flags"))
    for at, index, flags in parameters:
        name = out.term("<no name>", "parameter name")
        if index:
            name = names.stands_for(index, at, tables.local_name(names, index, -1))
        words = [
            flag_word(out, f.PARAMETER_FLAGS, f.PARAMETER_FLAGS.flags[place], word)
            for place, word in _PARAMETER_WORDS
            if flags & f.PARAMETER_FLAGS.flags[place].mask
        ]
        out.line(name + " " * (_PARAMETER_COLUMN - out.width(name)) + " ".join(words), at)


def write_bootstrap_method(names: PoolText, number: int, method: s.BootstrapMethod) -> None:
    out = names.out
    at, handle, arguments = method
    out.open(kinds.BLOCK, "bootstrap method")
    label = out.mark(kinds.BOOTSTRAP_INDEX, str(number), -1, 0, number)
    out.defining()
    shown = f"{label}: {_indexed_value(names, handle, at)}"
    out.row(kinds.BOOTSTRAP_ROW, shown, at, 4, number, method)
    out.line(f"  {out.term('Method arguments')}:", at + 2)
    for at, index in arguments:
        out.line("    " + _indexed_value(names, index, at), at)
    out.close()


def _indexed_value(names: PoolText, index: int, offset: int) -> str:
    out = names.out
    return f"{out.index(index, offset)} {out.mark(kinds.COMMENT, names.value(index), -1, 0, index)}"


def write_debug_extension(names: PoolText, body: s.SourceDebugExtension) -> None:
    out = names.out
    rows = _LINE_ENDS.split(mutf8.decode(body.debug_extension))
    if len(rows) > 1 and not rows[-1]:
        rows.pop()
    for row in rows:
        out.line(out.mark(kinds.STRING, escape(row)))
