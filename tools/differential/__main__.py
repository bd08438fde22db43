"""python -m tools.differential [--count N] [--seed TEXT] [JAR...], or --replay MUTANT..."""

import argparse
import contextlib
import json
import re
import shutil
from pathlib import Path

from tools.differential.compare import (
    CRASHED_JVM,
    LOADED,
    NEEDS_MISSING_CLASS,
    REFUSED,
    Case,
    Comparer,
)
from tools.differential.corpus import usual_jars
from tools.differential.run import BATCH, Tally, mutants
from tools.oracle.hotspot import HotSpot

_SAVED_OF_A_KIND = 5


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.differential", description=__doc__)
    parser.add_argument("jars", nargs="*", type=Path, help="what to mutate, in place of the usual")
    parser.add_argument("--count", type=int, default=3000, help="the number of mutants")
    parser.add_argument("--seed", default="1", help="the same seed gives the same mutants")
    parser.add_argument("--save", type=Path, default=Path("build/differential"), metavar="FOLDER")
    parser.add_argument("--no-library", action="store_true", help="do not ask ClassFile.verify")
    parser.add_argument("--replay", nargs="+", type=Path, metavar="MUTANT", help="files or folders")
    args = parser.parse_args(arguments)
    with contextlib.closing(HotSpot()) as jvm:
        comparer = Comparer(jvm, not args.no_library)
        if args.replay:
            return _replay(comparer, args.replay)
        jars = [jar.resolve() for jar in args.jars] or usual_jars()
        tally = Tally()
        for case in mutants(comparer, jars, args.seed, range(-(-args.count // BATCH))):
            tally.add(case, comparer.compare(case))
    _print_figures(tally, not args.no_library)
    _save(tally, args.save / f"seed-{_slug(args.seed)}")
    return 1 if tally.disagreements else 0


def _print_figures(tally: Tally, with_library: bool) -> None:
    old = sum(count for major, count in tally.versions.items() if major < 50)
    print(f"{tally.outcomes.total():,} mutants, {old:,} below version 50, {len(tally.rules)} rules")
    print(f"{'HotSpot 25':<24}{'mutants':>9}{'our error':>20}{'ClassFile.verify':>20}")
    for outcome in (REFUSED, LOADED, NEEDS_MISSING_CLASS, CRASHED_JVM):
        total = tally.outcomes[outcome]
        counts = [tally.we_refuse[outcome], tally.library_refuses[outcome]][: 1 + with_library]
        if total:
            shares = "".join(f"{count:>11,}{count / total:>9.3%}" for count in counts)
            print(f"{outcome:<24}{total:>9,}{shares}")
    print(f"disagreements: {sum(map(len, tally.disagreements.values()))}")


def _save(tally: Tally, folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    for kind, cases in sorted(tally.disagreements.items(), key=lambda pair: -len(pair[1])):
        kept = folder / _slug(kind)
        kept.mkdir(parents=True, exist_ok=True)
        smallest = sorted(cases, key=lambda case: len(case.data))[:_SAVED_OF_A_KIND]
        for number, case in enumerate(smallest):
            origin = {"jar": str(case.jar), "entry": case.entry, "mutation": case.mutation}
            (kept / f"{number}.class").write_bytes(case.data)
            (kept / f"{number}.json").write_text(json.dumps(origin), encoding="utf-8")
        print(f"{len(cases):>6}  {kind}\n        {kept}")


def _slug(text: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", text.lower()).strip("-")[:100]


def _replay(comparer: Comparer, paths: list[Path]) -> int:
    disagreements = 0
    for given in paths:
        for path in sorted(given.rglob("*.class")) if given.is_dir() else [given]:
            origin = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
            case = Case(path.read_bytes(), Path(origin["jar"]), origin["entry"], origin["mutation"])
            comparison = comparer.compare(case)
            print(f"{path}: {comparison.disagreement or 'agreed'}")
            if comparison.disagreement is None:
                continue
            disagreements += 1
            print(f"  {case.mutation} in {case.jar}!/{case.entry}")
            verdict = comparison.hotspot
            print(f"  HotSpot: {verdict.error or 'loads it'} {verdict.message[:400]!a}")
            for found in comparison.findings:
                print(f"  {found.severity} {found.rule} at {found.offset}: {found.message}")
    return 1 if disagreements else 0


if __name__ == "__main__":
    raise SystemExit(main())
