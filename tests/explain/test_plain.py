import pytest

from classfile.explain import markdown
from classfile.explain.jvms import cite
from classfile.explain.plain import plain_text


@pytest.mark.parametrize("text", ["a", "`a``", " a ", "**a**", "[a](b)", "a\\*b", "# a"])
def test_text_from_a_class_comes_through_as_it_is(text):
    shown = markdown.block(text).split("\n")[1]
    page = markdown.paragraphs(
        f"**Bold** {markdown.code(text)}, {cite('4.1')}", markdown.java(text)
    )
    assert plain_text(page) == f"Bold {markdown.escape(text)}, JVMS §4.1\n\n{shown}"
