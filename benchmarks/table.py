"""A row of results, its target, and the Markdown table."""

from collections.abc import Iterable
from typing import NamedTuple

from benchmarks.measure import Cost


class Target(NamedTuple):
    """Upper bounds; those of ratios are against the row's peer."""

    time_ratio: float | None = None
    memory_ratio: float | None = None
    seconds: float | None = None
    megabytes: float | None = None


class Row(NamedTuple):
    work: str
    ours: Cost
    peer: Cost | None
    target: Target


def print_table(peer_heading: str, rows: Iterable[Row]) -> bool:
    """Print each row as it is measured, and say whether all hold."""
    print(f"\n| Work | classfile | {peer_heading} | Ratio | At most | Holds |\n{'|---' * 6}|")
    all_hold = True
    for row in rows:
        peer = row.peer or Cost(None)
        reached = Target(
            _ratio(row.ours.seconds, peer.seconds),
            _ratio(row.ours.megabytes, peer.megabytes),
            *row.ours,
        )
        holds = all(
            bound is None or (value is not None and value <= bound)
            for value, bound in zip(reached, row.target, strict=True)
        )
        all_hold &= holds
        cells = (
            row.work,
            _figures(Target(None, None, *row.ours)),
            _figures(Target(None, None, *peer)),
            _figures(Target(*reached[:2])),
            _figures(row.target),
            "yes" if holds else "no",
        )
        print(f"| {' | '.join(cells)} |", flush=True)
    return all_hold


def _ratio(ours: float | None, peer: float | None) -> float | None:
    return ours / peer if ours is not None and peer else None


def _figures(figures: Target) -> str:
    parts = []
    if figures.time_ratio is not None:
        parts.append(f"{round(figures.time_ratio, 2):g} x")
    if figures.memory_ratio is not None:
        parts.append(f"memory {round(figures.memory_ratio, 2):g} x")
    if figures.seconds is not None:
        seconds = figures.seconds
        parts.append(f"{seconds:.2f} s" if seconds >= 0.1 else f"{seconds * 1000:.3g} ms")
    if figures.megabytes is not None:
        parts.append(f"{figures.megabytes:.0f} MB")
    return ", ".join(parts)
