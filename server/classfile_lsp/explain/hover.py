"""What to say of whatever stands at a place in a listing."""

from typing import NamedTuple

from classfile.format import structures as s
from classfile.format.attribute import Attribute
from classfile.format.flags import FlagSet
from classfile.listing import kinds
from classfile.listing.spans import Span
from classfile_lsp.explain import constants, instructions, members, rows, terms
from classfile_lsp.explain.jvms import cite
from classfile_lsp.explain.markdown import code
from classfile_lsp.explain.subject import Subject


class Explanation(NamedTuple):
    span: Span
    markdown: str


def explain(subject: Subject, innermost: Span) -> Explanation | None:
    """The innermost span that has a meaning of its own, then the row or type that it is part of."""
    span: Span | None = innermost
    while span is not None:
        if text := _meaning(subject, span):
            return Explanation(span, "\n\n---\n\n".join([text, *_context(subject, span)]))
        span = span.parent
    return None


def _context(subject: Subject, span: Span) -> list[str]:
    told = []
    outer = span.parent
    while outer is not None:
        if outer.kind in _TELLING_ROWS and (text := _meaning(subject, outer)):
            told.append(text)
        outer = outer.parent
    return told


_TELLING_ROWS = (
    kinds.DESCRIPTOR,
    kinds.SIGNATURE,
    kinds.INNER_CLASS_ROW,
    kinds.HANDLER_ROW,
    kinds.LOCAL_ROW,
)


def _meaning(subject: Subject, span: Span) -> str | None:
    return (
        _reference(subject, span)
        or _name(subject, span)
        or _term(subject, span)
        or _row(subject, span)
    )


def _reference(subject: Subject, span: Span) -> str | None:
    cf, method = subject.cf, span.member
    match span.kind:
        case kinds.POOL_INDEX | kinds.POOL_ENTRY:
            return constants.constant(subject, span.value)
        case kinds.COMMENT if span.value >= 0:
            return constants.constant(subject, span.value)
        case kinds.BOOTSTRAP_INDEX | kinds.BOOTSTRAP_ROW:
            return rows.bootstrap(cf, span.value)
        case kinds.OPCODE | kinds.INSTRUCTION:
            return instructions.instruction(subject, method, span.pc, span.value)
        case kinds.PC if method and not (span.defines and span.within(kinds.INSTRUCTION)):
            return instructions.code_offset(cf, method, span.value)
        case kinds.LOCAL_SLOT if method and not span.within(kinds.LOCAL_ROW):
            return instructions.local(cf, method, span.value, span.pc)
    return None


def _name(subject: Subject, span: Span) -> str | None:
    match span.kind:
        case kinds.CLASS_NAME:
            return members.class_named(subject, span.text)
        case kinds.FIELD_NAME | kinds.METHOD_NAME if span.defines and span.member:
            return members.declaration(subject, span.member)
        case kinds.FIELD_NAME | kinds.METHOD_NAME if span.owner and span.descriptor:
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
        case kinds.CONSTANT_KIND if span.parent is None or span.parent.kind not in _SPELLED_OUT:
            return terms.constant_kind(span.value)
        case kinds.REFERENCE_KIND:
            return terms.reference_kind(span.value)
        case kinds.VERSION:
            return terms.version(subject.cf)
    return None


_SPELLED_OUT = (kinds.POOL_ENTRY, kinds.COMMENT)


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
