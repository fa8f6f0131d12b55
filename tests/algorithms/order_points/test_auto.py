import numpy as np
import pytest
from hypothesis import given

import crossdock
from crossdock.algorithms.order_points.deltas import try_moves
from crossdock.algorithms.order_points.moves import Neighbourhood
from crossdock.problems import read_plan
from crossdock.problems.noisy import scenarios
from helpers import CASES, seeds
from noisy import random_dock


@given(seeds)
def test_each_delta_equals_a_whole_replication(seed):
    problem, rng = crossdock.read(random_dock(seed)), np.random.default_rng(seed)
    points, scenario = problem.genome.sample(1, rng)[0], scenarios(seed, "test", [0])
    trials, distinct = Neighbourhood(problem.arrays, problem.genome, rng).around(points)
    moves = np.flatnonzero(distinct)
    designs = np.tile(points, (len(moves) + 1, 1))
    for design, move in zip(designs, moves, strict=False):
        changes = slice(trials.first_change[move], trials.first_change[move + 1])
        design[trials.product[changes]] = trials.point[changes]
    assert len(np.unique(designs, axis=0)) == len(designs)
    costs = problem.sample(problem.genome.require(designs), scenario.repeat(len(designs)))[:, 0]
    *deltas, cost = try_moves(problem.arrays, points, trials, moves, scenario)[0]
    assert [*(cost + np.array(deltas)), cost] == pytest.approx(costs, abs=1e-8)


@pytest.mark.parametrize(
    ("case", "evaluations", "tolerance"),
    [
        ("small-1", 10**6, 0),
        ("small-2", 10**6, 0),
        ("medium", 200_000, 1e-3),
        ("large", 300_000, 1e-3),
    ],
)
def test_the_references_are_reached(case, evaluations, tolerance):
    problem = crossdock.read(f"example:order-points-{case}")
    plans = [
        crossdock.solve(problem, evaluations=evaluations, validation=2).best.plan,
        read_plan(problem, CASES / f"order-points-{case}.reference.json"),
    ]
    fresh = scenarios(1, "test", range(1500))
    ours, reference = (problem.observe(plan, fresh)[:, 0].mean() for plan in plans)
    assert ours <= reference * (1 + tolerance)


@given(seeds)
def test_awkward_docks_are_solved(seed):
    result = crossdock.solve(random_dock(seed), evaluations=2000, validation=2, workers=1)
    assert result.status == "feasible"
    assert result.evaluations <= 2000
