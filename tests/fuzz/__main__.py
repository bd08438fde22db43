"""Coverage-guided fuzzing with atheris. Corpora and failing inputs are kept in build/fuzz/."""

import argparse
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["classfile"]):
    from tests.fuzz.targets import TARGETS


def fuzz(name, seconds):
    target, seeds = TARGETS[name]
    corpus = Path("build", "fuzz", name)
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    limits = [f"-max_total_time={seconds}", "-timeout=20", "-rss_limit_mb=1024", "-max_len=8192"]
    atheris.Setup([name, str(corpus), f"-artifact_prefix={corpus}-", *limits], target)
    atheris.Fuzz()


def fuzz_apart(name, seconds):
    """libFuzzer ends the process that it runs in."""
    command = [sys.executable, "-m", "tests.fuzz", name, "--seconds", str(seconds)]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    last = (
        done.stderr.splitlines()[-1] if done.returncode == 0 else done.stdout + done.stderr[-2000:]
    )
    print(f"{name}: {last}", flush=True)
    return done.returncode


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.fuzz", description=__doc__)
    parser.add_argument("target", nargs="?", choices=TARGETS, help="default: all")
    parser.add_argument("--seconds", type=int, default=600, help="for each target")
    args = parser.parse_args()
    if args.target:
        return fuzz(args.target, args.seconds)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return any(list(pool.map(lambda name: fuzz_apart(name, args.seconds), TARGETS)))


sys.exit(main())
