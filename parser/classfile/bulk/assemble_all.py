"""Many texts to their classes, on every core. The texts see each other."""

import contextlib
from collections.abc import Generator, Sequence
from typing import NamedTuple

from classfile.assembly.assembler import assemble
from classfile.assembly.problems import TextProblem
from classfile.assembly.saving.changes import current_bytes
from classfile.assembly.saving.regressions import new_problems
from classfile.assembly.siblings import TextHierarchy
from classfile.assembly.texts import ClassText
from classfile.bulk.ordered import ordered_map
from classfile.bulk.work import Failure
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.format.reader import read_class


class Assembled(NamedTuple):
    old: bytes | None
    data: bytes | None
    """None if the text does not assemble. With it, an error is one that a JVM would give."""
    problems: list[TextProblem]


def assemble_all(
    texts: Sequence[ClassText],
    places: Sequence[Location | None],
    classpath: ClassPath,
    jobs: int | None = None,
) -> Generator[Assembled | Failure, None, None]:
    """Each text goes into the class at its place, if one is there."""
    settings = (texts, places, classpath)
    results = ordered_map(_Assemble, settings, range(len(texts)), jobs=jobs)
    with contextlib.closing(results):
        yield from (result for _, result in results)


class _Assemble:
    def __init__(
        self, settings: tuple[Sequence[ClassText], Sequence[Location | None], ClassPath]
    ) -> None:
        self._texts, self._places, classpath = settings
        named = {each.name: each.text for each in self._texts if each.name}
        self._hierarchy = TextHierarchy(classpath, named)

    def __call__(self, number: int) -> Assembled | Failure:
        hierarchy, location = self._hierarchy, self._places[number]
        try:
            old = None if location is None else current_bytes(location)
        except SourceError as error:
            return Failure(str(error))
        into = None if old is None else read_class(old)
        result = assemble(self._texts[number].text, hierarchy, into, location)
        problems = list(result.problems)
        if result.data is not None and result.data != old:
            problems += new_problems(into, result, hierarchy, location)
        return Assembled(old, result.data, sorted(problems, key=lambda each: each[:2]))
