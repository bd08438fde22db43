"""Work for the tests of the ordered map. Spawned workers import it, so it stands apart."""

import os
import time
from pathlib import Path


def multiply(factor):
    def work(item):
        time.sleep(0.003 * (item % 3))  # Uneven, so that results arrive out of turn.
        return item * factor, os.getpid()

    return work


def die_on(settings):
    """Kill this worker at the fatal item: every time, or only until the marker file exists."""
    fatal, marker = settings

    def work(item):
        if item == fatal and not (marker and Path(marker).exists()):
            if marker:
                Path(marker).touch()
            os.kill(os.getpid(), 9)
        return item

    return work


def invert(_):
    return lambda item: 1 / item


def echo(_):
    return lambda item: item


def hang(folder):
    """End items 0 and 1 slowly enough to bring in workers; on the others, sign in and hang."""

    def work(item):
        if item > 1:
            Path(folder, str(os.getpid())).touch()
        time.sleep(600 if item > 1 else 0.15)

    return work
