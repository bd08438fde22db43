"""python -m tools.programs [--count N] [--seed TEXT] [NUMBER...]"""

import argparse
import shlex
from pathlib import Path

from tools.programs.compare import (
    FALSE_ERROR,
    MISSED,
    NAMED,
    QUIET,
    WARNED,
    Case,
    Tally,
    compare,
    place_of,
)
from tools.programs.launcher import java_arguments

_NUMBERS_SHOWN = 8


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.programs", description=__doc__)
    parser.add_argument("numbers", nargs="*", type=int, help="only these programs of the seed")
    parser.add_argument("--count", type=int, default=500, help="the number of programs")
    parser.add_argument("--seed", default="1", help="the same seed gives the same programs")
    parser.add_argument("--save", type=Path, default=Path("build/programs"), metavar="FOLDER")
    parser.add_argument("--warned", action="store_true", help="also show warnings of what runs")
    parser.add_argument(
        "--newer-jdk",
        type=Path,
        metavar="HOME",
        help="whose ct.sym judges the programs that the installed JDK runs",
    )
    args = parser.parse_args(arguments)
    newer = args.newer_jdk and args.newer_jdk.resolve()
    tally = compare(args.seed, args.numbers or range(args.count), args.save, newer)
    kinds = {**tally.disagreements, **(tally.warned if args.warned else {})}
    for kind, cases in sorted(kinds.items()):
        numbers = list(dict.fromkeys(str(case.number) for case in cases))
        print(f"{len(numbers)} x {kind}\n    programs {' '.join(numbers[:_NUMBERS_SHOWN])}")
        _print_case(cases[0], place_of(args.save, args.seed, cases[0].number))
    _print_figures(tally)
    return 1 if tally.disagreements else 0


def _print_case(case: Case, place: Path) -> None:
    lines = [
        f"{place}: {'; '.join(case.program.traits)}",
        f"$ java {shlex.join(java_arguments(case.program))}",
        *case.ending.output.splitlines()[:3],
        f"$ classfile check {shlex.join(case.arguments)}",
        *case.complaints.splitlines(),
        *[f"{row['file']}: {row['severity']}: {row['message']}" for row in case.findings[:3]],
    ]
    print("".join(f"    {line}\n" for line in lines))


def _print_figures(tally: Tally) -> None:
    endings = [f"{count:,} {error or 'run'}" for error, count in tally.endings.most_common()]
    print(f"{tally.endings.total():,} programs: {', '.join(endings)}")
    for mode, counts in tally.outcomes.items():
        failing = counts[NAMED] + counts[MISSED]
        running = counts[QUIET] + counts[WARNED] + counts[FALSE_ERROR]
        print(
            f"{mode}: of {failing:,} that fail, the error of {counts[NAMED]:,} is named "
            f"({counts[NAMED] / (failing or 1):.2%}); of {running:,} that run, "
            f"{counts[FALSE_ERROR]:,} get an error and {counts[WARNED]:,} a warning"
        )


if __name__ == "__main__":
    raise SystemExit(main())
