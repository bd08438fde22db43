"""The assembler's fuzzing targets: any text, and any class on its way to text and back."""

from classfile.assembly.assembler import assemble
from classfile.assembly.disassembler import disassemble
from classfile.assembly.draft import Draft
from classfile.assembly.fixing import fix
from classfile.assembly.problems import DamagedClassError
from classfile.assembly.texts import split_classes, with_plain_lines
from classfile.assembly.tokens import members, tokens
from classfile.format.reader import read_class
from tests.listing import rare
from tests.support.assembly import SAMPLE, hierarchy, text_of


def fuzz_text(data):
    text = data.decode(errors="replace")
    lines = with_plain_lines(text).split("\n")
    result = Draft().update(text, hierarchy())
    for place in [*result.problems, *tokens(text)]:
        assert 0 <= place.start <= place.end <= len(lines[place.line]), place
    assert all(member.line < len(lines) for member in members(text))
    assert split_classes(text)
    if result.data is None:
        assert any(problem.severity == "error" for problem in result.problems)
    elif ".attribute" not in text:
        assert not read_class(result.data).problems
        fuzz_round_trip(result.data)


def fuzz_round_trip(data):
    cf = read_class(data)
    fixed = fix(cf, hierarchy())
    assert fixed.data == data or not read_class(fixed.data).file_problems
    try:
        text = disassemble(cf, hierarchy()).text
    except DamagedClassError:
        return
    assemble(text, hierarchy())
    patched = assemble(text, hierarchy(), cf)
    assert patched.data == data, (patched.problems, text)


def text_seeds():
    texts = [each.text for each in split_classes(SAMPLE.read_text(encoding="utf-8"))]
    texts += [text_of(build()) for build in rare.RARE if build is not rare.long_code]
    texts.append(texts[0].replace("  start:\n", "  start:\n    return\n"))  # All of it is dead.
    return [text.encode() for text in texts]
