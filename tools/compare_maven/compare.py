"""Where our answers differ from Maven's."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from tools.compare_maven.maven import Answer, ask_us


class Comparison(NamedTuple):
    states: Counter[str]
    """How many modules Maven resolved wholly, in part or not at all."""
    entries: int
    """The length of all the test classpaths compared."""
    differences: list[str]


def compare(folders: Sequence[Path], mavens: dict[Path, Answer]) -> Comparison:
    """The compile, runtime and test classpaths must be equal, in order.

    Where Maven has no graph, there is no classpath to compare.
    """
    states: Counter[str] = Counter()
    entries, differences = 0, []
    for folder in folders:
        for module, ours in ask_us(folder).items():
            if (theirs := mavens.get(module)) is None:
                differences.append(f"{module}: Maven gave no answer")
                continue
            states[theirs.state] += 1
            if theirs.state == "refused":
                continue
            entries += len(theirs.test)
            for name in ("test", "compile", "runtime"):
                one, other = getattr(ours, name), getattr(theirs, name)
                if one != other:
                    differences.append(
                        f"{module}: {name}\n  ours  {_short(one)}\n  Maven {_short(other)}"
                    )
                    break
    return Comparison(states, entries, differences)


def _short(paths: list[str]) -> str:
    return " ".join(Path(path).name for path in paths)
