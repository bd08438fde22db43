"""A run: mutants in batches, each batch from one class and fixed by the seed and its number."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from random import Random

from classfile.format.model import MINOR_VERSION_OFFSET
from tools.differential.anatomy import Anatomy
from tools.differential.compare import Case, Comparer, Comparison
from tools.differential.corpus import Source
from tools.differential.mutations import mutate

BATCH = 10
_RELABELLED = 0.4
_VERSIONS = (45, 47, 48, 49, 49, 49, 50, 50, 51, 52, 53, 55, 60, 61, 69, 69)
_TRIES = 200


class Tally:
    def __init__(self) -> None:
        self.outcomes: Counter[str] = Counter()
        self.we_refuse: Counter[str] = Counter()
        self.library_refuses: Counter[str] = Counter()
        self.versions: Counter[int] = Counter()
        self.rules: Counter[str] = Counter()
        self.disagreements: dict[str, list[Case]] = {}

    def add(self, case: Case, comparison: Comparison) -> None:
        self.outcomes[comparison.outcome] += 1
        self.we_refuse[comparison.outcome] += comparison.we_refuse
        self.library_refuses[comparison.outcome] += comparison.library_refuses
        self.versions[int.from_bytes(case.data[6:8])] += 1
        self.rules.update({found.rule for found in comparison.findings})
        if comparison.disagreement is not None:
            self.disagreements.setdefault(comparison.disagreement, []).append(case)


def mutants(
    comparer: Comparer, jars: Sequence[Path], seed: str, batches: Iterable[int]
) -> Iterator[Case]:
    sources = [Source(jar) for jar in jars]
    for batch in batches:
        rng = Random(f"{seed}/{batch}")
        original = _loadable_class(rng, comparer, [source for source in sources if source.entries])
        anatomy = Anatomy(original.data)
        for _ in range(BATCH):
            mutation, data = mutate(rng, anatomy)
            yield original._replace(data=data, mutation=mutation)


def _loadable_class(rng: Random, comparer: Comparer, sources: list[Source]) -> Case:
    """Some are relabelled with another version, which takes real code to the old verifier."""
    for _ in range(_TRIES if sources else 0):
        source = rng.choice(sources)
        entry = rng.choice(source.entries)
        data = source.read(entry)
        if rng.random() < _RELABELLED:
            label = rng.choice(_VERSIONS).to_bytes(4)
            data = data[:MINOR_VERSION_OFFSET] + label + data[MINOR_VERSION_OFFSET + 4 :]
        case = Case(data, source.path, entry, "none")
        if comparer.hotspot(case).error is None:
            return case
    raise SystemExit("HotSpot loads no class of these jars; each jar must be whole by itself")
