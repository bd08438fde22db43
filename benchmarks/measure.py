"""Wall time and peak memory of whole commands."""

import contextlib
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import psutil

_SAMPLE_SECONDS = 0.01


class Command(NamedTuple):
    words: list[str]
    environment: dict[str, str] | None = None


class Cost(NamedTuple):
    seconds: float | None
    megabytes: float | None = None


def compare(commands: Sequence[Command], runs: int) -> list[Cost]:
    """Run the commands in turn, so that a change in the machine's load meets them all alike.

    Sampling memory takes time from the command, so it has an untimed run, which also warms caches.
    """
    peaks = [_run(command, sampled=True)[1] for command in commands]
    rounds = [[_run(command, sampled=False)[0] for command in commands] for _ in range(runs)]
    return list(map(Cost, map(statistics.median, zip(*rounds, strict=True)), peaks))


def resident_megabytes(pid: int) -> float:
    """Of a process and its descendants. Pages that they share count for each."""
    total = 0
    with contextlib.suppress(psutil.Error):
        parent = psutil.Process(pid)
        for process in (parent, *parent.children(recursive=True)):
            with contextlib.suppress(psutil.Error):
                total += process.memory_info().rss
    return total / 1e6


@contextlib.contextmanager
def sampling_memory(pid: int, interval: float = _SAMPLE_SECONDS) -> Iterator[list[float]]:
    """A list that gains a sample of `resident_megabytes` every `interval`."""
    samples = [resident_megabytes(pid)]
    stop = threading.Event()

    def sample() -> None:
        while not stop.wait(interval):
            samples.append(resident_megabytes(pid))

    thread = threading.Thread(target=sample)
    thread.start()
    try:
        yield samples
    finally:
        stop.set()
        thread.join()


def _run(command: Command, sampled: bool) -> tuple[float, float]:
    with tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        process = subprocess.Popen(
            command.words, env=command.environment, stdout=subprocess.DEVNULL, stderr=errors
        )
        with sampling_memory(process.pid) if sampled else contextlib.nullcontext([0.0]) as samples:
            process.wait()
        seconds = time.perf_counter() - started
        if process.returncode != 0:  # A command that gave up early would look fast.
            errors.seek(0)
            raise SystemExit(
                f"{' '.join(command.words[:6])} ended with status {process.returncode}:\n"
                + errors.read(2000).decode(errors="replace")
            )
    return seconds, max(samples)
