"""The round trip of one jar or JDK."""

import contextlib
import random
import tempfile
import zipfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from classfile.bulk.ordered import ordered_map
from classfile.bulk.work import Failure
from classfile.classpath.targets import TargetClass, Unreadable, classpath_for, expand
from tools.round_trip.jvm import Stage
from tools.round_trip.trip import Traveller


class Outcome(NamedTuple):
    counts: Counter[str]
    faults: list[str]


def round_trip(target: Path, sample: int | None = None, jobs: int | None = None) -> Outcome:
    """`target` is a jar, or a JDK's home. A sample is the same from run to run."""
    is_jdk = target.is_dir()
    spelled = [str(target / "lib" / "modules" if is_jdk else target)]
    classpath = classpath_for(spelled, None, str(target) if is_jdk else None)
    classes: list[TargetClass] = []
    for found in expand(spelled, classpath):
        if isinstance(found, Unreadable):
            raise SystemExit(found.message)
        classes.append(found)
    if sample:
        classes = random.Random(0).sample(classes, min(sample, len(classes)))
    outcome = Outcome(Counter(classes=len(classes)), [])
    names: list[str] = []
    with tempfile.TemporaryDirectory() as folder:
        with contextlib.ExitStack() as stack:
            jars: dict[str, zipfile.ZipFile] = {}
            for found, trip in ordered_map(Traveller, classpath, classes, jobs=jobs):
                if isinstance(trip, Failure):
                    outcome.faults.append(f"{found.display}: {trip.message}")
                    continue
                outcome.faults.extend(f"{found.display}: {fault}" for fault in trip.faults)
                outcome.counts.update(trip.counts)
                entry = found.location.entries[-1]
                module, _, path = entry.partition("/") if is_jdk else ("", "", entry)
                if path == f"{trip.name}.class" and trip.name != "module-info":
                    if module not in jars:
                        jar = zipfile.ZipFile(Path(folder, f"rebuilt-{module}.jar"), "w")
                        jars[module] = stack.enter_context(jar)
                    jars[module].writestr(path, trip.rebuilt)
                    names.append(trip.name)
        patches = {module: Path(str(jar.filename)) for module, jar in jars.items()}
        _judge(Stage(target, patches, Path(folder)), names, "jdk.compiler" in jars, outcome)
    return outcome


def _judge(stage: Stage, names: list[str], has_javac: bool, outcome: Outcome) -> None:
    for name, (before, after) in zip(names, stage.verdicts(names), strict=True):
        if before.partition(":")[0] != after.partition(":")[0]:
            outcome.faults.append(f"{name}: HotSpot said {before!r}, and now {after!r}")
        else:
            outcome.counts["refused by HotSpot both times" if before else "linked both times"] += 1
    if has_javac:
        stock, rebuilt = stage.compiled_programs()
        outcome.counts["classes that the rebuilt javac compiled"] = len(rebuilt)
        if stock != rebuilt or not stock:
            outcome.faults.append("the rebuilt javac compiles to other bytes")
