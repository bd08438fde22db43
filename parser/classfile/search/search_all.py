"""Searches many classes, on every core. Most are ruled out without being parsed."""

import contextlib
import itertools
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Final, NamedTuple, Protocol

from classfile.bulk.ordered import ordered_map
from classfile.bulk.work import Failure, describe
from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.roots import FolderRoot
from classfile.classpath.targets import TargetClass, Unreadable
from classfile.format.model import ClassFile
from classfile.format.reader import read_class
from classfile.search.query import HEADING, Match, Query, QueryError

_RUN: Final = 16
"""Classes that go to a worker as one item: ruling one out costs less than handing it over."""

_Target = TargetClass | Unreadable


class SearchJob(NamedTuple):
    query: Query
    classpath: ClassPath
    lines: bool = False
    """Whether each match is given its line, which costs a listing for each class that has one."""


class Found(NamedTuple):
    target: TargetClass
    matches: list[Match]


class _Search(Protocol):
    def may_match(self, data: bytes) -> bool: ...

    def matches(self, cf: ClassFile, location: Location) -> list[Match]: ...


def search_all(
    targets: Iterable[_Target],
    job: SearchJob,
    *,
    jobs: int | None = None,
    cancelled: Callable[[], bool] | None = None,
    background: bool = False,
) -> Generator[Found | Unreadable, None, None]:
    """In the order of `targets`, the classes that have a match. Raises QueryError."""
    _search_for(job)  # A wrong query is told once, not by each class.
    remaining = iter(targets)
    runs = iter(lambda: list(itertools.islice(remaining, _RUN)), [])
    results = ordered_map(_Worker, job, runs, jobs=jobs, cancelled=cancelled, background=background)
    with contextlib.closing(results):
        for run, found in results:
            if isinstance(found, Failure):
                yield from (Unreadable(f"{target[0]}: {found.message}") for target in run)
            else:
                yield from found


def classes_on(classpath: ClassPath, done: set[Location]) -> Iterator[_Target]:
    """Those outside the JDK, in the order searched, but for the roots and classes in `done`.

    A jar that merely lies in the workspace may be its build's, with the same classes again.
    """
    loose: set[str] = set()
    for root in classpath.roots():
        if classpath.in_jdk(root.location) or root.location in done:
            continue
        done.add(root.location)
        try:
            classes = root.classes()
        except SourceError as error:
            yield Unreadable(str(error))
            continue
        if isinstance(root, FolderRoot):
            loose.update([name for name, _ in classes])
        elif classpath.order.roles[root.location] == "extra":
            classes = [each for each in classes if each[0] not in loose]
        yield from (TargetClass(str(at), at) for _, at in classes if at not in done)


def _search_for(job: SearchJob) -> _Search:
    if not job.query.text:
        raise QueryError("the text to search for is empty")
    if job.query.uses:
        from classfile.search.uses import UseSearch

        if job.query.regex:
            raise QueryError("the uses of a name cannot be found by a regular expression")
        return UseSearch(job.query, job.classpath)
    from classfile.search.mentions import TextSearch

    return TextSearch(job.query)


class _Worker:
    def __init__(self, job: SearchJob) -> None:
        self._search = _search_for(job)
        self._lines = job.lines

    def __call__(self, run: list[_Target]) -> list[Found | Unreadable]:
        results: list[Found | Unreadable] = []
        for target in run:
            if isinstance(target, Unreadable):
                results.append(target)
                continue
            try:
                data = storage.read(target.location)
                if self._search.may_match(data):
                    results += self._results(target, read_class(data))
            except SourceError as error:
                message = str(error).replace(str(target.location), target.display, 1)
                results.append(Unreadable(message))
            except Exception as error:  # It must not cost the rest of the run.
                results.append(Unreadable(f"{target.display}: {describe(error)}"))
        return results

    def _results(self, target: TargetClass, cf: ClassFile) -> Iterator[Found | Unreadable]:
        matches = self._search.matches(cf, target.location)
        if matches and self._lines:
            from classfile.listing.javap import Origin, javap_listing

            listing = javap_listing(cf, Origin("", None))
            matches = [
                match._replace(
                    line=listing.heading
                    if match.offset == HEADING
                    else listing.line_at(match.offset)
                )
                for match in matches
            ]
        if matches:
            yield Found(target, matches)
        if not cf.complete:
            cause = cf.file_problems[0].message
            yield Unreadable(f"{target.display}: not searched to its end: {cause}")
