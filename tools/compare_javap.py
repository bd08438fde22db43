"""Compare the listing with `javap -v -p`, on every class of the installed JDK and of Guava.

    python -m tools.compare_javap [TARGET...] [--javap PATH] [--sample N]

A line may differ only by one of the departures that docs/listing.md lists, and those are counted.
"""

import argparse
import difflib
import itertools
import os
import random
import re
import shutil
import struct
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from classfile.bulk.ordered import ordered_map
from classfile.bulk.work import Failure
from classfile.classpath import storage
from classfile.classpath.targets import TargetClass, Unreadable, classpath_for, expand
from classfile.format.escape import escape
from classfile.format.reader import read_class
from classfile.listing.javap import Origin, write_class
from classfile.listing.writer import Writer

_BATCH = 1000
_SHOWN_LINES = 12
_DECIMAL = re.compile(r"(-?\d+\.\d+(?:E-?\d+)?)([fd])")
_LONE_SURROGATE = re.compile(r"\\ud[89a-f][0-9a-f]{2}")
_FLAG_ERROR = re.compile(r"(?m)^Error: Access Flags: Unmatched bit .*\n")
_BROKEN_CHAR = re.compile(r"'\n *'")


class Comparison(NamedTuple):
    classes: int
    lines: int
    departures: Counter[str]
    differences: list[str]
    """For each class that differs otherwise, its name and the start of a unified diff."""


def _same_floats(theirs: str, ours: str) -> bool:
    def as_bits(match: re.Match[str]) -> str:
        return struct.pack(match[2], float(match[1])).hex()

    return _DECIMAL.sub(as_bits, theirs) == _DECIMAL.sub(as_bits, ours)


def _same_but_for_escapes(theirs: str, ours: str) -> bool:
    # Java's encoder has already put "?" for each lone surrogate.
    return _LONE_SURROGATE.sub("?", escape(theirs)) == _LONE_SURROGATE.sub("?", ours)


def _same_throws(theirs: str, ours: str) -> bool:
    declaration, throws, names = theirs.partition(") throws ")
    return declaration + throws + names.replace("/", ".") == ours


def _same_but_for_javap_25(theirs: str, ours: str) -> bool:
    unnamed = re.sub(r"= (Module |Package) ", "= Unknown ", ours)
    return theirs == unnamed or ("this_class: " in ours and theirs == ours.replace('"', ""))


_DEPARTURES: dict[str, Callable[[str, str], bool]] = {
    "escaped character": _same_but_for_escapes,
    "shortest float": _same_floats,
    "dots after throws": _same_throws,
    "name that javap 25 lost": _same_but_for_javap_25,
}


def compare_files(paths: Sequence[str], javap: str = "javap") -> Comparison:
    """Compare class files, given by their absolute paths, in one run of javap."""
    departures: Counter[str] = Counter()
    differences = []
    lines = 0
    texts = _javap(javap, paths)
    for path in paths:
        out = Writer()
        origin = Origin(path, os.path.getmtime(path))
        write_class(out, read_class(Path(path).read_bytes()), origin)
        lines += len(out.lines)
        text, errors = _FLAG_ERROR.subn("", texts.get(path, ""))
        departures += Counter({"no error for a flag without a name": errors})
        theirs = _BROKEN_CHAR.sub(r"'\\u000a'", text).split("\n")[:-1]
        if len(theirs) == len(out.lines):
            theirs = [_excused(*pair, departures) for pair in zip(theirs, out.lines, strict=True)]
        if theirs != out.lines:
            diff = difflib.unified_diff(theirs, out.lines, "javap", "ours", n=1, lineterm="")
            shown = [escape(line) for line in itertools.islice(diff, 2, 2 + _SHOWN_LINES)]
            differences.append("\n".join([path, *shown]))
    return Comparison(len(paths), lines, departures, differences)


def _excused(theirs: str, ours: str, departures: Counter[str]) -> str:
    if theirs != ours:
        for name, is_departure in _DEPARTURES.items():
            if is_departure(theirs, ours):
                departures[name] += 1
                return ours
    return theirs


def _javap(javap: str, paths: Sequence[str]) -> dict[str, str]:
    encodings = [f"-J-D{name}.encoding=UTF-8" for name in ("file", "stdout", "sun.stdout")]
    command = [javap, *encodings, "-J-Duser.language=en", "-J-XX:TieredStopAtLevel=1", "-v", "-p"]
    output = subprocess.run([*command, *paths], capture_output=True, check=False).stdout.decode()
    texts = re.split(r"(?m)^(?=Classfile /)", output)[1:]
    return {text[len("Classfile ") : text.index("\n")]: text for text in texts}


class _CompareBatch:
    def __init__(self, javap: str) -> None:
        self.javap = javap

    def __call__(self, batch: list[TargetClass]) -> Comparison:
        with tempfile.TemporaryDirectory() as folder:
            names = {os.path.join(folder, f"{at}.class"): found for at, found in enumerate(batch)}
            for path, found in names.items():
                Path(path).write_bytes(storage.read(found.location))
            result = compare_files(list(names), self.javap)
        reports = [report.partition("\n") for report in result.differences]
        named = [f"{names[path].display}\n{diff}" for path, _, diff in reports]
        return result._replace(differences=named)


def _classes(targets: list[str]) -> Iterator[TargetClass]:
    for found in expand(targets, classpath_for(targets, None, None)):
        if isinstance(found, Unreadable):
            sys.exit(found.message)
        yield found


def main() -> int:
    parser = argparse.ArgumentParser(description="Compare the listing with javap -v -p.")
    parser.add_argument("targets", nargs="*", help="default: javap's JDK, and Debian's Guava")
    parser.add_argument("--javap", default="javap")
    parser.add_argument("--sample", type=int, help="compare only so many classes")
    parser.add_argument("--jobs", type=int)
    args = parser.parse_args()
    javap = shutil.which(args.javap) or sys.exit(f"{args.javap} was not found")
    image = Path(javap).resolve().parents[1] / "lib" / "modules"
    classes = list(_classes(args.targets or [str(image), "/usr/share/java/guava.jar"]))
    if args.sample:
        classes = random.Random(0).sample(classes, min(args.sample, len(classes)))
    batches = [classes[at : at + _BATCH] for at in range(0, len(classes), _BATCH)]
    lines = differing = 0
    departures: Counter[str] = Counter()
    for _, result in ordered_map(_CompareBatch, javap, batches, jobs=args.jobs):
        if isinstance(result, Failure):
            sys.exit(result.message)
        lines += result.lines
        departures += result.departures
        differing += len(result.differences)
        for difference in result.differences:
            print(difference, flush=True)
    print(f"{len(classes):,} classes, {lines:,} lines: {differing:,} classes differ")
    for name, count in departures.most_common():
        print(f"  {count:,} lines depart by design: {name}")
    return 1 if differing else 0


if __name__ == "__main__":
    sys.exit(main())
