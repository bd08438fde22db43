"""Compare our reading of kotlin.Metadata with that of Kotlin's own kotlin-metadata-jvm.

python -m tools.compare_kotlin [JAR_OR_FOLDER...]
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from classfile.classpath import storage
from classfile.classpath.targets import TargetClass, classpath_for, expand
from classfile.format.kotlin.metadata import read_metadata
from classfile.format.kotlin.model import Declaration, Metadata
from classfile.format.reader import read_class
from tools.install_editors import KOTLIN
from tools.oracle.kotlin_reader import read_all


class Comparison(NamedTuple):
    classes: int
    declarations: int
    differences: list[str]


def compare(places: Sequence[Path]) -> Comparison:
    ours: dict[str, Metadata] = {}
    targets = [str(place) for place in places]
    for found in expand(targets, classpath_for(targets, None, None)):
        if not isinstance(found, TargetClass):
            raise OSError(found.message)
        cf = read_class(storage.read(found.location))
        if (metadata := read_metadata(cf)) and "META-INF/versions" not in found.display:
            ours[(cf.name or "").replace("/", ".")] = _comparable(metadata)
    differences = [
        f"{name}: {_first_difference(ours[name], theirs)}"
        for name, theirs in zip(ours, read_all(list(ours), places), strict=True)
        if ours[name] != theirs
    ]
    declarations = sum(len(each.members) + bool(each.own) for each in ours.values())
    return Comparison(len(ours), declarations, differences)


def _comparable(metadata: Metadata) -> Metadata:
    """Without what Kotlin's reader does not hand out."""

    def plain(found: Declaration) -> Declaration:
        return found._replace(
            traits=sorted(found.traits),
            contract=[effect._replace(relation="") for effect in found.contract],
            accessors=[accessor._replace(contract=[]) for accessor in found.accessors],
        )

    return metadata._replace(
        own=metadata.own and plain(metadata.own),
        members=[plain(member) for member in metadata.members],
        facts=sorted(fact for fact in metadata.facts if fact[0] != "package"),
    )


def _first_difference(ours: object, theirs: object) -> str:
    if isinstance(ours, list | tuple) and isinstance(theirs, list | tuple):
        for place, (mine, other) in enumerate(zip(ours, theirs, strict=False)):
            if mine != other:
                step = getattr(ours, "_fields", range(len(ours)))[place]
                return f"{step} > {_first_difference(mine, other)}"
    return f"{ours!r}, but Kotlin reads {theirs!r}"


def main() -> int:
    parser = argparse.ArgumentParser(description="Compare with Kotlin's own metadata reader.")
    parser.add_argument("places", nargs="*", type=Path, help="default: Kotlin's standard library")
    result = compare(parser.parse_args().places or [KOTLIN / "lib" / "kotlin-stdlib.jar"])
    for difference in result.differences:
        print(difference)
    print(
        f"{result.classes:,} classes, {result.declarations:,} declarations: "
        f"{len(result.differences):,} classes differ"
    )
    return 1 if result.differences else 0


if __name__ == "__main__":
    sys.exit(main())
