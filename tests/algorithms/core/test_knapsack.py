import itertools

import numpy as np
import pytest
from hypothesis import given

from crossdock.algorithms.core.knapsack import Knapsack, pack
from helpers import compiled, seeds


@given(seeds)
def test_packing_equals_brute_force_and_is_no_less_if_cut_short(seed):
    rng = np.random.default_rng(seed)
    count, room = int(rng.integers(9)), float(rng.integers(25))
    profit, weight = rng.uniform(1, 9, count), rng.integers(0, 9, count).astype(float)
    choices = map(np.array, itertools.product((0, 1), repeat=count))
    most = max(taken @ profit for taken in choices if taken @ weight <= room)
    knapsack = Knapsack.of_size(count)
    knapsack.profit[:count], knapsack.weight[:count] = profit, weight
    assert compiled(pack)(knapsack, count, room, 2) >= most - 1e-9
    assert compiled(pack)(knapsack, count, room, 10**6) == pytest.approx(most)
    assert knapsack.taken @ knapsack.profit == pytest.approx(most)


@given(seeds)
def test_many_rows_give_a_close_bound_on_dynamic_programmings_optimum(seed):
    rng, knapsack, most = np.random.default_rng(seed), Knapsack.of_size(300), np.zeros(101)
    knapsack.profit[:300], knapsack.weight[:300] = rng.uniform(1, 50, 300), rng.integers(5, 35, 300)
    for profit, weight in zip(knapsack.profit[:300], knapsack.weight.astype(int), strict=False):
        most[weight:] = np.maximum(most[weight:], most[:-weight] + profit)
    assert most[-1] - 1e-9 <= compiled(pack)(knapsack, 300, 100.0, 10**6) <= 1.02 * most[-1]
