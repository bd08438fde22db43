"""What to say of a word of assembly text. The listing's own functions say it."""

from classfile.assembly import roles
from classfile.assembly.keywords import DIRECTIVES, MNEMONICS
from classfile.assembly.result import Assembly
from classfile.assembly.roles import Token
from classfile.explain import frames, instructions, markdown, members, terms
from classfile.explain.assembly.words import LABELS, Words
from classfile.explain.debug import instruction_at
from classfile.explain.markdown import code, paragraphs
from classfile.explain.subject import Subject
from classfile.format.attributes import ATTRIBUTE_KINDS


def meaning(
    words: Words, assembly: Assembly, subject: Subject, token: Token, column: int
) -> str | None:
    place = assembly.instruction_at(token.line)
    if token.role == roles.OPCODE and token.value in MNEMONICS:
        # Without its method, since offsets and pool indices mean nothing in this text.
        opcode = instructions.instruction(subject, None, 0, MNEMONICS[token.value].code)
        return paragraphs(opcode, _frames_at(assembly, subject, token.line))
    if token.role == roles.SLOT and place is not None and token.value.isdecimal():
        return instructions.local(subject, place[0], int(token.value), place[1])
    if token.role in LABELS:
        return _label(words, assembly, subject, token)
    if token.role == roles.DESCRIPTOR:
        return terms.descriptor(token.value)
    if token.role == roles.DIRECTIVE:
        name = token.value.removeprefix(".")
        if name in ATTRIBUTE_KINDS:
            return terms.attribute(name, None, subject.cf)
        summary = DIRECTIVES.get(f".{name}")
        return summary and f"**{code(f'.{name}')}**: {summary}"
    target = words.target(token, column)
    if target is None:
        return None
    if target.name:
        return members.member_named(subject, *target)
    return members.class_named(subject, target.owner)


def _label(words: Words, assembly: Assembly, subject: Subject, label: Token) -> str | None:
    """The instruction that it marks, with the stack on which all ways to it agree."""
    defined = (each for each in words.same_label(label) if each.role == roles.LABEL_DEFINITION)
    definition, member = next(defined, None), words.member_at(label.line)
    if definition is None or member is None:
        return None
    following = words.on_lines(definition.line, member.end_line)
    opcode = next((each for each in following if each.role == roles.OPCODE), None)
    if opcode is None:
        return f"The label {code(label.value)} marks the end of the code."
    return paragraphs(
        markdown.block(f"{label.value}: {words.lines[opcode.line][opcode.start :]}"),
        _frames_at(assembly, subject, opcode.line),
    )


def _frames_at(assembly: Assembly, subject: Subject, line: int) -> str | None:
    place = assembly.instruction_at(line)
    instruction = place and instruction_at(*place)
    return frames.around(subject, place[0], instruction) if place and instruction else None
