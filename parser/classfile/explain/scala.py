"""What scalac's names and attributes mean."""

import re
from typing import Final

from classfile.explain import markdown
from classfile.explain.markdown import code, paragraphs
from classfile.explain.name_patterns import meaning
from classfile.format.attribute import Attribute
from classfile.format.model import ClassFile
from classfile.format.scala.inline_info import INLINE_INFO, InlineMethod, inline_info, method_words

_OPERATORS: Final = {
    "tilde": "~", "eq": "=", "less": "<", "greater": ">", "bang": "!", "hash": "#", "percent": "%",
    "up": "^", "amp": "&", "bar": "|", "times": "*", "div": "/", "plus": "+", "minus": "-",
    "colon": ":", "bslash": "\\", "qmark": "?", "at": "@",
}  # fmt: skip
_ENCODED: Final = re.compile(rf"\$(?:({'|'.join(_OPERATORS)})|u([0-9][0-9A-Fa-f]{{3}}))")
_MOST_METHODS: Final = 40
_CLASSES: Final = {
    r".*\$\$anonfun\$.*": "The class of a function literal.",
    r".*\$\$anon\$\d+": "An anonymous class.",
    r"(.+)\$mc[A-Z]+\$sp": "A copy of {} that is specialised for primitive types.",
    r"(.+)\$class": "It holds the bodies of the methods of the trait {}, as static methods.",
    r"package\$?": "It holds the members of the package object.",
    r"(.+)\$": "The class of the `object` {}, whose one instance is in `MODULE$`.",
}
_MEMBERS: Final = {
    r"MODULE\$": "The one instance of this `object`.",
    r".*\$outer": "The instance of the enclosing class.",
    r"\$init\$": "Runs the body of the trait, for the constructor of a class that mixes it in.",
    r"bitmap\$.*": "It records which `lazy val`s have been computed.",
    r"\$anonfun\$(.+?)\$\d+\$adapted": "Boxes and unboxes for a function literal in {}.",
    r"\$anonfun\$(.+?)\$\d+": "The body of a function literal in {}.",
    r"(.+)\$default\$(\d+)": "For a call of {} that leaves out argument {}, it gives the default.",
    r"(.+)\$lzy(?:compute|INIT\d*)": "Computes the `lazy val` {} when it is first used.",
    r"(.+)\$extension\d*": "The method {} of a value class, on the unboxed value.",
    r"(.+)\$mc?[A-Z]*c?[A-Z]*\$sp": "A copy of {} that is specialised for primitive types.",
    r".*\$_setter_\$(.+)_=": "With it, a trait gives its `val` {} a value.",
    r"(.+)_=": "The setter that an assignment to {} calls.",
    r".+\$\$(.+)": "The private member {}, renamed so that another class can reach it.",
}
_ATTRIBUTES: Final = {
    "Scala": "scalac marks with it a class whose declarations are kept in another class's pickle.",
    "ScalaSig": "scalac marks with it a class that has a pickle: its declarations, for compilers.",
    "TASTY": "Scala 3 names with it the `.tasty` file that has the class's declarations.",
    INLINE_INFO.name: INLINE_INFO.summary,
}


def decoded(name: str) -> str:
    """`$less$colon` is `<:`."""
    return _ENCODED.sub(lambda found: _OPERATORS.get(found[1]) or chr(int(found[2], 16)), name)


def of_class(name: str) -> str | None:
    simple = name.rpartition("/")[2]
    return paragraphs(of_local(simple), meaning(_CLASSES, decoded(simple))) or None


def of_member(cf: ClassFile | None, name: str, descriptor: str) -> str | None:
    """`cf` is the class that declares it, if that was found."""
    marks = [
        ", ".join(method_words(method))
        for attribute in (cf.attributes if cf else [])
        if cf and (found := inline_info(cf.pool, attribute))
        for method in found.info.inline_methods
        if _named(cf, method) == (name, descriptor) and method.flags
    ]
    return paragraphs(
        of_local(name),
        meaning(_MEMBERS, decoded(name)),
        f"ScalaInlineInfo has it as {code(marks[0])}." if marks else None,
    )


def of_local(name: str) -> str | None:
    plain = decoded(name)
    if plain == name:
        return None
    return f"In Scala this is {code(plain)}: scalac spells out symbols in names."


def attribute(cf: ClassFile, name: str, found: Attribute | None) -> str | None:
    body = found and inline_info(cf.pool, found)
    if not body:
        return _ATTRIBUTES.get(name)
    methods = body.info.inline_methods
    lines = [
        " ".join([*method_words(method), decoded(called) + descriptor])
        for method in methods[:_MOST_METHODS]
        for called, descriptor in [_named(cf, method)]
    ]
    if len(methods) > _MOST_METHODS:
        lines.append(f"and {len(methods) - _MOST_METHODS} more")
    return paragraphs(INLINE_INFO.summary, markdown.block(*lines) if lines else None)


def _named(cf: ClassFile, method: InlineMethod) -> tuple[str, str]:
    return cf.pool.utf8(method.name_index) or "", cf.pool.utf8(method.descriptor_index) or ""
