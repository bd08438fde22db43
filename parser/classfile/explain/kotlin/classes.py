"""A class as Kotlin declares it, and the declarations that speak for its members."""

from collections.abc import Iterator
from typing import Final

from classfile.explain import markdown
from classfile.explain.compiled import Compiled, compiled_class
from classfile.explain.kotlin import coroutines, made_names
from classfile.explain.markdown import code, paragraphs
from classfile.explain.subject import Subject
from classfile.format.annotated import find_annotation
from classfile.format.kotlin import model as m
from classfile.format.kotlin.metadata import METADATA, read_metadata
from classfile.format.layout import offset_of
from classfile.listing import kinds
from classfile.listing.kotlin_text import KotlinText
from classfile.listing.listing import Listing
from classfile.listing.spans import Span

_MOST_DECLARATIONS: Final = 60
_MOST_NAMED: Final = 12
_DEEPEST: Final = 8
_KINDS: Final = {
    m.FILE: "It holds the top-level functions and properties of a Kotlin file.",
    m.SYNTHETIC: "kotlinc made this class; the source does not declare it.",
    m.FACADE: "It joins the top-level functions and properties of several Kotlin files.",
    m.PART: "It holds the top-level functions and properties of one Kotlin file of several.",
}
_FACTS: Final = {
    "companion": "Its companion object is",
    "entry": "Its entries are",
    "subclass": "Its direct subclasses are",
    "facade": "They are called through",
    "part": "Its parts are",
}


def block(*declarations: m.Declaration) -> str:
    lines = [line for each in declarations for line in KotlinText(False).lines(each)]
    return markdown.block(*lines, language="kotlin")


def described(subject: Subject, holder: Compiled, name: str) -> str | None:
    metadata = metadata_of(subject, holder)
    if holder.name != name or metadata is None:
        return made_names.of_class(name)
    facts = [
        f"{words} {_listed(values)}."
        for fact, words in _FACTS.items()
        if (values := metadata.fact(fact))
    ]
    made = coroutines.of_class(subject, holder) or made_names.of_class(name)
    return paragraphs(
        metadata.own and block(metadata.own),
        made or _KINDS.get(metadata.kind),
        " ".join(facts),
        caveat(metadata),
    )


def in_annotation(holder: Compiled, listing: Listing, span: Span) -> str | None:
    """Its indices still lead to the pool, and each item of the byte view keeps its own meaning."""
    annotation, metadata = find_annotation(holder.cf, METADATA), holder.kotlin
    if annotation is None or metadata is None or span.kind == kinds.POOL_INDEX:
        return None
    offset = listing.offset_at(span.line, span.start)
    if span.within(kinds.ITEM) or not annotation.offset <= offset < offset_of(annotation, ""):
        return None
    found = [each for each in (metadata.own, *metadata.members) if each]
    version = ".".join(map(str, metadata.version[:3]))
    return paragraphs(
        f"**kotlin.Metadata**, version {version}: what Kotlin declared, for its compiler and its "
        "reflection. `d1` encodes the declarations, and `d2` has their names.",
        _KINDS.get(metadata.kind),
        block(*found[:_MOST_DECLARATIONS]) if found else None,
        f"And {len(found) - _MOST_DECLARATIONS} more; `classfile show --normalized` has all."
        if len(found) > _MOST_DECLARATIONS
        else None,
        caveat(metadata),
    )


def caveat(metadata: m.Metadata) -> str | None:
    version = ".".join(map(str, metadata.version[:2]))
    is_newer = metadata.version[:2] > m.NEWEST_VERSION
    newer = f"Its Kotlin metadata has version {version}, which is newer than this tool knows"
    if metadata.problem is not None:
        cause = f"{newer}, and" if is_newer else "Its Kotlin metadata"
        return f"{cause} cannot be read: {metadata.problem}."
    return f"{newer}, and says more than is shown." if is_newer and metadata.has_more else None


def metadata_of(subject: Subject, holder: Compiled) -> m.Metadata | None:
    """For an inner class, with the names of the type parameters of the classes around it."""
    names: dict[int, str] = {}
    inner = holder
    for _ in range(_DEEPEST):
        own = inner.kotlin and inner.kotlin.own
        if not own or "inner" not in own.modifiers:
            break
        outer = compiled_class(subject, inner.name.rpartition("$")[0])
        if outer is None or outer.kotlin is None or outer.kotlin.own is None:
            break
        names |= {each.number: each.name for each in outer.kotlin.own.type_parameters}
        inner = outer
    return read_metadata(holder.cf, names) if names else holder.kotlin


def declarations_for(subject: Subject, holder: Compiled) -> Iterator[list[m.Declaration]]:
    """The class's own; then those of the classes whose members kotlinc also puts into it."""
    metadata = metadata_of(subject, holder)
    if metadata is None:
        return
    yield metadata.members
    names = metadata.fact("part") + [f"{holder.name}${name}" for name in metadata.fact("companion")]
    if holder.name.endswith("$DefaultImpls"):
        names.append(holder.name.removesuffix("$DefaultImpls"))
    for name in names:
        other = compiled_class(subject, name)
        if other is not None and other.kotlin is not None:
            yield [each for each in other.kotlin.members if each.kind != "constructor"]


def _listed(names: list[str]) -> str:
    shown = [code(name.rpartition("/")[2]) for name in names[:_MOST_NAMED]]
    return ", ".join(shown) + (", …" if len(names) > _MOST_NAMED else "")
