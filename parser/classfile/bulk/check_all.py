"""Checks many classes: from the cache where it can, and on every core where it cannot."""

import contextlib
from collections.abc import Callable, Generator, Iterable

from classfile.bulk.ordered import ordered_map
from classfile.bulk.result_cache import ResultCache
from classfile.bulk.verdict import Job, Placed, ReachedClass, Source, Verdict
from classfile.bulk.work import Failure
from classfile.classpath.location import Location
from classfile.classpath.targets import TargetClass, Unreadable

Checkable = TargetClass | ReachedClass


def check_all(
    targets: Iterable[Checkable | Unreadable],
    job: Job,
    *,
    jobs: int | None = None,
    use_cache: bool | ResultCache = True,
    cancelled: Callable[[], bool] | None = None,
    background: bool = False,
    sources: dict[Location, tuple[Source, ...] | None] | None = None,
) -> Generator[tuple[Checkable, tuple[Placed, ...]] | Unreadable, None, None]:
    """For each target in order, its findings or why there are none. See `ordered_map`.

    A cache that is given is its owner's to save. `sources` is filled with what each class uses.
    """
    cache = ResultCache(job) if use_cache is True else use_cache or None

    def known(target: Checkable | Unreadable) -> Verdict | Unreadable | None:
        if isinstance(target, Unreadable):
            return target
        return None if cache is None else cache.get(target.location, _methods(target))

    results = ordered_map(
        _judge, job, targets, jobs=jobs, known=known, cancelled=cancelled, background=background
    )
    with contextlib.closing(results):
        for target, result in results:
            if isinstance(target, Unreadable):
                yield target
            elif isinstance(result, Failure):
                yield Unreadable(f"{target.display}: could not be checked: {result.message}")
            elif isinstance(result, Unreadable):
                yield result
            else:
                if cache is not None:
                    cache.put(target.location, result, _methods(target))
                if sources is not None:
                    sources[target.location] = result.sources
                yield target, result.findings
    if cache is not None and use_cache is True:
        cache.save()


def _methods(target: Checkable) -> tuple[int, ...] | None:
    return target.methods if isinstance(target, ReachedClass) else None


def _judge(job: Job) -> Callable[[Checkable | Unreadable], Verdict | Unreadable]:
    from classfile.bulk.judge import Judge  # A run from the cache never pays for this.

    return Judge(job)
