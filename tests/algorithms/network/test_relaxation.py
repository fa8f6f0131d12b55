import itertools
import math

import numpy as np
import pytest
from hypothesis import given

import crossdock
from crossdock.algorithms.network.dock_tree import DockTree
from helpers import cost, seeds
from networks import case, random_network


def least_by_docks(problem):
    """The best feasible cost on each set of docks, over all genomes."""
    data = problem.arrays
    ranges = [range(len(data.fixed_cost))] * len(data.leg)
    ranges += map(range, data.earliest, data.latest + 1)
    genomes, least = np.array(list(itertools.product(*ranges))), {}
    objectives, violation = problem.costs(genomes)
    for genes, value in zip(genomes[violation == 0], objectives[violation == 0, 0], strict=True):
        docks = frozenset(genes[: len(genes) // 2].tolist())
        least[docks] = min(least.get(docks, math.inf), value)
    return least


@pytest.mark.parametrize("seed", range(150))
def test_no_bound_passes_the_optimum_and_the_tree_misses_no_set(seed):
    problem = crossdock.read(random_network(seed, "location", most_sites=2, most_docks=4))
    if problem.obstacles() or not (least := least_by_docks(problem)):
        return
    tree, optimum = DockTree(problem.arrays, problem.network.pinned_docks), min(least.values())
    tree.solve_root(lambda: True)
    cutoff, found = 1.2 * optimum + 1, set()
    while not tree.is_done(cutoff):
        assert tree.bound <= optimum
        found.add(tree.dive(cutoff, lambda: True))
    assert tree.root.value <= tree.bound <= optimum
    assert {docks for docks, value in least.items() if value < cutoff} <= found
    for docks, value in least.items():
        assert tree.bound_of(docks, math.inf) <= value


@given(seeds)
def test_the_bound_of_a_search_is_at_most_cp_sats_optimum(seed):
    problem = crossdock.read(random_network(seed, "location", most_sites=5, most_docks=6))
    proven = crossdock.solve(problem, "cp-sat", workers=1)
    if proven.status == "optimal":
        result = crossdock.solve(problem, prove=False, evaluations=3000, workers=1)
        assert result.bound <= cost(proven) + 1e-9


@pytest.mark.parametrize("algorithm", ["auto", "lns", "ga", "mousavi-sa"])
def test_every_location_plan_comes_with_a_close_bound(algorithm):
    result = crossdock.solve(case("location-small"), algorithm, evaluations=3000, workers=1)
    assert 0.9 * 21037.8993 < result.bound <= 21037.8994


def test_few_docks_are_chosen_among_many_that_are_nearly_full():
    rng = np.random.default_rng(5)

    def places(kind, count, **ranges):
        ranges |= {"x": (0, 100), "y": (0, 100)}
        return [
            {kind: f"{kind}{n}"} | {name: int(rng.integers(*ends)) for name, ends in ranges.items()}
            for n in range(count)
        ]

    docks = places("dock", 100, throughput=(60, 160), fixed_cost=(900, 1300))
    data = {"problem": "location", "docks": docks}
    data["retailers"] = places("retailer", 100, quantity=(5, 35))
    result = crossdock.solve(data, evaluations=5_000_000, workers=1, prove=False)
    assert result.gap < 0.02
