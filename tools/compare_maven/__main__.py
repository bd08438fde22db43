"""Compare our classpaths with Maven's on real POMs and on generated repositories."""

import argparse
import contextlib
import sys
import tempfile
from pathlib import Path

from tools.compare_maven.compare import Comparison, compare
from tools.compare_maven.generated import Generator
from tools.compare_maven.maven import ask_maven
from tools.compare_maven.real import DEBIAN, real_poms, real_projects


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.compare_maven", description=__doc__)
    parser.add_argument("--repository", type=Path, default=DEBIAN, help="where the real POMs are")
    parser.add_argument("--poms", type=int, help="how many of them (default: all)")
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    parser.add_argument("--seeds", type=int, default=60, help="how many repositories to generate")
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the projects")
    args = parser.parse_args()
    with contextlib.ExitStack() as cleanup:
        top = Path(args.keep or cleanup.enter_context(tempfile.TemporaryDirectory())).resolve()
        poms = real_poms(args.repository)[: args.poms]
        real = real_projects(top / "real", args.repository, poms) if poms else []
        seeds = range(args.seed, args.seed + args.seeds)
        generated = [Generator(seed, top / f"seed{seed}").project() for seed in seeds]
        mavens = ask_maven(real[:1] + generated)
        different = _show(f"{len(poms)} real POMs", compare(real, mavens))
        different += _show(f"{len(seeds)} generated repositories", compare(generated, mavens))
    return 1 if different else 0


def _show(title: str, comparison: Comparison) -> int:
    states, entries, differences = comparison
    for difference in differences:
        print(difference)
    print(
        f"{title}: {len(differences)} of {states['whole'] + states['partial']} modules differ"
        f" ({entries} entries; {states['partial']} lack files);"
        f" Maven refused {states['refused']} more"
    )
    return len(differences)


sys.exit(main())
