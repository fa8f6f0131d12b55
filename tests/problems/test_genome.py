from collections import Counter

import numpy as np
import pytest

from crossdock import Genome, InputError, Integers, Permutation

GENOME = Genome(Integers([1, -1], [3, 0]), Permutation(2, separators=1))


def test_values_are_every_genome_once():
    values = list(GENOME.values())
    assert len(set(values)) == len(values) == GENOME.count == 3 * 2 * 6
    GENOME.require(values)


def test_samples_are_uniform_over_the_space():
    counts = Counter(map(tuple, GENOME.sample(36_000, np.random.default_rng(1))))
    assert set(counts) == set(GENOME.values())
    assert 870 < min(counts.values()) <= max(counts.values()) < 1130


def test_valid_genes_stand_for_themselves_as_reals():
    values = np.array(list(GENOME.values()))
    assert (GENOME.from_reals(values.astype(float)) == values).all()
    assert GENOME.from_reals([9.0, -0.6, 0.7, 0.1, 0.4]).tolist() == [3, -1, 2, 0, 1]


@pytest.mark.parametrize(
    "genes", [[4, 0, 0, 1, 2], [1, 0, 0, 0, 2], [1, 0, 0, 1], [1.5, 0, 0, 1, 2]]
)
def test_invalid_genes_never_reach_a_kernel(genes):
    with pytest.raises(InputError, match="must be"):
        GENOME.require(genes)


def test_separators_cut_a_permutation_into_groups():
    assert Permutation(4, separators=2).groups(np.array([2, 0, 5, 4, 3, 1])) == [[2, 0], [], [3, 1]]
