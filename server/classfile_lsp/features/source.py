"""Source and back: `classfile/sourceLocation`, `textDocument/declaration` and
`classfile/bytecodeLocation`."""

from typing import TypedDict

from lsprotocol import types

from classfile.classpath import storage
from classfile.classpath.location import Location
from classfile.format.escape import escape
from classfile.sources.compiled import classes_of
from classfile.sources.roots import configured_roots
from classfile.sources.text import SourceText
from classfile.sources.to_bytecode import spot_for
from classfile.sources.to_source import Search, older_message, place_of_line, source_of
from classfile_lsp.protocol import uris
from classfile_lsp.protocol.positions import Positions
from classfile_lsp.session import Session
from classfile_lsp.workspace.declarations import declared_at
from classfile_lsp.workspace.document import Document


class Answer(TypedDict):
    """A plain object, since both keys are sent even when they are null."""

    location: types.Location | None
    message: str | None


async def source_location(session: Session, params: types.TextDocumentPositionParams) -> Answer:
    document = session.document(params.text_document.uri)
    return await session.background(_source, session, document, params.position)


async def declaration(session: Session, params: types.DeclarationParams) -> types.Location | None:
    document = session.document(params.text_document.uri)
    return (await session.background(_source, session, document, params.position))["location"]


async def bytecode_location(session: Session, params: types.TextDocumentPositionParams) -> Answer:
    source = uris.parse(params.text_document.uri).location
    return await session.background(_bytecode, session, source, params.position)


def _source(session: Session, document: Document, position: types.Position) -> Answer:
    answer = source_of(
        document.cf,
        document.location,
        place_of_line(document.cf, document.listing, position.line),
        session.project.hierarchy(document).classpath,
        Search(
            configured_roots(session.settings.source_path, session.folders),
            [Location(folder) for folder in session.folders],
        ),
    )
    if answer.source is None:
        return Answer(location=None, message=answer.message)
    file, text = answer.source
    uri = uris.class_uri(file) if file.entries else uris.file_uri(file.path)
    positions = Positions(text.lines, session.documents.encoding)
    place = positions.range(answer.line, answer.column, answer.column)
    return Answer(location=types.Location(uri, place), message=answer.message)


def _bytecode(session: Session, source: Location, position: types.Position) -> Answer:
    text = SourceText(source.name, storage.read(source))
    classes = classes_of(source, text, session.project.just_built())
    if not classes:
        message = (
            f"No class compiled from {escape(source.name)} was found. Build the project, or add "
            "its class folder to the setting classfile.classpath."
        )
        return Answer(location=None, message=message)
    place = Positions(text.lines, session.documents.encoding).decode(position)
    spot = spot_for(text, *(place or (position.line, 0)), classes)
    location = spot.compiled.location
    member = (spot.member.name or "", spot.member.descriptor or "") if spot.member else ()
    if spot.offset < 0:
        found = declared_at(session.documents, location, *member)
    else:
        document = session.document_at(location)
        found = document.location_of(
            document.listing.line_range(document.listing.line_at(spot.offset))
        )
    return Answer(location=found, message=older_message(location, source))
