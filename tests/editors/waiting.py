"""Editors answer in their own time, so tests wait for conditions."""

import time

PATIENCE = 60
"""Seconds. Only a failing test waits this long."""


def until(condition, describe=lambda: ""):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited in vain\n{describe()}"
        time.sleep(0.03)
    return value
