"""The ant colony learns. The contract of every algorithm covers the rest."""

import numpy as np
import pytest

import crossdock
from crossdock.algorithms.general.ant_colony import _Successors, _Values


def tour(count):
    """Points on a circle, whose shortest tour goes round it."""
    angles = np.random.default_rng(0).permutation(count) * 2 * np.pi / count
    points = np.exp(1j * angles)

    class Tour(crossdock.Problem):
        name = "tour"
        genome = crossdock.Genome(crossdock.Permutation(count))

        def decode(self, genes):
            return {"tour": [{"point": int(gene)} for gene in genes]}

        def check(self, plan):
            stops = points[[row["point"] for row in plan["tour"]]]
            length = float(np.abs(stops - np.roll(stops, 1)).sum())
            return crossdock.Solution({"cost": length}, [], plan)

    return Tour(), 2 * count * np.sin(np.pi / count)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_pheromone_finds_the_shortest_tour_and_chance_does_not(seed):
    problem, shortest = tour(12)

    def length(**options):
        result = crossdock.solve(problem, "ant-colony", evaluations=15_000, seed=seed, **options)
        return result.best.objectives["cost"]

    assert length() == pytest.approx(shortest)
    assert length(alpha=0) > 1.1 * shortest


def test_a_converged_colony_builds_its_best_plan_as_often_as_p_best_says():
    trails = _Values(crossdock.Integers([0] * 10, 4), alpha=1)
    best = np.arange(10) % 5
    fidelity = 0.3 ** (1 / trails.decisions)
    for _ in range(200):
        trails.update(best, 0.1, fidelity)
    ants = trails.build(4000, best, fidelity, np.random.default_rng(1))
    assert (ants == best).all(axis=1).mean() == pytest.approx(0.3, abs=0.03)


def test_ants_follow_the_pheromone_through_every_group():
    segment = crossdock.read("example:van-rounds").genome.segments[0]
    rng = np.random.default_rng(1)
    trails = _Successors(segment, 1, np.ones((len(segment) + 1, segment.items + 1)))
    (best,) = trails.build(1, np.zeros(len(segment)), 1.0, rng)
    assert sorted(best) == list(range(len(segment)))
    trails.update(best, 1.0, 1.0)
    assert (trails.build(5, best, 1.0, rng) == best).all()
