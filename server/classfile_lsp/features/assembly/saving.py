"""`classfile/save` and `classfile/revert`. A refusal is a result: the user may overrule it."""

import attrs

from classfile.assembly.saving import edited, originals
from classfile.assembly.saving.refusal import Reason, RefusedError
from classfile.classpath.location import Location
from classfile_lsp.protocol import uris
from classfile_lsp.session import Session
from classfile_lsp.workspace.analysis import classes_around
from classfile_lsp.workspace.edits import Pair

Json = dict[str, object]


@attrs.define
class RevertParams:
    uri: str
    allow: list[Reason] = attrs.Factory(list)


@attrs.define
class SaveParams:
    uri: str
    text: str
    allow: list[Reason] = attrs.Factory(list)
    copy_to: str | None = None


async def save(session: Session, params: SaveParams) -> Json:
    location = uris.parse(params.uri).location
    copy_to = params.copy_to and uris.parse(params.copy_to).location.path
    edit, text = session.edits.of_class(location), session.edits.text(params.text).whole

    def write() -> edited.Saved:
        hierarchy = classes_around(session.project, location, None)
        change = edited.change_from_text(location, text, edit.base, hierarchy, params.allow)
        return edited.save(change, "signed" in params.allow, copy_to)

    async with session.edits.turn:
        try:
            saved = await session.background(write)
        except RefusedError as refusal:
            return _refused(refusal, location)
        written = session.edits.of_class(saved.location)
        written.saved = Pair(text, saved.data)
        if written is edit:
            edit.base, edit.offered = saved.data, None
    return {"uri": params.uri if written is edit else uris.class_uri(saved.location, "assembly")}


async def revert(session: Session, params: RevertParams) -> Json:
    location = uris.parse(params.uri).location
    async with session.edits.turn:
        try:
            return {"message": await session.background(originals.revert, location, params.allow)}
        except RefusedError as refusal:
            return _refused(refusal, location)


def _refused(refusal: RefusedError, location: Location) -> Json:
    return {
        "refused": refusal.reason,
        "message": str(refusal),
        "copyName": edited.copy_name(location),
    }
