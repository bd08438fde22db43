"""What Kotlin and Scala keep in annotations, by meaning rather than as one enormous string."""

from typing import Final

from classfile.format.annotated import find_annotation
from classfile.format.annotations import Annotation
from classfile.format.escape import escape
from classfile.format.model import ClassFile
from classfile.listing.diff.meanings import digest
from classfile.listing.quoting import literal

_KOTLIN: Final = "Lkotlin/Metadata;"
_SOURCE_MAP: Final = "Lkotlin/jvm/internal/SourceDebugExtension;"
_COROUTINE_LINES: Final = "Lkotlin/coroutines/jvm/internal/DebugMetadata;"
_PICKLES: Final = ("Lscala/reflect/ScalaSignature;", "Lscala/reflect/ScalaLongSignature;")
_KINDS: Final = {1: "class", 2: "file", 3: "synthetic class", 4: "facade", 5: "part of a facade"}
_LISTS: Final = ("nested", "subclass", "part")


def is_debug_annotation(descriptor: str) -> bool:
    return descriptor in (_SOURCE_MAP, _COROUTINE_LINES)


def summary(descriptor: str, exact: str) -> str:
    """`exact` spells an annotation out. One that only holds a blob goes by a digest of that."""
    if descriptor in _PICKLES or descriptor == _SOURCE_MAP:
        what = "source map" if descriptor == _SOURCE_MAP else "pickle"
        return f"@{descriptor}(<{what}, digest {digest(exact.encode())}>)"
    return exact


class KotlinLines:
    """Each declaration stands under the JVM's member for it, or else under the class."""

    def __init__(self, cf: ClassFile, debug: bool) -> None:
        self.annotation: Annotation | None = find_annotation(cf, _KOTLIN)
        """The annotation that these lines stand for."""
        self.of_class: list[str] = []
        self.of_member: dict[tuple[str, str], list[str]] = {}
        self.complete = True
        """Whether they say all that it does."""
        if self.annotation is not None:
            self._read(cf, debug)

    def _read(self, cf: ClassFile, debug: bool) -> None:
        from classfile.format.kotlin.metadata import read_metadata
        from classfile.listing.kotlin_text import KotlinText

        metadata = read_metadata(cf)
        assert metadata is not None
        text = KotlinText(True)
        self.complete = metadata.problem is None and not metadata.has_more
        own = [_KINDS.get(metadata.kind, f"kind {metadata.kind}")]
        if metadata.own is not None:
            own = _noted(text.lines(metadata.own), metadata.own.traits)
        if metadata.problem is not None:
            own.append(f"  <not decoded: {metadata.problem}>")
        if debug:
            version = ".".join([str(number) for number in metadata.version])
            own.append(f"  version {version}, flags {metadata.flags}")
        facts = [fact for fact in metadata.facts if fact[0] not in _LISTS]
        facts += sorted([fact for fact in metadata.facts if fact[0] in _LISTS])
        own += [f"  {name} {literal(value)}" for name, value in facts]
        present = {(member.name, member.descriptor) for member in cf.fields + cf.methods}
        homes: dict[tuple[str, str], list[list[str]]] = {}
        for found in metadata.members:
            here = [jvm for jvm in found.jvm if (jvm.name, jvm.descriptor) in present]
            lines = _noted(text.lines(found), found.traits)
            for jvm in found.jvm:
                if not (here and jvm.role == "method"):
                    lines.append(f"    {jvm.role} {jvm.name}:{jvm.descriptor}")
            home = (here[0].name, here[0].descriptor) if here else ("", "")
            homes.setdefault(home, []).append(lines)
        self.of_class = _labelled([own, *sorted(homes.pop(("", ""), []))])
        self.of_member = {home: _labelled(sorted(groups)) for home, groups in homes.items()}


def _noted(lines: list[str], traits: list[str]) -> list[str]:
    return [f"{lines[0]}  // {', '.join(traits)}", *lines[1:]] if traits else lines


def _labelled(groups: list[list[str]]) -> list[str]:
    return [escape(line) for lines in groups for line in [f"kotlin: {lines[0]}", *lines[1:]]]
