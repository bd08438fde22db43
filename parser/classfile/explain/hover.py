"""What to say of whatever stands at a place in a listing."""

from typing import Final, NamedTuple

from classfile.explain import (
    constants,
    instructions,
    items,
    labels,
    languages,
    members,
    rows,
    terms,
)
from classfile.explain.jvms import cite
from classfile.explain.markdown import code
from classfile.explain.referents import value_in_row
from classfile.explain.subject import Subject
from classfile.format import structures as s
from classfile.format.attribute import Attribute
from classfile.format.flags import FlagSet
from classfile.listing import kinds
from classfile.listing.listing import Listing
from classfile.listing.spans import Span

# What these say adds to the meaning of any part of them.
_TELLING: Final = (
    kinds.DESCRIPTOR,
    kinds.SIGNATURE,
    kinds.INNER_CLASS_ROW,
    kinds.HANDLER_ROW,
    kinds.LOCAL_ROW,
)
_SPELLED_OUT: Final = (kinds.POOL_ENTRY, kinds.COMMENT, kinds.CONSTANT)
_RULE: Final = "\n\n---\n\n"


class Explanation(NamedTuple):
    span: Span
    markdown: str


def explain(subject: Subject, listing: Listing, span: Span) -> Explanation | None:
    """The innermost span that has a meaning of its own, then the row or type that it is part of."""
    if declarations := languages.of_metadata(subject, listing, span):
        return Explanation(span, declarations)
    value = value_in_row(listing, span)
    explained = _innermost(subject, value or span)
    if explained is not None and value is None:
        return explained
    row = span.within(kinds.ITEM)
    offset, name = (row.offset, row.text) if row else (span.offset, "")
    item = items.item_at(subject, offset, name) if offset >= 0 else None
    parts = [part for part in (item, explained and explained.markdown) if part]
    return Explanation(span, _RULE.join(parts)) if parts else None


def _innermost(subject: Subject, start: Span) -> Explanation | None:
    first: Span | None = None
    told = []
    span: Span | None = start
    while span is not None:
        if (first is None or span.kind in _TELLING) and (text := _meaning(subject, span)):
            first = first or span
            told.append(text)
        span = span.parent
    return Explanation(first, _RULE.join(told)) if first else None


def _meaning(subject: Subject, span: Span) -> str | None:
    for kind_of_meaning in (_reference, _name, _term, _row):
        if text := kind_of_meaning(subject, span):
            return text
    return None


def _reference(subject: Subject, span: Span) -> str | None:
    cf, method = subject.cf, span.member
    match span.kind:
        case kinds.POOL_INDEX | kinds.POOL_ENTRY | kinds.CONSTANT:
            return constants.constant(subject, span.value)
        case kinds.COMMENT if span.value >= 0:
            return constants.constant(subject, span.value)
        case kinds.BOOTSTRAP_INDEX | kinds.BOOTSTRAP_ROW:
            return rows.bootstrap(cf, span.value)
        case kinds.OPCODE | kinds.INSTRUCTION:
            return instructions.instruction(subject, method, span.pc, span.value)
        case kinds.PC if method and span.defines:
            return instructions.instruction(subject, method, span.value, 0)
        case kinds.PC if method and not _labels_a_frame(span):
            is_jump = span.within(kinds.LINE_ROW) is None
            return instructions.code_offset(cf, method, span.value, span.pc if is_jump else -1)
        case kinds.LOCAL_SLOT if method and not span.within(kinds.LOCAL_ROW):
            return instructions.local(subject, method, span.value, span.pc)
    return None


def _labels_a_frame(span: Span) -> bool:
    frame = span.within(kinds.FRAME_ROW)
    return frame is not None and span.value == frame.pc


def _name(subject: Subject, span: Span) -> str | None:
    match span.kind:
        case kinds.CLASS_NAME:
            return members.class_named(subject, span.text)
        case kinds.FIELD_NAME | kinds.METHOD_NAME if span.defines and span.member:
            return members.declaration(subject, span.member)
        case kinds.FIELD_NAME | kinds.METHOD_NAME if span.owner:
            return members.member_named(subject, span.owner, span.text, span.descriptor)
        case kinds.DECLARATION if span.member:
            return members.declaration(subject, span.member)
        case kinds.DECLARATION if subject.cf.name:
            return members.class_named(subject, subject.cf.name)
        case kinds.MODULE_NAME:
            return f"The **module** {code(span.text)}. {cite('4.2.3')}"
        case kinds.PACKAGE_NAME:
            return f"The **package** {code(span.text.replace('/', '.'))}. {cite('4.2.3')}"
        case kinds.SOURCE_FILE:
            return terms.attribute("SourceFile", subject.cf.attribute("SourceFile"), subject.cf)
    return None


def _term(subject: Subject, span: Span) -> str | None:
    match span.kind:
        case kinds.FLAG if isinstance(span.item, FlagSet):
            return terms.flag(span.item, span.value)
        case kinds.FLAGS if isinstance(span.item, FlagSet):
            return terms.flags(span.item, span.value)
        case kinds.DESCRIPTOR:
            return terms.descriptor(span.text)
        case kinds.SIGNATURE:
            return terms.signature(span.text)
        case kinds.ATTRIBUTE_NAME:
            found = span.item if isinstance(span.item, Attribute) else None
            return terms.attribute(span.text, found, subject.cf)
        case kinds.CONSTANT_KIND if not _spells_out_an_entry(span.parent):
            return terms.constant_kind(span.value)
        case kinds.REFERENCE_KIND:
            return terms.reference_kind(span.value)
        case kinds.TERM:
            return labels.label(span.text)
        case kinds.VERSION:
            return terms.version(subject.cf)
    return None


def _spells_out_an_entry(span: Span | None) -> bool:
    return span is not None and span.kind in _SPELLED_OUT and span.value >= 0


def _row(subject: Subject, span: Span) -> str | None:
    row = span.item
    match span.kind:
        case kinds.LINE_ROW | kinds.LINE_NUMBER:
            return rows.line(subject.cf, span.value, span.pc)
        case kinds.FRAME_ROW:
            return rows.frame(span.value, span.pc)
        case kinds.INNER_CLASS_ROW if isinstance(row, s.InnerClass):
            return rows.inner_class(subject, row)
        case kinds.HANDLER_ROW if isinstance(row, s.Handler):
            return rows.handler(subject.cf, row)
        case kinds.LOCAL_ROW if isinstance(row, s.LocalVariable | s.LocalVariableType):
            return rows.local_variable(subject.cf, row)
    return None
