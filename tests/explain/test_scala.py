"""Hover in Scala's own library."""

import pytest

from classfile.explain.scala import decoded
from tests.explain.hovering import hover
from tests.support.builder import Class
from tests.support.java import JARS

LIBRARY = f"{JARS / 'scala-library.jar'}!/scala"


@pytest.mark.parametrize(
    ("name", "place", "expected"),
    [
        ("collection/immutable/List", " ‸$colon$colon(B", "In Scala this is `::`"),
        ("math/Ordered", " ‸$less$eq(", "In Scala this is `<=`"),
        ("collection/immutable/List", "new…immutable/‸$colon$colon", "In Scala this is `::`"),
        ("collection/immutable/Nil$", "class scala.collection.immutable.‸Nil", "`object` `Nil`"),
        ("collection/immutable/Nil$", " ‸MODULE$;", "The one instance of this `object`"),
        ("Some", " ‸copy$default$1(", "a call of `copy` that leaves out argument `1`"),
        ("Option", " ‸getOrElse(", "ScalaInlineInfo has it as `final, inline`"),
        ("Option", "  ‸ScalaInlineInfo:", "final inline exists(Lscala/Function1;)Z"),
        ("Option", "  ‸ScalaSig:", "a class that has a pickle"),
    ],
)
def test_names_and_attributes(name, place, expected):
    assert expected in hover(f"{LIBRARY}/{name}.class", place)


def test_any_character_can_be_encoded():
    assert decoded("a$u0020b_$eq$bslash$util") == "a b_=\\$util"


def test_javas_names_are_not_decoded():
    a = Class()
    a.method("lambda$plus$0", "()V", "return")
    assert "Scala" not in hover(bytes(a), " ‸lambda$plus$0(")
