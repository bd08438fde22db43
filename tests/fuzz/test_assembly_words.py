"""Changing whole words and lines gets further into the parser than changing bytes does."""

import functools
import random
import re

import pytest

from classfile.assembly.keywords import DIRECTIVES, MNEMONICS
from tests.fuzz.assembly_targets import fuzz_text, text_seeds

ODD = ("{", "}", ",", '"', "\n", "//", "", "-1", "65535", "65534", "256", "none", '""', "L:", "[")


@functools.cache
def seeds():
    return [re.findall(r"[^\s,]+|[,\n]", seed.decode()) for seed in text_seeds()]


def mutated(seed):
    rng = random.Random(seed)
    words = list(rng.choice(seeds()))
    for _ in range(rng.randint(1, 3)):
        others = rng.choice([words, words, ODD, [*DIRECTIVES, *MNEMONICS]])
        at = rng.randrange(len(words))
        words[at : at + rng.randint(0, 1)] = [rng.choice(others)]
    lines = " ".join(words if rng.random() < 0.5 else rng.choice(seeds())).split("\n")
    for _ in range(rng.randint(0, 3)):
        at = rng.randrange(len(lines))
        lines[at : at + rng.randint(0, 1)] = [rng.choice(["", *lines])]
    return "\n".join(lines).encode()


@pytest.mark.parametrize("seed", range(0, 200, 50))
def test_mutated_words(seed):
    for number in range(seed, seed + 50):
        fuzz_text(mutated(number))
