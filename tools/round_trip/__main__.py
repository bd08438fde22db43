"""`python -m tools.round_trip`: every class to assembly text and back."""

import argparse
import shutil
import sys
from pathlib import Path

from tools.install_editors import KOTLIN
from tools.round_trip.run import round_trip

_JARS = Path("/usr/share/java")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.round_trip", description=__doc__)
    parser.add_argument(
        "targets",
        nargs="*",
        type=Path,
        help="jars and JDK homes (default: Guava, Groovy, Scala's and Kotlin's libraries, the JDK)",
    )
    parser.add_argument("--sample", type=int, help="only so many classes of each")
    parser.add_argument("--jobs", type=int)
    args = parser.parse_args()
    usual = [_JARS / f"{name}.jar" for name in ("guava", "groovy-all", "scala-library")]
    usual.append(KOTLIN / "lib" / "kotlin-stdlib.jar")
    usual.append(Path(shutil.which("javac") or "javac").resolve().parents[1])
    faults = 0
    for target in args.targets or usual:
        outcome = round_trip(target, args.sample, args.jobs)
        faults += len(outcome.faults)
        print(f"{target}: {len(outcome.faults):,} faults", *outcome.faults, sep="\n  ")
        for name, count in outcome.counts.items():
            print(f"  {count:9,} {name}", flush=True)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
