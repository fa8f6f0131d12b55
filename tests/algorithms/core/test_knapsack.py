import itertools

import numba
import numpy as np
import pytest
from hypothesis import given

from crossdock.algorithms.core.knapsack import Knapsack, pack
from helpers import seeds

packed = numba.njit(lambda *arguments: pack(*arguments))


@given(seeds)
def test_packing_equals_brute_force_and_is_no_less_if_cut_short(seed):
    rng = np.random.default_rng(seed)
    count, room = int(rng.integers(9)), float(rng.integers(25))
    profit, weight = rng.uniform(1, 9, count), rng.integers(0, 9, count).astype(float)
    choices = map(np.array, itertools.product((0, 1), repeat=count))
    most = max(taken @ profit for taken in choices if taken @ weight <= room)
    knapsack = Knapsack.of_size(count)
    knapsack.profit[:count], knapsack.weight[:count] = profit, weight
    assert packed(knapsack, count, room, 2) >= most - 1e-9
    assert packed(knapsack, count, room, 10**6) == pytest.approx(most)
    assert knapsack.taken @ knapsack.profit == pytest.approx(most)
