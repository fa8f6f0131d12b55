"""Pins, needs and positions of doors."""

import math

import numpy as np
import pytest
from hypothesis import given

import crossdock
from helpers import brute_force, cost, plan, random_terminal, seeds, small_terminal


def with_pins(seed, **sizes):
    data, rng = random_terminal(seed, **sizes), np.random.default_rng(seed)
    for door in data["doors"]:
        door["offers"] = str(rng.choice(["cold", "cold+ramp", "ramp"]))
    for table, side in (("origins", "inbound"), ("destinations", "outbound")):
        doors = [door["door"] for door in data["doors"] if door["side"] == side]
        for site in data[table]:
            column, value = rng.choice([("door", rng.choice(doors)), ("needs", "cold")])
            site |= {str(column): str(value)} if rng.random() < 0.4 else {}
    return crossdock.read(data)


@given(seeds)
def test_the_compiled_cost_equals_the_checker(seed):
    problem = with_pins(seed)
    genomes = problem.genome.sample(6, np.random.default_rng(seed))
    problem.repair(genomes[3:])
    for genes, point, violation in zip(genomes, *problem.costs(genomes), strict=True):
        solution = problem.check(problem.decode(genes))
        assert solution.feasible == (violation == 0)
        assert not solution.feasible or solution.objectives["cost"] == pytest.approx(point[0])


@pytest.mark.parametrize("seed", range(30))
def test_the_searches_equal_brute_force(seed):
    problem = with_pins(seed, most_sites=3, most_doors=3, trucks=0 if seed % 3 else 3)
    best = brute_force(problem) if seed % 3 else cost(crossdock.solve(problem, "exhaustive"))
    proven = crossdock.solve(problem, "cp-sat", workers=1)
    assert (proven.status == "infeasible") == (best == math.inf)
    assert cost(proven) == pytest.approx(best)
    # `lns` takes out sites and not trucks, so it may stick where trucks are this few.
    for algorithm, options in [("auto", {"prove": False}), ("lns", {})][: 2 if seed % 3 else 1]:
        found = crossdock.solve(problem, algorithm, evaluations=50_000, workers=1, **options)
        assert cost(found) == pytest.approx(best)


def test_a_pair_with_no_row_is_as_far_apart_as_its_positions():
    data = small_terminal()
    for door, (x, y) in zip(data["doors"], [(0, 0), (10, 0), (3, 4), (10, 4)], strict=True):
        door |= {"x": x, "y": y}
    data["distances"] = [{"from": "In2", "to": "Out2", "distance": 1}]
    given = plan(A="In1", B="In2", X="Out1", Y="Out2")
    assert cost(crossdock.evaluate(data, given)) == 10 * 7 + 2 * 14 + 5 * 1


@pytest.mark.parametrize(
    ("origins", "words"),
    [
        ([{"needs": "cold"}, {}], "origin A needs cold, which no inbound door offers"),
        ([{"door": "Out1"}, {}], "origin A is pinned to Out1, which is no inbound door"),
        ([{"door": "In1"}, {"door": "In1"}], "only In1 can take A and B"),
    ],
)
def test_pins_and_needs_that_cannot_be_kept_are_explained(origins, words):
    rows = [{"origin": name} | row for name, row in zip("AB", origins, strict=True)]
    result = crossdock.solve(small_terminal() | {"origins": rows})
    assert result.status == "infeasible"
    assert words in result.notes[0]
