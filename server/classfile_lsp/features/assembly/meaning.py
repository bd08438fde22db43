"""Hover, inlay hints and definition."""

from lsprotocol import types

from classfile.assembly import roles
from classfile.explain.assembly.meanings import meaning
from classfile.explain.assembly.words import LABELS
from classfile.explain.hints import Hinter
from classfile.explain.referents import Target, declaration_of
from classfile_lsp.features.assembly.asked import Asked
from classfile_lsp.session import Session
from classfile_lsp.workspace.declarations import declared_at


async def hover(session: Session, params: types.HoverParams) -> types.Hover | None:
    return await session.background(_hover, Asked(session, params.text_document), params.position)


async def inlay_hints(session: Session, params: types.InlayHintParams) -> list[types.InlayHint]:
    asked = Asked(session, params.text_document)
    return await session.background(_hints, session, asked, params.range)


async def definition(
    session: Session, params: types.DefinitionParams
) -> list[types.Location] | None:
    asked = Asked(session, params.text_document)
    word = asked.word_at(params.position)
    if word is None:
        return None
    if word[0].role in LABELS:
        same = asked.words.same_label(word[0])
        return [asked.location_of(t) for t in same if t.role == roles.LABEL_DEFINITION] or None
    target = asked.words.target(*word)
    found = await session.background(_declaration, session, asked, target) if target else None
    return [found] if found else None


def _hover(asked: Asked, position: types.Position) -> types.Hover | None:
    word = asked.word_at(position)
    if word is None:
        return None
    _, assembly, _, subject = asked.analysis()
    said = subject and meaning(asked.words, assembly, subject, *word)
    if not said:
        return None
    return types.Hover(
        types.MarkupContent(types.MarkupKind.Markdown, said), asked.range_of(word[0])
    )


def _hints(session: Session, asked: Asked, wanted: types.Range) -> list[types.InlayHint]:
    text, assembly, _, subject = asked.analysis()
    if subject is None:
        return []
    # The stack is what one writes by, and the source lines stand in the text.
    hinter = Hinter(subject, session.settings.inlay_hints._replace(stack=True, source_lines=False))
    hints = []
    for token in asked.words.on_lines(wanted.start.line, wanted.end.line):
        place = assembly.instruction_at(token.line) if token.role == roles.OPCODE else None
        if place is not None and (position := text.positions.line_end(token.line)) <= wanted.end:
            labels = hinter.labels(*place)
            hints += [types.InlayHint(position, label, padding_left=True) for label in labels]
    return hints


def _declaration(session: Session, asked: Asked, target: Target) -> types.Location | None:
    own = asked.words.declaration(target)
    if own is not None:
        return asked.location_of(own)
    subject = asked.analysis().subject
    declared = declaration_of(subject.hierarchy, target) if subject else None
    if declared is None:
        return None
    location, (_, name, descriptor) = declared
    return declared_at(session.documents, location, name, descriptor)
