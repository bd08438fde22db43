import itertools
import os
import subprocess
import sys
import time

import psutil
import pytest

from classfile.bulk.ordered import ordered_map
from classfile.bulk.work import Failure
from tests.support import chores
from tests.support.java import ROOT


def in_workers(prepare, settings, items, **options):
    return ordered_map(prepare, settings, items, jobs=2, background=True, **options)


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_results_come_in_order_from_every_worker():
    results = list(in_workers(chores.multiply, 7, range(100)))
    assert [(item, value) for item, (value, _) in results] == [(n, n * 7) for n in range(100)]
    pids = {pid for _, (_, pid) in results}
    assert len(pids - {os.getpid()}) == 2
    assert not any(map(psutil.pid_exists, pids))


@pytest.mark.parametrize(("count", "jobs"), [(2, 8), (20, 1)])
def test_two_items_or_one_job_starts_no_process(count, jobs):
    results = ordered_map(chores.multiply, 1, range(2, 2 + count), jobs=jobs)
    assert {pid for _, (_, pid) in results} == {os.getpid()}


def test_known_results_are_merged_in_and_not_worked_out():
    results = in_workers(chores.echo, None, range(1000), known=lambda n: "known" if n % 3 else None)
    assert list(results) == [(n, "known" if n % 3 else n) for n in range(1000)]


def test_all_workers_start_though_the_first_items_are_known():
    def known(item):
        return (item, os.getpid()) if 0 < item < 1000 else None

    results = in_workers(chores.multiply, 1, range(1100), known=known)
    assert len({pid for _, (_, pid) in results} - {os.getpid()}) == 2


def test_an_endless_input_is_read_only_a_little_ahead():
    numbers = itertools.count()
    results = in_workers(chores.echo, None, numbers)
    assert [item for item, _ in itertools.islice(results, 2000)] == list(range(2000))
    results.close()
    assert next(numbers) < 2500


def test_items_and_results_larger_than_a_pipe_do_not_deadlock():
    items = [bytes([n]) * 300_000 for n in range(40)]
    assert [result for _, result in in_workers(chores.echo, None, items)] == items


def test_an_exception_costs_only_its_item():
    before, (_, failure), after = in_workers(chores.invert, None, [1, 0, 2])
    assert (before, after) == ((1, 1.0), (2, 0.5))
    assert failure.message.startswith("internal error: ZeroDivisionError: division by zero (chores")


def test_a_killed_worker_loses_nothing(tmp_path):
    results = in_workers(chores.die_on, (150, str(tmp_path / "died")), range(400))
    assert list(results) == [(n, n) for n in range(400)]
    assert (tmp_path / "died").exists()


def test_an_item_that_kills_every_worker_is_given_up_alone():
    results = dict(in_workers(chores.die_on, (150, None), range(400)))
    ending = "ended with status 9" if os.name == "nt" else "was killed by signal 9"
    assert results.pop(150) == Failure(f"the worker process {ending}, 3 times over")
    assert results == {n: n for n in range(400) if n != 150}


def test_cancellation_ends_busy_workers(tmp_path):
    def cancelled():
        return any(tmp_path.iterdir())

    assert list(in_workers(chores.hang, str(tmp_path), range(2, 50), cancelled=cancelled)) == []
    assert not any(is_alive(int(path.name)) for path in tmp_path.iterdir())


def start_parent(statements):
    """Run in a process of its own, which forks unless the statements start a thread."""
    imports = (
        "import sys, threading, time\n"
        "from classfile.bulk.ordered import ordered_map\n"
        "from tests.support import chores\n"
    )
    command = [sys.executable, "-c", imports + statements]
    return subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True)


A_THREAD = "threading.Thread(target=time.sleep, args=(600,), daemon=True).start()\n"


@pytest.mark.parametrize("preamble", ["", A_THREAD], ids=["fork", "spawn"])
def test_no_worker_outlives_a_killed_parent(tmp_path, preamble):
    work = f"list(ordered_map(chores.hang, {str(tmp_path)!r}, range(50), jobs=2))"
    with start_parent(preamble + work) as parent:
        eventually(lambda: len(list(tmp_path.iterdir())) == 2)
        parent.kill()
    eventually(lambda: not any(is_alive(int(path.name)) for path in tmp_path.iterdir()))


@pytest.mark.parametrize("executable", ["/no/such/python", "/bin/false"])
def test_the_work_is_done_in_place_where_no_worker_starts(executable):
    work = "print(sum(r for _, r in ordered_map(chores.echo, 0, range(50), background=True)))"
    with start_parent(f"{A_THREAD}sys.executable = {executable!r}\n{work}") as parent:
        assert parent.stdout.read() == "1225\n"
