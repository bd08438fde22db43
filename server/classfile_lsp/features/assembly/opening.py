"""A class's assembly text, and `classfile/edit`: the place in it of a place in the listing."""

from lsprotocol import types

from classfile.assembly.assembler import assemble
from classfile.assembly.disassembler import Disassembly, disassemble
from classfile.assembly.problems import DamagedClassError
from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.format.model import ClassFile
from classfile.format.reader import read_class
from classfile.format.structures import CODE_START
from classfile_lsp.protocol import uris
from classfile_lsp.session import Session
from classfile_lsp.workspace.analysis import classes_around
from classfile_lsp.workspace.document import Document
from classfile_lsp.workspace.edits import Pair


async def content(
    session: Session, params: types.TextDocumentContentParams
) -> types.TextDocumentContentResult:
    location, view = uris.parse(params.uri)
    if view != "assembly":
        raise SourceError(f"{location}: is text already")
    edit = session.edits.of_class(location)
    async with session.edits.turn:
        data = await session.background(storage.read, location)
        if edit.saved is not None and edit.saved.data == data:
            offered = edit.saved
        else:
            made = await session.background(_disassemble, session, read_class(data), location)
            offered = Pair(made.text, data)
        edit.offered = offered
    for opened in session.edits.texts_of(location):
        edit.notice(opened.text)
    return types.TextDocumentContentResult(offered.text)


async def edit(session: Session, params: types.TextDocumentPositionParams) -> types.Location:
    document = session.document(params.text_document.uri)
    uri = uris.with_view(document.uri, "assembly")
    saved = session.edits.of_class(document.location).saved
    own = saved.text if saved is not None and saved.data == document.cf.data else None
    for opened in session.edits.texts_of(document.location):
        uri, own = opened.uri, opened.text.whole
    offset = document.offset_at(params.position)
    line, column = await session.background(_place, session, document, offset, own)
    return types.Location(uri, types.Range(*[types.Position(line, column)] * 2))


def _disassemble(session: Session, cf: ClassFile, location: Location) -> Disassembly:
    try:
        return disassemble(cf, classes_around(session.project, location, cf.name), location)
    except DamagedClassError as error:
        raise SourceError(f"{location}: {error}") from None


def _place(session: Session, document: Document, offset: int, own: str | None) -> tuple[int, int]:
    """`own` is the user's text, if there is one: its lines may be others."""
    cf, location = document.cf, document.location
    made = _disassemble(session, cf, location)
    text, line = made.text, made.line_at(offset)
    if own is not None and own.rstrip("\n") != text.rstrip("\n"):
        hierarchy = classes_around(session.project, location, cf.name)
        assembly = assemble(own, hierarchy, cf, location)
        same = assembly.cf and _same_place(cf, offset, assembly.cf)
        text, line = own, assembly.span_at(same)[0] if same else 0
    shown = text.split("\n")[line]
    return line, len(shown) - len(shown.lstrip(" \t"))


def _same_place(cf: ClassFile, offset: int, other: ClassFile) -> int | None:
    """In the member of the same name, at the same pc if it still has one."""
    members = {(m.name, m.descriptor): m for m in (*other.fields, *other.methods)}
    for member in (*cf.fields, *cf.methods):
        twin = members.get((member.name, member.descriptor))
        if twin is not None and member.offset <= offset < member.end:
            if member.code is None or twin.code is None:
                return twin.offset
            pc = offset - member.code.offset - CODE_START
            in_both = 0 <= pc < min(len(member.code.code), len(twin.code.code))
            return twin.code.offset + CODE_START + pc if in_both else twin.offset
    return None
