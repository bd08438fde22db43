"""`textDocument/definition`: a number to what it labels, a name to its declaration."""

from lsprotocol import types

from classfile.classpath.location import Location
from classfile.format.structures import CODE_START
from classfile.listing import kinds
from classfile.listing.spans import Span
from classfile_lsp.declarations import declared_at
from classfile_lsp.document import Document
from classfile_lsp.explain.debug import Locals, instruction_at
from classfile_lsp.session import Session
from classfile_lsp.targets import NUMBERS, Target, declaration_of, meant_by, named_by, value_in_row


async def definition(
    session: Session, params: types.DefinitionParams
) -> list[types.Location] | None:
    document = session.document(params.text_document.uri)
    span = document.span_at(params.position)
    if span is None:
        return None
    span = value_in_row(document.listing, span) or span
    found = _in_document(document, span)
    if found is None and span.kind not in NUMBERS:
        found = await session.consult(_elsewhere, session, document, span)
    if found is None and (constant := span.within(kinds.CONSTANT)) and not named_by(span):
        entry = document.listing.pool_entry(constant.value)
        found = document.location_of(entry) if entry else None
    return [found] if found else None


def _in_document(document: Document, span: Span) -> types.Location | None:
    listing = document.listing
    method = span.member
    if span.slot >= 0 and method is not None:
        instruction = instruction_at(method, span.pc) if span.within(kinds.INSTRUCTION) else None
        local = instruction and Locals(document.cf, method).used_by(instruction)
        return document.location_at(local.offset) if local and local.offset >= 0 else None
    place = listing.definition(span)
    row = span.within(kinds.FRAME_ROW) or span.within(kinds.LINE_ROW)
    if place is None and row is not None and span.kind not in NUMBERS and not named_by(span):
        code = row.member and row.member.code
        if row.member and code and instruction_at(row.member, row.pc):
            return document.location_at(code.offset + CODE_START + row.pc)
    return document.location_of(place) if place else None


def _elsewhere(session: Session, document: Document, span: Span) -> types.Location | None:
    hierarchy = session.project.hierarchy(document)
    if span.kind == kinds.MODULE_NAME:
        module = hierarchy.classpath.module_info(span.text)
        return module and _declaration(session, document, module, Target("module-info"))
    target = meant_by(document.cf, span)
    declared = target and declaration_of(hierarchy, target)
    return declared and _declaration(session, document, *declared)


def _declaration(
    session: Session, document: Document, location: Location, target: Target
) -> types.Location:
    own = document.listing.declaration(*target) if location == document.location else None
    if own is not None:
        return document.location_of(own)
    return declared_at(session.documents, location, target.name, target.descriptor)
