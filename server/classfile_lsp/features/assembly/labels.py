"""References, highlights and rename, for the labels of one method."""

import re
from typing import Final

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from classfile.assembly import roles
from classfile.assembly.roles import Token
from classfile.explain.assembly.words import LABELS
from classfile_lsp.features.assembly.asked import Asked
from classfile_lsp.session import Session

_NAME: Final = re.compile(r"[A-Za-z_$][\w$]*", re.ASCII)


def references(session: Session, params: types.ReferenceParams) -> list[types.Location] | None:
    asked = Asked(session, params.text_document)
    wanted = LABELS if params.context.include_declaration else (roles.LABEL,)
    same = _same_label(asked, params.position)
    return [asked.location_of(label) for label in same if label.role in wanted] or None


def highlights(
    session: Session, params: types.DocumentHighlightParams
) -> list[types.DocumentHighlight] | None:
    asked = Asked(session, params.text_document)
    same = _same_label(asked, params.position)
    return [types.DocumentHighlight(asked.range_of(label)) for label in same] or None


def prepare_rename(session: Session, params: types.PrepareRenameParams) -> types.Range | None:
    asked = Asked(session, params.text_document)
    word = asked.word_at(params.position)
    return asked.range_of(word[0]) if word and word[0].role in LABELS else None


def rename(session: Session, params: types.RenameParams) -> types.WorkspaceEdit | None:
    asked = Asked(session, params.text_document)
    same, name = _same_label(asked, params.position), params.new_name
    if not same:
        return None
    refusal = None
    if not _NAME.fullmatch(name) or name == "default":
        refusal = f"'{name}' cannot be a label: use letters, digits, _ and $, and no digit first."
    elif name != same[0].value and name in (t.value for t in asked.words.labels(same[0].line)):
        refusal = f"This method already has a label '{name}'."
    if refusal is not None:
        raise JsonRpcException(refusal, types.LSPErrorCodes.RequestFailed)
    return types.WorkspaceEdit({asked.uri: [types.TextEdit(asked.range_of(t), name) for t in same]})


def _same_label(asked: Asked, position: types.Position) -> list[Token]:
    word = asked.word_at(position)
    return asked.words.same_label(word[0]) if word and word[0].role in LABELS else []
