"""A map over many classes that uses every core and gives its results in order, as they come."""

import itertools
import os
import sys
import time
from collections.abc import Callable, Generator, Iterable

from classfile.bulk.work import Failure, Item, LazyWork, Result, Settings, can_fork


def ordered_map(
    prepare: Callable[[Settings], Callable[[Item], Result]],
    settings: Settings,
    items: Iterable[Item],
    *,
    jobs: int | None = None,
    known: Callable[[Item], Result | None] | None = None,
    cancelled: Callable[[], bool] | None = None,
    background: bool = False,
) -> Generator[tuple[Item, Result | Failure], None, None]:
    """Give each item with `prepare(settings)(item)`, in the order of `items`.

    `prepare` is a module-level function or class, called at most once in each process; it, the
    settings, the items and the results must pickle. Only a bounded run of items is held at once.
    `known` is asked first, in this process, and spares the work where it has the result.
    Once `cancelled()` is true the results just end. Closing the generator ends the workers.
    With `background`, the work stays out of this process and runs at a low priority.
    """
    jobs = jobs or usable_cores()
    local = LazyWork(prepare, settings)
    remaining = iter(items)
    # Work here until that has cost what starting workers would: a small job never pays for them.
    patience = 0.0 if background else 0.01 if can_fork() else 0.1
    for item in remaining:
        if cancelled is not None and cancelled():
            return
        result: Result | Failure | None = None if known is None else known(item)
        if result is None:
            if patience <= 0 and (background or jobs > 1):
                from classfile.bulk.pool import Pool

                pool = Pool(local, jobs, known, cancelled, background)
                yield from pool.map(itertools.chain([item], remaining))
                return
            started, warm = time.perf_counter(), local.is_prepared
            result = local(item)
            if warm:  # The first item pays for imports, which says nothing of the others.
                patience -= time.perf_counter() - started
        yield item, result


def usable_cores() -> int:
    """The cores that this process may run on, within a container's CPU quota."""
    if sys.platform != "linux":
        return os.cpu_count() or 1
    cores = len(os.sched_getaffinity(0))
    try:
        with open("/sys/fs/cgroup/cpu.max", "rb") as limit:
            quota, period = map(int, limit.read().split())
    except (OSError, ValueError):  # No such control group, or "max".
        return cores
    return max(1, min(cores, -(-quota // period)))
