"""A pool entry: its value, its kind, and the chain of entries behind it."""

from typing import Final

from classfile.explain import dynamic, java, languages, markdown, members, terms
from classfile.explain.jvms import cite
from classfile.explain.markdown import code, paragraphs
from classfile.explain.subject import Subject
from classfile.format import constants as c
from classfile.format import layout
from classfile.format.constants import CONSTANT_KINDS, REFERENCE_KINDS
from classfile.format.model import ClassFile

_CHAIN_DEPTH: Final = 3  # The longest sound one: MethodHandle, Methodref, NameAndType, Utf8.
_ARGUMENTS_SHOWN: Final = 16
_TEXT_SHOWN: Final = 200


def constant(subject: Subject, index: int) -> str:
    cf = subject.cf
    pool = cf.pool
    kind = CONSTANT_KINDS.get(pool.tag(index))
    if kind is None:
        if index == 0:
            return f"`#0` names no entry. Where it is allowed, it means “none”. {cite('4.4')}"
        return f"`#{index}` is {pool.describe(index)}. {cite('4.4')}"
    value = java.constant(pool, index)
    entries = chain(cf, index)
    return paragraphs(
        None if value is None else markdown.block(value, language=_language(kind.tag)),
        _in_effect(subject, index),
        f"**{kind.name}** `#{index}`: {kind.summary} {cite(kind.jvms)}",
        markdown.block(*entries) if len(entries) > 1 else None,
        "An entry behind it is not of the kind that it must be." if value is None else None,
    )


def chain(cf: ClassFile, index: int, depth: int = 0) -> list[str]:
    """An entry, then, as a tree, those that it refers to."""
    pool = cf.pool
    kind = CONSTANT_KINDS.get(pool.tag(index))
    if kind is None:
        return [f"#{index} is {pool.describe(index)}"]
    if kind.tag == c.UTF8 or pool.number(index) is not None:
        return [_resolved(cf, index)]
    branches: list[list[str]] = []
    words: list[str] = []
    for position, (_, item) in enumerate(kind.items):
        value = pool.second(index) if position else pool.first(index)
        if item.role == layout.POOL_INDEX:
            words.append(f"#{value}")
            if depth < _CHAIN_DEPTH:
                branches.append(chain(cf, value, depth + 1))
        elif item.role == layout.BOOTSTRAP_INDEX:
            words.append(f"#{value}")
            branches.append(bootstrap_chain(cf, value))
        else:
            words.append((item.names or {}).get(value, str(value)))
    joint = "." if c.FIELDREF <= kind.tag <= c.INTERFACE_METHODREF else ":"
    return _tree(f"#{index} = {kind.name} {joint.join(words)}", branches)


def bootstrap_chain(cf: ClassFile, row: int) -> list[str]:
    """A row's constants by their values alone, since they may lead back to the row."""
    rows = cf.bootstrap_methods
    if row >= len(rows):
        return [f"bootstrap {row} is not in BootstrapMethods"]
    arguments = rows[row].bootstrap_arguments
    used = [rows[row].bootstrap_method_ref, *(cell.value for cell in arguments[:_ARGUMENTS_SHOWN])]
    branches = [[_resolved(cf, index, brief=index == used[0])] for index in used]
    if len(arguments) > _ARGUMENTS_SHOWN:
        branches.append([f"and {len(arguments) - _ARGUMENTS_SHOWN} more"])
    return _tree(f"bootstrap {row}", branches)


def _resolved(cf: ClassFile, index: int, brief: bool = False) -> str:
    kind = CONSTANT_KINDS.get(cf.pool.tag(index))
    if kind is None:
        return f"#{index} is {cf.pool.describe(index)}"
    value = java.constant(cf.pool, index) or ""
    if brief and (handle := cf.pool.method_handle(index)):
        value = f"{handle[1].owner.replace('/', '.')}.{handle[1].name}"
    return f"#{index} = {kind.name} {value[:_TEXT_SHOWN]}{'…' * (len(value) > _TEXT_SHOWN)}"


def _tree(root: str, branches: list[list[str]]) -> list[str]:
    lines = [root]
    for branch in branches:
        first, rest = ("└ ", "  ") if branch is branches[-1] else ("├ ", "│ ")
        lines += [first + branch[0], *(rest + line for line in branch[1:])]
    return lines


def _language(tag: int) -> str:
    return "" if tag == c.UTF8 else "java"


def _in_effect(subject: Subject, index: int) -> str | None:
    """What the entry comes to, beyond its own value."""
    pool = subject.cf.pool
    if (reference := pool.member(index)) is not None:
        return members.whereabouts(subject, reference.owner, reference.name, reference.descriptor)
    if (name := pool.class_name(index)) is not None:
        return members.class_whereabouts(subject, name)
    if (handle := pool.method_handle(index)) is not None:
        how, target = REFERENCE_KINDS.get(handle[0]), handle[1]
        return paragraphs(
            how and f"`{how.name}`: the handle {how.summary}.",
            members.whereabouts(subject, target.owner, target.name, target.descriptor),
        )
    if pool.dynamic(index) is not None:
        return dynamic.in_effect(subject.cf, index)
    if (text := pool.utf8(index)) is not None:
        made = languages.of_local(subject, text) if " " not in text and text.isprintable() else None
        return terms.reading_of_text(text) or made
    number = pool.number(index)
    if isinstance(number, int):
        bits = 64 if pool.tag(index) == c.LONG else 32
        return f"In hexadecimal, {code(f'0x{number % (1 << bits):X}')}."
    return None
