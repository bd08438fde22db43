"""The quick fix that recomputes a class's frames and limits, and the command behind it."""

import os
from typing import Final

from lsprotocol import types

from classfile.assembly.fixing import FIXABLE_RULES, fix
from classfile.assembly.saving import edited
from classfile.assembly.saving.changes import Change
from classfile.assembly.saving.refusal import RefusedError
from classfile.classpath.errors import SourceError
from classfile.format.escape import escape
from classfile_lsp.protocol import uris
from classfile_lsp.session import Session
from classfile_lsp.workspace.analysis import classes_around

_COMMAND: Final = "classfile.recomputeFrames"
_TITLE: Final = "Recompute frames and limits, and save the class"
_COPIES: Final = "patched"


def actions(
    session: Session, uri: str, diagnostics: list[types.Diagnostic]
) -> list[types.CodeAction]:
    opened = session.edits.opened.get(uri)
    if opened is None:
        fixable = [each for each in diagnostics if _would_help(session, uri, each)]
    else:  # Frames are computed for the methods that were edited, so these are the class's own.
        fixable = [each for each in diagnostics if opened.edit and each.code in FIXABLE_RULES]
    if not fixable:
        return []
    command = types.Command(_TITLE, _COMMAND, arguments=[uri])
    return [types.CodeAction(_TITLE, types.CodeActionKind.QuickFix, fixable, command=command)]


async def recompute(session: Session, arguments: list[object]) -> None:
    """Any editor can run this, so the server itself asks the user what it must."""
    if len(arguments) != 1 or not isinstance(arguments[0], str):
        raise SourceError(f"{_COMMAND} takes the URI of a class")
    location = uris.parse(arguments[0]).location
    try:
        hierarchy = await session.background(classes_around, session.project, location, None)
        change, said = await session.background(edited.change_from_fix, location, hierarchy)
        saved = await _save_with_consent(session, change)
    except RefusedError as refusal:
        raise SourceError(escape(str(refusal))) from None
    if saved is not None:
        edit = session.edits.of_class(saved.location)
        if edit.base == change.old:  # Its text says nothing of frames, and so still holds.
            edit.base = change.new
        where = "" if saved.location == location else f" The copy is {saved.location.path}"
        session.tell(escape(said + where), types.MessageType.Info)


def _would_help(session: Session, uri: str, diagnostic: types.Diagnostic) -> bool:
    """The rule does not tell: a frame that is too vague shows as a fault of any kind."""
    document = session.document(uri)
    offset = document.offset_at(diagnostic.range.start)
    only = [each.offset for each in document.cf.methods if each.offset <= offset < each.end]
    hierarchy = session.project.hierarchy(document)
    return bool(only and fix(document.cf, hierarchy, document.location, only).methods)


async def _save_with_consent(session: Session, change: Change) -> edited.Saved | None:
    unsign, copy_to = False, None
    while True:
        try:
            async with session.edits.turn:
                return await session.background(edited.save, change, unsign, copy_to)
        except RefusedError as refusal:
            if refusal.reason == "signed":
                unsign, offer = True, "Remove the Signature"
            elif refusal.reason == "protected" and copy_to is None and session.folders:
                name = os.path.join(_COPIES, edited.copy_name(change.location))
                copy_to = os.path.join(session.folders[0], name)
                offer = f"{'Replace' if os.path.exists(copy_to) else 'Write'} the Copy {name}"
            else:
                raise
            choices = [types.MessageActionItem(offer), types.MessageActionItem("Cancel")]
            question = types.ShowMessageRequestParams(
                types.MessageType.Warning, escape(str(refusal)), choices
            )
        answer = await session.window_show_message_request_async(question)
        if answer is None or answer.title != offer:
            return None
