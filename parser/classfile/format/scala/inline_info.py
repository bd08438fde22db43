"""ScalaInlineInfo, the attribute in which scalac tells its optimiser what may be inlined.

To a JVM and to javap it is unknown, so its `Attribute` has no kind and no body. But it holds pool
indices, which whoever compares or renumbers pools has to know.
"""

from typing import Annotated, Final, NamedTuple

from classfile.format import constants as c
from classfile.format import layout
from classfile.format.attribute import HEADER_SIZE, Attribute, ContentReader
from classfile.format.attributes import AttributeKind
from classfile.format.flags import Flag, FlagSet
from classfile.format.layout import ByTag, Nested, Number, Table, index
from classfile.format.plans import plan_for
from classfile.format.pool import ConstantPool
from classfile.format.structures import IN_CLASS, NameIndex

_HAS_SELF_TYPE: Final = 2
_HAS_SAM: Final = 4
_CLASS_WORDS: Final = {1: "final", _HAS_SELF_TYPE: "self_type", _HAS_SAM: "sam", 8: "late"}
_CLASS_FLAGS: Final = {
    value: "|".join(word for bit, word in _CLASS_WORDS.items() if value & bit) or "none"
    for value in range(16)
}
# fmt: off
_METHOD_FLAGS: Final = FlagSet("Scala method", "", (
    Flag(1, "final", "", "Nothing overrides it, so a call of it can be inlined."),
    Flag(2, "static_implementation", "", "A trait's method whose body is a static method."),
    Flag(4, "inline", "", "It is marked @inline."),
    Flag(8, "noinline", "", "It is marked @noinline."),
))
# fmt: on
_DESCRIPTOR: Final = index(c.UTF8, content=layout.METHOD_DESCRIPTOR)


def _if_set(bit: int, element: Number) -> ByTag:
    return ByTag(([value for value in _CLASS_FLAGS if value & bit], element))


class InlineMethod(NamedTuple):
    offset: int
    name_index: NameIndex
    descriptor_index: Annotated[int, _DESCRIPTOR]
    flags: Annotated[int, Number(1, layout.FLAGS, flags=_METHOD_FLAGS)]


class InlineClass(NamedTuple):
    """`sam` is the single abstract method, which a lambda can implement."""

    offset: int
    flags: Annotated[int, Number(1, layout.TAG, names=_CLASS_FLAGS)]
    self_type_index: Annotated[
        int, _if_set(_HAS_SELF_TYPE, index(c.UTF8, content=layout.CLASS_NAME))
    ]
    sam_name_index: Annotated[int, _if_set(_HAS_SAM, index(c.UTF8, content=layout.NAME))]
    sam_descriptor_index: Annotated[int, _if_set(_HAS_SAM, _DESCRIPTOR)]
    inline_methods: Annotated[list[InlineMethod], Table("methods_count", lambda: InlineMethod)]


class ScalaInlineInfo(NamedTuple):
    offset: int
    version: Annotated[int, Number(1, layout.TAG, names={1: "1"})]
    info: Annotated[InlineClass, Nested(lambda: InlineClass)]


INLINE_INFO: Final = AttributeKind(
    "ScalaInlineInfo", "", 45, (IN_CLASS,), ScalaInlineInfo,
    "Tells scalac's optimiser which methods of the class it may inline.",
)  # fmt: skip


def inline_info(pool: ConstantPool, attribute: Attribute) -> ScalaInlineInfo | None:
    """None for any other attribute, and for one that is damaged or of a later version.

    Also for one whose indices are stale, as after a tool has renumbered the pool around it.
    """
    if attribute.name != INLINE_INFO.name or attribute.cut:
        return None
    reader = ContentReader(pool, 0, attribute.offset + HEADER_SIZE, attribute.end, 0)
    body = reader.structure(plan_for(ScalaInlineInfo), 0)
    if not isinstance(body, ScalaInlineInfo) or reader.stopped or reader.position != attribute.end:
        return None
    info = body.info
    named = [(method.name_index, method.descriptor_index) for method in info.inline_methods]
    if info.flags & _HAS_SAM:
        named.append((info.sam_name_index, info.sam_descriptor_index))
    if info.flags & _HAS_SELF_TYPE and pool.tag(info.self_type_index) != c.UTF8:
        return None
    sound = all(
        pool.tag(name) == c.UTF8 and (pool.utf8(descriptor) or "").startswith("(")
        for name, descriptor in named
    )
    return body if sound else None


def method_words(method: InlineMethod) -> list[str]:
    return [flag.name for flag in _METHOD_FLAGS.flags if method.flags & flag.mask]
