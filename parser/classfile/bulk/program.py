"""The check of a whole program, as the command line, the editors and Python all run it."""

import contextlib
import os
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Final, NamedTuple

from classfile.bulk.check_all import Checkable, check_all
from classfile.bulk.result_cache import ResultCache
from classfile.bulk.verdict import NOWHERE, Job, Placed, Source
from classfile.checks.jars.rules import NEVER_LOADED
from classfile.checks.linkage.rules import TOLD_ONCE
from classfile.checks.rules import Finding, finding
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location, parse_location
from classfile.classpath.targets import Unreadable, as_typed, expand
from classfile.classpath.wildcards import expand_wildcards
from classfile.format.escape import escape

if TYPE_CHECKING:
    from classfile.bulk.reaching import Reach
    from classfile.checks.baseline.file import Baseline

_REASONS_NAMED: Final = 4


class Gate:
    """Which findings count, in one run over one program or over several that share jars."""

    def __init__(self, reachable: bool = False, baseline: "Baseline | None" = None) -> None:
        self.reachable = reachable
        """Whether those count too that the targets lead to on the classpath."""
        self.baseline = baseline
        self.classes: set[Location] = set()
        """Those checked so far."""
        self._told: set[object] = set()

    def admit(self, location: Location, findings: tuple[Placed, ...]) -> tuple[Placed, ...]:
        """Those that are neither told already nor accepted by the baseline."""
        new = []
        for placed in findings:
            found = placed.finding
            key = found.rule if found.rule in TOLD_ONCE else (location, found)
            if key not in self._told:
                self._told.add(key)
                if self.baseline is None or not self.baseline.accepts(placed.entry):
                    new.append(placed)
        return tuple(new)


class Checked(NamedTuple):
    file: str
    """The target as typed, extended to the class. Others are relative to the working folder."""
    location: Location
    findings: tuple[Placed, ...]
    is_class: bool = True
    """Otherwise these are about an archive, an entry of one, or the classpath."""


def check_program(
    targets: Sequence[str],
    job: Job,
    gate: Gate,
    *,
    jobs: int | None = None,
    use_cache: bool = True,
    cancelled: Callable[[], bool] | None = None,
    background: bool = False,
    expect: Callable[[int], None] | None = None,
) -> Generator[Checked | Unreadable, None, None]:
    """Each class of the targets, each that they reach, and then what is said of the archives.

    `expect` is told how many classes will come, and again when more are reached.
    For the other options, see `ordered_map`.
    """
    places = {target: parse_location(target) for target in expand_wildcards(targets) if target}
    sources: dict[Location, tuple[Source, ...] | None] = {}
    unloaded: list[tuple[Checkable, str]] = []
    cache = ResultCache(job) if use_cache else None
    expected = 0

    def check(
        classes: Iterable[Checkable | Unreadable], reach: "Reach | None"
    ) -> Iterator[Checked | Unreadable]:
        nonlocal expected
        if expect is not None:
            classes = list(classes)
            expected += len(classes)
            expect(expected)
        results = check_all(
            classes,
            job,
            jobs=jobs,
            use_cache=cache or False,
            cancelled=cancelled,
            background=background,
            sources=sources if gate.reachable else None,
        )
        with contextlib.closing(results):
            for result in results:
                if isinstance(result, Unreadable):
                    yield result
                    continue
                target, findings = result
                if findings and findings[-1].finding.rule == NEVER_LOADED.id:
                    unloaded.append((target, findings[-1].finding.message))
                    findings = findings[:-1]
                if reach is not None:
                    findings = reach.narrowed(target.location, findings)
                gate.classes.add(target.location)
                findings = findings and gate.admit(target.location, findings)
                yield Checked(target.display, target.location, findings)

    yield from check(expand(targets, job.classpath), None)
    if gate.reachable:
        from classfile.bulk import reaching

        reach = reaching.Reach(job.classpath, sources, lambda at: _spelled(at, places), cancelled)
        if reached := reach.classes():
            yield from check(reached, reach)
    if cancelled is None or not cancelled():
        for location, placed in _of_archives(job, list(places.values()), cache) + _note(
            job, unloaded
        ):
            if findings := gate.admit(location, (placed,)):
                yield Checked(_spelled(location, places), location, findings, is_class=False)
    if cache is not None:
        cache.save()


def update_baseline(baseline: "Baseline") -> None:
    """Make its file list the findings met, whole or not at all. Raises SourceError."""
    from classfile.assembly.saving.atomic import Replacement
    from classfile.assembly.saving.refusal import RefusedError

    text = baseline.renew()
    try:
        with Replacement() as replacement:
            if text is not None:
                replacement.stage(baseline.path, [text], baseline.stamp)
            replacement.commit()
    except RefusedError as error:
        raise SourceError(str(error)) from None


def _of_archives(
    job: Job, targets: list[Location], cache: ResultCache | None
) -> list[tuple[Location, Placed]]:
    def judge() -> list[tuple[Location, Placed]]:
        from classfile.checks.jars.check import check_jars

        findings = check_jars(job.classpath, targets, job.ignore)
        return [(location, _unplaced(location, found)) for location, found in findings]

    return judge() if cache is None else cache.of_archives(targets, judge)


def _note(job: Job, unloaded: list[tuple[Checkable, str]]) -> list[tuple[Location, Placed]]:
    """One for all the classes that are never loaded, on the archive of the first."""
    if not unloaded:
        return []
    from classfile.checks.catalog import ignored_names

    if not {"jar", NEVER_LOADED.id}.isdisjoint(ignored_names(job.ignore)):
        return []
    first = unloaded[0][0].location
    place = first.container if first.entries else first
    return [(place, _unplaced(place, _never_loaded(unloaded)))]


def _never_loaded(unloaded: list[tuple[Checkable, str]]) -> Finding:
    """Each reason has its first class for an example."""
    counts = Counter(reason for _, reason in unloaded)
    examples = {reason: target.display for target, reason in reversed(unloaded)}
    parts = [
        escape(examples[reason]) + (f" and {count - 1} more" if count > 1 else "") + f" ({reason})"
        for reason, count in counts.most_common(_REASONS_NAMED)
    ]
    if rest := sum(count for _, count in counts.most_common()[_REASONS_NAMED:]):
        parts.append(f"{rest} for other reasons")
    subject = "1 class is" if len(unloaded) == 1 else f"{len(unloaded)} classes are"
    message = f"{subject} never loaded, and so not checked for linkage: {'; '.join(parts)}"
    return finding(NEVER_LOADED, 0, message)


def _unplaced(location: Location, found: Finding) -> Placed:
    from classfile.checks.baseline.entries import archive_entry

    # Neither the name of a folder nor the example that a note stands on is lasting.
    is_nameless = os.path.isdir(location.path) or found.rule == NEVER_LOADED.id
    entry = archive_entry(None if is_nameless else location, found)
    return Placed(found._replace(related=()), NOWHERE, (), "", entry)


def _spelled(location: Location, targets: dict[str, Location]) -> str:
    text = str(location)
    for typed, target in targets.items():
        whole = str(target)
        if text == whole or text.startswith((f"{whole}!/", f"{whole}/", whole + os.sep)):
            return as_typed(text, typed, target)
    here = os.getcwd()
    return "." if text == here else text.removeprefix(os.path.join(here, ""))
