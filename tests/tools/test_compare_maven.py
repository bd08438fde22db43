"""A seeded sample of `make compare-maven`."""

import random

import pytest

from tools.compare_maven.compare import compare
from tools.compare_maven.generated import Generator
from tools.compare_maven.maven import ask_maven
from tools.compare_maven.real import DEBIAN, real_poms, real_projects


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    top = tmp_path_factory.mktemp("maven").resolve()
    real = real_projects(top / "real", DEBIAN, random.Random(1).sample(real_poms(DEBIAN), 220))
    generated = [Generator(seed, top / f"seed{seed}").project() for seed in range(4)]
    return real, generated, ask_maven([real[0], *generated])


def test_real_poms_have_mavens_classpaths(sample):
    real, _, mavens = sample
    states, entries, differences = compare(real, mavens)
    assert differences == []
    assert states["whole"] >= 200
    assert entries > 1000


def test_generated_repositories_have_mavens_classpaths(sample):
    _, generated, mavens = sample
    states, _, differences = compare(generated, mavens)
    assert differences == []
    assert states["whole"] >= 40


def test_another_order_is_a_difference(sample):
    _, generated, mavens = sample
    reversed_ = {key: answer._replace(test=answer.test[::-1]) for key, answer in mavens.items()}
    assert len(compare(generated[:1], reversed_).differences) == 12
