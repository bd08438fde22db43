"""`textDocument/definition`: a number to what it labels, a name to its declaration."""

from lsprotocol import types

from classfile.classpath.location import Location
from classfile.explain.occurrences import own_definition
from classfile.explain.referents import (
    NUMBERS,
    Target,
    declaration_of,
    meant_by,
    named_by,
    value_in_row,
)
from classfile.listing import kinds
from classfile.listing.spans import Span
from classfile_lsp.session import Session
from classfile_lsp.workspace.declarations import declared_at
from classfile_lsp.workspace.document import Document


async def definition(
    session: Session, params: types.DefinitionParams
) -> list[types.Location] | None:
    document = session.document(params.text_document.uri)
    span = document.span_at(params.position)
    if span is None:
        return None
    span = value_in_row(document.listing, span) or span
    own = own_definition(document.cf, document.listing, span)
    found = own and document.location_of(own)
    if found is None and span.kind not in NUMBERS:
        found = await session.consult(_elsewhere, session, document, span)
    if found is None and (constant := span.within(kinds.CONSTANT)) and not named_by(span):
        entry = document.listing.pool_entry(constant.value)
        found = document.location_of(entry) if entry else None
    return [found] if found else None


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
